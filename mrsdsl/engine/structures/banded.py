"""Solving by a band. For a long or a tall structure it holds less than a dissection, so one load is solved sooner."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse import csgraph

from mrsdsl.engine.arrays import Floats, Sparse


def band_solver(stiffness: Sparse, most_entries: int) -> Callable[[Floats], Floats] | None:
    """Returns a solver, or None if the band would hold more than `most_entries` or cannot be factorised."""
    matrix = sparse.csr_array(stiffness, copy=True)
    matrix.eliminate_zeros()
    orders = csgraph.reverse_cuthill_mckee(matrix), np.arange(matrix.shape[0])
    triangles = [(sparse.tril(matrix[order][:, order]), order) for order in orders]
    lower, order = min(triangles, key=lambda each: (each[0].row - each[0].col).max())
    width = int((lower.row - lower.col).max()) + 1
    if width * len(order) > most_entries:
        return None
    band = np.zeros((width, len(order)), order="F")
    band[lower.row - lower.col, lower.col] = lower.data
    factor, failed_at = lapack.dpbtrf(band, lower=True, overwrite_ab=True)
    back = np.argsort(order)
    return None if failed_at else lambda load: lapack.dpbtrs(factor, load[order], lower=True)[0][back]
