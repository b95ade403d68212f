"""A step's formula in Excel's language, with only functions that need no array entry in Excel 2016.

A cell holds its value in its slot's own unit. A formula converts through the defined names of the unit factors, and
leaves them out where they cancel.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from mrsdsl.formula.elements import operands, resolve, through_views
from mrsdsl.formula.operations import COMPARISONS, REDUCTIONS
from mrsdsl.formula.terms import Slot, Step, Term
from mrsdsl.report.xlsx.pieces import ATOM, SUM, Piece, address, call, infix, number, quoted
from mrsdsl.report.xlsx.placement import Placement
from mrsdsl.units import Unit

UNDEFINED_TEXT = "undefined"
_LONGEST_FORMULA = 8192
_MOST_ARGUMENTS = 250
_SIGNS = {"==": "=", "!=": "<>"}
_ON_RANGES = ("+", "-", "*", "/", "^", "negate", "abs")
_OF_A_LIST = {"sum": "SUM", "largest": "MAX", "smallest": "MIN", "all": "AND", "any": "OR"}


class FormulaTooLong(Exception):
    pass


def stored_value(slot: Slot, at: int) -> float | bool | str:
    """What the element's cell holds."""
    value = slot.value.flat[at]
    if slot.is_text:
        return str(value)
    if math.isnan(value):
        return UNDEFINED_TEXT
    return bool(value) if slot.is_truth else float(value) / slot.unit.factor


def reference(slot: Slot, at: int, placement: Placement, sheet: str) -> str:
    place = placement.find(slot, at)
    return placement.names.get(slot) or address(place, place, sheet)


def excel_formula(step: Step, at: int, placement: Placement, sheet: str) -> str:
    writer = _Writer(placement, sheet)
    text = writer.converted(writer.element(step.formula, at), step.unit).text
    if stored_value(step, at) == UNDEFINED_TEXT:
        text = f'IFERROR({text},"{UNDEFINED_TEXT}")'
    if len(text) >= _LONGEST_FORMULA:
        raise FormulaTooLong
    return f"={text}"


class _Vector(NamedTuple):
    piece: Piece
    is_row: bool | None  # None for a single cell
    is_bare: bool  # a plain range, with no arithmetic on it


class _Writer:
    def __init__(self, placement: Placement, sheet: str) -> None:
        self.placement = placement
        self.sheet = sheet

    def converted(self, piece: Piece, unit: Unit | None = None) -> Piece:
        """In `unit`, or in SI."""
        if piece.is_zero or _factor(piece.unit) == _factor(unit):
            return piece._replace(unit=unit)
        for sign, by in (("*", piece.unit), ("/", unit)):
            if by and by.factor != 1:
                piece = infix(piece, sign, Piece(self.placement.unit_names[by.label]))
        return piece._replace(unit=unit)

    def alike(self, pieces: Sequence[Piece]) -> list[Piece]:
        """In one unit: their own if they share it."""
        units = [piece.unit for piece in pieces if not piece.is_zero]
        shared = units[0] if len({_factor(unit) for unit in units}) == 1 else None
        return [self.converted(piece, shared) for piece in pieces]

    def element(self, term: Term, at: int) -> Piece:
        term, at = resolve(term, int(at))
        if isinstance(term, Slot):
            text = reference(term, at, self.placement, self.sheet)
            if not term.is_text and math.isnan(term.value.flat[at]):
                text = f"VALUE({text})"  # MAX and comparisons would pass over its text
            return Piece(text, unit=term.unit)
        if term.op == "constant":
            value = term.value.flat[at].item()
            return (
                quoted(value) if term.is_text else Piece(str(bool(value)).upper()) if term.is_truth else number(value)
            )
        parts = operands(term, at)
        if term.op in REDUCTIONS:
            return self._reduction(term.op, parts)
        return self._operation(term, [self.element(part, int(place)) for part, place in parts])

    def _operation(self, term: Term, pieces: list[Piece]) -> Piece:
        op, first = term.op, pieces[0]
        if op in ("==", "!=") and term.args[0].is_text:
            return call("EXACT", *pieces) if op == "==" else call("NOT", call("EXACT", *pieces))
        if op in ("+", "-") or op in COMPARISONS:
            left, right = self.alike(pieces)
            return infix(left, _SIGNS.get(op, op), right, None if op in COMPARISONS else left.unit)
        if op in ("*", "/"):
            return self._product(op, *pieces)
        if op in ("max", "min", "abs"):
            same = self.alike(pieces)
            return call(op.upper(), *same, unit=same[0].unit)
        if op == "negate":
            return Piece(f"-{first.within(ATOM)}", SUM, first.unit)
        if op == "if":
            branches = self.alike(pieces[1:])
            return call("IF", first, *branches, unit=branches[0].unit)
        plain = [self.converted(piece) for piece in pieces]
        if op == "^":
            return infix(plain[0], "^", plain[1])
        if op in ("floor", "ceil"):
            # Rounded first, as the term is: 1.1*10 must not go up to 12.
            sign = "-" if op == "ceil" else ""
            return Piece(f"{sign}INT({sign}ROUND({plain[0].text},12))", SUM)
        return call(op.upper(), *(reversed(plain) if op == "atan2" else plain))

    def _product(self, op: str, left: Piece, right: Piece) -> Piece:
        if op == "/" and _factor(left.unit) == _factor(right.unit):
            return infix(left, op, right)
        if op == "*" and _factor(left.unit) == 1:
            return infix(left, op, right, right.unit)
        return infix(left, op, self.converted(right), left.unit)

    def _vector(self, term: Term, at: Any) -> _Vector | None:
        """These elements as arithmetic on ranges that lie the same way, if they can be."""
        if not term.is_text and np.isnan(term.value.ravel()[at]).any():
            return None
        if (found := self.placement.range_of(term, at)) is not None:
            is_row = None if at.size == 1 else found.first.row == found.last.row
            return _Vector(Piece(address(found.first, found.last, self.sheet), unit=found.unit), is_row, True)
        term, at = through_views(term, at)
        if term.op not in _ON_RANGES or at.ndim > 1 or at.size == 1:
            return None
        pieces, ways = [], set()
        for operand, where in operands(term, at):
            where = np.broadcast_to(where, at.shape)
            if not np.ptp(where):
                pieces.append(self.element(operand, where[0]))
            elif vector := self._vector(operand, where):
                pieces.append(vector.piece)
                ways.add(vector.is_row)
            else:
                return None
        return _Vector(self._operation(term, pieces), ways.pop(), False) if len(ways) == 1 else None

    def _each(self, term: Term, at: Any) -> list[Piece]:
        if at.size > _LONGEST_FORMULA // 2:
            raise FormulaTooLong
        return self.alike([self.element(term, position) for position in at])

    def _reduction(self, op: str, parts: list[tuple[Term, Any]]) -> Piece:
        if op in ("dot", "quadratic"):
            return self._by_ranges(parts) or self._written_out(parts)
        vector = self._vector(*parts[-1])
        if vector and op == "sum" and not vector.is_bare:
            return call("SUMPRODUCT", vector.piece, unit=vector.piece.unit)
        is_range = vector is not None and vector.is_bare
        items = [vector.piece] if vector and is_range else self._each(*parts[-1])
        if op in _OF_A_LIST:
            return _of_many(_OF_A_LIST[op], items)
        if op == "argmax":
            largest = _of_many("MAX", items)
            if is_range:
                return call("MATCH", largest, items[0], number(0))
            tests = list(enumerate((infix(item, "=", largest) for item in items), 1))
            return reduce(
                lambda rest, test: call("IF", test[1], number(test[0]), rest), reversed(tests), number(math.nan)
            )
        key = self.element(*parts[0])
        if op == "pick":
            return call("INDEX", items[0], key, unit=items[0].unit) if is_range else _chosen(key, items)
        key = self.converted(key, items[0].unit)
        if is_range:
            return call("MATCH", key, items[0], number(1))
        passed = [call("IF", infix(item, "<=", key), number(1), number(0)) for item in items]
        return call("IF", infix(key, "<", items[0]), number(math.nan), _of_many("SUM", passed))

    def _by_ranges(self, parts: list[tuple[Term, Any]]) -> Piece | None:
        found = [self._vector(*part) for part in parts]
        vectors = [vector for vector in found if vector]
        if len(vectors) < len(found) or vectors[0].is_row is None:
            return None
        first, *matrix, last = vectors
        if not matrix and first.is_row != last.is_row:
            row, column = (first, last) if first.is_row else (last, first)
            product = call("SUMPRODUCT", call("MMULT", row.piece, column.piece))
        elif not matrix:
            product = call("SUMPRODUCT", first.piece, last.piece)
        elif first.is_row and last.is_row:
            product = call("SUMPRODUCT", call("MMULT", first.piece, matrix[0].piece), last.piece)
        elif first.is_row:
            product = call("SUMPRODUCT", call("MMULT", call("MMULT", first.piece, matrix[0].piece), last.piece))
        elif not last.is_row:
            product = call("SUMPRODUCT", first.piece, call("MMULT", matrix[0].piece, last.piece))
        else:
            product = call("SUMPRODUCT", matrix[0].piece, call("MMULT", first.piece, last.piece))
        for vector in vectors:
            product = self.converted(product._replace(unit=vector.piece.unit))
        return product

    def _written_out(self, parts: list[tuple[Term, Any]]) -> Piece:
        first, last = self._each(*parts[0]), self._each(*parts[-1])
        if len(parts) == 3:
            matrix, rows = parts[1]
            last = [self._reduction("dot", [(matrix, row), parts[-1]]) for row in rows]
        products = self.alike([self._product("*", *pair) for pair in zip(first, last, strict=True)])
        return reduce(lambda total, product: infix(total, "+", product, product.unit), products)


def _factor(unit: Unit | None) -> float:
    return unit.factor if unit else 1.0


def _of_many(function: str, items: Sequence[Piece]) -> Piece:
    if len(items) > _MOST_ARGUMENTS:
        items = [_of_many(function, items[at : at + _MOST_ARGUMENTS]) for at in range(0, len(items), _MOST_ARGUMENTS)]
    return call(function, *items, unit=items[0].unit)


def _chosen(position: Piece, items: Sequence[Piece]) -> Piece:
    if len(items) > _MOST_ARGUMENTS:
        raise FormulaTooLong
    return call("CHOOSE", position, *items, unit=items[0].unit)
