"""Runs one of the engine's formulas on symbols."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import sympy

from mrsdsl.formula.elements import operands, resolve
from mrsdsl.formula.terms import Solved, Term, as_term

Expr: TypeAlias = Any  # sympy has no type annotations


def _dot(x: list[Expr], y: list[Expr]) -> Expr:
    return sympy.Add(*(a * b for a, b in zip(x, y, strict=True)))


def _larger(a: Expr, b: Expr) -> Expr:
    # max(x, 0) guards a variance against round-off. Exact arithmetic has none, and a negative one shows as imaginary.
    return a if b == 0 else sympy.Max(a, b)


_OPERATIONS: dict[str, Callable[..., Expr]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "negate": operator.neg,
    "abs": sympy.Abs,
    "sign": sympy.sign,
    "sqrt": sympy.sqrt,
    "exp": sympy.exp,
    "ln": sympy.log,
    "sin": sympy.sin,
    "cos": sympy.cos,
    "atan2": sympy.atan2,
    "max": _larger,
    "min": sympy.Min,
    "sum": lambda items: sympy.Add(*items),
    "largest": lambda items: sympy.Max(*items),
    "dot": _dot,
    "quadratic": lambda x, matrix, y: _dot(x, [_dot(row, y) for row in matrix]),
}


def trace(formula: Callable[..., Any], *arguments: Any) -> Any:
    """Runs `formula` on sympy expressions, or on nested lists of them, and returns the same. If the formula returns a
    tuple, this returns a list of its parts.
    """
    symbols: dict[Term, Any] = {}
    for argument in arguments:
        entries = np.array(argument, dtype=object)
        symbols[Solved("", np.ones(entries.shape))] = [sympy.sympify(entry) for entry in entries.flat]

    def convert(term: Term, at: Any) -> Any:
        if np.ndim(at):
            return [convert(term, position) for position in at]
        term, at = resolve(term, int(at))
        if term in symbols:
            return symbols[term][at]
        if term.op == "constant":
            value = complex(term.peek.flat[at])
            return _exact(value.real) + sympy.I * _exact(value.imag)
        if term.op == "slot":  # a part of a long formula
            return convert(vars(term)["formula"], at)
        return _OPERATIONS[term.op](*(convert(*part) for part in operands(term, at)))

    def whole(term: Term) -> Any:
        return convert(term, term.positions)

    result = formula(*symbols)
    return [whole(as_term(part)) for part in result] if isinstance(result, tuple) else whole(as_term(result))


def _exact(value: float) -> Expr:
    halves = 2 * value / math.pi
    return sympy.pi * int(halves) / 2 if halves.is_integer() else sympy.Rational(repr(value))
