"""Set B of EN 1998-2 must not move the columns of one pier in opposite senses."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from mrsdsl.analyses.fitness.check import FitnessCheck, Subject, aside
from mrsdsl.analyses.fitness.finding import Finding
from mrsdsl.analyses.fitness.moved_figure import MATTERS, largest_change
from mrsdsl.analyses.fitness.weighing import values_of
from mrsdsl.analyses.result import Result
from mrsdsl.engine.arrays import Floats
from mrsdsl.structures.response import Response


class Sets(Subject, Protocol):
    def doubtful_pair(self) -> str: ...

    def regrouped_set_b(self, response: Response) -> Floats: ...


class CloseSupports(FitnessCheck[Sets]):
    code = "close-supports"
    title = "Set B does not part the supports of one pier"
    methods = ("ec8_spatial",)

    def when_read(self, analysis: Sets, result: Result, figure: str) -> Iterator[Finding]:
        if figure not in ("set_b", "pseudo_static", "peak") or not (pair := analysis.doubtful_pair()):
            return
        with aside():
            regrouped = analysis.regrouped_set_b(result.response)
        floor = 0 if figure == "set_b" else values_of(result, "set_a")
        added = np.maximum(regrouped, floor) ** 2 - np.maximum(values_of(result, "set_b"), floor) ** 2
        change = largest_change(result, figure, added)
        warning = (
            f"set B of {analysis.name} moves {pair} in opposite senses: if such supports are of one pier or abutment, "
            f"put them in one group, and {change.where} will be {change.words}"
        )
        yield Finding.error(change.where, change.share, MATTERS, warning)
