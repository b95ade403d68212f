"""How a report sets out a `bounds` analysis."""

from __future__ import annotations

import math
from typing import ClassVar

import numpy as np

from mrsdsl.analyses.describing.dashpots import COMPLEX_MODES, MISSING_MASS
from mrsdsl.analyses.describing.density_chart import chart_frequencies, density_series
from mrsdsl.analyses.describing.description import Description
from mrsdsl.analyses.describing.ground import density_workings, motion_heading, wave_text
from mrsdsl.analyses.methods.bounds.calculation import BoundsAnalysis
from mrsdsl.analyses.methods.bounds.result import BoundsResult
from mrsdsl.engine.methods.bounds import CASES
from mrsdsl.engine.methods.transfer import TabulatedTransfer, Transfer
from mrsdsl.formula.terms import Solved
from mrsdsl.values.si import HERTZ
from mrsdsl.workings import Block, Chart, Column, Paragraph, Series, Table, column, columns

_PARTS = ("Pseudo-static", "Dynamic", "Cross")
_WINDOWS_DRAWN = 3


class BoundsDescription(Description[BoundsAnalysis, BoundsResult]):
    profile: ClassVar = {}

    def introduction(self) -> list[Block]:
        text = (
            "Each support's density and delay are known, but not the coherency. At each frequency a pair of inputs "
            "adds to the variance in proportion to its coherency, with a sign that the structure sets. The critical "
            "motion is fully coherent wherever that sign is positive and independent elsewhere; the favourable one "
            "is the reverse. Beyond two inputs these choices need not be a possible motion, so the bounds are safe "
            "but may not be reached."
        )
        low, high = (end / (2 * math.pi) for end in self.analysis.band)
        if high < math.inf:
            text += f" Only frequencies from {low:.4g} to {high:.4g} Hz count."
        if len(self.analysis.excitations) > 1:
            text += f" The components at one support {'may be' if self.analysis.linked else 'are not'} correlated."
        has_complex_modes = any(self.analysis.expansions.made)
        texts = [
            text,
            *([COMPLEX_MODES] if has_complex_modes else []),
            *([MISSING_MASS] if self.analysis.missing_mass else []),
        ]
        return [*map(Paragraph, texts), Table("Weights", [Column("Part", _PARTS), column(self.analysis.weights)])]

    def preparation(self) -> list[Block]:
        blocks: list[Block] = []
        for each in self.analysis.excitations:
            blocks += [motion_heading(each), *density_workings(each), Paragraph(wave_text(each))]
        return blocks

    def derivation(self, result: BoundsResult) -> list[Block]:
        variances, labels = result.variances, result.response.labels
        if labels:
            tables = [
                Table(f"Variances, {case}", [Column("Place", labels), *columns(variances[:, at], _PARTS)])
                for at, case in enumerate(CASES)
            ]
        else:
            tables = [Table("Variances", [Column("Case", CASES), *columns(variances, _PARTS)])]
        error = f"Halving the frequency step changes a variance by {max(result.error, 1e-12):.0e} of the largest."
        return [*tables, Paragraph(error)]

    def commentary(self, result: BoundsResult) -> list[Block]:
        response, problem, inputs = result.response, self.analysis.problem, self.analysis.inputs
        if response.labels:
            return []
        [transfer] = self.analysis.transfers(response)
        low, high = self._range_drawn(transfer)
        if high <= low:
            return []
        omega = np.linspace(low, high, 161)[1:]
        frequency = Solved("f", omega / (2 * np.pi), HERTZ, "Frequency")
        cases, _, windows = problem.densities(transfer, omega)
        totals = np.tensordot(problem.weights, cases, (0, 1))
        curves = [density_series(CASES[at], frequency, totals[at], response, dashed=at > 0) for at in (0, 3, 1)]
        blocks: list[Block] = [
            Chart(f"Power spectral density of {response.name}", "Frequency", "Density", curves, log_y=True)
        ]
        steps = []
        for level, (i, j) in enumerate(list(zip(*problem.pairs, strict=True))[:_WINDOWS_DRAWN]):
            name = f"{inputs[i].label} with {inputs[j].label}"
            meaning = "Raised where the pair's coherency adds to the response"
            steps.append(Series(name, frequency, Solved(name, 2 * level + windows[:, level], meaning=meaning)))
        if steps:
            blocks.append(Chart("Critical windows", "Frequency", "Up where coherent", steps))
        return blocks

    def _range_drawn(self, transfer: Transfer) -> tuple[float, float]:
        """Returns the lowest and the highest ω of the charts, within the band that counts."""
        if isinstance(transfer, TabulatedTransfer):
            low, high = transfer.omega[[0, -1]]
        else:
            highest = min(chart_frequencies(self.structure).value[-1], 2 * self.structure.frequency.value.min())
            low, high = 0.0, highest * 2 * np.pi
        return max(low, self.analysis.band[0]), min(high, self.analysis.band[1])


DESCRIPTION = BoundsDescription
