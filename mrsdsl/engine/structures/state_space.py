"""The modal equations q̈ + D·q̇ + Ω²·q = -Γ·ü - B·u̇, uncoupled for any damping."""

from dataclasses import dataclass

import numpy as np

from mrsdsl.engine.arrays import Complexes, Floats
from mrsdsl.errors import InputError

_WORST_CONDITION = 1e9
_NUDGE = 1e-7


@dataclass(frozen=True, eq=False)
class ComplexModes:
    """In these modes q = Re(shapes @ y) + creep @ u̇, where ẏ = λ·y + loads @ ü.

    A pole stands for its conjugate too.
    """

    poles: Complexes  # (c,)
    shapes: Complexes  # (m, c)
    loads: Complexes  # (c, n)
    creep: Floats  # (m, n)

    def coefficients(self, modal: Floats, of_rate: Floats) -> Complexes:
        """Returns the coefficients (p, c) of the responses modal @ q + of_rate @ q̇."""
        return modal @ self.shapes + (of_rate @ self.shapes) * self.poles


def classical(omega: Floats, damping: Floats, participation: Floats) -> ComplexModes:
    damped = omega * np.sqrt(1 - damping**2)
    return ComplexModes(-damping * omega + 1j * damped, np.diag(-1j / damped), -participation + 0j, 0 * participation)


def coupled(omega: Floats, masses: Floats, dashpots: Floats, participation: Floats, drag: Floats) -> ComplexModes:
    """Returns the complex modes for D = `dashpots` and B = `drag`. Overdamped modes come out as real poles."""
    count, root = len(omega), np.sqrt(masses)[:, None]
    symmetric = root * dashpots / root.T
    # Two poles that coincide, as at critical damping, share one eigenvector. A nudge parts them.
    for scale in (1, 1 + _NUDGE):
        # The state is (ω·q, q̇), mass-normalised, so that a light mass on a heavy one loses no digits.
        matrix = np.block([[0 * symmetric, np.diag(omega)], [-np.diag(omega), -scale * symmetric]])
        poles, vectors = (each.astype(complex) for each in np.linalg.eig(matrix))
        if np.linalg.cond(vectors) < _WORST_CONDITION:
            break
    else:
        raise InputError("the damped modes cannot be told apart", "Change a dashpot by one percent.")
    kept = np.flatnonzero(poles.imag >= 0)
    kept = kept[np.argsort(np.abs(poles[kept]))]
    poles, driven = poles[kept], -np.linalg.inv(vectors)[kept, count:] * root.T
    shapes = vectors[:count, kept] * np.where(poles.imag > 0, 2, 1) / (root * omega[:, None])
    # y + (g/λ)·u̇ turns a load g·u̇ into a load (g/λ)·ü.
    from_drag = driven @ drag / poles[:, None]
    return ComplexModes(poles, shapes, driven @ participation + from_drag, -(shapes @ from_drag).real)


def coupling(omega: Floats, masses: Floats, dashpots: Floats) -> tuple[float, int, int]:
    """Returns the largest first-order share of one undamped mode that damping mixes into another, and the two modes.

    It is |D_kl| over twice the distance between their poles, in mass-normalised modes.
    """
    root, own = np.sqrt(masses)[:, None], np.diagonal(dashpots)
    poles = -own / 2 + 1j * omega
    apart = np.maximum(np.abs(poles[:, None] - poles), 1e-6 * omega[:, None])
    mixing = np.triu(np.abs(root * dashpots / root.T) / (2 * apart), 1)
    first, second = np.unravel_index(mixing.argmax(), mixing.shape)
    return float(mixing[first, second]), int(first), int(second)
