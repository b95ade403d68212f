"""Turns a formula of single values into the same formula of lists, entry by entry."""

from collections.abc import Container, Mapping

import numpy as np

from mrsdsl.formula.elements import Positions, operands, resolve
from mrsdsl.formula.terms import Step, Term, apply, axis_to_end, stack


def depends_on(term: Term, leaves: Container[Term], known: dict[Term, bool]) -> bool:
    """Tells whether a term is computed from any of these leaves.

    `known` gathers the answers. It does not recurse, because a chain of steps may be long.
    """
    waiting = [term]
    while waiting:
        last = waiting[-1]
        parts = () if last in leaves else (last.formula,) if isinstance(last, Step) else last.args
        if unknown := [part for part in parts if part not in known]:
            waiting += unknown
        else:
            known[waiting.pop()] = last in leaves or any(known[part] for part in parts)
    return known[term]


def substituted(term: Term, leaves: Mapping[Term, Term]) -> Term:
    """Replaces these scalar leaves in a scalar term. The replacements all have one shape, which the result takes."""
    known: dict[Term, bool] = {}
    done: dict[tuple[Term, int], Term] = {}
    shape = next(iter(leaves.values())).shape

    def element(part: Term, at: Positions) -> Term:
        if isinstance(at, np.ndarray) and at.ndim:
            if not depends_on(part, leaves, known):
                return part[np.unravel_index(at, part.shape)]
            items = [element(part, each) for each in np.moveaxis(at, -1, 0)]
            return axis_to_end(stack(spread(item, shape, at.ndim - 1) for item in items))
        key = part, at = resolve(part, int(at))
        if part in leaves:
            return leaves[part]
        if not depends_on(part, leaves, known):
            return part[tuple(map(int, np.unravel_index(at, part.shape)))] if part.ndim else part
        if key not in done:
            if isinstance(part, Step):
                done[key] = Step(part.symbol, element(part.formula, at), part.unit, part.meaning, cites=part.cites)
            else:
                done[key] = apply(part.op, *(element(*each) for each in operands(part, at)))
        return done[key]

    return spread(element(term, 0), shape)


def spread(term: Term, shape: tuple[int, ...], own_axes: int = 0) -> Term:
    """Repeats a term along leading axes of this shape, unless it has them already."""
    return term if term.ndim == len(shape) + own_axes else term[None][np.zeros(shape, dtype=int)]
