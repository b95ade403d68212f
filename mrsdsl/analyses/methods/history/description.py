"""How a report sets out a `history` analysis."""

from __future__ import annotations

from typing import ClassVar

from mrsdsl.analyses.describing.description import THREE_PART_PROFILE, Description
from mrsdsl.analyses.describing.ground import motion_heading, wave_text
from mrsdsl.analyses.describing.stepped import STEPPED_MISSING_MASS, residual_tables
from mrsdsl.analyses.methods.history.calculation import HistoryAnalysis, HistoryResult
from mrsdsl.engine.arrays import first_largest
from mrsdsl.formula.terms import Solved
from mrsdsl.ground.time_chart import time_series
from mrsdsl.values.si import SECOND
from mrsdsl.workings import Block, Chart, Column, Paragraph, Table, column


class HistoryDescription(Description[HistoryAnalysis, HistoryResult]):
    profile: ClassVar = THREE_PART_PROFILE

    def introduction(self) -> list[Block]:
        history, damping = self.analysis.history, ""
        if self.structure.dashpots:
            damping = "The dashpots couple the modes, so the complex modes are stepped instead. "
        text = (
            "Each mode obeys q̈ + 2ζω·q̇ + ω²·q = -Σ_i Γ_ki·ü_i, from rest. It is solved exactly for accelerations that "
            f"are linear between samples, over {history.steps} steps of {history.dt:.6g} s. {damping}"
            "Peaks between samples count. The components act together."
        )
        return [Paragraph(text), *([Paragraph(STEPPED_MISSING_MASS)] if self.analysis.missing_mass else [])]

    def preparation(self) -> list[Block]:
        blocks: list[Block] = []
        for each in self.analysis.excitations:
            names = Column("Record", [record.name for record in each.records()])
            arrivals = Solved("t", each.arrivals, SECOND, "Arrival time", axes="i")
            blocks += [
                motion_heading(each),
                Paragraph(wave_text(each)),
                Table("The record at each support", [Column("Support", each.names), names, column(arrivals)]),
            ]
        return blocks

    def derivation(self, result: HistoryResult) -> list[Block]:
        blocks = residual_tables(self.analysis, result.response)
        if not result.needs_ground:
            return [*blocks, Paragraph("It has no pseudo-static part under this motion.")]
        sources = dict.fromkeys(f"{part.name}, {part.ground_summary}" for part in self.analysis.records.parts)
        return [*blocks, Paragraph(f"Velocity and displacement of the ground: {'; '.join(sources)}.")]

    def commentary(self, result: HistoryResult) -> list[Block]:
        response, place = result.response, first_largest(result.slots["peak"].value)
        times, total, static = self.analysis.series(response, place)
        series = [time_series("Total", times, total, response.unit)]
        if static is not None:
            series.append(time_series("Pseudo-static part", times, static, response.unit, dashed=True))
        where = f" at {response.labels[place]}" if response.labels else ""
        return [Chart(f"{response.name}{where} in time", "Time", response.name, series)]


DESCRIPTION = HistoryDescription
