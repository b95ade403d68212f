"""Structures and their responses as a user declares them."""
