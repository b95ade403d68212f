"""A displacement, a rotation or a curvature must not come from a spectrum that is reduced for ductility."""

from collections.abc import Iterator

from mrsdsl.analyses.fitness.check import FitnessCheck, Subject
from mrsdsl.analyses.fitness.finding import Finding
from mrsdsl.structures.response import Response


class ReducedDisplacement(FitnessCheck[Subject]):
    code = "reduced-displacement"
    title = "No displacement comes from a reduced spectrum"

    def when_asked(self, analysis: Subject, response: Response) -> Iterator[Finding]:
        is_force = response.unit.dimension[0] != 0
        if is_force:
            return
        for spectrum in dict.fromkeys(used for each in analysis.excitations for used in each.spectra_used()):
            if spectrum.reduction:
                warning = (
                    f"{response.name} in {analysis.name} is a displacement from {spectrum.name}, which is reduced "
                    f"{spectrum.reduction}"
                )
                yield Finding.fact(response.name, f"{spectrum.name} is reduced", warning, about=warning)
