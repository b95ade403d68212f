"""Analyses: each runs the engine's formulas on traced terms, and describes its own workings."""
