"""The matrices of straight elements in their own axes. An end's freedoms are x, y, z, rx, ry, rz."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from mrsdsl.engine.arrays import Floats

_SPRING = np.array([[1.0, -1], [-1, 1]])
_ROD_MASS = np.array([[2.0, 1], [1, 2]]) / 6
# The mean of the lumped and the consistent mass, whose errors cancel to fourth order in a string.
_STRING_MASS = np.array([[5.0, 1], [1, 5]]) / 12
_BENDING = np.array([[12.0, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
_BEAM_MASS = np.array([[156.0, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]) / 420
# Phase per element at which a frequency is 0.05 % high: (βh)⁴/1440 in bending, and (kh)²/24 in a rod.
_BENDING_PHASE, _ROD_PHASE, _STRING_PHASE = 0.9, 0.11, 0.25


@dataclass(frozen=True, eq=False)
class Properties:
    """One value for each member or element. A cable is one with a tension, and has no bending or torsion."""

    axial: Floats  # EA
    torsion: Floats  # GJ
    about_y: Floats  # EI
    about_z: Floats
    mass: Floats  # per length
    polar: Floats  # moment of inertia about the axis, per length
    tension: Floats

    def taken(self, rows: Any) -> "Properties":
        return Properties(*(getattr(self, field.name)[rows] for field in fields(self)))

    def longest_element(self, omega: float) -> Floats:
        """That follows a wave of this frequency."""

        def slowness(inertia: Floats, stiffness: Floats) -> Floats:
            return omega * np.sqrt(np.divide(inertia, stiffness, out=np.zeros_like(inertia), where=stiffness > 0))

        bending = np.sqrt(slowness(self.mass, np.minimum(self.about_y, self.about_z))) / _BENDING_PHASE
        rod = np.maximum(slowness(self.mass, self.axial), slowness(self.polar, self.torsion)) / _ROD_PHASE
        return 1 / np.maximum.reduce([bending, rod, slowness(self.mass, self.tension) / _STRING_PHASE, 0 * rod + 1e-30])


def local_axes(chords: Floats, rolls: Floats) -> Floats:
    """(e, 3, 3), a row for each axis: x runs along; y is level, or +Y in an upright element; then both roll about x."""
    x = chords / np.linalg.norm(chords, axis=1, keepdims=True)
    y = np.cross([0.0, 0.0, 1.0], x)
    is_upright = np.linalg.norm(y, axis=1, keepdims=True) < 1e-3
    y = np.where(is_upright, [0.0, 1.0, 0.0] - x * x[:, 1:2], y)
    y /= np.linalg.norm(y, axis=1, keepdims=True)
    z, cosine, sine = np.cross(x, y), np.cos(rolls)[:, None], np.sin(rolls)[:, None]
    return np.stack([x, cosine * y + sine * z, cosine * z - sine * y], axis=1)


def matrices(of: Properties, lengths: Floats) -> tuple[Floats, Floats]:
    """Stiffness and mass, (e, 12, 12) each: Euler-Bernoulli beams with consistent mass, and taut strings."""
    stiffness, mass = np.zeros((2, len(lengths), 12, 12))

    def add(into: Floats, dofs: list[int], size: Floats, pattern: Floats) -> None:
        into[:, np.array(dofs)[:, None], dofs] += size[:, None, None] * pattern

    of_beam, of_cable = of.mass * lengths * (of.tension == 0), of.mass * lengths * (of.tension > 0)
    for axis, rigidity in enumerate((of.axial, of.tension, of.tension, of.torsion)):
        add(stiffness, [axis, axis + 6], rigidity / lengths, _SPRING)
    for axis in range(3):
        add(mass, [axis, axis + 6], of_cable, _STRING_MASS)
    add(mass, [0, 6], of_beam, _ROD_MASS)
    add(mass, [3, 9], of.polar * lengths, _ROD_MASS)
    for dofs, rigidity, sense in (([1, 5, 7, 11], of.about_z, 1), ([2, 4, 8, 10], of.about_y, -1)):
        lever = np.where([False, True, False, True], sense * lengths[:, None], 1.0)
        both = lever[:, :, None] * lever[:, None, :]
        add(stiffness, dofs, rigidity / lengths**3, both * _BENDING)
        add(mass, dofs, of_beam, both * _BEAM_MASS)
    return stiffness, mass
