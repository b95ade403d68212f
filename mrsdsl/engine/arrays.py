"""The types of the arrays that the engine passes around."""

from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from scipy import sparse  # It is slow to import, so the aliases below only name it.

Floats: TypeAlias = NDArray[np.floating]
Complexes: TypeAlias = NDArray[np.complexfloating]
Indices: TypeAlias = NDArray[np.intp]  # positions in another array, or counts
Mask: TypeAlias = NDArray[np.bool_]
Labels: TypeAlias = NDArray[np.str_]
Sparse: TypeAlias = "sparse.csr_array[np.float64]"
SparseColumns: TypeAlias = "sparse.csc_array[np.float64]"  # for a matrix that is read column by column
Matrix: TypeAlias = "Floats | Sparse"

# A float, an array, or a traced term that stands in for one. A function of these is a formula: it keeps to
# operators and plain numpy calls, so that one expression gives the number, the Excel formula and the proof.
Real: TypeAlias = Any


def first_largest(values: Floats) -> int:
    """Returns the position of the largest absolute value, and of the first if several are equal but for round-off.

    Symmetry makes such ties, which round-off would break differently on each machine.
    """
    sizes = np.abs(values).ravel()
    return int(np.argmax(sizes >= (1 - 1e-9) * sizes.max()))
