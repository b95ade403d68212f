"""The modes kept must hold enough of the mass, unless the analysis adds the rest."""

from collections.abc import Iterator

from mrsdsl.analyses.fitness.check import FitnessCheck, Subject
from mrsdsl.analyses.fitness.finding import Finding

_ENOUGH_MASS = 0.9


class ModesLeftOut(FitnessCheck[Subject]):
    code = "modes-left-out"
    title = "Enough modes are kept"

    def after_preparing(self, analysis: Subject) -> Iterator[Finding]:
        if analysis.missing_mass:
            return
        for excitation in analysis.excitations:
            held = analysis.structure.share_of_free_mass(excitation.direction)
            if held is not None:
                along = f" along {excitation.direction}" if excitation.direction else ""
                warning = (
                    f"the modes kept of {analysis.structure.name} hold {100 * held:.3g} % of its free mass{along}, "
                    f"under {100 * _ENOUGH_MASS:g} %: keep more, as shears and reactions may be too low"
                )
                where = f"the mass of {analysis.structure.name}{along}"
                yield Finding.at_least(where, 100 * held, 100 * _ENOUGH_MASS, warning, unit="%", about=warning)
