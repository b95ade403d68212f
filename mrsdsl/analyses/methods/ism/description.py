"""How a report sets out an `ism` analysis."""

from __future__ import annotations

from typing import ClassVar

from mrsdsl.analyses.describing.description import THREE_PART_PROFILE, Description
from mrsdsl.analyses.describing.ground import displacement_workings, motion_heading
from mrsdsl.analyses.describing.spectra import mode_matrix, mode_numbers, support_spectra_workings
from mrsdsl.analyses.methods.ism.calculation import GroupedAnalysis, GroupedResult
from mrsdsl.workings import Block, Column, Paragraph, Table, column, numbered


class GroupedDescription(Description[GroupedAnalysis, GroupedResult]):
    profile: ClassVar = THREE_PART_PROFILE

    def introduction(self) -> list[Block]:
        analysis = self.analysis
        order = (
            f"The modes of each group combine by {analysis.rule.title}, and then the groups by SRSS."
            if analysis.between.word == "srss"
            else f"In each mode the groups add by absolute sum, and then the modes combine by {analysis.rule.title}."
        )
        text = (
            f"The supports of a group move together, so their terms add with signs. {order} Pseudo-static terms and "
            f"any missing mass combine over the groups by {analysis.between.title}. The three parts add by SRSS."
        )
        if analysis.rigid:
            text += (
                f" By {analysis.rigid.title}, a share α of each mode moves with each support. In a group these rigid "
                "parts add with their signs, and the groups then combine as before. The dynamic part is the SRSS of "
                "the periodic and rigid parts."
            )
        if analysis.rigid and analysis.missing_mass:
            text += " For the peak, the missing mass is first added to the rigid part of its group, with its sign."
        members = Column("Supports", [", ".join(support.name for support in group) for group in analysis.groups])
        return [Paragraph(text), Table("Groups", [numbered("Group", len(analysis.groups)), members])]

    def preparation(self) -> list[Block]:
        blocks: list[Block] = []
        for each in self.analysis.components:
            modes, split = mode_numbers(self.structure), [*each.periodic.values(), *each.rigid.values()]
            blocks += [
                motion_heading(each.excitation),
                *support_spectra_workings(each.read),
                *displacement_workings(each.excitation, each.excitation.peak_displacements),
                Table("Modal peaks from each group", [modes, *map(column, each.peaks.values())]),
            ]
            if each.rigid:
                shares = [Column(f"α on {read.spectrum.name}", slot) for read, slot in each.rigid_shares.items()]
                blocks += [
                    Table("Rigid shares", [modes, *shares]),
                    Table("Periodic and rigid parts from each group", [modes, *map(column, split)]),
                ]
        return blocks + mode_matrix("Modal correlation", self.analysis.rule.matrix)


DESCRIPTION = GroupedDescription
