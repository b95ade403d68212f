"""Reduces sparse matrices over all degrees of freedom, held ones included, to the modal form."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import linalg
from threadpoolctl import threadpool_limits

from mrsdsl.engine.arrays import Floats, Indices, Mask, Sparse, SparseColumns
from mrsdsl.engine.structures import eigen
from mrsdsl.engine.structures.discrete import Discrete, scaled_to_one
from mrsdsl.engine.structures.dissection import Mechanism
from mrsdsl.errors import InputError

MOST_DOFS = 300_000
_MOST_SHAPE_VALUES = 1e8
_REPEATED = 1e-6
_ROUND_OFF = 1e-13


@dataclass(frozen=True, eq=False)
class Solution:
    discrete: Discrete
    free: Indices  # the degrees of freedom that are not held
    splits_repeated: bool  # the first mode left out has the frequency of the last one kept

    def masses(self, columns: list[int]) -> tuple[float, float]:
        """Returns the mass that moves with these supports, and the part of it that all the modes would hold."""
        mass, moved = self.discrete.mass, self.discrete.static[:, columns].sum(axis=1)
        load, heavy = mass @ moved, self.free[mass.diagonal()[self.free] > 0]
        own = mass[heavy][:, heavy]
        spread, _ = linalg.cg(own, load[heavy], rtol=1e-8, maxiter=500, M=sparse.diags_array(1 / own.diagonal()))
        return float(moved @ load), float(spread @ load[heavy])


def solve(
    stiffness: Sparse, mass: Sparse, held: Mask, driven: SparseColumns, count: int, translations: Indices
) -> Solution:
    """Solves for the lowest modes and the static shapes, or raises Mechanism.

    `driven` (N, n) has a 1 at the held degrees of freedom (DOFs) that each support motion moves.

    A DOF with neither stiffness nor mass, such as the rotation of a pinned joint, is held.
    """
    # NumPy and SciPy each bring a BLAS, and between many small calls their idle threads fight for the cores.
    with threadpool_limits(1):
        return _solve(stiffness, mass, held, driven, count, translations)


def _solve(
    stiffness: Sparse, mass: Sparse, held: Mask, driven: SparseColumns, count: int, translations: Indices
) -> Solution:
    is_free = ~held & ((stiffness.diagonal() != 0) | (mass.diagonal() != 0))
    free, size = np.flatnonzero(is_free), len(held)
    if size * (count + driven.shape[1]) > _MOST_SHAPE_VALUES:
        cause = f"{count} modes of {size:,} degrees of freedom are too many to hold"
        raise InputError(cause, "Keep fewer.", argument="modes")
    own, inertia = stiffness[free][:, free], mass[free][:, free]
    if not inertia.diagonal().any():
        raise InputError("no free part of the structure has mass", "Give the members or the nodes a mass.")
    try:
        factor = eigen.factorised(own, inertia)
    except Mechanism as mechanism:
        raise Mechanism(int(free[mechanism.dof])) from None
    values, vectors = eigen.lowest_modes(own, inertia, factor, count)
    if len(values) < count:
        cause = f"cannot keep {count} modes: the structure's masses give it only {len(values)}"
        raise InputError(cause, f"Keep {len(values)} or fewer.", argument="modes")
    static, inertial, shapes = driven.toarray(order="C"), np.zeros(driven.shape), np.zeros((size, count))
    for _ in range(2):  # the second pass mends the round-off of the first
        static[free] -= factor.solve(np.asarray(stiffness @ static)[free])
    inertial[free], shapes[free] = factor.solve(np.asarray(mass @ static)[free]), vectors[:, :count]
    # A mode that only twists has no translation to be scaled by.
    moves = np.abs(shapes[translations]).max(axis=0) > 1e-6 * np.abs(shapes).max(axis=0)
    shapes[:, moves], shapes[:, ~moves] = (
        scaled_to_one(shapes[:, moves], translations),
        scaled_to_one(shapes[:, ~moves]),
    )
    discrete = Discrete(stiffness, mass, np.sqrt(values[:count]), shapes, static, inertial, 0.0, _ROUND_OFF)
    return Solution(discrete, free, len(values) > count and values[count] < values[count - 1] * (1 + _REPEATED))


def with_supports(matrix: Sparse, coupling: Floats, among: Floats) -> Sparse:
    """Returns the matrix with a further row and column for each support motion."""
    return sparse.block_array(
        [[matrix, sparse.csr_array(coupling)], [sparse.csr_array(coupling.T), sparse.csr_array(among)]]
    ).tocsr()
