"""Coordinates in which a very stiff spring costs no digits: the deformations of the stiffest springs themselves.

In displacements, a stiff spring's stiffness is added to that of its soft neighbours, which round-off then loses, and
its force is a huge stiffness times the difference of two nearly equal numbers. Neither happens in these coordinates.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from mrsdsl.engine.arrays import Floats, Indices, Mask


class Branch(NamedTuple):
    child: int
    parent: int


def stiffest_forest(ends: Indices, stiffnesses: Floats, held: Mask) -> list[Branch]:
    """Returns the stiffest springs that close no loop, each parent before its children (Kruskal 1956).

    `ends` (springs, 2) are positions in `held`. The held ends count as one point and are never children. Every spring
    left out is no stiffer than any of those with which it makes a loop.
    """
    ground = len(held)
    leaders = np.append(np.where(held, ground, np.arange(ground)), ground).tolist()

    def leader(point: int) -> int:
        while leaders[point] != point:
            leaders[point] = leaders[leaders[point]]
            point = leaders[point]
        return point

    neighbours = defaultdict(list)
    for near, far in ends[np.argsort(-stiffnesses, kind="stable")].tolist():
        if (first := leader(near)) != (second := leader(far)):
            leaders[first] = second
            neighbours[near].append(far)
            neighbours[far].append(near)
    branches, seen = list[Branch](), set[int]()
    for root in sorted(neighbours, key=lambda point: not held[point]):
        waiting = [] if root in seen else [root]
        seen.add(root)
        for parent in waiting:
            children = [point for point in neighbours[parent] if point not in seen]
            branches += [Branch(child, parent) for child in children]
            seen.update(children)
            waiting += children
    return branches
