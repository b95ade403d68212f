"""The simplified method of EN 1998-2 for spatial variability."""
