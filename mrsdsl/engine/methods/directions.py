"""Rules that combine the components of ground motion. F_x = xᵀEx and F_xy = xᵀEy, for signed modal responses."""

import numpy as np

from mrsdsl.engine.arrays import Real

# Bernal: the ratio of two responses at which SRSS and the 30 % rule agree, and the shape of his beta distribution.
BERNAL_RATIO = 0.659
BERNAL_SHAPE = 2.55


def percent(peaks: Real, share: Real) -> Real:
    """Returns the largest component plus `share` of each other one."""
    return (1 - share) * np.max(peaks, axis=-1) + share * np.sum(peaks, axis=-1)


def cqc3_square(fx: Real, fy: Real, fxy: Real, ratio: Real) -> Real:
    """Returns the square of the response at the worst angle (Menun and Der Kiureghian 1998).

    The minor spectrum is `ratio` times the major.
    """
    return (1 + ratio**2) * (fx + fy) / 2 + (1 - ratio**2) * np.sqrt(((fx - fy) / 2) ** 2 + fxy**2)


def critical_angle(fx: Real, fy: Real, fxy: Real) -> Real:
    """Returns the worst angle of the major axis, from +x toward +y. Where every angle gives the same, it is 0."""
    return np.where(np.abs(fx - fy) + np.abs(fxy) > 1e-12 * (fx + fy), np.arctan2(2 * fxy, fx - fy) / 2, 0)


def correlated_square(fx: Real, fy: Real, fxy: Real, correlation: Real) -> Real:
    """Returns the square of the response by Bernal (20), with the cross term counted once and through E, as in his
    (15).
    """
    return fx + fy + 2 * correlation * np.abs(fxy)


def equivalent_percent(correlation: Real, ratio: Real) -> Real:
    """Returns the X at which the percentage rule gives what this correlation does, by Bernal (26)."""
    return (np.sqrt(1 + ratio**2 + 2 * ratio * correlation) - 1) / ratio


def unlagged_coherency(exceedance: float) -> float:
    """Returns the size that a beta variable on [-1, 1] exceeds with this probability."""
    from scipy.special import betaincinv

    return float(2 * betaincinv(BERNAL_SHAPE, BERNAL_SHAPE, 1 - exceedance / 2) - 1)
