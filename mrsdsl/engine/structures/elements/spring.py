"""Six uncoupled springs along and about the global axes, with no length and no mass."""

from dataclasses import dataclass

import numpy as np

from mrsdsl.engine.arrays import Floats
from mrsdsl.engine.structures.elements.element import BAR_STIFFNESS, Element, Geometry, add_block


@dataclass(frozen=True, eq=False)
class SpringElement(Element):
    is_drawn = False

    stiffness: Floats  # (e, 6)

    def matrices(self, geometry: Geometry) -> tuple[Floats, Floats]:
        stiffness, mass = np.zeros((2, len(self.stiffness), 12, 12))
        for axis in range(6):
            add_block(stiffness, [axis, axis + 6], self.stiffness[:, axis], BAR_STIFFNESS)
        return stiffness, mass

    def transformations(self, geometry: Geometry) -> Floats:
        return np.broadcast_to(np.eye(6), (len(self.stiffness), 2, 6, 6))
