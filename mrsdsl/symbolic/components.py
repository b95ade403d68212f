"""The special cases of the rules for directions."""

import sympy
from sympy import Symbol, sqrt, symbols

from mrsdsl.engine.methods import directions
from mrsdsl.symbolic.claims import Claim, Sides, claim
from mrsdsl.symbolic.tracing import trace

CLAIMS: list[Claim] = []


@claim(
    CLAIMS,
    "CQC3",
    "At ratio 1, z² is that of SRSS; at ratio 0, with F_xy = 0, the larger one.",
    "Menun and Der Kiureghian 1998",
)
def _cqc3() -> Sides:
    fy, excess = symbols("Fy ΔF", positive=True)
    fx, fxy = Symbol("Fx", positive=True), Symbol("Fxy", real=True)
    derived = [trace(directions.cqc3_square, fx, fy, fxy, 1), trace(directions.cqc3_square, fy + excess, fy, 0, 0)]
    return derived, [fx + fy, fy + excess]


@claim(
    CLAIMS,
    "Bernal's percentage",
    "The X at which the percentage rule equals the correlated one, for responses 1 and β: solved, then as computed.",
    "Bernal, equations 24 to 26",
)
def _percentage() -> Sides:
    share, rho, excess = symbols("X ρ e", positive=True)
    beta = Symbol("β", positive=True)
    by_percentage = trace(directions.percent, [beta + excess, beta], share).subs(excess, 1 - beta)
    correlated = sqrt(trace(directions.correlated_square, 1, beta**2, beta, rho))
    [solved] = sympy.solve(by_percentage - correlated, share, check=False)
    return [solved, trace(directions.equivalent_percent, rho, beta)], [
        (sqrt(1 + beta**2 + 2 * beta * rho) - 1) / beta
    ] * 2
