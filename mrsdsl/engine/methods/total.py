"""The total response from its parts (Der Kiureghian and Neuenhofer 1992; EN 1998-2, Annex D)."""

from collections.abc import Sequence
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


class GroundRate(NamedTuple):
    """What the velocities or the accelerations of the supports i give to the dynamic part of a response."""

    symbol: str
    coefficients: Real
    sizes: Real
    correlation: Real  # between supports i and j
    with_modes: Real
    with_earlier: Sequence[Real]  # with each rate that comes before this one
    with_displacements: Real  # unused if the response has no pseudo-static part


class Parts(NamedTuple):
    dynamic: Real
    pseudo_static: Real
    cross: Real  # the term itself, which is a square
    total: Real


def assemble(
    modes: Modes, supports: Supports | None, named: Naming = unnamed, rates: Sequence[GroundRate] = ()
) -> Parts:
    """Returns a response and its three parts. `supports` is None for a response with no pseudo-static part."""
    modal = named("R", modes.coefficients * modes.sizes)
    dynamic = named("zr" if rates else "zd", root_quadratic(modal, modes.correlation))
    of_rates: list[Real] = []
    if rates:
        square = dynamic**2
        for rate in rates:
            term = named(rate.symbol, rate.coefficients * rate.sizes)
            own = named(f"z{rate.symbol}", root_quadratic(term, rate.correlation))
            shared = cross_term(term, rate.with_modes, modal)
            for correlation, earlier in zip(rate.with_earlier, of_rates, strict=True):
                shared = shared + cross_term(term, correlation, earlier)
            square = square + own**2 + named(f"X{rate.symbol}", shared)
            of_rates.append(term)
        dynamic = named("zd", np.sqrt(np.maximum(square, 0)))
    if supports is None:
        pseudo_static = named("zs", np.zeros(dynamic.shape))
        cross = named("X", 0 * pseudo_static)
    else:
        moved = named("P", supports.coefficients * supports.sizes)
        pseudo_static = named("zs", root_quadratic(moved, supports.correlation))
        cross = cross_term(moved, supports.with_modes, modal)
        for rate, term in zip(rates, of_rates, strict=True):
            cross = cross + cross_term(term, rate.with_displacements, moved)
        cross = named("X", cross)
    return Parts(dynamic, pseudo_static, cross, named("z", total(pseudo_static, dynamic, cross)))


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
