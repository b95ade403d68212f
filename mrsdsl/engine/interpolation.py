"""Interpolation between the two points that bracket x."""

import numpy as np

from mrsdsl.engine.arrays import Floats, Real


def linear(x: Real, x0: Real, x1: Real, y0: Real, y1: Real) -> Real:
    return y0 + (y1 - y0) * (x - x0) / (x1 - x0)


def log_log(x: Real, x0: Real, x1: Real, y0: Real, y1: Real) -> Real:
    """Interpolates along a straight line on logarithmic axes."""
    return y0 * (y1 / y0) ** (np.log(x / x0) / np.log(x1 / x0))


def log_linear(x: Real, x0: Real, x1: Real, y0: Real, y1: Real) -> Real:
    """Interpolates so that log y is linear in x."""
    return y0 * (y1 / y0) ** ((x - x0) / (x1 - x0))


def table_axis(omega: Floats, by_period: bool) -> Floats:
    """Returns positions along the axis on which a table is linear. They rise with omega."""
    return -1 / np.maximum(omega, 1e-300) if by_period else omega
