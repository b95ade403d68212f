"""A long series in time, thinned for a chart."""

import numpy as np

from mrsdsl.engine.arrays import Floats
from mrsdsl.formula.terms import Solved
from mrsdsl.units import Unit
from mrsdsl.values.si import SECOND
from mrsdsl.workings import Series

_STRETCHES = 250


def time_series(name: str, times: Floats, values: Floats, unit: Unit, *, dashed: bool = False) -> Series:
    """Returns a series of the highest and the lowest point of each stretch, so that no peak is lost."""
    stretches = np.array_split(np.arange(len(values)), min(len(values), _STRETCHES))
    kept = np.unique([points[find(values[points])] for points in stretches for find in (np.argmin, np.argmax)])
    drawn = Solved(name, values[kept], unit, "The extremes of each short stretch")
    return Series(name, Solved("t", times[kept], SECOND, "Time"), drawn, "dashed" if dashed else "line")
