"""Masses that move along one axis, joined to each other and to supports by springs and dashpots."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mrsdsl.engine.arrays import Floats
from mrsdsl.engine.structures.discrete import Discrete, in_standard_basis, scaled_to_one
from mrsdsl.errors import InputError

# Past this ratio of the highest frequency to the lowest, the lowest keeps too few digits.
_WIDEST_SPREAD = 1e9


@dataclass(frozen=True, eq=False)
class Lumped:
    """`incidence` (links, nodes + supports) gives each link's deformation: +1 at its far end, -1 at its near one.

    A node may have no mass. Springs must tie every node to a support.
    """

    masses: Floats
    incidence: Floats
    springs: Floats
    dashpots: Floats
    count: int | None = None

    def matrix(self, of_links: Floats) -> Floats:
        return self.incidence.T @ (of_links[:, None] * self.incidence)

    @cached_property
    def solved(self) -> Discrete:
        nodes, size = len(self.masses), self.incidence.shape[1]
        stiffness, mass = self.matrix(self.springs), np.diag(np.pad(self.masses, (0, size - nodes)))
        free = stiffness[:nodes, :nodes]
        static = np.vstack([np.linalg.solve(free, -stiffness[:nodes, nodes:]), np.eye(size - nodes)])
        held = ((0, size - nodes), (0, 0))
        inertial = np.pad(np.linalg.solve(free, (mass @ static)[:nodes]), held)
        omega, shapes = self._modes(free)
        return Discrete(stiffness, mass, omega, np.pad(shapes, held), static, inertial, float(self.masses.sum()))

    def _modes(self, free: Floats) -> tuple[Floats, Floats]:
        heavy, light = np.flatnonzero(self.masses), np.flatnonzero(self.masses == 0)
        if self.count is not None and self.count > len(heavy):
            cure = f"Keep from 1 to {len(heavy)}, or leave 'modes' out to keep them all."
            raise InputError(f"cannot keep {self.count} modes: there is one for each mass", cure, argument="modes")
        spread = np.eye(len(free))[:, heavy]
        spread[light] = np.linalg.solve(free[np.ix_(light, light)], -free[np.ix_(light, heavy)])
        spread /= np.sqrt(self.masses[heavy])
        # The singular values of √k·D/√m are the frequencies themselves, so a nearly rigid link costs half the digits.
        strain = np.sqrt(self.springs)[:, None] * self.incidence[:, : len(free)] @ spread
        _, omega, vectors = np.linalg.svd(strain, full_matrices=False)
        if omega[0] > _WIDEST_SPREAD * omega[-1]:
            cure = "Soften the links that stand for rigid ones, or stiffen the softest."
            raise InputError("the springs and masses differ too widely to find the modes", cure, argument="links")
        shapes = in_standard_basis(omega[::-1], spread @ vectors[::-1].T, self.masses)
        return omega[::-1][: self.count], scaled_to_one(shapes[:, : self.count])

    @cached_property
    def modal_dashpots(self) -> tuple[Floats, Floats]:
        """These are φ_kᵀ·C·φ_l/M_k, and φ_kᵀ·C·r_i/M_k, by which a support's velocity loads a mode."""
        solved = self.solved
        rows = (self.matrix(self.dashpots) @ solved.shapes / solved.modes.modal_mass).T
        return rows @ solved.shapes, rows @ solved.static


def loose_nodes(incidence: Floats, springs: Floats, nodes: int) -> list[int]:
    """Returns the nodes that no chain of springs ties to a support."""
    ends = np.abs(incidence[springs > 0]) > 0
    tied = np.arange(incidence.shape[1]) >= nodes
    while (reached := tied | ends[ends[:, tied].any(axis=1)].any(axis=0)).sum() > tied.sum():
        tied = reached
    return np.flatnonzero(~tied).tolist()
