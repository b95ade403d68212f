"""Berrah's modified response spectrum analysis."""
