"""How a formula of several steps lets its caller name them, so that a report and a proof run the same function."""

from collections.abc import Callable
from typing import TypeAlias

from mrsdsl.engine.arrays import Real

# It takes the symbol and the formula of a step, and returns what stands for that step in the later ones.
Naming: TypeAlias = Callable[[str, Real], Real]


def unnamed(symbol: str, formula: Real) -> Real:
    return formula
