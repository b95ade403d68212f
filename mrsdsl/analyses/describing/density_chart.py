"""The power spectral density of a response, for a chart."""

import numpy as np

from mrsdsl.engine.arrays import Floats
from mrsdsl.formula.terms import Solved
from mrsdsl.structures.modal_form import ModalForm
from mrsdsl.structures.response import Response
from mrsdsl.values.si import HERTZ, SECOND
from mrsdsl.workings import Series

_POINTS = 140
_DECADES = 6


def chart_frequencies(structure: ModalForm) -> Solved:
    """Returns frequencies from below the first mode to past the sixth, which land on each resonance."""
    modes = np.sort(structure.frequency.value)[:6]
    spaced = np.geomspace(min(modes[0] / 3, 0.1), 1.5 * modes[-1], _POINTS)
    return Solved("f", np.unique([*spaced, *modes]), HERTZ, "Frequency")


def density_series(
    name: str, frequency: Solved, density: Floats, response: Response, *, dashed: bool = False
) -> Series:
    """A logarithmic axis cannot show the zeros where supports cancel, so the curve has a floor."""
    shown = np.maximum(density, max(10.0**-_DECADES * float(density.max()), 1e-200))
    slot = Solved(f"S {name}", shown, response.unit**2 * SECOND, "Two-sided density, per rad/s")
    return Series(name, frequency, slot, "dashed" if dashed else "line")
