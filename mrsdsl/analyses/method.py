"""The record in which a method of analysis declares how it differs from the others."""

from __future__ import annotations

from dataclasses import dataclass

from mrsdsl.analyses.result import Result


@dataclass(frozen=True, kw_only=True)
class Method:
    """No field has a default, so a new method has to answer every question."""

    name: str  # of its built-in, and of its package in `methods`
    title: str
    result_type: type[Result]
    headline: str  # the figure that must be finite, and by which analyses are compared
    needs_modes: bool  # a structure without modes is refused
    assumes_classical_damping: bool  # it takes each mode on its own, and leaves out the forces of dashpots
    offers_unasked_results: bool  # its results are cheap enough to report for responses that no cell asks about
