"""The response spectrum method for non-classical damping."""
