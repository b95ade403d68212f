"""The sizes up to which a report holds live formulas."""

from __future__ import annotations

from mrsdsl.formula.terms import Slot, Solved, Step

# Past these sizes a report holds values instead of formulas, and leaves the matrices out.
LIVE_MODES = 100
LIVE_CELLS = 20_000


def live_or_solved(step: Step, *, live: bool) -> Slot:
    """Returns the step itself, or only its value if the model is too large to follow in a sheet."""
    if live:
        return step
    equation = "as for a smaller model, whose workings would be formulas"
    return Solved(step.symbol, step.value, step.unit, step.meaning, equation=equation, cites=step.cites, axes=step.axes)
