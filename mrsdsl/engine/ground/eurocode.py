"""The seismic action of EN 1998. Damping is a ratio here, where the standard has it in percent."""

from typing import NamedTuple

import numpy as np

from mrsdsl.engine.arrays import Real


class Shape(NamedTuple):
    soil_factor: float
    tb: float
    tc: float
    td: float


# Tables 3.2 and 3.3: the recommended values, by spectrum type and ground type.
SHAPES = {
    1: {
        "A": Shape(1.00, 0.15, 0.40, 2.0),
        "B": Shape(1.20, 0.15, 0.50, 2.0),
        "C": Shape(1.15, 0.20, 0.60, 2.0),
        "D": Shape(1.35, 0.20, 0.80, 2.0),
        "E": Shape(1.40, 0.15, 0.50, 2.0),
    },
    2: {
        "A": Shape(1.00, 0.05, 0.25, 1.2),
        "B": Shape(1.35, 0.05, 0.25, 1.2),
        "C": Shape(1.50, 0.10, 0.25, 1.2),
        "D": Shape(1.80, 0.10, 0.30, 1.2),
        "E": Shape(1.60, 0.05, 0.25, 1.2),
    },
}
# Table 3.4, with a_vg/a_g in place of the soil factor.
VERTICAL_SHAPES = {1: Shape(0.90, 0.05, 0.15, 1.0), 2: Shape(0.45, 0.05, 0.15, 1.0)}
AMPLIFICATION, VERTICAL_AMPLIFICATION = 2.5, 3.0
LOWER_BOUND = 0.2
TE, TF = {"A": 4.5, "B": 5.0, "C": 6.0, "D": 6.0, "E": 6.0}, 10.0  # Table A.1
LG = {"A": 600.0, "B": 500.0, "C": 400.0, "D": 300.0, "E": 500.0}  # EN 1998-2:2005, Table 3.1N
LONGEST_PERIOD = 4.0
LOCKED_IN = 0.03  # EN 1998-2:2005, 4.1.6: up to this period a structure follows the ground, and q = 1


def damping_correction(damping: Real) -> Real:
    """Returns the damping correction η of (3.6)."""
    return np.maximum(np.sqrt(10 / (5 + 100 * damping)), 0.55)


def decay(period: Real, tc: Real, td: Real) -> Real:
    """Returns the share of the plateau that is left past T_B: 1, then T_C/T, then T_C·T_D/T² (3.3 to 3.5)."""
    return np.where(period <= tc, 1, np.where(period <= td, tc / period, tc * td / period**2))


def elastic(period: Real, peak: Real, plateau: Real, tb: Real, left: Real) -> Real:
    """Returns the elastic ordinate, (3.2) to (3.5). `peak` is a_g·S, `plateau` is 2.5·η, and `left` is from `decay`."""
    return peak * np.where(period < tb, 1 + period / tb * (plateau - 1), plateau * left)


def ground_displacement(peak: Real, tc: Real, td: Real) -> Real:
    """Returns the design ground displacement d_g of (3.12)."""
    return 0.025 * peak * tc * td


def design(period: Real, peak: Real, plateau: Real, tb: Real, left: Real) -> Real:
    """Returns the design ordinate, (3.13) to (3.16), without its lower bound. `plateau` is 2.5/q."""
    return peak * np.where(period < tb, (2 + period / tb * (3 * plateau - 2)) / 3, plateau * left)


def bounded(period: Real, ordinate: Real, tc: Real, lowest: Real) -> Real:
    """Past T_C the design spectrum is at least β·a_g."""
    return np.where(period > tc, np.maximum(ordinate, lowest), ordinate)


def long_period_displacement(period: Real, dg: Real, plateau: Real, te: Real, tf: Real) -> Real:
    """Returns the spectral displacement past T_E, by (A.1) and (A.2) of Annex A."""
    return dg * (plateau + (1 - plateau) * (np.minimum(period, tf) - te) / (tf - te))


def displacement_ductility(period: float, q: float, tc: float) -> float:
    """Returns μ_d of EN 1998-2:2005, 2.3.6.1, at the fundamental period."""
    if period < 0.033:
        return 1.0
    return min((q - 1) * max(1.25 * tc / period, 1) + 1, 5 * q - 4)


def ground_strain(dg: Real, lg: Real) -> Real:
    """Returns the ground strain ε_r of EN 1998-2:2005, 3.3."""
    return np.sqrt(2 * dg**2) / lg


def set_a(distance: Real, strain: Real, dg: Real) -> Real:
    """Returns the displacement of set A at this distance from an end support (EN 1998-2:2005, 3.3)."""
    return np.minimum(strain * distance, np.sqrt(2 * dg**2))


def set_b(sign: Real, beta: Real, strain: Real, mean_span: Real) -> Real:
    """Returns the displacement of set B, whose sign alternates from support to support (EN 1998-2:2005, 3.3)."""
    return sign * beta * strain * mean_span / 2
