"""Modes of one frequency, which respond as one mode.

The eigen-solver may return any mixture of them. Only their signed sum is the same for every mixture, so a rule that
squares the modes or drops their signs must take that sum first. The step is our own, and is in no code.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mrsdsl.analyses.live import LIVE_MODES
from mrsdsl.engine.methods import combination
from mrsdsl.formula.terms import Slot, Step, Term, apply, as_term, axis_to_end, inputs_behind, stack
from mrsdsl.state import journal
from mrsdsl.structures.structure import Structure


class MergedPeaks(Step):
    """Modal peaks in which the first mode of each frequency stands for all that have it."""


class RepeatedModes:
    """Where the peaks have no signs of their own, `correlation` gives the matrix that holds them."""

    def __init__(self, structure: Structure, correlation: Callable[[], Slot] | None = None) -> None:
        omega, self._correlation = structure.omega, correlation
        self.sets = combination.repeated_modes(omega.peek)
        if self.sets or len(omega) > LIVE_MODES:
            omega.fix()
        elif len(omega) > 1 and inputs_behind([omega]):
            # Declared frequencies stay live for as long as no edit makes two of them equal.
            same = Step("same", combination.is_same_frequency(omega[:, None], omega[None, :]), meaning="1 if ω_k = ω_l")
            count = Step("repeats", apply("sum", same), meaning="Modes with the frequency of mode k")
            symbol, meaning = f"the spacing of the modes of {structure.name}", "True while no two have one frequency"
            journal.rests_on(Step(symbol, apply("largest", count) <= 1, meaning=meaning))

    def merged(self, modal: Term) -> Term:
        """Returns the peaks as they are, if no frequency is repeated."""
        if not self.sets or isinstance(modal, MergedPeaks):
            return modal
        assert isinstance(modal, Slot)
        peaks, none = [modal[..., k] for k in range(modal.shape[-1])], as_term(np.zeros(modal.shape[:-1]))
        for same in self.sets:
            if self._correlation:
                peaks[same[0]] = combination.root_quadratic(modal[..., same], self._correlation()[np.ix_(same, same)])
            else:
                peaks[same[0]] = apply("sum", modal[..., same])
            for k in same[1:]:
                peaks[k] = none
        how = "their correlation" if self._correlation else "their signs"
        meaning = f"{modal.symbol}, with the modes of one frequency added with {how} under the first of them"
        return MergedPeaks(f"{modal.symbol}′", axis_to_end(stack(peaks)), modal.unit, meaning, axes=modal.axes)
