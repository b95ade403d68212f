"""Stationary random vibration."""
