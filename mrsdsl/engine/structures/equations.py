"""The factorised equations of a sparse structure, in unknowns that keep their digits."""

from collections.abc import Callable
from dataclasses import replace
from typing import Self

import numpy as np
from scipy import sparse

from mrsdsl.engine.arrays import Floats, Indices, Sparse
from mrsdsl.engine.structures import eigen
from mrsdsl.engine.structures.dissection import Mechanism
from mrsdsl.engine.structures.equilibrium import Balance, Elements

_MOST_ERROR = 1e-6  # from round-off in the assembled stiffness, before the elements are turned to


class Equations:
    """The unknowns are the displacements, unless there is a `basis` that gives those from them.

    With `elements`, each solution is refined until it is in equilibrium with them.
    """

    def __init__(
        self,
        stiffness: Sparse,
        mass: Sparse,
        free: Indices,
        elements: Elements | None = None,
        basis: "Sparse | None" = None,
    ) -> None:
        self.stiffness, self.mass, self.free, self.elements = stiffness, mass, free, elements
        self.basis = basis
        try:
            self.factor = eigen.factorised(*self._own())
        except Mechanism as mechanism:
            raise Mechanism(int(free[mechanism.dof])) from None
        if elements:
            self.factor = replace(self.factor, refined=self._refined)

    @classmethod
    def of(cls, stiffness: Sparse, mass: Sparse, free: Indices, elements: Callable[[], Elements] | None) -> Self:
        """Returns the equations as assembled if round-off leaves those sound, and otherwise those of the elements."""
        try:
            plain = cls(stiffness, mass, free)
            if elements is None or plain.factor.error < _MOST_ERROR:
                return plain
        except Mechanism:
            if elements is None:
                raise
        given = elements()
        basis = given.relative_basis(~np.isin(np.arange(mass.shape[0]), free))
        rows = sparse.csr_array(given.to_strains @ basis)
        stiffness, mass = sparse.csr_array(rows.T @ given.rigidity @ rows), sparse.csr_array(basis.T @ mass @ basis)
        return cls(stiffness, mass, free, Elements(rows, given.rigidity), basis)

    def _own(self) -> tuple[Sparse, Sparse]:
        return self.stiffness[self.free][:, self.free], self.mass[self.free][:, self.free]

    def _refined(self, loads: Floats) -> Floats:
        assert self.elements
        cases = loads.reshape(len(loads), -1)
        unstrained = np.zeros((self.elements.rigidity.shape[0], cases.shape[1]))
        balance = self.elements.balanced(self.factor.cholesky.solve, self.free, cases, unstrained)
        return balance.movements.reshape(loads.shape)

    def _displacements(self, unknowns: Floats) -> Floats:
        return unknowns if self.basis is None else self.basis @ unknowns

    def balanced(self, elements: Elements, loads: Floats, strains: Floats) -> Balance:
        """Brings these strains into equilibrium with `loads`. Both `elements` and `loads` are in displacements."""
        loads = loads if self.basis is None else self.basis.T @ loads
        return (self.elements or elements).balanced(self.factor.cholesky.solve, self.free, loads[self.free], strains)

    def under(self, loads: Floats) -> Floats:
        """Returns the displacements under these loads, with the supports held."""
        unknowns = np.zeros(loads.shape)
        unknowns[self.free] = self.factor.solve((loads if self.basis is None else self.basis.T @ loads)[self.free])
        return self._displacements(unknowns)

    def lowest_modes(self, count: int, more: int = 1) -> tuple[Floats, Floats]:
        """Returns the lowest `count` + `more` eigenvalues, or all if there are fewer, and the shape of each mode."""
        values, own = eigen.lowest_modes(*self._own(), self.factor, count, more)
        vectors = np.zeros((self.mass.shape[0], len(values)))
        vectors[self.free] = own
        if self.elements and (high := values > eigen.WIDE_SPREAD * values[0]).any():
            # The flexibility tells these modes apart poorly, and the stiffness does so well (Rayleigh-Ritz).
            strains = np.asarray(self.elements.to_strains @ vectors[:, high])
            values[high], mixtures = np.linalg.eigh(strains.T @ (self.elements.rigidity @ strains))
            vectors[:, high] = vectors[:, high] @ mixtures
        return values, self._displacements(vectors)

    def static_shapes(self, moved: Floats) -> tuple[Floats, Floats]:
        """Returns r_i for these movements of the held degrees of freedom, and the displacements under M·r_i."""
        static, inertial, free = moved, np.zeros(moved.shape), self.free
        if self.elements:
            static[free] = self.balanced(self.elements, inertial, self.elements.to_strains @ moved).movements
        else:
            for _ in range(2):  # the second pass mends the round-off of the first
                static[free] -= self.factor.solve(np.asarray(self.stiffness @ static)[free])
        inertial[free] = self.factor.solve(np.asarray(self.mass @ static)[free])
        return self._displacements(static), self._displacements(inertial)
