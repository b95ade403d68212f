"""The peak of a response to one spectrum that moves every support alike."""

from __future__ import annotations

from typing import NamedTuple

from mrsdsl.analyses.excitation import Excitation
from mrsdsl.analyses.ordinates import Ordinates
from mrsdsl.analyses.rules.modal import ModalRule
from mrsdsl.analyses.shared.steps import Steps
from mrsdsl.engine.arrays import Floats
from mrsdsl.engine.methods import combination
from mrsdsl.formula.terms import Step, Term, apply


class UniformParts(NamedTuple):
    periodic: Term  # by mode
    rigid: Step | None
    peak: Step


def periodic_peaks(excitation: Excitation, read: Ordinates, rigid_shares: Step | None) -> Floats:
    """Returns the signed peaks of the modal coordinates, less their rigid parts. They are only for a warning."""
    peaks = excitation.uniform.peek * read.displacement.peek
    return peaks if rigid_shares is None else combination.periodic_share(rigid_shares.peek) * peaks


def uniform_parts(
    steps: Steps,
    modal: Step,
    rule: ModalRule,
    excitation: Excitation,
    read: Ordinates,
    *,
    rigid_shares: Step | None,
    missing_mass: bool,
    symbol: str = "z",
    meaning: str = "Peak",
    mark: str = "",
) -> UniformParts:
    """Combines signed modal peaks by RG 1.92 rev. 3, C.1.5.

    `symbol` and `meaning` name the peak, and `mark` tells the steps of several spectra apart.
    """
    response, periodic, in_phase = steps.response, modal, list[Term]()
    if rigid_shares is not None:
        periodic = steps.by_mode(f"Rp{mark}", combination.periodic_share(rigid_shares) * modal, "Periodic part")
        in_phase.append(steps.partial(f"za{mark}", apply("dot", rigid_shares, modal), "Rigid parts of the modes"))
    if missing_mass:
        inertial = apply("sum", response.inertial[..., excitation.columns])
        left = combination.missing_mass(inertial, response.modal, excitation.uniform / excitation.structure.omega**2)
        in_phase.append(steps.partial(f"zm{mark}", left * read.zero_period, "Missing mass"))
    merged = steps.merged(periodic, rule)
    if not in_phase:
        peak = steps.partial(symbol + mark, rule.peak(merged), f"{meaning}: {rule.title} of the modes")
        return UniformParts(merged, None, peak)
    swaying = steps.partial(f"zp{mark}", rule.peak(merged), f"Periodic part: {rule.title} of the modes")
    rigid = steps.partial(f"zr{mark}", sum(in_phase[1:], in_phase[0]), "Rigid part, added with signs")
    return UniformParts(merged, rigid, steps.partial(symbol + mark, apply("sqrt", swaying**2 + rigid**2), meaning))
