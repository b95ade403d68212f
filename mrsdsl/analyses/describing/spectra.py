"""Tables and charts of the modes, and of the spectra read at them."""

from __future__ import annotations

import math

from mrsdsl.analyses.live import LIVE_CELLS, LIVE_MODES
from mrsdsl.analyses.ordinates import Ordinates, SupportOrdinates
from mrsdsl.engine.arrays import first_largest
from mrsdsl.formula.terms import Slot, Solved, Term
from mrsdsl.structures.structure import Structure
from mrsdsl.values.si import SECOND
from mrsdsl.workings import Block, Chart, Column, Paragraph, Series, Table, column, columns, numbered


def mode_numbers(structure: Structure) -> Column:
    return numbered("Mode", len(structure.omega))


def mode_matrix(title: str, matrix: Slot | None, noun: str = "Mode") -> list[Block]:
    if matrix is None:
        return []
    count = len(matrix)
    if count > LIVE_MODES:
        return [Paragraph(f"{title}: left out, as the model has more than {LIVE_MODES} {noun.lower()}s.")]
    return [Table(title, [numbered(noun, count), *columns(matrix, [str(k + 1) for k in range(count)])])]


def dominant_mode(peaks: Term) -> int:
    """Picks the mode for which a chart is drawn. The chart is true for any mode, so the peaks stay live."""
    return first_largest(peaks.peek)


def ordinates_table(read: Ordinates) -> Table:
    shown = [read.structure.period, *read.steps, read.displacement]
    return Table(f"Ordinates of {read.spectrum.name}", [mode_numbers(read.structure), *map(column, shown)])


def spectrum_workings(read: Ordinates) -> list[Block]:
    return [*read.spectrum.workings(), ordinates_table(read)]


def spectrum_curve(read: Ordinates, mode: int) -> Series:
    """Draws the whole spectrum at the damping of one mode, counted from 0."""
    # The periods only set how far the curve reaches, and its ordinates are formulas, so periods and damping stay live.
    longest = math.ceil(max(2.0, 1.3 * read.structure.period.peek.max()))
    periods = Solved("T", read.spectrum.curve_periods(longest), SECOND, "Period")
    damping = read.structure.damping[mode]
    name = f"{read.spectrum.name} at the damping of mode {mode + 1}"
    return Series(name, periods, read.spectrum.ordinates(periods, damping)[-1])


def support_spectra_workings(ordinates: SupportOrdinates) -> list[Block]:
    structure, names = ordinates.excitation.structure, ordinates.excitation.names
    distinct = ordinates.distinct.values()
    blocks = [block for read in distinct for block in spectrum_workings(read)]
    series = [spectrum_curve(read, 0) for read in distinct]
    series += [
        Series(f"Modes on {read.spectrum.name}", structure.period, read.acceleration, "points") for read in distinct
    ]
    blocks.append(Chart("Spectra and modes", "Period", "Sa", series))
    if len(distinct) > 1:
        spectra = Column("Spectrum", [read.spectrum.name for read in ordinates.of_supports])
        blocks.append(Table("The spectrum at each support", [Column("Support", names), spectra]))
    if ordinates.weights.size <= LIVE_CELLS:
        weights = columns(ordinates.weights, names)
        blocks.append(Table("Modal peaks from each support", [mode_numbers(structure), *weights]))
    return blocks
