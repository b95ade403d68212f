"""Parses the formulas that a report's workbook can hold."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from mrsdsl.report.xlsx.addresses import Area
from mrsdsl.review.workbook.sheets import Held, area_at

_TOKEN = re.compile(
    r"""\s*(?:
        (?P<text>"(?:[^"]|"")*")
      | (?P<range>(?:(?:'[^']+'|[\w.]+)!)?\$?[A-Z]{1,3}\$?\d+(?::\$?[A-Z]{1,3}\$?\d+)?(?![\w.(]))
      | (?P<number>(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?)
      | (?P<word>[\w.]+)
      | (?P<sign><>|<=|>=|\S)
    )""",
    re.VERBOSE | re.IGNORECASE,
)
_BINDING = {"=": 1, "<>": 1, "<": 1, "<=": 1, ">": 1, ">=": 1, "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5}
_OF_A_SIGN = 6  # Excel binds a sign tighter than ^


class Foreign(Exception):
    """The formula is not of a kind that any release writes."""


class Call(NamedTuple):
    """A function or an operator, with its operands."""

    name: str
    operands: tuple[Formula, ...]


Formula = Held | Area | Call


class _Parser:
    def __init__(self, text: str, sheet: str, named: Callable[[str], Area | None]) -> None:
        self.tokens = [
            ("end", ""),
            *reversed([(m.lastgroup or "", m[m.lastindex or 0]) for m in _TOKEN.finditer(text)]),
        ]
        self.sheet, self.named = sheet, named
        self.areas: list[Area] = []

    def takes(self, sign: str) -> bool:
        if found := self.tokens[-1] == ("sign", sign):
            self.tokens.pop()
        return found

    def expression(self, binding: int = 0) -> Formula:
        left = self._operand()
        while _BINDING.get(self.tokens[-1][1], 0) > binding:
            sign = self.tokens.pop()[1]
            left = Call(sign, (left, self.expression(_BINDING[sign])))
        return left

    def _closed(self, inside: Formula) -> Formula:
        if not self.takes(")"):
            raise Foreign
        return inside

    def _operand(self) -> Formula:
        kind, token = self.tokens.pop()
        if kind == "number":
            return float(token)
        if kind == "text":
            return token[1:-1].replace('""', '"')
        if token in ("-", "+"):
            return Call(token, (0.0, self.expression(_OF_A_SIGN)))
        if token == "(":
            return self._closed(self.expression())
        if kind == "word" and self.takes("("):
            operands = [] if self.tokens[-1] == ("sign", ")") else [self.expression()]
            while self.takes(","):
                operands.append(self.expression())
            return self._closed(Call(token.upper().removeprefix("_XLFN."), tuple(operands)))
        if kind == "word" and token.upper() in ("TRUE", "FALSE"):
            return token.upper() == "TRUE"
        area = area_at(token, self.sheet) if kind == "range" else self.named(token) if kind == "word" else None
        if area is None:
            raise Foreign
        self.areas.append(area)
        return area


def parse(text: str, sheet: str, named: Callable[[str], Area | None]) -> tuple[Formula, list[Area]]:
    """Returns the formula of a cell on this sheet, and the cells that it uses. `named` looks up a defined name."""
    parser = _Parser(text.removeprefix("="), sheet, named)
    try:
        formula = parser.expression()
    except RecursionError:
        raise Foreign from None
    if len(parser.tokens) > 1:
        raise Foreign
    return formula, parser.areas
