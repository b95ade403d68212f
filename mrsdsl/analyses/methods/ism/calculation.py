"""Independent support motion: supports in groups, with no coherency model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from mrsdsl.analyses.analysis import Analysis, MotionArgument, StructureArgument
from mrsdsl.analyses.contributions import Driver
from mrsdsl.analyses.excitation import Excitation
from mrsdsl.analyses.method import Method
from mrsdsl.analyses.ordinates import SupportOrdinates
from mrsdsl.analyses.result import PartedResult, Result
from mrsdsl.analyses.rules.directions import PeakDirections
from mrsdsl.analyses.rules.modal import ABSOLUTE, CQC, MODAL_RULES, SRSS, Rule, RuleArgument
from mrsdsl.analyses.rules.rigid import MissingMass
from mrsdsl.analyses.shared.groups import Groups, support_groups
from mrsdsl.analyses.shared.steps import Steps
from mrsdsl.engine.arrays import Real
from mrsdsl.engine.methods import combination
from mrsdsl.errors import about
from mrsdsl.formula.terms import Step, Term, apply, axis_to_end, stack
from mrsdsl.ground.site import Support
from mrsdsl.signatures.declaration import builtin
from mrsdsl.structures.response import Response
from mrsdsl.values.kinds import Quantity, Value, figure
from mrsdsl.values.si import ACCELERATION, MILLIMETRE

_PARTS = {
    "dynamic": ("zd", "Dynamic part"),
    "missing_mass": ("zm", "Missing mass"),
    "pseudo_static": ("zs", "Pseudo-static part"),
}


class GroupedResult(PartedResult):
    @figure
    def missing_mass(self) -> Quantity:
        """The part from the mass that the modes kept leave out; zero unless it is asked for."""
        return self.read("missing_mass")


class GroupedComponent:
    def __init__(self, excitation: Excitation, groups: Sequence[Sequence[Support]]) -> None:
        self.excitation = excitation
        self.read = SupportOrdinates(excitation)
        excitation.check_displacements()
        members = ([at for at, support in enumerate(excitation.supports) if support in group] for group in groups)
        self.groups = {number: places for number, places in enumerate(members, 1) if places}
        self.peaks = {
            number: Step(
                f"q{number}", apply("sum", self.read.weights[:, places]), MILLIMETRE, f"Modal peak from group {number}"
            )
            for number, places in self.groups.items()
        }

    def by_group(self, by_support: Term) -> Term:
        return axis_to_end(stack(apply("sum", by_support[..., places]) for places in self.groups.values()))


@dataclass(eq=False, repr=False)
class GroupedAnalysis(Analysis):
    method = Method(
        name="ism",
        title="Independent support motion",
        result_type=GroupedResult,
        headline="peak",
        needs_modes=True,
        assumes_classical_damping=True,
        offers_unasked_results=True,
    )

    given_groups: Value | None
    between: Rule
    combine: Rule
    directions: Rule

    def prepare(self) -> None:
        with about("groups"):
            self.groups = support_groups(self.structure, self.given_groups)
        self.components = [GroupedComponent(excitation, self.groups) for excitation in self.excitations]
        self.rule = self.modal_rule(self.combine)

    def _across(self, by_group: Real) -> Real:
        return (combination.srss if self.between.word == "srss" else combination.absolute_sum)(by_group)

    def respond(self, response: Response) -> Result:
        steps = Steps(response)
        parts, totals = [], []
        for each in steps.components(self.components, self.excitations):
            found = self._dynamic(steps, each), self._missing(steps, each), self._static(steps, each)
            parts.append(
                [
                    steps.zero(symbol, f"{meaning}: none")
                    if formula is None
                    else steps.partial(symbol, formula, meaning)
                    for (symbol, meaning), formula in zip(_PARTS.values(), found, strict=True)
                ]
            )
            totals.append(
                steps.partial("z", combination.srss(axis_to_end(stack(parts[-1]))), "Peak: SRSS of the parts")
            )
        figures = {
            name: steps.over_components(symbol, [each[at] for each in parts], self.directions, meaning)
            for at, (name, (symbol, meaning)) in enumerate(_PARTS.items())
        }
        return GroupedResult(
            *steps.finish({**figures, "peak": steps.over_components("z", totals, self.directions, "Peak")})
        )

    def _dynamic(self, steps: Steps, component: GroupedComponent) -> Term:
        modal = {
            number: steps.by_mode(f"R{number}", steps.response.modal * peaks, f"Response to group {number}")
            for number, peaks in component.peaks.items()
        }
        if self.between.word == "absolute" and len(modal) > 1:
            summed = steps.by_mode(
                "R", self._across(axis_to_end(stack(modal.values()))), "Absolute sum over the groups"
            )
            return self.rule.peak(summed)
        peaks = [
            steps.partial(f"z{n}", self.rule.peak(each), f"Group {n}: {self.rule.title} of the modes")
            for n, each in modal.items()
        ]
        return self._across(axis_to_end(stack(peaks)))

    def _missing(self, steps: Steps, component: GroupedComponent) -> Term | None:
        if not self.missing_mass:
            return None
        response, excitation = steps.response, component.excitation
        left = response.residual(excitation.columns)
        each = steps.by_support(
            "b′", left, "Static response that the modes leave out", excitation.names, response.unit / ACCELERATION
        )
        zero_period = stack(read.zero_period for read in component.read.of_supports)
        return self._across(
            component.by_group(
                steps.by_support("Q", each * zero_period, "That at the zero-period acceleration", excitation.names)
            )
        )

    def _static(self, steps: Steps, component: GroupedComponent) -> Term | None:
        response, excitation = steps.response, component.excitation
        static = response.static_part(excitation.columns, self.method.name)
        if static is None:
            return None
        each = steps.static(static, excitation.names)
        moved = steps.by_support(
            "P", each * excitation.displacements(response), "Response to each support", excitation.names
        )
        return self._across(component.by_group(moved))

    def drivers(self) -> list[Driver]:
        return [
            Driver(
                c.excitation,
                c.read.weights.peek,
                self._across(np.array([q.peek for q in c.peaks.values()]).T),
                c.excitation.known_displacements,
            )
            for c in self.components
        ]


@builtin("analysis", cites="NUREG-1061, volume 4")
def ism(
    structure: StructureArgument,
    motion: MotionArgument,
    groups: Groups = None,
    between: Annotated[Rule, RuleArgument("How the groups combine", ("absolute", "srss"))] = ABSOLUTE,
    combine: Annotated[Rule, RuleArgument("How the modes combine", MODAL_RULES)] = CQC,
    directions: PeakDirections = SRSS,
    missing_mass: MissingMass = False,
) -> GroupedAnalysis:
    """Independent support motion, for piping and equipment with a floor spectrum at each support.

    A response with a pseudo-static part needs the displacements, whose signs count inside a group. NUREG-1061 asks
    for `between = absolute` and `combine = srss`.
    """
    return GroupedAnalysis(structure, motion, groups, between, combine, directions, missing_mass=missing_mass)
