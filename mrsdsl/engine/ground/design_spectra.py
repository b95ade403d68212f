"""The design spectra of ASCE 7, AASHTO LRFD, RG 1.60 and IS 1893."""

import numpy as np

from mrsdsl.engine.arrays import Real
from mrsdsl.engine.interpolation import log_log

# The periods of the multi-period spectrum, in seconds (ASCE 7-22, 11.4.5.1).
_ASCE_SHORT = (0, 0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.75)
ASCE_PERIODS = (*_ASCE_SHORT, 1, 1.5, 2, 3, 4, 5, 7.5, 10)
ASCE_TABLE_END = 10.0


def three_point(period: Real, start: Real, sds: Real, sd1: Real, t0: Real, ts: Real) -> Real:
    """Returns Sa of AASHTO LRFD, 3.10.4.2. `sd1` is S_D1 times 1 s.

    With start = 0.4·S_DS, it is also Sa of ASCE 7-16, 11.4.6, up to T_L.
    """
    return np.where(period < t0, start + (sds - start) * period / t0, np.where(period <= ts, sds, sd1 / period))


def long_period_share(period: Real, tl: Real) -> Real:
    """Returns the factor that turns 1/T into T_L/T² past T_L."""
    return tl / np.maximum(period, tl)


def beyond_table(period: Real, end: Real, tl: Real) -> Real:
    """Returns the factor on the ordinate at 10 s for longer periods (ASCE 7-22, 11.4.5.1)."""
    return np.where(period <= end, 1, end / period * long_period_share(period, tl))


# RG 1.60, Tables I and II: by damping, the factors at 9 Hz, at the peak, and on the displacement at 0.25 Hz.
RG_DAMPING = (0.005, 0.02, 0.05, 0.07, 0.10)
RG_AT_9_HZ = (4.96, 3.54, 2.61, 2.27, 1.90)
RG_AT_PEAK = {"horizontal": (5.95, 4.25, 3.13, 2.72, 2.28), "vertical": (5.67, 4.05, 2.98, 2.59, 2.17)}
RG_DISPLACEMENT = {"horizontal": (3.20, 2.50, 2.05, 1.88, 1.70), "vertical": (2.13, 1.67, 1.37, 1.25, 1.13)}
RG_FREQUENCIES = {"horizontal": (33.0, 9.0, 2.5, 0.25), "vertical": (33.0, 9.0, 3.5, 0.25)}
RG_GROUND_DISPLACEMENT = 36 * 0.0254  # for 1 g


def through_corners(period: Real, corners: Real, ordinates: list[Real]) -> Real:
    """Interpolates on logarithmic axes between four corner periods.

    The acceleration is constant before them, and the displacement is constant after them.
    """
    lines = [log_log(period, corners[k], corners[k + 1], ordinates[k], ordinates[k + 1]) for k in range(3)]
    beyond = np.where(period <= corners[3], lines[2], ordinates[3] * (corners[3] / period) ** 2)
    rising = np.where(period <= corners[0], ordinates[0], lines[0])
    return np.where(period <= corners[1], rising, np.where(period <= corners[2], lines[1], beyond))


# IS 1893 (Part 1):2016, 6.4.2, by soil: the end of the plateau, the numerator of the 1/T branch, the value past 4 s.
IS_SHAPES = {"I": (0.40, 1.00, 0.25), "II": (0.55, 1.36, 0.34), "III": (0.67, 1.67, 0.42)}


def indian_shape(period: Real, corner: Real, numerator: Real, tail: Real) -> Real:
    """Returns Sa/g for the response spectrum method of IS 1893."""
    falling = np.where(period <= 4, numerator / period, tail)
    return np.where(period < 0.1, 1 + 15 * period, np.where(period <= corner, 2.5, falling))
