"""Dashpots must not couple modes that the method takes to be independent."""

from collections.abc import Iterator

from mrsdsl.analyses.fitness.check import FitnessCheck, Subject
from mrsdsl.analyses.fitness.finding import Finding
from mrsdsl.engine.structures.state_space import coupling

_MARKED = 0.1


class DashpotCoupling(FitnessCheck[Subject]):
    code = "dashpot-coupling"
    title = "The dashpots leave the modes uncoupled"

    def before_preparing(self, analysis: Subject) -> Iterator[Finding]:
        structure = analysis.structure
        if not analysis.method.assumes_classical_damping or structure.dashpots is None or structure.masses is None:
            return
        mixing, first, second = coupling(structure.omega.peek, structure.masses.modal.peek, structure.dashpots[0])
        warning = (
            f"{analysis.method.name} takes the damping of {structure.name} as classical, but its dashpots couple "
            f"modes {first + 1} and {second + 1} by {mixing:.2g} (over {_MARKED:g} is marked): the "
            "result may be far off; use complex_modes, history or simulate"
        )
        yield Finding.at_most(structure.name, mixing, _MARKED, warning)
