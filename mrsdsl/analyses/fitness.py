"""The checks that a model suits the method that analyses it. Every analysis passes through all of `CHECKS`."""

from __future__ import annotations

from typing import ClassVar, Protocol

from mrsdsl.analyses.excitation import Excitation
from mrsdsl.analyses.method import Method
from mrsdsl.analyses.result import Result
from mrsdsl.engine.structures.state_space import coupling
from mrsdsl.state import journal
from mrsdsl.structures.response import Response
from mrsdsl.structures.structure import Structure

_MARKED_COUPLING = 0.1
_ENOUGH_MASS = 0.9


class Subject(Protocol):
    """What a check may read of an analysis."""

    method: ClassVar[Method]
    name: str
    structure: Structure
    excitations: list[Excitation]
    missing_mass: bool


class FitnessCheck:
    """A check overrides the moments that concern it, and warns in the journal. It reads terms with `peek`."""

    def before_preparing(self, analysis: Subject) -> None:
        """Runs once the model is admitted, before the method calculates anything."""

    def after_preparing(self, analysis: Subject) -> None:
        """Runs once the method has calculated all that does not depend on a response."""

    def when_asked(self, analysis: Subject, response: Response) -> None:
        """Runs when the file writes `analysis[response]`, before the result is calculated."""

    def when_read(self, analysis: Subject, result: Result, figure: str) -> None:
        """Runs when the file reads a figure of a result, such as `.peak`."""


class DashpotCoupling(FitnessCheck):
    """Warns if dashpots couple modes that the method takes to be independent."""

    def before_preparing(self, analysis: Subject) -> None:
        structure = analysis.structure
        if not analysis.method.assumes_classical_damping or structure.dashpots is None or structure.masses is None:
            return
        mixing, first, second = coupling(structure.omega.peek, structure.masses.modal.peek, structure.dashpots[0])
        if mixing > _MARKED_COUPLING:
            journal.warn(
                "dashpot-coupling",
                f"{analysis.method.name} takes the damping of {structure.name} as classical, but its dashpots couple "
                f"modes {first + 1} and {second + 1} by {mixing:.2g} (over {_MARKED_COUPLING:g} is marked): the "
                "result may be far off; use complex_modes, history or simulate",
            )


class ModalMass(FitnessCheck):
    """Warns if the modes kept hold too little of the mass, unless the analysis adds the rest."""

    def after_preparing(self, analysis: Subject) -> None:
        if analysis.missing_mass:
            return
        for excitation in analysis.excitations:
            held = analysis.structure.share_of_free_mass(excitation.direction)
            if held is not None and held < _ENOUGH_MASS:
                along = f" along {excitation.direction}" if excitation.direction else ""
                journal.warn(
                    "modes-left-out",
                    f"the modes kept of {analysis.structure.name} hold {100 * held:.3g} % of its free mass{along}, "
                    f"under {100 * _ENOUGH_MASS:g} %: keep more, as shears and reactions may be too low",
                )


class DashpotForce(FitnessCheck):
    """Warns if a response includes the force of a dashpot, which the method leaves out."""

    def when_asked(self, analysis: Subject, response: Response) -> None:
        if response.rate_terms and analysis.method.assumes_classical_damping:
            journal.warn(
                "dashpot-force",
                f"{analysis.method.name} gives {response.name} from the springs alone, without the force of the "
                "dashpots",
            )


class ReducedDisplacement(FitnessCheck):
    """Warns if a displacement, a rotation or a curvature comes from a spectrum that is reduced for ductility."""

    def when_asked(self, analysis: Subject, response: Response) -> None:
        is_force = response.unit.dimension[0] != 0
        if is_force:
            return
        for spectrum in dict.fromkeys(used for each in analysis.excitations for used in each.spectra_used()):
            spectrum.flag_displacement(f"{response.name} in {analysis.name}")


CHECKS: tuple[FitnessCheck, ...] = (DashpotCoupling(), ModalMass(), DashpotForce(), ReducedDisplacement())
