"""The linear response in time to recorded motions."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mrsdsl.analyses.analysis import Analysis, Driver, MotionArgument, Result, StructureArgument
from mrsdsl.analyses.describing import ground as field_workings
from mrsdsl.analyses.shared.stepped import Stepped
from mrsdsl.analyses.shared.three_parts import PartedResult
from mrsdsl.engine.arrays import first_largest
from mrsdsl.engine.methods.duhamel import spectral_displacements
from mrsdsl.engine.methods.history import GroundMotion, History, Outputs
from mrsdsl.formula.terms import Solved
from mrsdsl.ground.motion import Motion
from mrsdsl.ground.record import Aligned
from mrsdsl.ground.time_chart import time_series
from mrsdsl.signatures.declaration import builtin
from mrsdsl.state import journal
from mrsdsl.structures.response import Response
from mrsdsl.structures.structure import Structure
from mrsdsl.values.kinds import Quantity, figure
from mrsdsl.values.si import SECOND
from mrsdsl.workings import Block, Chart, Column, Heading, Paragraph, Table, column

_PARTS = {
    "peak": ("z", "Peak of the total", "max |zd(t) + zs(t)|"),
    "dynamic": ("zd", "Peak of the dynamic part", "max |Σ_k L_k·q_k(t)|, with any dashpot's force"),
    "pseudo_static": ("zs", "Peak of the pseudo-static part", "max |Σ_i a_i·u_i(t)|"),
}


class HistoryResult(PartedResult):
    analysis: HistoryAnalysis

    @figure
    def peak(self) -> Quantity:
        """The largest size of the total response. The two parts each peak at a time of their own."""
        return self.read("peak")

    @figure
    def time(self) -> Quantity:
        """When the total peaks, from the arrival at the first support."""
        return self.read("time")

    def further_workings(self) -> list[Block]:
        return self.analysis.chart(self.response, first_largest(self.slots["peak"].peek))


class HistoryAnalysis(Analysis):
    method = "history"
    title = "Time history"
    result_type = HistoryResult
    is_classical = False

    def __init__(self, structure: Structure, motions: Sequence[Motion]) -> None:
        super().__init__(structure, motions)
        driving = [
            pair for each in self.excitations for pair in zip(each.by_support("record"), each.arrivals, strict=True)
        ]
        inputs = list(dict.fromkeys(driving))
        self.stepped = Stepped(self.excitations, np.eye(len(inputs))[[inputs.index(pair) for pair in driving]])
        self.records = Aligned([record for record, _ in inputs])
        delays = np.array([delay for _, delay in inputs])
        self.history = History(self.stepped.system, self.records.accelerations[None], self.records.dt, delays)
        for each in self.excitations:
            if isinstance(each.optional("record"), dict) and each.arrivals.any():
                journal.warn(
                    f"each support of {each.motion.name} has a record of its own, and the velocity delays it further: "
                    "leave the velocity out if the records hold their delays already"
                )
        self.conclude()

    def _ground(self, outputs: Outputs) -> GroundMotion | None:
        return GroundMotion(*(series[None] for series in self.records.ground())) if outputs.needs_ground else None

    def respond(self, response: Response) -> Result:
        outputs, shape, axes = self.stepped.outputs(response), response.modal.shape[:-1], "p" * bool(response.labels)
        sizes, times = self.history.peaks(outputs, self._ground(outputs))
        slots = {
            name: Solved(symbol, size.reshape(shape), response.unit, meaning, equation=equation, axes=axes)
            for size, (name, (symbol, meaning, equation)) in zip(sizes, _PARTS.items(), strict=True)
        }
        slots["time"] = Solved("t", times.reshape(shape), SECOND, "Time of the peak", axes=axes)
        left = self.history.steps * self.history.dt - times.ravel()[sizes[0].argmax()]
        if sizes.any() and left < self.structure.period.peek.max():
            journal.warn(f"{response.name} peaks in the last cycle of the history: check that the record is whole")
        text = "It has no pseudo-static part under this motion."
        if outputs.needs_ground:
            sources = dict.fromkeys(f"{part.name}, {part.ground_summary}" for part in self.records.parts)
            text = f"Velocity and displacement of the ground: {'; '.join(sources)}."
        result = HistoryResult(response, slots, [Paragraph(text)])
        result.analysis = self
        return result

    def chart(self, response: Response, place: int) -> list[Block]:
        outputs = list(self.stepped.outputs(response).chunks(1))[place]
        parts = self.history.series(outputs, self._ground(outputs))[:, :, 0, 0]
        times = self.history.dt * (1 + np.arange(self.history.steps))
        series = [time_series("Total", times, parts[0], response.unit)]
        if outputs.static.any():
            series.append(time_series("Pseudo-static part", times, parts[2], response.unit, dashed=True))
        where = f" at {response.labels[place]}" if response.labels else ""
        return [Chart(f"{response.name}{where} in time", "Time", response.name, series)]

    def drivers(self) -> list[Driver]:
        omega, damping = self.structure.omega.peek, self.structure.damping.peek.clip(max=0.999)
        spectra = self.stepped.shares @ spectral_displacements(
            omega, damping, self.records.accelerations, self.records.dt
        )
        moved, none = self.stepped.shares @ np.abs(self.records.ground()[1]).max(axis=1), 0 * self.stepped.system.creep
        peaks = self.history.peaks(Outputs(self.stepped.system.shapes, none, none), None)[0][0, 0]
        found: list[Driver] = []
        for each in self.excitations:
            at = self.stepped.positions(each)
            found.append(Driver(each, each.participation.peek * spectra[at].T, peaks * (not found), moved[at]))
        return found

    def method_workings(self) -> list[Block]:
        damping = "The dashpots couple the modes, so the complex modes are stepped instead. " * bool(
            self.structure.dashpots
        )
        text = (
            "Each mode obeys q̈ + 2ζω·q̇ + ω²·q = -Σ_i Γ_ki·ü_i, from rest. It is solved exactly for accelerations that "
            f"are linear between samples, over {self.history.steps} steps of {self.history.dt:.6g} s. {damping}"
            "Peaks between samples count. The components act together."
        )
        blocks = [Paragraph(text), Heading("Structure"), *self.structure.workings()]
        for each in self.excitations:
            names = Column("Record", [record.name for record in each.by_support("record")])
            arrivals = Solved("t", each.arrivals, SECOND, "Arrival time", axes="i")
            blocks += [
                Heading(f"Ground motion {each.motion.name}"),
                Paragraph(field_workings.wave_text(each)),
                Table("The record at each support", [Column("Support", each.names), names, column(arrivals)]),
            ]
        return blocks

    def closing_workings(self) -> list[Block]:
        return self.profile_chart({"peak": "Total", "dynamic": "Dynamic part", "pseudo_static": "Pseudo-static part"})


@builtin("analysis")
def history(structure: StructureArgument, motion: MotionArgument) -> HistoryAnalysis:
    """The linear response in time, for any damping. It needs a record, or a map of them by support.

    With a velocity the record travels. A displacement is absolute; `.dynamic` is the part relative to the supports.
    """
    return HistoryAnalysis(structure, motion)
