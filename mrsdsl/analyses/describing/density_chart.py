"""The power spectral density of a response, for a chart."""

import numpy as np

from mrsdsl.engine.arrays import Real
from mrsdsl.formula.terms import Solved
from mrsdsl.structures.modal_form import ModalForm
from mrsdsl.structures.response import Response
from mrsdsl.values.si import HERTZ, SECOND
from mrsdsl.workings import Series

_POINTS = 140
_DECADES = 6


def chart_frequencies(structure: ModalForm) -> Solved:
    """From below the first mode to past the sixth, landing on each resonance."""
    modes = np.sort(structure.frequency.peek)[:6]
    spaced = np.geomspace(min(modes[0] / 3, 0.1), 1.5 * modes[-1], _POINTS)
    return Solved("f", np.unique([*spaced, *modes]), HERTZ, "Frequency")


def density_series(name: str, frequency: Solved, density: Real, response: Response, *, dashed: bool = False) -> Series:
    """A logarithmic axis cannot show the zeros where supports cancel, so the curve has a floor."""
    shown = np.maximum(density, max(10.0**-_DECADES * np.max(density), 1e-200))
    slot = Solved(f"S {name}", shown, response.unit**2 * SECOND, "Two-sided density, per rad/s")
    return Series(name, frequency, slot, "dashed" if dashed else "line")
