"""Stationary random vibration."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mrsdsl.analyses.analysis import Analysis, MotionArgument, StructureArgument
from mrsdsl.analyses.contributions import Driver
from mrsdsl.analyses.method import Method
from mrsdsl.analyses.methods.random.component import RandomComponent
from mrsdsl.analyses.methods.random.result import RandomResult
from mrsdsl.analyses.result import Result
from mrsdsl.analyses.rules.modal import SRSS
from mrsdsl.analyses.shared.steps import Steps
from mrsdsl.analyses.shared.three_parts import combined_parts
from mrsdsl.engine import peak_factors
from mrsdsl.formula.terms import Solved
from mrsdsl.signatures.declaration import builtin
from mrsdsl.state import journal
from mrsdsl.structures.response import Response
from mrsdsl.units import PLAIN
from mrsdsl.values.si import SECOND

_FEW_CROSSINGS = 5


@dataclass(eq=False, repr=False)
class RandomAnalysis(Analysis):
    method = Method(
        name="random",
        title="Stationary random vibration",
        result_type=RandomResult,
        headline="peak",
        needs_modes=True,
        assumes_classical_damping=True,
        offers_unasked_results=True,
    )

    def prepare(self) -> None:
        self.components = [RandomComponent(excitation) for excitation in self.excitations]
        self.duration = self.longest_duration()

    @property
    def headline(self) -> str:
        """Without a duration there is no peak, so the r.m.s. stands for a result."""
        return "rms" if self.duration is None else self.method.headline

    def respond(self, response: Response) -> Result:
        steps = Steps(response)
        parts = [each.parts(steps) for each in steps.components(self.components, self.excitations)]
        figures = combined_parts(steps, parts, SRSS, "rms")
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
                    "few-crossings",
                    f"{response.name} crosses zero under {_FEW_CROSSINGS} times in the duration, so its peak is rough",
                )
        return RandomResult(*steps.finish(figures), self.components)

    def drivers(self) -> list[Driver]:
        return [
            Driver(c.excitation, c.weights, c.coordinates.peek, c.covariances.ground_deviation if c.has_ground else 0.0)
            for c in self.components
        ]


@builtin("analysis", cites="Wang 1988; Davenport 1964")
def random(structure: StructureArgument, motion: MotionArgument) -> RandomAnalysis:
    """Stationary random vibration. It needs a psd with an intensity, and a coherency; a peak also needs a duration."""
    return RandomAnalysis(structure, motion)
