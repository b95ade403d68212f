"""How much each mode and each support gives to a response on its own, before any combination."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mrsdsl.analyses.analysis import Analysis
from mrsdsl.engine.arrays import Floats
from mrsdsl.structures.response import Response


class Contributions(NamedTuple):
    by_mode: Floats
    supports: list[str]
    dynamic: Floats  # by support: its modes by SRSS
    pseudo_static: Floats


def contributions(analysis: Analysis, response: Response, place: int) -> Contributions | None:
    """The components add by SRSS in a mode."""
    if not (drivers := analysis.drivers()):
        return None
    modal, structure = np.atleast_2d(response.modal.peek)[place], analysis.structure
    static = np.zeros(len(structure.support_dofs)) if response.static is None else response.static.peek
    static = static[place] if static.ndim > 1 else static
    return Contributions(
        np.sqrt(sum((modal * each.coordinates) ** 2 for each in drivers)),
        [structure.support_dofs[at].label for each in drivers for at in each.excitation.columns],
        np.concatenate([np.linalg.norm(modal[:, None] * each.weights, axis=0) for each in drivers]),
        np.concatenate([np.abs(static[each.excitation.columns] * each.ground) for each in drivers]),
    )
