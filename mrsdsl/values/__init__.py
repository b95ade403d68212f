"""The values that a cell can hold, and the arithmetic on them."""
