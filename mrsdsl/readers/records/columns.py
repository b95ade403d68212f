"""Reads a record that stands in the columns of a text file or a sheet, or that runs across its lines."""

import re
from dataclasses import replace

import numpy as np

from mrsdsl.engine.arrays import Floats
from mrsdsl.errors import InputError, about, suggestion
from mrsdsl.readers.files import LoadedFile
from mrsdsl.readers.grid import Grid, Row, quote, refusal
from mrsdsl.readers.layout import find_layout
from mrsdsl.readers.numbers import is_number, parse_number
from mrsdsl.readers.records.raw import MOST_POINTS, RawRecord, Selection
from mrsdsl.readers.shape import filled_cells, is_value
from mrsdsl.readers.tables import RawColumn, RawTable, grid_of, table_from_grid
from mrsdsl.units import unit

ACROSS = "across"
_TIME = re.compile(r"(?i)t|time.*|zeit|temps|tiempo|tempo")
_EVEN = 2e-3  # of a step: what rounding the printed times may cause
_LONGEST_STEP = 0.5  # seconds; past it, a column with no unit may count points or milliseconds


def read(file: LoadedFile, selection: Selection) -> RawRecord:
    width = 1 if selection.decimal == "," else None
    grid = grid_of(file, width, selection.decimal, selection.sheet, selection.cells)
    grid, count, dt = _without_count_line(grid)
    table = _table(_run_across(grid) if _runs_across(grid, selection) else grid, selection.decimal)
    if count and count[1] != len(table.lines):
        cause = f"this line says {count[1]} points, but {len(table.lines)} follow"
        raise refusal(grid.shown, count[0], cause, "Check that the file is whole; if it is, put # before the line.")
    time = _time_column(table, grid.shown)
    others = [column for column in table.columns if column is not time]
    others = [column for column in others if any(isinstance(entry, float) for entry in column.entries)] or others
    shifts = None
    if selection.displacement_column is not None:
        with about("displacement_column"):
            moved = _picked(table, others, selection.displacement_column, grid.shown)
            shifts = _numbers(table, moved, grid.shown) * _factor(moved, "m", grid.shown)
        others.remove(moved)
    with about("file" if selection.column is None else "column"):
        chosen = _picked(table, others, None if selection.column == ACROSS else selection.column, grid.shown)
    values = _numbers(table, chosen, grid.shown)
    record = RawRecord("table", values, chosen.unit or None, dt, displacement=shifts, notes=table.notes)
    return record if time is None else _timed(record, table, time, grid.shown)


def _data_rows(grid: Grid) -> list[Row]:
    return [row for row in grid.rows if not row.is_comment and is_value(filled_cells(row)[0])]


def _leading(row: Row) -> list[float]:
    cells = filled_cells(row)[:3]
    return [parse_number(cell, "," if "," in cell else ".") or 0.0 for cell in cells]


def _without_count_line(grid: Grid) -> tuple[Grid, tuple[int, int] | None, float | None]:
    """A first line such as `11800 0.005` gives the count and the step, though it looks like a row of data."""
    split = [
        Row(row.line, row.cells[0].split(), row.is_comment) if len(row.cells) == 1 else row for row in grid.rows[:100]
    ]
    rows = _data_rows(replace(grid, rows=split))
    if len(rows) < 4 or len(head := _leading(rows[0])) != 2:
        return grid, None, None
    step, count = sorted(head)
    following = [_leading(row)[0] for row in rows[1:4]]
    stands_apart = len(filled_cells(rows[1])) != 2 or np.allclose(np.diff(following), step, rtol=0.01)
    if not (count.is_integer() and count > 3 and 0 < step < _LONGEST_STEP and stands_apart):
        return grid, None, None
    if len(filled_cells(rows[1])) == 2 and np.isclose(following[0] - head[0], step, rtol=0.01):
        return grid, None, None
    return replace(grid, rows=[row for row in grid.rows if row.line != rows[0].line]), (rows[0].line, int(count)), step


def _runs_across(grid: Grid, selection: Selection) -> bool:
    """Tells whether one series fills each line in turn. A value is then nearer to the next than to the one below it."""
    if selection.column is not None or all(len(row.cells) == 1 for row in grid.rows):
        return selection.column == ACROSS
    rows = _data_rows(grid)[:-1]
    widths = {len(filled_cells(row)) for row in rows}
    if len(rows) < 4 or len(widths) > 1 or widths == {1} or not all(map(is_number, filled_cells(rows[0]))):
        return False
    if any(not is_value(row.cells[0]) and len(filled_cells(row)) in widths for row in grid.rows if row.cells[0]):
        return False
    [width], first = widths, np.array([_leading(row)[0] for row in rows[:200]])
    if (np.diff(first) > 0).mean() > 0.95:
        return False
    values = _table(_run_across(replace(grid, rows=rows)), selection.decimal).columns[0].entries
    if isinstance(values, tuple):
        return False
    return bool(np.abs(np.diff(values)).mean() < 0.9 * np.abs(values[width:] - values[:-width]).mean())


def _run_across(grid: Grid) -> Grid:
    first = next(iter(_data_rows(grid)), grid.rows[0])
    rows = [row for row in grid.rows if not row.is_comment and row.line >= first.line]
    note = f"{grid.shown} was read as one series that runs across each line, {len(filled_cells(first))} values to it"
    single = [Row(row.line, [cell]) for row in rows for cell in filled_cells(row)]
    return replace(grid, rows=single, notes=(*grid.notes, note))


def _table(grid: Grid, decimal: str | None) -> RawTable:
    layout = find_layout(grid, needs_header=False)
    if layout.header is not None:
        return table_from_grid(grid, None, decimal)
    count = sum(any(row.cells[place] for row in layout.body) for place in range(layout.width))
    return table_from_grid(grid, [f"column {number + 1}" for number in range(count)], decimal)


def _numbers(table: RawTable, column: RawColumn, shown: str) -> Floats:
    if isinstance(column.entries, tuple):
        at, entry = next((at, entry) for at, entry in enumerate(column.entries) if not isinstance(entry, float))
        cause = f"{quote(column.name)} has " + ("no entry" if entry is None else f"{quote(entry)}, which is no number")
        raise refusal(shown, table.lines[at], cause, "Put the right value there.")
    return column.entries


def _factor(column: RawColumn, like: str, shown: str) -> float:
    if not column.unit or unit(column.unit).dimension != unit(like).dimension:
        cause = f"the column {quote(column.name)} of {shown} is not headed with a unit such as [{like}]"
        raise InputError(cause, "Put its unit in the header.")
    return unit(column.unit).factor


def _time_column(table: RawTable, shown: str) -> RawColumn | None:
    """Finds the column of times.

    It is one that is so named; or else the first, if it nearly always rises and has no unit other than a time's.
    """
    if len(table.columns) < 2:
        return None
    for column in table.columns:
        if _TIME.fullmatch(column.name):
            return column
    first = table.columns[0]
    rises = len(table.lines) > 1 and (np.diff(_numbers(table, first, shown)) > 0).mean() > 0.9
    return first if rises and first.unit in (None, "", "s", "ms") else None


def _picked(table: RawTable, usable: list[RawColumn], wanted: int | str | None, shown: str) -> RawColumn:
    if wanted is None and len(usable) == 1:
        return usable[0]
    numbers = {table.columns.index(column) + 1: column for column in usable}
    for number, column in numbers.items():
        if str(wanted).lower() in (str(number), column.name.lower()):
            return column
    listed = ", ".join(
        str(number) if column.name == f"column {number}" else f"{number} ({quote(column.name)})"
        for number, column in list(numbers.items())[:12]
    )
    cure = f'Pick one with column = ..., counting from the left; column = "{ACROSS}" reads one series across the lines.'
    if wanted is None:
        raise InputError(f"{shown} has several series, in the columns {listed}", cure)
    cure = suggestion(str(wanted), [column.name for column in usable], cure)
    raise InputError(f"{shown} has no series in column {wanted}: its series are in {listed}", cure)


def _timed(record: RawRecord, table: RawTable, column: RawColumn, shown: str) -> RawRecord:
    times = _numbers(table, column, shown) * (_factor(column, "s", shown) if column.unit else 1)
    steps = np.diff(times)
    if not len(steps):
        return record
    if (steps <= 0).any():
        line = table.lines[int(np.argmax(steps <= 0)) + 1]
        raise refusal(shown, line, "the time does not rise here", "Remove the repeated row, or put the rows in order.")
    dt = float(steps.mean())
    if not column.unit and dt >= _LONGEST_STEP:
        if (steps == 1).all() and not _TIME.fullmatch(column.name):
            return record  # it numbers the points
        cause = f"{quote(column.name)} rises by {dt:g} a row, which is too much for seconds"
        raise refusal(shown, table.lines[1], cause, 'Head it with its unit, as in "time [ms]".')
    if np.abs(times - times[0] - dt * np.arange(len(times))).max() <= _EVEN * dt:
        return replace(record, dt=float(f"{dt:.7g}"))
    usual = float(np.median(steps))
    count = len(times) if usual > 0.99 * dt and steps.max() < 1.5 * dt else round(np.ptp(times) / min(usual, dt)) + 1
    if count > MOST_POINTS:
        line = table.lines[int(steps.argmax()) + 1]
        raise refusal(shown, line, f"the time leaps by {steps.max():g} s here", "Check this row.")
    even = np.linspace(times[0], times[-1], count)
    note = (
        f"{shown} has an uneven step, from {steps.min():.4g} to {steps.max():.4g} s (line "
        f"{table.lines[int(steps.argmax()) + 1]}): it was resampled linearly at {even[1] - even[0]:.4g} s"
    )
    return replace(
        record,
        acceleration=np.interp(even, times, record.acceleration),
        displacement=None if record.displacement is None else np.interp(even, times, record.displacement),
        dt=float(even[1] - even[0]),
        notes=(*record.notes, note),
        peak=float(np.abs(record.acceleration).max()),
    )
