"""How a report sets out a `complex_modes` analysis."""

from __future__ import annotations

from typing import ClassVar

from mrsdsl.analyses.describing.description import Description
from mrsdsl.analyses.describing.ground import motion_heading
from mrsdsl.analyses.describing.spectra import mode_matrix, ordinates_table
from mrsdsl.analyses.methods.complex_modes.calculation import ComplexAnalysis, ComplexResult
from mrsdsl.workings import Block, Figures, Paragraph, Table, column, numbered


class ComplexDescription(Description[ComplexAnalysis, ComplexResult]):
    profile: ClassVar = {}

    def introduction(self) -> list[Block]:
        text = (
            "Every support is given the same motion. A response is Σ_k (Γc_k·S_k + Δc_k·C_k), where S and C are the "
            "Duhamel integrals of complex mode k with a sine and with a cosine. Their peaks combine by "
            "z² = RSᵀ·ρSS·RS + 2·RSᵀ·ρSC·RC + RCᵀ·ρCC·RC, with the correlations of white noise. Under classical "
            "damping Δc is zero, and this is CQC. A displacement is relative to the ground."
        )
        if self.analysis.missing_mass:
            text += (
                " The modes left out are taken as rigid: their static response at the zero-period acceleration is "
                "added by SRSS."
            )
        return [Paragraph(text)]

    def preparation(self) -> list[Block]:
        analysis = self.analysis
        modes = numbered("Mode", len(analysis.omega))
        rates = (analysis.omega, analysis.period, analysis.damping, analysis.damped)
        blocks: list[Block] = [Table("Complex modes", [modes, *map(column, rates)])]
        for each in analysis.components:
            blocks += [
                motion_heading(each.excitation),
                *each.spectrum.workings(),
                Table("Sine and cosine spectra", [modes, *map(column, each.steps)]),
            ]
            if analysis.missing_mass:
                blocks.append(Figures("Missing mass", [each.zero_period]))
            if each.classical:
                blocks.append(ordinates_table(each.classical))
        return blocks + [block for each in analysis.correlations for block in mode_matrix(each.symbol, each)]


DESCRIPTION = ComplexDescription
