"""The parts of a calculation that several methods use."""
