"""Modal damping."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from mrsdsl.engine.arrays import Indices
from mrsdsl.engine.structures import damping as formulas
from mrsdsl.errors import InputError
from mrsdsl.formula.terms import Step, Term, apply
from mrsdsl.signatures.declaration import builtin
from mrsdsl.signatures.parameters import Spec, Whole, damping_ratio
from mrsdsl.state import journal
from mrsdsl.values.arithmetic import gathered
from mrsdsl.values.kinds import Quantity, Thing, Value
from mrsdsl.values.si import PERCENT

# A bare 0.5 is more often a slip for 0.5 % than half of critical damping.
_SUSPECT = 0.3
DAMPING_SLIP = "the size of a damping"  # All warnings of one are about this, so that a slip is reported once.


@dataclass(eq=False)
class Damping(Thing):
    kind = "damping"
    of_modes: Callable[[Term], Term]  # from their ω

    def ratios(self, omega: Term) -> Step:
        ratios = Step("ζ", self.of_modes(omega), PERCENT, "Damping ratio")
        for mode in np.flatnonzero(~(ratios.peek < 1)):
            cause = f"mode {mode + 1} would have {100 * ratios.peek[mode]:.3g} % damping, and so would not vibrate"
            raise InputError(cause, "Keep fewer modes, or fit the damping at a higher mode.", argument="damping")
        return ratios


def as_damping(value: Value) -> Damping:
    value = gathered(value)
    if isinstance(value, Damping):
        return value
    if not isinstance(value, Quantity):
        raise MODAL_DAMPING.mismatch(value, "damping")
    ratios = damping_ratio("", count="one or list").checked(value, "damping").term
    if not value.unit.label and (largest := ratios.peek.max()) > _SUSPECT:
        journal.warn(
            "damping-size",
            f"a damping of {largest:g} is {100 * largest:g} % of critical; if you mean {largest:g} %, write that",
            about=DAMPING_SLIP,
            size=np.inf,
        )

    def of_modes(omega: Term) -> Term:
        if not ratios.ndim:
            return ratios[None][np.zeros(len(omega), dtype=int)]
        if len(ratios) != len(omega):
            cause = f"there are {len(ratios)} damping ratios for {len(omega)} modes"
            raise InputError(cause, "Give one ratio, or one for each mode.", argument="damping")
        return ratios

    return Damping(of_modes)


class _ModalDamping(Spec):
    help = "Modal damping"
    expects = "a ratio such as 5 %, a list with one for each mode, mass_proportional(...) or rayleigh(...)"

    def convert(self, value: Value, spelling: str, name: str) -> Damping:
        return as_damping(value)


MODAL_DAMPING = _ModalDamping()


@builtin("damping")
def mass_proportional(first_mode_ratio: Annotated[Term, damping_ratio("Damping of the lowest mode")]) -> Damping:
    """Damping proportional to mass: ζ_k = ζ_1·ω_1/ω_k."""
    return Damping(lambda omega: formulas.mass_proportional(first_mode_ratio, apply("smallest", omega), omega))


@builtin("damping")
def rayleigh(
    ratio: Annotated[Term, damping_ratio("Damping of the two modes")],
    modes: Annotated[Indices, Whole("The two modes that have it", count="list")],
) -> Damping:
    """Damping proportional to mass and stiffness, fitted to one ratio at two modes."""
    if len(modes) != 2 or modes[0] == modes[1]:
        raise InputError("Rayleigh damping is fitted at two different modes", "Write modes = [1, 3].", argument="modes")

    def of_modes(omega: Term) -> Term:
        if modes.max() > len(omega):
            cause = f"the damping is fitted at mode {modes.max()}, but the structure keeps {len(omega)}"
            raise InputError(cause, "Keep more modes, or fit it at a lower one.", argument="damping")
        return formulas.rayleigh(ratio, omega[int(modes[0]) - 1], omega[int(modes[1]) - 1], omega)

    return Damping(of_modes)
