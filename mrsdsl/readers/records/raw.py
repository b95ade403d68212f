"""A record as its file gives it."""

from dataclasses import dataclass

from mrsdsl.engine.arrays import Floats

MOST_POINTS = 1_000_000


@dataclass(frozen=True)
class Selection:
    """The series of a file that the user means. A column is a name, or a number counting from 1."""

    column: int | str | None = None
    channel: int | None = None
    displacement_column: int | str | None = None
    sheet: str | None = None
    cells: str | None = None
    decimal: str | None = None


@dataclass(frozen=True, eq=False)
class RawRecord:
    """A record as read.

    `unit` and `dt` are None where the file does not state them. Velocity and displacement are in SI.
    """

    format: str
    acceleration: Floats
    unit: str | None
    dt: float | None
    velocity: Floats | None = None
    displacement: Floats | None = None
    notes: tuple[str, ...] = ()
    peak: float | None = None  # of the file's own samples, where they were resampled
