"""How far round-off can move a value, so that a small value is compared as closely as a large one."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from mrsdsl.engine.arrays import Floats
from mrsdsl.formula.operations import ELEMENTWISE, REDUCTIONS
from mrsdsl.formula.terms import Slot, Solved, Step, Term

SAVED = 1e-13  # of an input: saving rounds it to 15 digits
SOLVED = 1e-7  # of the largest entry of a table: another machine's solver differs by so much
ROOT_OF_ROUND_OFF = 1e-6  # what the engine may give where a special case is zero
_RECALCULATED = 1e-6


class RoundOff:
    """Carries the uncertainty of the inputs and solved values through the formulas, to first order."""

    def __init__(self, special_cases: Collection[Slot] = ()) -> None:
        self._special_cases = special_cases
        self._known: dict[Term, Floats] = {}

    def agrees(self, found: object, slot: Slot, at: int) -> bool:
        """Tells whether a number, in the slot's own unit, is this entry of the slot apart from round-off."""
        if not isinstance(found, float):
            return False
        exact = float(slot.peek.flat[at])
        error = abs(found * slot.unit.factor - exact)
        if error <= (_RECALCULATED if isinstance(slot, Step) else SAVED) * abs(exact):
            return True
        noise = float(self.of(slot).flat[at])
        # Only a slot that is round-off throughout has no size of its own to limit the noise.
        is_sound = isinstance(slot, Step) and not self.is_all_there_is(slot)
        return error <= (min(noise, _RECALCULATED * slot.largest_size) if is_sound else noise)

    def is_all_there_is(self, slot: Slot) -> bool:
        return bool(slot.largest_size <= self.of(slot).max())

    def of(self, term: Term) -> Floats:
        """Returns the uncertainty of each entry in SI. A chain of steps may be long, so this keeps its own stack."""
        waiting = [term]
        while waiting:
            last = waiting[-1]
            parts = (last.formula,) if isinstance(last, Step) else last.args
            if unknown := [part for part in parts if part not in self._known]:
                waiting += unknown
                continue
            with np.errstate(all="ignore"):
                noise = 0.0 if last.is_text or last.is_truth else self._own(last, [self._known[part] for part in parts])
            self._known[waiting.pop()] = np.broadcast_to(np.nan_to_num(noise, posinf=0), last.shape)
        return self._known[term]

    def _own(self, term: Term, noises: list[Floats]) -> Floats | float:
        if isinstance(term, Step):
            return noises[0]
        if isinstance(term, Solved):
            return max(SOLVED * term.largest_size, ROOT_OF_ROUND_OFF if term in self._special_cases else 0)
        if term.op in ("slot", "constant"):
            return SAVED * np.abs(term.peek)
        if term.op in ("view", "stack"):
            return noises[0][term.key] if term.op == "view" else np.stack(noises)
        is_sum = term.op in ("sum", "dot", "quadratic")  # whose terms' errors may not be left to cancel
        compute = ELEMENTWISE[term.op] if term.op in ELEMENTWISE else REDUCTIONS[term.op][0]
        values = [np.abs(arg.peek) if is_sum else arg.peek for arg in term.args]
        exact = compute(*values)
        total = SAVED * np.abs(exact)
        for at, noise in enumerate(noises):
            if noise.any():
                moved = (compute(*values[:at], values[at] + way * noise, *values[at + 1 :]) for way in (1, -1))
                total = total + np.maximum(*(np.nan_to_num(np.abs(each - exact), posinf=0) for each in moved))
        return total
