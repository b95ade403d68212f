"""What dashpots add to a response: their own force, and the static effect of their forces on the modes left out."""

from typing import NamedTuple

import numpy as np

from mrsdsl.engine.arrays import Floats
from mrsdsl.engine.structures.modal_form import without_round_off


class Rates(NamedTuple):
    """The coefficients of p responses per unit velocity of each mode kept, (p, m), and of each support, (p, n)."""

    modal: Floats
    static: Floats


def through_modes_left_out(
    under_forces: Floats, modal: Floats, omega: Floats, dashpots: tuple[Floats, Floats], round_off: float
) -> Rates:
    """The modes left out are stiff, so the dashpots' forces -C·(Φ·q̇ + r·u̇) strain them statically.

    `under_forces` (p, m + n) holds the static responses to the loads C·Φ and C·r. The modes kept hold L·D/ω² and L·B/ω²
    of those, where `dashpots` is D and B. Without this, a damper's force would vanish in the stiff pier under it.
    """
    flexibility, loads = modal[:, : len(omega)] / omega**2, np.hstack(dashpots)
    sizes = np.abs(flexibility) @ np.abs(loads) + np.abs(under_forces)
    left = without_round_off(flexibility @ loads - under_forces, round_off * sizes.max(axis=1, keepdims=True))
    return Rates(left[:, : len(omega)], left[:, len(omega) :])


def lags(work: Floats, omega: Floats, masses: Floats, between: Floats) -> Floats:
    """Returns for each mode kept the time constant of its dashpots in series with the flexibility left out.

    `work` is (C·φ_k)ᵀ·K⁻¹·(C·φ_k), of which the modes kept hold Σ_l M_l·D_lk²/ω_l².
    """
    left = (work - (masses / omega**2) @ between**2).clip(0)
    own = masses * np.diagonal(between)
    return np.divide(left, own, out=np.zeros(len(own)), where=own > 0)
