"""Spherical Bessel functions of all low orders at once. scipy.special is slow to import, and does one at a time."""

import numpy as np

from mrsdsl.engine.arrays import Floats


def spherical_bessel(orders: int, x: Floats) -> Floats:
    """Returns j_0(x) to j_(orders - 1)(x) along a new first axis. Each recurrence is used where it is stable."""
    far = np.abs(x) > orders
    values = _downward(orders, np.where(far, 0.0, x))
    if far.any():
        values[:, far] = _upward(orders, x[far])
    return values


def _upward(orders: int, x: Floats) -> Floats:
    values = np.empty((orders, *x.shape))
    below, values[0] = np.cos(x) / x, np.sin(x) / x
    for n in range(orders - 1):
        values[n + 1] = (2 * n + 1) / x * values[n] - below
        below = values[n]
    return values


def _downward(orders: int, x: Floats) -> Floats:
    """Applies Miller's method to f_n = j_n·(2n + 1)!!/xⁿ, which stays near 1 as x goes to zero."""
    values = np.empty((orders, *x.shape))
    square = x * x
    above = current = np.ones_like(x)
    for n in range(orders + 20, -1, -1):
        if n < orders:
            values[n] = current
        above, current = current, current - square * above / ((2 * n + 1) * (2 * n + 3))
    # Now x·f_0 and f_(-1) are the same multiple of sin x and cos x.
    scale = 1 / np.sqrt(square * above**2 + current**2)
    for n in range(orders):
        values[n] *= scale
        scale = scale * x / (2 * n + 3)
    return values
