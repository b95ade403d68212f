"""A frame and its mode shapes, drawn as charts."""

from typing import Literal

import numpy as np

from mrsdsl.engine.arrays import Floats, Indices, first_largest
from mrsdsl.formula.terms import Solved
from mrsdsl.values.si import METRE
from mrsdsl.workings import Block, Chart, Paragraph, Series

MOST_ELEMENTS = 1500
_MOST_PIECES = 12
_MODES_DRAWN = 4
_SWING = 0.07  # of the model's size
_OBLIQUE = np.array([[1.0, 0.0], [0.45, 0.35], [0.0, 1.0]])


def _walks(ends: Indices) -> list[list[int]]:
    """Returns one line for each connected piece, which goes along every element, and back where it must."""
    ahead: dict[int, set[int]] = {}
    for start, end in ends.tolist():
        ahead.setdefault(start, set()).add(end)
        ahead.setdefault(end, set()).add(start)
    walks = []
    for root in ahead:
        walk, path, drawn = [root], [root], 0
        while path:
            if ahead[here := path[-1]]:
                path.append(min(ahead[here]))
                ahead[here].remove(path[-1])
                ahead[path[-1]].discard(here)
                drawn = len(walk) + 1
            else:
                path.pop()
            walk += path[-1:]
        if drawn:
            walks.append(walk[:drawn])
    return walks


def _series(name: str, points: Floats, style: Literal["line", "points"]) -> Series:
    flat = Solved(name, points @ _OBLIQUE, METRE, "Oblique view: x + 0.45·y across, and z + 0.35·y up")
    return Series(name, flat[:, 0], flat[:, 1], style)


def drawings(
    positions: Floats, ends: Indices, size: float, supports: Floats, shapes: Floats, frequencies: Floats
) -> list[Block]:
    """Draws a line between each pair of nodes in `ends`, at rest and in the first `shapes`, (nodes, 3, modes)."""
    walks = _walks(ends) if len(ends) <= MOST_ELEMENTS else []
    if not 0 < len(walks) <= _MOST_PIECES:
        return [
            Paragraph(f"The model is not drawn: it has over {MOST_ELEMENTS:,} members, or over {_MOST_PIECES} pieces.")
        ]
    view = ("Across", "Up")
    outline = [_series("Model", positions[walk], "line") for walk in walks]
    marks = [_series("Supports", supports, "points")] if len(supports) else []
    blocks: list[Block] = [
        Chart("The model: x across, z up, and y going back", *view, outline + marks, is_drawing=True)
    ]
    for mode in range(min(_MODES_DRAWN, len(frequencies))):
        shape = shapes[..., mode]
        moved = positions + _SWING * size * shape
        axis = "xyz"[first_largest(np.abs(shape).max(axis=0))]
        title = f"Mode {mode + 1}: {frequencies[mode]:.4g} Hz, " + (
            f"mostly along {axis}" if np.abs(shape).max() > 0.01 else "with no movement drawn"
        )
        bent = [_series("Mode shape", moved[walk], "line") for walk in walks]
        blocks.append(
            Chart(
                title,
                *view,
                [*bent, *(Series("At rest", each.x, each.y, "dashed") for each in outline)],
                is_drawing=True,
            )
        )
    return blocks
