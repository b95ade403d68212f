"""A reviewer's edits of the input cells, for another run."""

from __future__ import annotations

import math
from typing import Any

from mrsdsl.errors import InputError
from mrsdsl.formula.terms import Input
from mrsdsl.review.verify import Difference, Findings
from mrsdsl.review.workbook.returned import Returned
from mrsdsl.state.edits import Edit, Scalar


def edits_in(book: Returned, findings: Findings) -> list[Edit]:
    """Those of the report's own run, then those made in its cells since."""
    edits = book.edits
    for difference in findings.differences:
        if difference.kind in ("name", "sheet"):
            cause = f"the layout of {book.path} was changed, so its inputs cannot be found with certainty"
            raise InputError(cause, "Edit a fresh copy without moving rows or sheets, or use --set.")
        if difference.kind == "input":
            assert difference.element and difference.place
            slot = difference.element.slot
            assert isinstance(slot, Input)
            was = slot.value.flat[difference.element.at].item()
            now = _as_input(book.values.get(difference.place), slot, difference)
            edits.append(Edit(slot.key, difference.element.at, bool(was) if slot.is_truth else was, now))
    return edits


def _as_input(value: Any, slot: Input, difference: Difference) -> Scalar:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if slot.is_text and (isinstance(value, str) or is_number):
        return str(value)
    if slot.is_truth and value in (0, 1):
        return bool(value)
    if is_number and not (slot.is_text or slot.is_truth) and math.isfinite(value * slot.unit.factor):
        return float(value * slot.unit.factor)
    wanted = "a text" if slot.is_text else "TRUE or FALSE" if slot.is_truth else "a plain number"
    held = "no stored value" if value is None else repr(value)
    raise InputError(
        f"{difference.where}, the input {difference.name}, holds {held}", f"Type {wanted} there, and save the workbook."
    )
