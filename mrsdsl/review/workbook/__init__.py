"""Reads a workbook that comes back from a reviewer, with all that it shows."""
