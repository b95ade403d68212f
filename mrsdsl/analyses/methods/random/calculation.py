"""Stationary random vibration."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import ClassVar

import numpy as np

from mrsdsl.analyses.analysis import Analysis, Driver, MotionArgument, Result, StructureArgument
from mrsdsl.analyses.describing.density_chart import chart_frequencies, density_series
from mrsdsl.analyses.methods.random.component import SPECIAL_CASES, RandomComponent, modal_transfers
from mrsdsl.analyses.rules.modal import srss
from mrsdsl.analyses.shared.steps import Steps
from mrsdsl.analyses.shared.three_parts import CrossedResult, combined_parts
from mrsdsl.engine import peak_factors
from mrsdsl.engine.methods import transfer, wang
from mrsdsl.errors import InputError
from mrsdsl.formula.terms import Slot, Solved, Step, apply
from mrsdsl.ground.motion import Motion
from mrsdsl.signatures.declaration import builtin
from mrsdsl.state import journal
from mrsdsl.structures.response import Response
from mrsdsl.structures.structure import Structure
from mrsdsl.units import PLAIN, unit
from mrsdsl.values.kinds import Quantity, Value, figure
from mrsdsl.values.si import SECOND
from mrsdsl.workings import Block, Chart, Column, Figures, Heading, Paragraph, Table, column

_NO_DURATION = ("a peak needs the duration of the shaking", "Add duration = 15 s to the motion, or take .rms.")
_FEW_CROSSINGS = 5


class RandomResult(CrossedResult):
    absent: ClassVar = {"peak": _NO_DURATION, "deviation": _NO_DURATION}
    components: Sequence[RandomComponent]

    @figure
    def rms(self) -> Quantity:
        """The root mean square. The three parts are parts of this."""
        return self.read("rms")

    @figure
    def deviation(self) -> Quantity:
        """The standard deviation of the peak."""
        return self.read("deviation")

    @figure
    def moments(self) -> Value:
        """The spectral moments λ0, λ1 and λ2, over all frequencies: `.moments[1]` is λ0."""
        return tuple(map(Quantity.of, self._moments))

    @figure
    def special_cases(self) -> Value:
        """The r.m.s. in Wang's five cases: full; full with the delay; independent; no delay; opposite."""
        cases = self._special_cases
        return (
            tuple(Quantity(cases[:, at], cases.unit) for at in range(5)) if self.response.labels else Quantity.of(cases)
        )

    @figure
    def quick(self) -> Quantity:
        """Wang's estimate of the r.m.s. from the resonance of the first mode alone."""
        return Quantity.of(self._quick[-2])

    @figure
    def quick_corrected(self) -> Quantity:
        """The same with his correction for the ground's lower frequencies."""
        return Quantity.of(self._quick[-1])

    @cached_property
    def _moments(self) -> list[Slot]:
        response, squared = self.response, self.response.unit**2
        first = sum(
            np.array(
                [transfer.first_moment(place, each.field) for place in modal_transfers(response, [each.excitation])]
            )
            for each in self.components
        )
        return [
            Step("λ0", self.slots["rms"] ** 2, squared, "Variance"),
            Solved(
                "λ1",
                np.reshape(first, self.slots["rms"].shape),
                squared / SECOND,
                "First moment",
                equation="∫ |ω|·S_z dω",
            ),
            Step("λ2", self.slots["rate"] ** 2, squared / SECOND / SECOND, "Second moment"),
        ]

    @cached_property
    def _special_cases(self) -> Solved:
        variances = sum(each.special_variances(self.response) for each in self.components)
        values = np.sqrt(variances).reshape(*self.slots["rms"].shape, -1)
        return Solved(
            "z*", values, self.response.unit, "R.m.s. in a special case", equation="as z", cites="Wang 1988, 2.3"
        )

    @cached_property
    def _quick(self) -> list[Slot]:
        if len(self.components) > 1:
            raise InputError("Wang's quick estimate is for one component", "Analyse each motion on its own.")
        [component], response = self.components, self.response
        mode = int(component.modes[0].argmin())
        omega, damping, at = (
            component.structure.omega[mode],
            component.structure.damping[mode],
            component.modes[0][mode],
        )
        found = wang.modal_load(component.field, component.gamma[mode], at)
        load = Solved(
            "Φ", found[0], unit("m^2/s^3"), "Density of the first mode's load", equation="Σ_ij Γ_1i·Γ_1j·S_ij(ω_1)"
        )
        area = Solved("IΦ", found[1], unit("m^2/s^4"), "Its integral up to resonance", equation="∫ Φ dω from 0 to ω_1")
        resonant = Step(
            "V1",
            wang.resonant_variance(load, omega, damping),
            unit("m^2"),
            "Resonant variance",
            cites="Wang 1988, 2-32",
        )
        applies = wang.needs_correction(component.field, at)
        extra = wang.background_variance(load, area, omega) if applies else 0
        meaning = "Correction" if applies else "Correction: none, as the mode lies below the peak of its load"
        added = Step("V2", extra, unit("m^2"), meaning, cites="Wang 1988, 2-34 and 2-35")
        size = abs(response.modal[..., mode])
        quick = Step("zq", size * apply("sqrt", resonant), response.unit, "Quick estimate")
        corrected = size * apply("sqrt", apply("max", resonant + added, 0))
        return [load, area, resonant, added, quick, Step("zq′", corrected, response.unit, "Corrected quick estimate")]

    def further_workings(self) -> list[Block]:
        if self.response.labels:
            return []
        exact = self.slots["rms"]
        blocks: list[Block] = [Figures("Spectral moments", self._moments), self._chart()]
        supports = {len(each.excitation.supports) for each in self.components}
        if supports != {1} and exact.peek > 0:
            ratio = Step(
                "(z*/z)²", (self._special_cases / exact) ** 2, meaning="Variance over that of the general case"
            )
            blocks.append(
                Table(
                    "Wang's special cases", [Column("Case", SPECIAL_CASES), column(self._special_cases), column(ratio)]
                )
            )
        if supports == {2} and len(self.components) == 1 and exact.peek > 0 and not self.response.has_static_part:
            errors = [
                Step(f"e({s.symbol})", (s / exact) ** 2 - 1, unit("%"), "Its error in variance")
                for s in self._quick[-2:]
            ]
            blocks.append(Figures("Wang's quick estimate, beside the exact value", [*self._quick, *errors]))
        return blocks

    def _chart(self) -> Chart:
        frequency = chart_frequencies(self.response.structure)
        density = sum(
            transfer.response_density(
                modal_transfers(self.response, [each.excitation])[0], each.field, 2 * np.pi * frequency.peek
            )
            for each in self.components
        )
        series = [density_series(self.response.name, frequency, density, self.response)]
        return Chart(
            f"Power spectral density of {self.response.name}", "Frequency", "Density", series, log_x=True, log_y=True
        )


class RandomAnalysis(Analysis):
    method = "random"
    title = "Stationary random vibration"
    result_type = RandomResult

    def __init__(self, structure: Structure, motions: Sequence[Motion]) -> None:
        super().__init__(structure, motions)
        self.components = [RandomComponent(excitation) for excitation in self.excitations]
        self.duration = self.longest_duration()
        self.headline = "rms" if self.duration is None else "peak"
        self.conclude()

    def respond(self, response: Response) -> Result:
        steps = Steps(response)
        parts = [each.parts(steps) for each in steps.components(self.components, self.excitations)]
        figures = combined_parts(steps, parts, srss(), "rms")
        rms = figures["rms"]
        rms.meaning = "Root mean square of the total"
        of_rate = np.sqrt(sum(each.rate_variance(response) for each in self.components)).reshape(rms.shape)
        solved = Solved(
            "√λ2", of_rate, response.unit / SECOND, "R.m.s. of its rate", equation="√∫ ω²·S_z dω", axes=rms.axes
        )
        rate = figures["rate"] = steps.partial("ż", solved, solved.meaning, solved.unit)
        if self.duration is not None:
            crossings = steps.partial(
                "ντ", peak_factors.crossing_rate(rms, rate) * self.duration, "Zero crossings", PLAIN
            )
            level = steps.partial("y", peak_factors.reduced_level(crossings), "Davenport's reduced level", PLAIN)
            figures["deviation"] = steps.partial(
                "σz", peak_factors.peak_deviation(rms, level), "Standard deviation of the peak"
            )
            figures["peak"] = steps.partial("zmax", peak_factors.mean_peak(rms, level), "Mean peak")
            if ((crossings.peek < _FEW_CROSSINGS) & (rms.peek > 0)).any():
                journal.warn(
                    f"{response.name} crosses zero under {_FEW_CROSSINGS} times in the duration, so its peak is rough"
                )
        result = RandomResult(*steps.finish(figures))
        result.components = self.components
        return result

    def drivers(self) -> list[Driver]:
        return [
            Driver(c.excitation, c.weights, c.coordinates.peek, c.covariances.ground_deviation if c.has_ground else 0.0)
            for c in self.components
        ]

    def method_workings(self) -> list[Block]:
        text = (
            "The ground motion is a stationary random field. The variance of a response is the integral of its "
            "density, with every term between modes and supports: z² = Σ_ij P_i·ρu_ij·P_j + Σ_kl R_k·ε′_kl·R_l + "
            "2·Σ_ik P_i·ρc_ik·R_k, where P and R are standard deviations. Components are independent. The peak "
            "follows Davenport (1964)."
        )
        blocks = [Paragraph(text), Heading("Structure"), *self.structure.workings()]
        return blocks + [block for component in self.components for block in component.workings()]

    def closing_workings(self) -> list[Block]:
        return self.profile_chart(
            {"rms": "Total r.m.s.", "dynamic": "Dynamic part", "pseudo_static": "Pseudo-static part"}
        )


@builtin("analysis", cites="Wang 1988; Davenport 1964")
def random(structure: StructureArgument, motion: MotionArgument) -> RandomAnalysis:
    """Stationary random vibration. It needs a psd with an intensity, and a coherency; a peak also needs a duration."""
    return RandomAnalysis(structure, motion)
