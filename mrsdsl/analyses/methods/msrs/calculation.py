"""The multiple-support response spectrum method: the total response."""

from collections.abc import Sequence
from typing import Annotated, Any

from mrsdsl.analyses import ordinates as spectral
from mrsdsl.analyses.analysis import (
    LIVE_CELLS,
    Analysis,
    Driver,
    MotionArgument,
    Result,
    StructureArgument,
    live_or_solved,
)
from mrsdsl.analyses.describing import ground as field_workings
from mrsdsl.analyses.excitation import Excitation
from mrsdsl.analyses.rules.directions import PeakDirections
from mrsdsl.analyses.rules.modal import Rule, RuleArgument, srss
from mrsdsl.analyses.shared.steps import Steps
from mrsdsl.analyses.shared.three_parts import CITES, CorrelatedComponent, CrossedResult, combined_parts
from mrsdsl.engine.methods import combination
from mrsdsl.formula.terms import Step, Term
from mrsdsl.ground.motion import Motion
from mrsdsl.signatures.declaration import builtin
from mrsdsl.state import journal
from mrsdsl.structures.response import Response
from mrsdsl.structures.structure import Structure
from mrsdsl.values.si import MILLIMETRE
from mrsdsl.workings import Block, Heading, Paragraph, Table, column


class _Component(CorrelatedComponent):
    def __init__(self, excitation: Excitation) -> None:
        self.read = spectral.SupportOrdinates(excitation)
        super().__init__(excitation)
        excitation.check_displacements()
        # Under one spectrum the correlations do not depend on it, so it stays live.
        self.weights = self.gamma if len(self.read.distinct) == 1 else self.read.weights.value
        self.between_supports = field_workings.support_correlation(self.covariances)
        formula = combination.root_quadratic(self.read.weights, self.between_supports)
        peaks = Step("q", formula, MILLIMETRE, "Peak of the modal coordinate", cites=CITES)
        self.coordinates = live_or_solved(peaks, live=self.between_supports.size <= LIVE_CELLS)

    def ground_sizes(self, response: Response) -> Term:
        peaks = self.excitation.displacements(response)
        if (peaks.peek < 0).any():
            journal.warn(
                f"msrs ignores the signs of the displacements of {self.excitation.motion.name}: the coherency sets them"
            )
        return abs(peaks)

    def workings(self) -> list[Block]:
        excitation = self.excitation
        return [
            Heading(f"Ground motion {excitation.motion.name}"),
            *self.read.workings(),
            *excitation.displacement_workings(),
            *field_workings.field_workings(excitation, self.field, self.covariances),
            field_workings.support_correlation_table(self.between_supports, excitation.names),
            Table("Modal peaks", [spectral.mode_numbers(self.structure), column(self.coordinates)]),
            *self.correlation_workings(),
        ]


class TotalAnalysis(Analysis):
    method = "msrs"
    title = "Multiple-support response spectrum analysis (EN 1998-2, Annex D)"
    result_type = CrossedResult

    def __init__(self, structure: Structure, motions: Sequence[Motion], directions: Rule) -> None:
        super().__init__(structure, motions)
        self.directions = directions
        self.components = [_Component(excitation) for excitation in self.excitations]
        self.conclude()

    def respond(self, response: Response) -> Result:
        steps = Steps(response)
        parts = [each.parts(steps) for each in steps.components(self.components, self.excitations)]
        return CrossedResult(*steps.finish(combined_parts(steps, parts, self.directions, "peak")))

    def drivers(self) -> list[Driver]:
        return [
            Driver(c.excitation, c.read.weights.peek, c.coordinates.peek, c.excitation.known_displacements)
            for c in self.components
        ]

    def method_workings(self) -> list[Block]:
        text = (
            "Each support has its own spectrum and peak displacement. A response is the sum of pseudo-static terms "
            "P_i = a_i·u_i and of dynamic terms L_k·Γ_ki·Sd_ki. Its peak is the quadratic form of all these terms in "
            "their correlations, which come from the ground's cross-spectral density. Gathered by mode, that is "
            "z² = Σ_ij P_i·ρu_ij·P_j + Σ_kl R_k·ε′_kl·R_l + 2·Σ_ik P_i·ρc_ik·R_k."
        )
        blocks = [Paragraph(text), Heading("Structure"), *self.structure.workings()]
        return blocks + [block for component in self.components for block in component.workings()]

    def closing_workings(self) -> list[Block]:
        return self.profile_chart({"peak": "Total", "dynamic": "Dynamic part", "pseudo_static": "Pseudo-static part"})


@builtin("analysis", cites=f"{CITES}; EN 1998-2:2005, Annex D")
def msrs(
    structure: StructureArgument,
    motion: MotionArgument,
    combine: Annotated[Any, RuleArgument("The method is itself a complete quadratic form", ("cqc",))] = None,
    directions: PeakDirections = srss,
) -> TotalAnalysis:
    """The total response: pseudo-static, dynamic and cross parts. It needs a spectrum, a coherency, and a psd or a
    duration; spectra, psds and displacements may differ by support.

    A response with a pseudo-static part also needs the ground displacement, and a psd under which that is finite.
    """
    return TotalAnalysis(structure, motion, directions)
