"""A response must not include the force of a dashpot, if the method leaves that out."""

from collections.abc import Iterator

from mrsdsl.analyses.fitness.check import FitnessCheck, Subject
from mrsdsl.analyses.fitness.finding import Finding
from mrsdsl.structures.response import Response


class DashpotForce(FitnessCheck[Subject]):
    code = "dashpot-force"
    title = "No force of a dashpot is left out"

    def when_asked(self, analysis: Subject, response: Response) -> Iterator[Finding]:
        if response.rate_terms and analysis.method.assumes_classical_damping:
            warning = (
                f"{analysis.method.name} gives {response.name} from the springs alone, without the force of the "
                "dashpots"
            )
            yield Finding.fact(response.name, "from the springs alone", warning, about=warning)
