"""How a special case is stated and proved."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import sympy

from mrsdsl.symbolic.tracing import Expr

# What the running formulas reduce to, and what that should be.
Sides: TypeAlias = tuple[Expr | list[Expr], Expr | list[Expr]]


@dataclass(frozen=True)
class Proof:
    title: str
    statement: str
    reference: str
    derived: str
    expected: str
    holds: bool


@dataclass(frozen=True)
class Claim:
    """A special case. It holds if the two sides that `derive` returns are equal."""

    title: str
    statement: str
    reference: str
    derive: Callable[[], Sides]

    def prove(self) -> Proof:
        try:
            derived, expected = (side if isinstance(side, list) else [side] for side in self.derive())
            holds = all(_same(a, b) for a, b in zip(derived, expected, strict=True))
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            return Proof(self.title, self.statement, self.reference, f"no result ({error})", "", False)
        shown = expected if holds else derived
        return Proof(self.title, self.statement, self.reference, _text(shown), _text(expected), holds)


def claim(into: list[Claim], title: str, statement: str, reference: str) -> Callable[[Callable[[], Sides]], None]:
    return lambda derive: into.append(Claim(title, statement, reference, derive))


def _same(derived: Expr, expected: Expr) -> bool:
    difference = sympy.sympify(derived - expected)
    if sympy.expand(difference) == 0:
        return True
    # A root of a perfect square comes out only once the square is factorised.
    factored = difference.replace(lambda part: part.is_Pow, lambda part: sympy.factor(part.base) ** part.exp)
    return bool(sympy.simplify(factored) == 0)


def _text(expressions: list[Expr]) -> str:
    joined = ",  ".join(map(str, expressions))
    return joined.replace("**", "^").replace("*", "·").replace("sqrt", "√").replace("Abs", "abs").replace("pi", "π")
