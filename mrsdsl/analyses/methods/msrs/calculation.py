"""The multiple-support response spectrum method: the total response."""

from dataclasses import dataclass
from typing import Annotated

from mrsdsl.analyses.analysis import Analysis, MotionArgument, StructureArgument
from mrsdsl.analyses.contributions import Driver
from mrsdsl.analyses.excitation import Excitation
from mrsdsl.analyses.live import LIVE_CELLS, live_or_solved
from mrsdsl.analyses.method import Method
from mrsdsl.analyses.ordinates import SupportOrdinates
from mrsdsl.analyses.result import CrossedResult, Result
from mrsdsl.analyses.rules.directions import PeakDirections
from mrsdsl.analyses.rules.modal import SRSS, Rule, RuleArgument
from mrsdsl.analyses.shared.correlations import support_correlation
from mrsdsl.analyses.shared.steps import Steps
from mrsdsl.analyses.shared.three_parts import CITES, CorrelatedComponent, combined_parts
from mrsdsl.engine.methods import combination
from mrsdsl.formula.terms import Step, Term
from mrsdsl.signatures.declaration import builtin
from mrsdsl.state import journal
from mrsdsl.structures.response import Response
from mrsdsl.values.si import MILLIMETRE


class TotalComponent(CorrelatedComponent):
    def __init__(self, excitation: Excitation) -> None:
        self.read = SupportOrdinates(excitation)
        super().__init__(excitation)
        excitation.check_displacements()
        # Under one spectrum the correlations do not depend on it, so it stays live.
        self.weights = self.gamma if len(self.read.distinct) == 1 else self.read.weights.value
        self.between_supports = support_correlation(self.covariances)
        formula = combination.root_quadratic(self.read.weights, self.between_supports)
        peaks = Step("q", formula, MILLIMETRE, "Peak of the modal coordinate", cites=CITES)
        self.coordinates = live_or_solved(peaks, live=self.between_supports.size <= LIVE_CELLS)

    def ground_sizes(self, response: Response) -> Term:
        peaks = self.excitation.displacements(response)
        if (peaks.peek < 0).any():
            journal.warn(
                "displacement-signs",
                f"msrs ignores the signs of the displacements of {self.excitation.motion.name}: the coherency "
                "sets them",
            )
        return abs(peaks)


@dataclass(eq=False, repr=False)
class TotalAnalysis(Analysis):
    method = Method(
        name="msrs",
        title="Multiple-support response spectrum analysis (EN 1998-2, Annex D)",
        result_type=CrossedResult,
        headline="peak",
        needs_modes=True,
        assumes_classical_damping=True,
        offers_unasked_results=True,
    )

    directions: Rule

    def prepare(self) -> None:
        self.components = [TotalComponent(excitation) for excitation in self.excitations]

    def respond(self, response: Response) -> Result:
        steps = Steps(response)
        parts = [each.parts(steps) for each in steps.components(self.components, self.excitations)]
        return CrossedResult(*steps.finish(combined_parts(steps, parts, self.directions, "peak")))

    def drivers(self) -> list[Driver]:
        return [
            Driver(c.excitation, c.read.weights.peek, c.coordinates.peek, c.excitation.known_displacements)
            for c in self.components
        ]


@builtin("analysis", cites=f"{CITES}; EN 1998-2:2005, Annex D")
def msrs(
    structure: StructureArgument,
    motion: MotionArgument,
    combine: Annotated[Rule | None, RuleArgument("The method is itself a complete quadratic form", ("cqc",))] = None,
    directions: PeakDirections = SRSS,
) -> TotalAnalysis:
    """The total response: pseudo-static, dynamic and cross parts. It needs a spectrum, a coherency, and a psd or a
    duration; spectra, psds and displacements may differ by support.

    A response with a pseudo-static part also needs the ground displacement, and a psd under which that is finite.
    """
    return TotalAnalysis(structure, motion, directions)
