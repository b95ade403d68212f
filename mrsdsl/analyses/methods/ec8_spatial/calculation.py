"""The simplified method of EN 1998-2 for spatial variability."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from mrsdsl.analyses.analysis import Analysis, MotionArgument, StructureArgument
from mrsdsl.analyses.contributions import Driver
from mrsdsl.analyses.method import Method
from mrsdsl.analyses.methods.ec8_spatial.displacement_sets import CITES, DisplacementSets
from mrsdsl.analyses.result import PartedResult, Result
from mrsdsl.analyses.rules.directions import PeakDirections
from mrsdsl.analyses.rules.modal import CQC, MODAL_RULES, SRSS, Rule, RuleArgument
from mrsdsl.analyses.shared.groups import Groups, support_groups
from mrsdsl.analyses.shared.steps import Steps
from mrsdsl.errors import about
from mrsdsl.formula.terms import Step, Term, apply, axis_to_end, stack
from mrsdsl.signatures.declaration import builtin
from mrsdsl.signatures.parameters import Number, Words
from mrsdsl.structures.response import Response
from mrsdsl.values.kinds import Quantity, Value, figure

_FIGURES = {
    "set_a": ("EA", "Effect of set A"),
    "set_b": ("EB", "Effect of set B"),
    "pseudo_static": ("zs", "The larger of the two sets"),
    "dynamic": ("zd", "Inertial effect, under uniform motion"),
    "peak": ("z", "Total"),
}


class SetsResult(PartedResult):
    @figure
    def set_a(self) -> Quantity:
        """The effect of displacements that grow along the bridge, from the worse end."""
        return self.read("set_a")

    @figure
    def set_b(self) -> Quantity:
        """The effect of displacements that alternate from support to support."""
        return self.read("set_b")


def _largest(terms: Sequence[Term]) -> Term:
    return apply("largest", axis_to_end(stack(terms))) if len(terms) > 1 else terms[0]


@dataclass(eq=False, repr=False)
class SetsAnalysis(Analysis):
    method = Method(
        name="ec8_spatial",
        title=f"Simplified method for spatial variability ({CITES})",
        result_type=SetsResult,
        headline="peak",
        needs_modes=True,
        assumes_classical_damping=True,
        offers_unasked_results=True,
    )

    combine: Rule
    directions: Rule
    given_groups: Value | None
    beta: Term | None
    strain: str | None

    def prepare(self) -> None:
        with about("groups"):
            groups = support_groups(self.structure, self.given_groups)
        self.sets = [DisplacementSets(excitation, groups, self.beta, self.strain) for excitation in self.excitations]
        self.rule = self.modal_rule(self.combine)

    def _parts(self, steps: Steps, sets: DisplacementSets) -> list[Step]:
        """Returns the figures of a response to one component, in the order of `_FIGURES`."""
        response, excitation, peaks = steps.response, sets.excitation, []
        for number, read in enumerate(sets.ordinates, 1):
            mark, on = str(number) if len(sets.ordinates) > 1 else "", f"under {read.spectrum.name}"
            modal = steps.by_mode(f"R{mark}", response.modal * excitation.uniform * read.displacement, f"Peak {on}")
            peaks.append(self.rule.peak(modal))
            if mark:
                peaks[-1] = steps.partial(f"zd{mark}", peaks[-1], f"{self.rule.title} of the modes {on}")
        static = response.static_part(excitation.columns, self.method.name)
        if static is None:
            a, b = (steps.zero(symbol, f"{meaning}: none") for symbol, meaning in list(_FIGURES.values())[:2])
        else:
            each = steps.static(static, excitation.names)
            a, b = (
                steps.partial(symbol, _largest([abs(apply("dot", each, moved)) for moved in variants]), meaning)
                for variants, (symbol, meaning) in zip((sets.a, sets.b), _FIGURES.values(), strict=False)
            )
        larger = steps.partial("zs", apply("max", a, b), _FIGURES["pseudo_static"][1])
        inertial = steps.partial("zd", _largest(peaks), _FIGURES["dynamic"][1])
        return [a, b, larger, inertial, steps.partial("z", apply("sqrt", inertial**2 + larger**2), "Total")]

    def respond(self, response: Response) -> Result:
        steps = Steps(response)
        parts = [self._parts(steps, sets) for sets in steps.components(self.sets, self.excitations)]
        figures = {
            name: steps.over_components(symbol, [each[at] for each in parts], self.directions, meaning)
            for at, (name, (symbol, meaning)) in enumerate(_FIGURES.items())
        }
        return SetsResult(*steps.finish(figures))

    def drivers(self) -> list[Driver]:
        return [
            Driver.uniform(
                sets.excitation, np.max([read.displacement.peek for read in sets.ordinates], axis=0)
            )._replace(ground=np.abs(sets.b[0].peek))
            for sets in self.sets
        ]


@builtin("analysis", cites=CITES)
def ec8_spatial(
    structure: StructureArgument,
    motion: MotionArgument,
    combine: Annotated[Rule, RuleArgument("How the modes combine", MODAL_RULES)] = CQC,
    directions: PeakDirections = SRSS,
    *,
    groups: Groups = None,
    beta_r: Annotated[
        Term | None, Number("", "For set B; 0.5 on one ground type and else 1, if left out", within=(0, 1), live=True)
    ] = None,
    strain: Annotated[
        str | None,
        Words(
            "On several ground types: whose εr and dg a support takes; the worse of both if left out",
            ("own", "largest"),
        ),
    ] = None,
) -> SetsAnalysis:
    """The displacement sets A and B of EN 1998-2, with the inertial response. It needs `ec8` spectra.

    The supports of one pier or abutment belong in one group.
    """
    return SetsAnalysis(structure, motion, combine, directions, groups, beta_r, strain)
