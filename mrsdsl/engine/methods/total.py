"""The total response from its parts (Der Kiureghian and Neuenhofer 1992; EN 1998-2, Annex D)."""

import numpy as np

from mrsdsl.engine.arrays import Real
from mrsdsl.engine.methods.combination import quadratic


def cross_term(static: Real, correlation: Real, modal: Real) -> Real:
    """2·Σ_ik P_i·ρ(u_i, q_k)·R_k, which may be negative."""
    return 2 * quadratic(static, correlation, modal)


def total(pseudo_static: Real, dynamic: Real, cross: Real) -> Real:
    """From the roots of the two parts, and the cross term."""
    return np.sqrt(np.maximum(pseudo_static**2 + dynamic**2 + cross, 0))


def signed_root(square: Real) -> Real:
    """Shows a cross term in the unit of its response."""
    return np.sign(square) * np.sqrt(np.abs(square))
