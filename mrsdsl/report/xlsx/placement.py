"""Where each element of each slot lives in the workbook."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from mrsdsl.formula.elements import resolve, through_views
from mrsdsl.formula.terms import Slot, Term
from mrsdsl.units import Unit


class Location(NamedTuple):
    sheet: str
    row: int
    column: int


class Range(NamedTuple):
    """Cells side by side that share a unit."""

    first: Location
    last: Location
    unit: Unit


class Placement:
    def __init__(self) -> None:
        self.names: dict[Slot, str] = {}  # the defined names of scalar slots
        self.unit_names: dict[str, str] = {}  # by a unit's label, the defined name of its SI factor
        self._sheets: dict[str, int] = {}
        self._places: dict[Slot, np.ndarray[Any, Any]] = {}  # (sheet, row, column) of each element

    def put(self, slot: Slot, at: int, sheet: str, row: int, column: int) -> None:
        if slot not in self._places:
            self._places[slot] = np.full((slot.size, 3), -1)
        self._places[slot][at] = self._sheets.setdefault(sheet, len(self._sheets)), row, column

    def name(self, slot: Slot, defined_name: str) -> None:
        self.names[slot] = defined_name

    def find(self, slot: Slot, at: int) -> Location:
        return self._location(self._places[slot][at])

    def range_of(self, term: Term, at: Any) -> Range | None:
        """Where these elements are, if they fill a row or a column, or for a matrix a block, in order."""
        term, at = through_views(term, at)
        if isinstance(term, Slot):
            places, unit = self._places[term][at], term.unit
        else:
            found = [resolve(term, int(position)) for position in at.flat]
            slots = [(slot, position) for slot, position in found if isinstance(slot, Slot)]
            if len(slots) < len(found) or len({slot.unit.factor for slot, _ in slots}) > 1:
                return None
            places = np.array([self._places[slot][position] for slot, position in slots]).reshape(*at.shape, 3)
            unit = slots[0][0].unit
        flat = places.reshape(-1, 3)
        offsets, steps = places - flat[0], np.indices(at.shape)
        layouts = [(steps[0], steps[1])] if at.ndim == 2 else [(steps[0], 0), (0, steps[0])]
        for down, across in layouts:
            if not offsets[..., 0].any() and (offsets[..., 1] == down).all() and (offsets[..., 2] == across).all():
                return Range(self._location(flat[0]), self._location(flat[-1]), unit)
        return None

    def _location(self, place: Any) -> Location:
        sheet, row, column = place.tolist()
        assert sheet >= 0, "a formula uses an element that has no place"
        return Location(list(self._sheets)[sheet], row, column)
