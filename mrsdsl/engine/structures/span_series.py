"""Fields along a beam, as one Legendre series on each span in a coordinate ξ that runs from -1 to 1.

A series is an array (terms, cases). A case is a mode, or a load.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import legder, legvander

from mrsdsl.engine.arrays import Floats


@dataclass(frozen=True, eq=False)
class Bending:
    """Holds the displacement and the bending moment, with one series for each span."""

    displacement: Sequence[Floats]
    moment: Sequence[Floats]


def evaluate(series: Floats, xi: Floats) -> Floats:
    """Returns the values of a series at these points, (points, cases)."""
    return legvander(xi, len(series) - 1) @ series


def bound(series: Floats) -> Floats:
    """Returns a size, for each case, that the series never exceeds."""
    return np.abs(series).sum(axis=0)


def slope(series: Floats, length: float) -> Floats:
    """Returns the derivative along a span of this length."""
    return np.asarray(legder(series, scl=2 / length), dtype=np.float64)


def integrate_twice(series: Floats, length: float) -> Floats:
    """Returns the series that has this second derivative along the span, and is zero at both ends."""
    result = _integrate(_integrate(series)) * (length / 2) ** 2
    # P_j(±1) = (±1)^j
    result[0] = -result[2::2].sum(axis=0)
    result[1] = -result[3::2].sum(axis=0)
    return result


def plus_line(series: Floats, left: Floats, right: Floats) -> Floats:
    """Returns the series plus the straight line between these values at the two ends."""
    result = series.copy()
    result[0] += (right + left) / 2
    result[1] += (right - left) / 2
    return result


def _integrate(series: Floats) -> Floats:
    """Integrates by ∫P_j dξ = (P_(j+1) - P_(j-1)) / (2j + 1). numpy's legint loops, and is slow for many spans."""
    parts = series / (2 * np.arange(len(series)) + 1)[:, None]
    result = np.zeros((len(series) + 1, series.shape[1]))
    result[1:] = parts
    result[:-2] -= parts[1:]
    return result
