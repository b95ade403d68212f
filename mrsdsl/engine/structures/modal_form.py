"""The form to which every structure reduces: its modes with all supports held, and each response's influences."""

from dataclasses import dataclass

import numpy as np

from mrsdsl.engine.arrays import Floats, Real
from mrsdsl.errors import InputError

MOST_VALUES = 20_000_000  # places × modes, in one response
# A solver may be asked for this many modes beyond those kept. They enter no result, and show what is left out.
SPARE_MODES = 6


@dataclass(frozen=True, eq=False)
class Modes:
    """Holds m modes of a structure on n supports, in order of frequency.

    Each shape is scaled to a largest displacement of about +1, so that modal coordinates are lengths.
    """

    omega: Floats  # (m,)
    participation: Floats  # (m, n): Γ_ki, which is -A_ki of Berrah 1989, 3.3.1.15
    modal_mass: Floats  # (m,)
    total_mass: float
    spare: int = 0  # how many of them, at the end, are not kept


@dataclass(frozen=True, eq=False)
class Influence:
    """Holds the coefficients of p responses, each z = Σ_k L_k Σ_i Γ_ki s_ki + Σ_i a_i u_i.

    `inertial` is the static value under the load M r_i + M_sb e_i with the supports held. Less Σ_k L_k Γ_ki / ω_k²,
    it is the response of the missing mass.
    """

    modal: Floats  # (p, m): L_k
    static: Floats  # (p, n): a_i
    inertial: Floats  # (p, n)

    def __add__(self, other: "Influence") -> "Influence":
        return Influence(self.modal + other.modal, self.static + other.static, self.inertial + other.inertial)

    def __sub__(self, other: "Influence") -> "Influence":
        return Influence(self.modal - other.modal, self.static - other.static, self.inertial - other.inertial)


def too_many_places(places: int, modes: int) -> InputError:
    cause = f"{places:,} places in {modes:,} modes are more than the {MOST_VALUES:,} values that a response holds"
    return InputError(cause, "Ask for fewer places at a time.")


def participation(reaction: Real, omega: Real, modal_mass: Real) -> Real:
    """Returns Γ_ki from the force of support i on the structure in mode k, inertia included."""
    return -reaction / (omega**2 * modal_mass)


def without_round_off(values: Floats, noise: Floats | float) -> Floats:
    """Sets values within their noise to exactly zero, as a method may refuse any pseudo-static part, however small."""
    return np.where(np.abs(values) <= noise, 0.0, values)
