"""What the response spectrum methods share: the spectra, read at the modes."""

from __future__ import annotations

import math
from functools import cached_property

from mrsdsl.analyses.analysis import LIVE_CELLS, LIVE_MODES
from mrsdsl.analyses.excitation import Excitation
from mrsdsl.engine.arrays import first_largest
from mrsdsl.formula.terms import Slot, Solved, Step, Term, axis_to_end, stack
from mrsdsl.ground.spectrum import Spectrum
from mrsdsl.structures.structure import Structure
from mrsdsl.values.si import MILLIMETRE, SECOND
from mrsdsl.workings import Block, Chart, Column, Paragraph, Series, Table, column, columns, numbered


class Ordinates:
    """A spectrum read at the modes of a structure."""

    def __init__(self, spectrum: Spectrum, structure: Structure) -> None:
        self.spectrum = spectrum
        self.structure = structure
        self.steps = spectrum.ordinates(structure.period, structure.damping)
        self.acceleration = self.steps[-1]
        self.displacement = Step("Sd", self.acceleration / structure.omega**2, MILLIMETRE, "Spectral displacement")

    @cached_property
    def zero_period(self) -> Step:
        return self.spectrum.zero_period(self.structure.damping[-1])

    def workings(self) -> list[Block]:
        shown = [self.structure.period, *self.steps, self.displacement]
        table = Table(f"Ordinates of {self.spectrum.name}", [mode_numbers(self.structure), *map(column, shown)])
        return [*self.spectrum.workings(), table]

    def curve(self, mode: int) -> Series:
        """The whole spectrum at the damping of one mode, counted from 0."""
        longest = math.ceil(max(2.0, 1.3 * self.structure.period.peek.max()))
        periods = Solved("T", self.spectrum.curve_periods(longest), SECOND, "Period")
        damping = self.structure.damping[mode]
        name = f"{self.spectrum.name} at {100 * damping.peek:.3g} %"
        return Series(name, periods, self.spectrum.ordinates(periods, damping)[-1])


def mode_numbers(structure: Structure) -> Column:
    return numbered("Mode", len(structure.omega))


def mode_matrix(title: str, matrix: Slot | None) -> list[Block]:
    if matrix is None:
        return []
    count = len(matrix)
    if count > LIVE_MODES:
        return [Paragraph(f"{title}: left out, as the model has more than {LIVE_MODES} modes.")]
    return [Table(title, [numbered("Mode", count), *columns(matrix, [str(k + 1) for k in range(count)])])]


class SupportOrdinates:
    """Each support's spectrum, read at the modes."""

    def __init__(self, excitation: Excitation) -> None:
        self.excitation = excitation
        spectra = excitation.by_support("spectrum")
        self.distinct = {spectrum: Ordinates(spectrum, excitation.structure) for spectrum in dict.fromkeys(spectra)}
        self.of_supports = [self.distinct[spectrum] for spectrum in spectra]
        if len(self.distinct) == 1:
            displacement = self.of_supports[0].displacement[:, None]
        else:
            displacement = axis_to_end(stack(read.displacement for read in self.of_supports))
        self.weights = Step(
            "W", excitation.participation * displacement, MILLIMETRE, "Peak of mode k from support i", axes="ki"
        )

    def workings(self) -> list[Block]:
        structure, names = self.excitation.structure, self.excitation.names
        blocks = [block for read in self.distinct.values() for block in read.workings()]
        series = [read.curve(0) for read in self.distinct.values()]
        series += [
            Series(f"Modes on {read.spectrum.name}", structure.period, read.acceleration, "points")
            for read in self.distinct.values()
        ]
        blocks.append(Chart("Spectra and modes", "Period", "Sa", series))
        if len(self.distinct) > 1:
            spectra = Column("Spectrum", [read.spectrum.name for read in self.of_supports])
            blocks.append(Table("The spectrum at each support", [Column("Support", names), spectra]))
        if self.weights.size <= LIVE_CELLS:
            blocks.append(
                Table("Modal peaks from each support", [mode_numbers(structure), *columns(self.weights, names)])
            )
        return blocks


def dominant_mode(peaks: Term) -> int:
    return first_largest(peaks.peek)
