"""The order in which the supports of a bridge follow each other. The methods are our own.

`apart` holds the distances between the supports in plan. Each function returns None if it finds no clear order.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from mrsdsl.engine.arrays import Floats, Indices

_IN_LINE = 1.002  # the length along the supports, over the distance between the ends
_STEP_BACK = 0.15  # of the longest span: it lets the columns of one pier come in either order
_DETOUR = 0.25  # of the run along the deck
_CLEAR_GAP, _CLEAR_GAP_AS_DECLARED = 0.5, 0.05  # of a span


class Links(NamedTuple):
    """How the parts of a structure are joined, as a graph."""

    ends: Indices  # (links, 2): nodes
    lengths: Floats  # in plan; or all 1, if they are not known
    of_supports: Sequence[Indices]  # the nodes at each support


def spans(order: Indices, apart: Floats) -> Floats:
    return apart[order[:-1], order[1:]]


def _from_an_end(apart: Floats) -> Indices:
    return np.argsort(apart[apart.max(axis=1).argmax()], kind="stable")


def in_line(apart: Floats) -> Indices | None:
    order = _from_an_end(apart)
    return order if spans(order, apart).sum() <= _IN_LINE * apart.max() else None


def by_links(links: Links, apart: Floats) -> Indices | None:
    """Finds a deck that the supports join one after another.

    The links cannot tell an abutment from the pier beside it, so of those two the end is the one that gives the
    shorter way in plan.
    """
    ways = _ways(links)
    if not np.isfinite(ways).all():
        return None
    near = _furthest_fork(ways, 0)
    pairs = product(near, _furthest_fork(ways, near[0]))
    found = [order for first, last in pairs if first != last and (order := _along(ways, first, last)) is not None]
    return min(found, key=lambda order: spans(order, apart).sum(), default=None)


def _ways(links: Links) -> Floats:
    """Returns the length of the shortest way through the structure between each two supports."""
    from scipy.sparse import csgraph, csr_array  # It is slow to import.

    size = 1 + max(links.ends.max(), *(nodes.max() for nodes in links.of_supports))
    node, own = np.arange(size), np.array([nodes[0] for nodes in links.of_supports])
    for nodes in links.of_supports:
        node[nodes] = nodes[0]
    # A sparse matrix would add up the lengths of parallel links, and would take a length of zero for no link.
    shortest_first = np.argsort(links.lengths, kind="stable")
    ends, kept = np.unique(np.sort(node[links.ends[shortest_first]]), axis=0, return_index=True)
    lengths = links.lengths[shortest_first[kept]] + 1e-12
    graph = csr_array((lengths, tuple(ends.T.astype(np.int32))), shape=(size, size))
    return np.array([csgraph.dijkstra(graph, directed=False, indices=start)[own] for start in own])


def _furthest_fork(ways: Floats, start: int) -> tuple[int, int]:
    """Returns the two supports whose ways from `start` part last. They lie at an end, however tall the piers are."""
    shared = ways[start, :, None] + ways[start] - ways
    np.fill_diagonal(shared, -np.inf)
    shared[start] = shared[:, start] = -np.inf
    first, second = divmod(int(shared.argmax()), len(ways))
    return first, second


def _along(ways: Floats, first: int, last: int) -> Indices | None:
    """Orders the supports by where they join the way from `first` to `last`, if each joins at a place of its own."""
    place = (ways[first] - ways[last]) / 2
    aside = (ways[first] + ways[last] - ways[first, last]) / 2
    order = np.argsort(place, kind="stable")
    runs = np.diff(place[order])
    detours = spans(order, ways) - aside[order[:-1]] - aside[order[1:]] - runs
    is_chain = runs.min() > 1e-6 * runs.max() and (np.abs(detours) <= _DETOUR * runs).all()
    return order if is_chain else None


def without_turning_back(apart: Floats) -> Indices | None:
    """Orders the supports by distance from an end, if each then lies further from all before it than the last did."""
    order = _from_an_end(apart)
    later = np.triu(apart[np.ix_(order, order)])
    steps_back = max(-np.diff(later, axis=1).min(), np.diff(later, axis=0).max())
    return order if steps_back <= _STEP_BACK * spans(order, apart).max() else None


def by_nearness(apart: Floats) -> Indices | None:
    """Grows a chain by the support nearest to either end, and keeps it if no other two supports could be a span."""
    chain, left = [0], list(range(1, len(apart)))
    while left:
        end, nearest = divmod(int(apart[np.ix_([chain[0], chain[-1]], left)].argmin()), len(left))
        chain.insert(len(chain) if end else 0, left.pop(nearest))
    order = np.array(chain)
    lengths = spans(order, apart)
    margin = _CLEAR_GAP_AS_DECLARED if (np.abs(np.diff(order)) == 1).all() else _CLEAR_GAP
    for at in range(len(order) - 2):
        longest, shortest = (each.accumulate(lengths[at:])[1:] for each in (np.maximum, np.minimum))
        if (apart[order[at], order[at + 2 :]] < longest + margin * shortest).any():
            return None
    return order
