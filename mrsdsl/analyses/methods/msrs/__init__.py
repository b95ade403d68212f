"""The multiple-support response spectrum method."""
