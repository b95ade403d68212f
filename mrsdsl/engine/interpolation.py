"""Interpolation between the two points that bracket x."""

import numpy as np

from mrsdsl.engine.arrays import Real


def linear(x: Real, x0: Real, x1: Real, y0: Real, y1: Real) -> Real:
    return y0 + (y1 - y0) * (x - x0) / (x1 - x0)


def log_log(x: Real, x0: Real, x1: Real, y0: Real, y1: Real) -> Real:
    """Interpolates along a straight line on logarithmic axes."""
    return y0 * (y1 / y0) ** (np.log(x / x0) / np.log(x1 / x0))


def log_linear(x: Real, x0: Real, x1: Real, y0: Real, y1: Real) -> Real:
    """Interpolates so that log y is linear in x."""
    return y0 * (y1 / y0) ** ((x - x0) / (x1 - x0))
