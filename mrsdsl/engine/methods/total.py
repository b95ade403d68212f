"""The total response from its parts (Der Kiureghian and Neuenhofer 1992; EN 1998-2, Annex D)."""

from typing import NamedTuple

import numpy as np

from mrsdsl.engine.arrays import Real
from mrsdsl.engine.methods.combination import quadratic, root_quadratic
from mrsdsl.engine.methods.naming import Naming, unnamed


class Modes(NamedTuple):
    """What the modes k give to a response."""

    coefficients: Real  # L_k
    sizes: Real  # q_k: a peak or a standard deviation
    correlation: Real  # ρ(q_k, q_l)


class Supports(NamedTuple):
    """What the displacements of the supports i give to a response."""

    coefficients: Real  # a_i
    sizes: Real  # u_i: a peak or a standard deviation
    correlation: Real  # ρ(u_i, u_j)
    with_modes: Real  # ρ(u_i, q_k)


class Parts(NamedTuple):
    dynamic: Real
    pseudo_static: Real
    cross: Real  # the term itself, which is a square
    total: Real


def assemble(modes: Modes, supports: Supports | None, named: Naming = unnamed) -> Parts:
    """Returns a response and its three parts. `supports` is None for a response with no pseudo-static part."""
    modal = named("R", modes.coefficients * modes.sizes)
    dynamic = named("zd", root_quadratic(modal, modes.correlation))
    if supports is None:
        pseudo_static = named("zs", np.zeros(dynamic.shape))
        cross = named("X", 0 * pseudo_static)
    else:
        moved = named("P", supports.coefficients * supports.sizes)
        pseudo_static = named("zs", root_quadratic(moved, supports.correlation))
        cross = named("X", cross_term(moved, supports.with_modes, modal))
    return Parts(dynamic, pseudo_static, cross, named("z", total(pseudo_static, dynamic, cross)))


def variance(modes: Modes, supports: Supports | None) -> Real:
    """Returns the square of the total, without its parts. With sizes of 1, the correlations may be covariances."""
    modal = modes.coefficients * modes.sizes
    square = quadratic(modal, modes.correlation, modal)
    if supports is not None:
        moved = supports.coefficients * supports.sizes
        square = square + (
            quadratic(moved, supports.correlation, moved) + cross_term(moved, supports.with_modes, modal)
        )
    return np.maximum(square, 0)


def cross_correlation(weighted: Real, sizes: Real) -> Real:
    """Returns ρ(u_i, q_k), from Σ_j W_kj·ρ(u_i, s_kj) and the size q_k of each modal coordinate."""
    return weighted / sizes


def cross_term(static: Real, correlation: Real, modal: Real) -> Real:
    """Returns 2·Σ_ik P_i·ρ(u_i, q_k)·R_k, which may be negative."""
    return 2 * quadratic(static, correlation, modal)


def total(pseudo_static: Real, dynamic: Real, cross: Real) -> Real:
    """Returns the total, from the roots of the two parts and from the cross term."""
    return np.sqrt(np.maximum(pseudo_static**2 + dynamic**2 + cross, 0))


def signed_root(square: Real) -> Real:
    """Returns a cross term in the unit of its response, with its sign."""
    return np.sign(square) * np.sqrt(np.abs(square))
