"""The independent support motion method."""
