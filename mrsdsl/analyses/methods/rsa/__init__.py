"""The response spectrum analysis under uniform motion."""
