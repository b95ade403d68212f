"""The correlations of Yang, Sarkani and Long's sine and cosine integrals under white noise."""

from functools import cache

import sympy
from sympy import I, Rational, exp, oo, sqrt, symbols

from mrsdsl.engine.methods import combination, yang
from mrsdsl.symbolic.claims import Claim, Sides, claim
from mrsdsl.symbolic.tracing import Expr, trace

CLAIMS: list[Claim] = []
_CITES = "Yang, Sarkani and Long 1988"
# Each mode by its rate of decay ξω and its damped frequency, so that no root of 1 - ξ² is needed.
_FIRST, _SECOND = symbols("σi ωDi", positive=True), symbols("σj ωDj", positive=True)
_Mode = tuple[Expr, Expr]


@cache
def _exponential_integral() -> tuple[Expr, Expr, Expr]:
    time, decay = symbols("t σ", positive=True)
    turn = sympy.Symbol("ν", real=True)
    return decay, turn, sympy.integrate(exp(-(decay + I * turn) * time), (time, 0, oo), conds="none")


def _covariance(first: _Mode, first_kind: str, second: _Mode, second_kind: str) -> Expr:
    """∫ h_i·h_j dt over t > 0, for h = exp(-σt) times the sine or the cosine of ω_D·t, written as exponentials."""
    decay, turn, integral = _exponential_integral()
    weights = {"S": {1: 1 / (2 * I), -1: -1 / (2 * I)}, "C": {1: Rational(1, 2), -1: Rational(1, 2)}}
    return sympy.factor(
        sum(
            a * b * integral.subs({decay: first[0] + second[0], turn: -(m * first[1] + n * second[1])})
            for m, a in weights[first_kind].items()
            for n, b in weights[second_kind].items()
        )
    )


def _correlation(kinds: str) -> Expr:
    variances = (_covariance(mode, kind, mode, kind) for mode, kind in zip((_FIRST, _SECOND), kinds, strict=True))
    return _covariance(_FIRST, kinds[0], _SECOND, kinds[1]) / sqrt(sympy.prod(variances))


def _as_computed(kinds: str, *modes: Expr) -> Expr:
    """Traces one of the correlations that `complex_modes` uses. `modes` are ω, ξ and ω_D of each mode in turn."""
    at = ("SS", "SC", "CC").index(kinds)
    return trace(lambda *terms: yang.correlations(yang.Mode(*terms[:3]), yang.Mode(*terms[3:]))[at], *modes)


def _declare(kinds: str, title: str, letter: str) -> None:
    statement = f"ρ({kinds[0]}_i, {kinds[1]}_j) as computed, over the same from the integrals of the impulse responses."

    @claim(CLAIMS, f"Complex modes, {title}", statement, f"{_CITES}, I.3{letter}")
    def derive() -> Sides:
        modes = [(omega := sqrt(decay**2 + damped**2), decay / omega, damped) for decay, damped in (_FIRST, _SECOND)]
        ratio = _as_computed(kinds, *modes[0], *modes[1]) / _correlation(kinds)
        return sympy.factor(
            ratio.replace(lambda part: part.is_Pow, lambda part: sympy.factor(part.base) ** part.exp)
        ), 1


_declare("SS", "sine with sine", "a")
_declare("CC", "cosine with cosine", "b")
_declare("SC", "sine with cosine", "c")


@claim(CLAIMS, "Complex modes, classical damping", "With no cosine terms, z² less that of CQC.", f"{_CITES}, 48")
def _reduces_to_cqc() -> Sides:
    wi, wj, xi, xj, first, second, mixed = symbols("ωi ωj ξi ξj Ri Rj ρ", positive=True)
    rho = _as_computed("SS", wi, xi, wi * sqrt(1 - xi**2), wj, xj, wj * sqrt(1 - xj**2))
    cqc = trace(combination.cqc_coefficient, wj / wi, xi, xj)
    other = [[1, mixed], [mixed, 1]]
    square = trace(yang.peak, [first, second], [0, 0], [[1, rho], [rho, 1]], other, other) ** 2
    difference = square - trace(combination.root_quadratic, [first, second], [[1, cqc], [cqc, 1]]) ** 2
    return sympy.expand(sympy.numer(sympy.together(difference))), 0
