"""Describes what the rows of a grid look like."""

from collections import Counter
from dataclasses import dataclass

from mrsdsl.readers.grid import Row
from mrsdsl.readers.headers import LABEL_COLUMNS, looks_like_unit, split_header, split_quantity
from mrsdsl.readers.numbers import is_failed_number, is_number

SAMPLE_ROWS = 30


@dataclass(frozen=True)
class Shape:
    """The usual shape of a row of data: the cells that it reaches to and fills, and the places that hold numbers."""

    extent: int
    filled: int
    numeric: frozenset[int]

    def fits(self, row: Row) -> bool:
        entries = [cell for place, cell in enumerate(row.cells) if cell and place in self.numeric]
        return bool(entries) and all(map(is_value, entries))

    def is_spanned_by(self, row: Row) -> bool:
        filled = len(filled_cells(row))
        return filled >= min(2, self.filled) and filled * 2 >= self.filled


def filled_cells(row: Row) -> list[str]:
    return list(filter(None, row.cells))


def extent_of(row: Row) -> int:
    return next(place for place in range(len(row.cells), 0, -1) if row.cells[place - 1])


def is_value(cell: str) -> bool:
    return is_number(cell) or is_failed_number(cell) or split_quantity(cell) is not None


def has_value(row: Row) -> bool:
    return any(map(is_value, row.cells))


def usual_shape(rows: list[Row]) -> Shape:
    sample = [row for row in rows[-SAMPLE_ROWS:] if has_value(row)] or rows[-SAMPLE_ROWS:]
    # Of equally common shapes the lowest in the file counts, as titles stand at the top.
    extent = Counter(map(extent_of, reversed(sample))).most_common(1)[0][0]
    sample = [row for row in sample if extent_of(row) == extent]
    filled = Counter(len(filled_cells(row)) for row in reversed(sample)).most_common(1)[0][0]
    numeric = set()
    for place in range(extent):
        entries = [row.cells[place] for row in sample if row.cells[place]]
        if entries and sum(map(is_value, entries)) * 2 >= len(entries):
            numeric.add(place)
    return Shape(extent, filled, frozenset(numeric))


def has_unit(row: Row) -> bool:
    return any(split_header(cell)[1] is not None for cell in row.cells)


def names_labels(row: Row) -> bool:
    """Tells whether the row starts as the header of a table of labels does."""
    return split_header(filled_cells(row)[0])[0].lower() in LABEL_COLUMNS


def is_units(row: Row) -> bool:
    cells = filled_cells(row)
    if any(is_number(cell) for cell in cells if cell != "1") or set(cells) == {"1"}:
        return False
    return sum(map(looks_like_unit, cells)) * 2 > len(cells)
