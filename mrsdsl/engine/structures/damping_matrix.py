"""Tells the dashpots in a damping matrix from the part that only stands for modal damping."""

import numpy as np

from mrsdsl.engine.arrays import Floats, Mask, Sparse

PRINTED = 1e-6  # the round-off of an exported damping matrix


def is_rayleigh(damping: Sparse, mass: Sparse, stiffness: Sparse) -> bool:
    """Says whether C is a·M + b·K, entry by entry."""
    rows, columns = (abs(damping) + abs(mass) + abs(stiffness)).nonzero()
    given, *bases = (np.asarray(matrix[rows, columns]).ravel() for matrix in (damping, mass, stiffness))
    basis, is_given = np.column_stack(bases), given != 0
    if not is_given.any():
        return True
    relative = basis[is_given] / given[is_given, None]
    scales = np.abs(relative).max(axis=0).clip(np.finfo(float).tiny)
    factors = np.linalg.lstsq(relative / scales, np.ones(len(relative)))[0] / scales
    # Each column of `relative` is at most 1, so a factor that is round-off beside that is none.
    factors = np.where(np.abs(factors) * scales > PRINTED, factors, 0)
    return bool((np.abs(given - basis @ factors) <= 10 * PRINTED * np.abs(basis) @ np.abs(factors)).all())


def between_points(damping: Sparse, mass: Sparse, translations: Floats, unattached: Mask) -> "Sparse | None":
    """Returns C less its part a·M, if that leaves dashpots alone, and otherwise None.

    Dashpots between points resist no rigid translation, of which `translations` has one in each column. That holds in
    the `unattached` rows; in the others, a dashpot may end at a support that the matrix does not hold.
    """
    forces, inertia = ((matrix @ translations)[unattached] for matrix in (damping, mass))
    sizes = (abs(damping) @ np.abs(translations))[unattached]
    weights = np.divide(1, sizes**2, out=np.zeros(sizes.shape), where=sizes > 0)
    weight = (weights * inertia**2).sum()
    is_balanced = (np.abs(forces) <= PRINTED * sizes).all()
    factor = 0.0 if is_balanced or not weight else float((weights * inertia * forces).sum() / weight)
    if (np.abs(forces - factor * inertia) > 10 * PRINTED * sizes).any():
        return None
    return (damping - factor * mass).tocsr()
