"""The rules that combine modes and components of motion."""
