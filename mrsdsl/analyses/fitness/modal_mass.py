"""The modes must hold enough of the mass, where nothing better is known of those left out."""

from collections.abc import Iterator

from mrsdsl.analyses.fitness.check import FitnessCheck, Subject
from mrsdsl.analyses.fitness.estimates.figure import weighed_as
from mrsdsl.analyses.fitness.finding import Finding, two_digits
from mrsdsl.analyses.result import Result

_ENOUGH_MASS = 0.9


class ModalMass(FitnessCheck[Subject]):
    """The share of the mass is a blunt measure. It serves only for a response whose residual is not known."""

    code = "modes-left-out"
    title = "The modes hold enough of the mass"

    def when_read(self, analysis: Subject, result: Result, figure: str) -> Iterator[Finding]:
        if result.response.inertial_term is not None or weighed_as(analysis, figure) is None:
            return
        name = analysis.structure.name
        for excitation in analysis.excitations:
            held = analysis.structure.share_of_free_mass(excitation.direction)
            if held is not None:
                along = f" along {excitation.direction}" if excitation.direction else ""
                warning = (
                    f"the modes of {name} hold {100 * held:.3g} % of its mass{along}, under {100 * _ENOUGH_MASS:g} %, "
                    f"so a shear or a reaction may be {two_digits(100 * (1 - held))} % too low: keep more modes"
                )
                where = f"the mass of {name}{along}"
                yield Finding.at_least(where, 100 * held, 100 * _ENOUGH_MASS, warning, unit="%", about=where)
