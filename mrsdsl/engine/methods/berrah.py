"""Berrah's modified response spectrum (Berrah 1989). Modes run along the leading axes, supports along the last."""

import numpy as np

from mrsdsl.engine.arrays import Real
from mrsdsl.engine.methods.combination import root_quadratic
from mrsdsl.engine.methods.naming import Naming, unnamed

# Below this share of Σ|Γ| a sum of participation factors is round-off.
NO_PARTICIPATION = 1e-7


def uniform_participation(participation: Real) -> Real:
    """Returns the participation under uniform motion, γ_k = Σ_i Γ_ki."""
    return np.sum(participation, axis=-1)


def effective_participation(participation: Real, correlation: Real) -> Real:
    """Returns √(Σ_ij Γ_ki Γ_kj ρ_kij) of Berrah 3.2.1.72, which also holds where γ_k = 0."""
    return root_quadratic(participation, correlation)


def correction_factor(effective: Real, uniform: Real) -> Real:
    """Returns the factor on a mode's spectral ordinate (Berrah 3.2.1.61)."""
    return effective / np.abs(uniform)


def correction(participation: Real, correlation: Real, uniform: Real, named: Naming = unnamed) -> tuple[Real, Real]:
    """Returns the effective participation A, and the correction factor that follows from it."""
    effective = named("A", effective_participation(participation, correlation))
    return effective, correction_factor(effective, uniform)


def participates(amount: Real, participation: Real) -> Real:
    """Says whether a sum over the supports is more than the round-off of its terms."""
    return np.abs(amount) > NO_PARTICIPATION * np.sum(np.abs(participation), axis=-1)


def modified_correlation(covariance: Real, effective: Real) -> Real:
    """Returns ε^p of Berrah 4.2.59, from C_kl = Σ_ij Γ_ki Γ_lj ρ(s_ki, s_lj)."""
    return covariance / (effective[:, None] * effective[None, :])


def duration_ratio(effective_of_rates: Real, effective: Real) -> Real:
    """Returns τ1/τ of Berrah 3.2.1.52: the effective participation from second moments over that from variances."""
    return effective_of_rates / effective
