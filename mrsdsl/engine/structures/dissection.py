"""Sparse symmetric elimination by nested dissection, with a dense front for each separator (George 1973).

SciPy has no sparse Cholesky, and its SuperLU takes several times the time and the memory on a large frame.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse
from scipy.sparse import csgraph

from mrsdsl.engine.arrays import Floats, Indices, Sparse
from mrsdsl.errors import InputError

_LEAF = 256  # degrees of freedom
_WIDEST_FRONT = 15_000
# A pivot below this share of its degree of freedom's own stiffness is round-off.
_SINGULAR = 2e-14


class Mechanism(Exception):
    def __init__(self, dof: int) -> None:
        self.dof = dof


@dataclass(frozen=True, eq=False)
class _Front:
    """A front eliminates the rows start:end of the new order, which are coupled to the later ones in `border`."""

    start: int
    end: int
    border: Indices
    children: list[int]


def _halves(graph: Sparse) -> tuple[Indices, list[Indices]]:
    """Returns a separator and the parts that it leaves. It is one level of a breadth-first search from a far vertex."""
    count, pieces = csgraph.connected_components(graph, directed=False)
    if count > 1:
        sizes = np.bincount(pieces)
        is_early = (np.cumsum(sizes) - sizes / 2 < len(pieces) / 2)[pieces]
        return np.zeros(0, dtype=int), [np.flatnonzero(is_early), np.flatnonzero(~is_early)]
    far = csgraph.breadth_first_order(graph, 0, return_predecessors=False)[-1]
    levels = csgraph.dijkstra(graph, indices=far, unweighted=True).astype(int)
    sizes = np.bincount(levels)
    before, after = np.cumsum(sizes) - sizes, len(levels) - np.cumsum(sizes)
    cut = int(np.argmax(before * after / sizes))
    # A vertex of that level with no neighbour beyond it separates nothing.
    separates = (levels == cut) & (graph @ (levels > cut) > 0)
    return np.flatnonzero(separates), [np.flatnonzero((levels <= cut) & ~separates), np.flatnonzero(levels > cut)]


class Dissection:
    """A dissection is an order of elimination for any matrix with this pattern, scaled by `scale` on both sides."""

    def __init__(self, pattern: Sparse, scale: Floats) -> None:
        coupled = pattern.astype(bool)
        graph: Sparse = (coupled + coupled.T).tocsr().astype(np.float64)
        blocks: list[tuple[Indices, list[int]]] = []

        def dissect(vertices: Indices, own: Sparse, depth: int) -> int:
            separator, parts = _halves(own) if len(vertices) > _LEAF and depth < 200 else (vertices, [])
            if not parts or not all(map(len, parts)):
                blocks.append((vertices, []))
            else:
                children = [dissect(vertices[part], own[part][:, part], depth + 1) for part in parts]
                blocks.append((vertices[separator], children))
            return len(blocks) - 1

        dissect(np.arange(len(scale)), graph, 0)
        self.order, self.fronts = np.concatenate([vertices for vertices, _ in blocks]), list[_Front]()
        self.scale, graph, start = scale[self.order], graph[self.order][:, self.order], 0
        for vertices, children in blocks:
            end = start + len(vertices)
            neighbours = np.asarray(graph.indices[graph.indptr[start] : graph.indptr[end]])
            border = np.unique(np.concatenate([neighbours, *(self.fronts[child].border for child in children)]))
            self.fronts.append(_Front(start, end, border[border >= end], children))
            if len(border) > _WIDEST_FRONT:
                raise InputError(
                    "the model is too densely connected to solve here", "Import its modes with modal(...)."
                )
            start = end

    def eliminate(self, matrix: Sparse, reduce: Callable[[_Front, Floats, Floats], Floats]) -> None:
        """Eliminates the fronts in turn. `reduce` gets a front's block A and its coupling B, and returns Bᵀ·A⁻¹·B."""
        scaling = sparse.diags_array(self.scale)
        matrix = sparse.csr_array(scaling @ matrix[self.order][:, self.order] @ scaling)
        matrix.eliminate_zeros()
        left, place = dict[int, Floats](), np.zeros(len(self.order), dtype=int)
        for number, front in enumerate(self.fronts):
            own, size = front.end - front.start, front.end - front.start + len(front.border)
            place[front.start : front.end], place[front.border] = np.arange(own), np.arange(own, size)
            dense, span = np.zeros((size, size)), matrix.indptr[front.start : front.end + 1]
            rows, columns = np.repeat(np.arange(own), np.diff(span)), matrix.indices[span[0] : span[-1]]
            is_new = columns >= front.start
            dense[rows[is_new], place[columns[is_new]]] = matrix.data[span[0] : span[-1]][is_new]
            for child in front.children:
                at = place[self.fronts[child].border]
                dense[np.ix_(at, at)] += left.pop(child)
            left[number] = dense[own:, own:] - (reduce(front, dense[:own, :own], dense[:own, own:]) if own else 0)

    def negative_eigenvalues(self, matrix: Sparse) -> int:
        """Counts the matrix's negative eigenvalues, by Sylvester's law of inertia."""
        counts = []

        def reduce(front: _Front, own: Floats, coupling: Floats) -> Floats:
            lower, failed_at = linalg.lapack.dpotrf(own, lower=True)
            if not failed_at:  # as for most of the small fronts
                half = linalg.solve_triangular(lower, coupling, lower=True, check_finite=False)
                return half.T @ half
            lower, blocks, order = linalg.ldl(own, check_finite=False)
            bands = np.diagonal(blocks), np.diagonal(blocks, 1)
            counts.append(int((linalg.eigvalsh_tridiagonal(*bands) < 0).sum()))
            half = linalg.solve_triangular(lower[order], coupling[order], lower=True, check_finite=False)
            banded = [np.pad(bands[1], (1, 0)), bands[0], np.pad(bands[1], (0, 1))]
            return (
                half.T @ linalg.solve_banded((1, 1), banded, half, check_finite=False) if half.size else half.T @ half
            )

        self.eliminate(matrix, reduce)
        return sum(counts)


class Cholesky:
    """Factorises a positive definite matrix. Otherwise it raises Mechanism, with a degree of freedom that moves."""

    def __init__(self, matrix: Sparse, dissection: Dissection) -> None:
        self.dissection = dissection
        self._steps: list[tuple[slice, Indices, Floats, Floats]] = []
        dissection.eliminate(matrix, self._reduce)

    def _reduce(self, front: _Front, own: Floats, coupling: Floats) -> Floats:
        lower, failed_at = linalg.lapack.dpotrf(own, lower=True)
        if failed_at or np.diagonal(lower).min() ** 2 < _SINGULAR:
            at = failed_at - 1 if failed_at else np.diagonal(lower).argmin()
            raise Mechanism(int(self.dissection.order[front.start + at]))
        half = linalg.solve_triangular(lower, coupling, lower=True, check_finite=False)
        self._steps.append(
            (slice(front.start, front.end), front.border, linalg.lapack.dtrtri(lower, lower=True)[0], half)
        )
        return half.T @ half

    @property
    def entries(self) -> int:
        return sum(inverse.size + half.size for _, _, inverse, half in self._steps)

    def solve(self, loads: Floats) -> Floats:
        order, scale = self.dissection.order, self.dissection.scale
        scale = scale if loads.ndim == 1 else scale[:, None]
        x = loads[order] * scale
        for own, border, inverse, half in self._steps:
            x[own] = part = inverse @ x[own]
            x[border] -= half.T @ part
        for own, border, inverse, half in reversed(self._steps):
            x[own] = inverse.T @ (x[own] - half @ x[border])
        solved = np.empty_like(x)
        solved[order] = x * scale
        return solved
