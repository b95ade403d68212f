"""How a report sets out an `ec8_spatial` analysis."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from mrsdsl.analyses.describing.description import Description
from mrsdsl.analyses.describing.ground import motion_heading
from mrsdsl.analyses.describing.spectra import mode_matrix, spectrum_workings
from mrsdsl.analyses.methods.ec8_spatial.calculation import SetsAnalysis, SetsResult
from mrsdsl.analyses.methods.ec8_spatial.displacement_sets import DisplacementSets
from mrsdsl.workings import Block, Chart, Column, Paragraph, Series, Table, column


class SetsDescription(Description[SetsAnalysis, SetsResult]):
    profile: ClassVar = {"peak": "Total", "dynamic": "Inertial", "set_a": "Set A", "set_b": "Set B"}

    def introduction(self) -> list[Block]:
        text = (
            "Two sets of displacements are imposed on the supports, in each horizontal direction. Set A grows with the "
            "distance from an end, and set B alternates in sign. The larger effect adds by SRSS to the inertial one, "
            "which is found under uniform motion on the ground that gives the most."
        )
        return [Paragraph(text)]

    def preparation(self) -> list[Block]:
        blocks = [block for sets in self.analysis.sets for block in _sets_workings(sets)]
        return blocks + mode_matrix("Modal correlation", self.analysis.rule.matrix)


def _sets_workings(sets: DisplacementSets) -> list[Block]:
    names, order = Column("Support", sets.excitation.names), np.argsort(sets.along.value, kind="stable")
    ground = map(column, (sets.along, sets.mean_span, sets.sign, sets.dg, sets.lg, sets.strain))
    series = [Series(each.meaning, sets.along[order], each[order], "line and points") for each in (*sets.a, *sets.b)]
    return [
        motion_heading(sets.excitation),
        *(block for read in sets.ordinates for block in spectrum_workings(read)),
        Table("The ground along the bridge", [names, *ground]),
        Table("Displacement sets", [names, *map(column, (*sets.a, *sets.b))]),
        Chart("Displacement sets", "Distance", "Displacement", series),
    ]


DESCRIPTION = SetsDescription
