"""Defines how a built-in declares its arguments, and how they are checked and converted."""
