"""How a report sets out an `mrs` analysis."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from mrsdsl.analyses.describing.dashpots import AT_ZERO_PERIOD, MISSING_MASS
from mrsdsl.analyses.describing.description import Description
from mrsdsl.analyses.describing.ground import (
    field_workings,
    motion_heading,
    rate_correlations,
    support_correlation_table,
)
from mrsdsl.analyses.describing.spectra import (
    dominant_mode,
    mode_matrix,
    mode_numbers,
    spectrum_curve,
    spectrum_workings,
)
from mrsdsl.analyses.methods.mrs.calculation import ModifiedAnalysis, ModifiedResult
from mrsdsl.analyses.methods.mrs.component import ModifiedComponent
from mrsdsl.analyses.methods.mrs.missing_mass import RigidRemainder
from mrsdsl.formula.terms import Step
from mrsdsl.values.si import ACCELERATION
from mrsdsl.workings import Block, Chart, Figures, Paragraph, Series, Table, column

_LARGEST_FACTOR_DRAWN = 2.0


class ModifiedDescription(Description[ModifiedAnalysis, ModifiedResult]):
    profile: ClassVar = {"peak": "Varying motion", "uniform": "Uniform motion"}

    def introduction(self) -> list[Block]:
        return [
            Paragraph(
                "The supports share one spectrum, but their motions are only partly correlated. Support i drives "
                "mode k through Γ_ki, and the motions add as random variables: the mode peaks at "
                "q_k = A_k·Sd(T_k, ζ_k), with A_k = √(Σ_ij Γ_ki·Γ_kj·ρ_kij) in place of the usual γ_k. Their ratio "
                "κ_k corrects the spectrum. A mode with γ_k = 0 has no such factor, but still responds. "
                f"The modes combine by {self.analysis.combine.title}."
            ),
            Paragraph(
                "The method gives the dynamic part of a response alone, without the pseudo-static part that the "
                "supports' differing displacements cause. It assumes stationary response."
            ),
            *([Paragraph(MISSING_MASS + AT_ZERO_PERIOD)] if self.analysis.missing_mass else []),
        ]

    def preparation(self) -> list[Block]:
        blocks: list[Block] = []
        for component in self.analysis.components:
            blocks += _component_workings(component)
            if self.analysis.missing_mass:
                blocks += _remainder_workings(self.analysis.remainders[component])
        return blocks


def _remainder_workings(remainder: RigidRemainder) -> list[Block]:
    component = remainder.component
    blocks: list[Block] = [Figures("Ground acceleration", remainder.accelerations)]
    blocks += rate_correlations(remainder.ground, component.excitation.names)
    if remainder.is_correlated:
        shown = [mode_numbers(component.structure), column(remainder.uniform_correlation)]
        blocks.append(Table("Correlation of ground and modes under uniform motion", shown))
    return blocks


def _component_workings(component: ModifiedComponent) -> list[Block]:
    modes = mode_numbers(component.structure)
    factors = [
        component.excitation.uniform,
        component.effective,
        component.factors,
        component.duration_ratios,
        component.modified,
    ]
    spread = [] if component.spreads is None else [component.spread_steps[-1], component.spreads]
    peaks = [component.ordinates.displacement, component.peaks, component.uniform_peaks, *spread]
    return [
        motion_heading(component.excitation),
        *spectrum_workings(component.ordinates),
        *field_workings(component.excitation, component.field, component.covariances),
        support_correlation_table(component.between_supports, component.excitation.names),
        Table("Correction factors", [modes, *map(column, factors)]),
        _spectrum_chart(component),
        Table("Modal peaks", [modes, *map(column, peaks)]),
        *mode_matrix("Modified modal correlation", component.rule.matrix),
        *mode_matrix("Modal correlation under uniform motion", component.uniform_rule.matrix),
    ]


def _spectrum_chart(component: ModifiedComponent) -> Chart:
    mode = dominant_mode(component.uniform_peaks)
    curve, period = spectrum_curve(component.ordinates, mode), component.structure.period
    series = [curve, Series("Modes, uniform motion", period, component.ordinates.acceleration, "points")]
    # The large factor of a mode that hardly participates would flatten the rest of the chart.
    has_factor = np.flatnonzero(component.factors.value < _LARGEST_FACTOR_DRAWN)
    if mode in has_factor:
        factors = component.factor_curve(mode, curve.x.value, component.structure.damping.value[mode])
        modified = Step("Sa′", factors * curve.y, ACCELERATION, "Modified spectrum")
        series.insert(1, Series(f"Modified, with the Γ of mode {mode + 1}", curve.x, modified, "dashed"))
        series.append(
            Series(
                f"Modes, modified (κ < {_LARGEST_FACTOR_DRAWN:g})",
                period[has_factor],
                component.modified[has_factor],
                "points",
            )
        )
    return Chart("The spectrum and its modified ordinates", "Period", "Sa", series)


DESCRIPTION = ModifiedDescription
