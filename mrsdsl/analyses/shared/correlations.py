"""The correlations that follow from a random ground motion, as solved values."""

from __future__ import annotations

import numpy as np

from mrsdsl.engine.arrays import Floats
from mrsdsl.engine.methods import berrah
from mrsdsl.engine.methods.covariance import Covariances
from mrsdsl.formula.terms import Solved


def support_correlation(covariances: Covariances) -> Solved:
    return Solved(
        "ρ",
        covariances.within_modes,
        meaning="Correlation of mode k's response to supports i and j",
        equation="ρ(s_ki, s_kj), where ρ(s_ki, s_lj) is Re ∫ conj(H_k)·H_l·S_ij dω, normalised",
        cites="Berrah 1989, 4.2.56",
        axes="kij",
    )


def modal_correlation(
    covariances: Covariances, weights: Floats, effective: Floats, equation: str, cites: str
) -> Solved:
    """Returns the correlation of the modal coordinates Σ_i W_ki·s_ki, whose sizes are `effective`."""
    responds = berrah.participates(effective, weights)
    matrix, among = np.eye(len(responds)), np.ix_(responds, responds)
    matrix[among] = berrah.modified_correlation(covariances.between_modes(weights)[among], effective[responds])
    equation += "; 0 for a mode that does not respond"
    return Solved("ε′", matrix.clip(-1, 1), meaning="Correlation of modes k and l", equation=equation, cites=cites)
