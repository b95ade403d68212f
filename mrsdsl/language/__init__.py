"""Turns text into a syntax tree with source spans, and holds the diagnostics that point back into the text."""
