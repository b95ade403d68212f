"""The ordinary response spectrum analysis: every support moves alike."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, NamedTuple

import numpy as np

from mrsdsl.analyses import ordinates as spectral
from mrsdsl.analyses.analysis import Analysis, Driver, MotionArgument, Result, StructureArgument
from mrsdsl.analyses.excitation import Excitation
from mrsdsl.analyses.rules.modal import MODAL_RULES, Rule, RuleArgument, cqc, srss
from mrsdsl.analyses.rules.rigid import MissingMass, RigidRule
from mrsdsl.analyses.shared.steps import Steps
from mrsdsl.engine.methods import combination
from mrsdsl.engine.methods import directions as across
from mrsdsl.errors import InputError
from mrsdsl.formula.terms import Step, Term, apply
from mrsdsl.ground.motion import Motion
from mrsdsl.signatures.declaration import builtin
from mrsdsl.structures.response import Response
from mrsdsl.structures.structure import Structure
from mrsdsl.values.kinds import Quantity, figure
from mrsdsl.values.si import DEGREE, MILLIMETRE
from mrsdsl.workings import Block, Chart, Heading, Paragraph, Series, Table, column

_COUPLING_RULES = ("cqc3", "correlated")


class UniformResult(Result):
    absent: ClassVar = {"critical_angle": ("only the CQC3 rule has a critical angle", "Add directions = cqc3(...).")}

    @figure
    def critical_angle(self) -> Quantity:
        """Under `cqc3`: the direction of the major component that gives the peak, from +x toward +y."""
        return self.read("critical_angle")


class _Component:
    def __init__(self, excitation: Excitation, rigid: RigidRule | None) -> None:
        self.excitation = excitation
        self.read = spectral.Ordinates(excitation.shared("spectrum"), excitation.structure)
        formula = excitation.uniform * self.read.displacement
        self.peaks = Step(f"q{excitation.direction}", formula, MILLIMETRE, "Signed peak of the modal coordinate")
        self.rigid_shares = rigid.shares(self.read) if rigid else None


class _Parts(NamedTuple):
    """Of one response to one component."""

    periodic: Step  # by mode
    rigid: Step | None
    peak: Step


class UniformAnalysis(Analysis):
    method = "rsa"
    title = "Response spectrum analysis under uniform motion"
    result_type = UniformResult

    def __init__(
        self,
        structure: Structure,
        motions: Sequence[Motion],
        rule: Rule,
        directions: Rule,
        rigid: RigidRule | None = None,
        *,
        missing_mass: bool = False,
    ) -> None:
        super().__init__(structure, motions)
        self.directions, self.rigid, self.missing_mass = directions, rigid, missing_mass
        self.components = [_Component(excitation, rigid) for excitation in self.excitations]
        self.rule = self.modal_rule(rule)
        if directions.word in _COUPLING_RULES:
            self._check_horizontal_pair()
        self.conclude()

    def _check_horizontal_pair(self) -> None:
        word, reads = self.directions.word, {each.excitation.direction: each.read for each in self.components}
        if not {"x", "y"} <= reads.keys():
            cure = 'Give a list of motions, with direction = "x" and direction = "y".'
            raise InputError(f"{word} needs both horizontal components", cure, argument="directions")
        if not self.rule.keeps_signs:
            cause = f"{word} needs the signs of the modes, which the {self.rule.title} loses"
            raise InputError(cause, "Use combine = cqc.", argument="directions")
        if word == "cqc3" and reads["x"].spectrum is not reads["y"].spectrum:
            x, y = (reads[axis].acceleration.value for axis in "xy")
            if not np.allclose(x, y, rtol=1e-9, atol=0):
                cure = "Give both the major spectrum: the rule's ratio makes the minor one."
                raise InputError("cqc3 needs the same spectrum in x and in y", cure, argument="directions")

    def respond(self, response: Response) -> Result:
        steps = Steps(response)
        parts = {
            each.excitation.direction: self._parts(steps, each)
            for each in steps.components(self.components, self.excitations)
        }
        if self.directions.word in _COUPLING_RULES:
            return UniformResult(*steps.finish(self._coupled(steps, parts)))
        peak = steps.over_components("z", [each.peak for each in parts.values()], self.directions, "Peak")
        return UniformResult(*steps.finish({"peak": peak}))

    def _parts(self, steps: Steps, component: _Component) -> _Parts:
        response, shares, excitation = steps.response, component.rigid_shares, component.excitation
        periodic = modal = steps.by_mode("R", response.modal * component.peaks, "Peak, by mode")
        in_phase: list[Term] = []
        if shares is not None:
            periodic = steps.by_mode("Rp", apply("sqrt", 1 - shares**2) * modal, "Periodic part")
            in_phase.append(steps.partial("za", apply("dot", shares, modal), "Rigid parts of the modes"))
        if self.missing_mass:
            inertial = apply("sum", response.inertial[..., excitation.columns])
            left = combination.missing_mass(inertial, response.modal, excitation.uniform / self.structure.omega**2)
            in_phase.append(steps.partial("zm", left * component.read.zero_period, "Missing mass"))
        meaning = f"{self.rule.title} of the modes"
        if not in_phase:
            return _Parts(periodic, None, steps.partial("z", self.rule.peak(periodic), f"Peak: {meaning}"))
        swaying = steps.partial("zp", self.rule.peak(periodic), f"Periodic part: {meaning}")
        rigid = steps.partial("zr", sum(in_phase[1:], in_phase[0]), "Rigid part, added with signs")
        return _Parts(periodic, rigid, steps.partial("z", apply("sqrt", swaying**2 + rigid**2), "Peak"))

    def _coupled(self, steps: Steps, parts: dict[str, _Parts]) -> dict[str, Step]:
        x, y, squared = parts["x"], parts["y"], steps.response.unit**2
        product = self.rule.product(x.periodic, y.periodic)
        if x.rigid is not None and y.rigid is not None:
            product += x.rigid * y.rigid
        fx, fy = (steps.partial(f"F{axis}", parts[axis].peak ** 2, f"Square of z{axis}", squared) for axis in "xy")
        fxy = steps.partial("Fxy", product, "Cross term of the two horizontal components", squared)
        is_cqc3 = self.directions.word == "cqc3"
        square = (across.cqc3_square if is_cqc3 else across.correlated_square)(fx, fy, fxy, self.directions.setting)
        if "z" in parts:
            square += parts["z"].peak ** 2
        figures = {
            "peak": steps.partial("z", apply("sqrt", square), f"Peak: the components by the {self.directions.title}")
        }
        if is_cqc3:
            figures["critical_angle"] = steps.partial("θ", across.critical_angle(fx, fy, fxy), "Critical angle", DEGREE)
        return figures

    def drivers(self) -> list[Driver]:
        return [Driver.uniform(each.excitation, each.read.displacement.peek) for each in self.components]

    def method_workings(self) -> list[Block]:
        text = (
            "Every support is given the same motion. Mode k then peaks at q_k = γ_k·Sd(T_k, ζ_k), and a response takes "
            f"R_k = L_k·q_k from it. The modes combine by {self.rule.title}. A displacement is relative to the ground."
        )
        if self.rigid:
            text += f" By {self.rigid.title}, a share α of each mode moves with the ground and adds with its sign."
        if self.missing_mass:
            text += " The mass that the modes leave out responds statically, at the zero-period acceleration."
        blocks: list[Block] = [Paragraph(text), Heading("Structure"), *self.structure.workings()]
        for each in self.components:
            points = Series("Modes", self.structure.period, each.read.acceleration, "points")
            shown = [each.excitation.uniform, each.read.displacement, each.peaks, each.rigid_shares]
            columns = [column(slot) for slot in shown if slot is not None]
            blocks += [
                Heading(f"Ground motion {each.excitation.motion.name}"),
                *each.read.workings(),
                Table("Modal peaks", [spectral.mode_numbers(self.structure), *columns]),
                Chart(
                    "Spectrum and modes", "Period", "Sa", [each.read.curve(spectral.dominant_mode(each.peaks)), points]
                ),
            ]
        return blocks + spectral.mode_matrix("Modal correlation", self.rule.matrix)

    def closing_workings(self) -> list[Block]:
        return self.profile_chart({"peak": "Uniform motion"})


@builtin("analysis", cites="Chopra, Dynamics of Structures, 13.7; RG 1.92")
def rsa(
    structure: StructureArgument,
    motion: MotionArgument,
    combine: Annotated[Any, RuleArgument("How the modes combine", MODAL_RULES)] = cqc,
    directions: Annotated[
        Any, RuleArgument("How the components combine", ("srss", "percent", *_COUPLING_RULES))
    ] = srss,
    missing_mass: MissingMass = False,
    rigid: Annotated[
        RigidRule | None, RuleArgument("Splits off each mode's rigid part", ("gupta", "lindley_yow"))
    ] = None,
) -> UniformAnalysis:
    """The ordinary response spectrum analysis, with every support moving alike. It needs only a spectrum.

    Its CQC uses the white-noise coefficient, as finite-element programs do.
    """
    return UniformAnalysis(structure, motion, combine, directions, rigid, missing_mass=missing_mass)
