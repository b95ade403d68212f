"""The bounds on a response when the coherency is unknown."""
