"""How a report sets out an `msrs` analysis."""

from __future__ import annotations

from typing import ClassVar

from mrsdsl.analyses.describing.description import THREE_PART_PROFILE, Description
from mrsdsl.analyses.describing.ground import (
    correlation_workings,
    displacement_workings,
    field_workings,
    motion_heading,
    support_correlation_table,
)
from mrsdsl.analyses.describing.spectra import mode_numbers, support_spectra_workings
from mrsdsl.analyses.methods.msrs.calculation import TotalAnalysis
from mrsdsl.analyses.result import CrossedResult
from mrsdsl.workings import Block, Paragraph, Table, column


class TotalDescription(Description[TotalAnalysis, CrossedResult]):
    profile: ClassVar = THREE_PART_PROFILE

    def introduction(self) -> list[Block]:
        text = (
            "Each support has its own spectrum and peak displacement. A response is the sum of pseudo-static terms "
            "P_i = a_i·u_i and of dynamic terms L_k·Γ_ki·Sd_ki. Its peak is the quadratic form of all these terms in "
            "their correlations, which come from the ground's cross-spectral density. Gathered by mode, that is "
            "z² = Σ_ij P_i·ρu_ij·P_j + Σ_kl R_k·ε′_kl·R_l + 2·Σ_ik P_i·ρc_ik·R_k."
        )
        return [Paragraph(text)]

    def preparation(self) -> list[Block]:
        blocks: list[Block] = []
        for each in self.analysis.components:
            excitation = each.excitation
            blocks += [
                motion_heading(excitation),
                *support_spectra_workings(each.read),
                *displacement_workings(excitation, excitation.peak_displacements),
                *field_workings(excitation, each.field, each.covariances),
                support_correlation_table(each.between_supports, excitation.names),
                Table("Modal peaks", [mode_numbers(self.structure), column(each.coordinates)]),
                *correlation_workings(each),
            ]
        return blocks


DESCRIPTION = TotalDescription
