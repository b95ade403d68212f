"""The special cases of the total response, and of its bounds."""

from collections.abc import Callable

import numpy as np
import sympy
from sympy import Abs, sqrt, symbols

from mrsdsl.engine.arrays import Real
from mrsdsl.engine.methods import combination, total, transfer
from mrsdsl.symbolic.berrah import equal_correlation
from mrsdsl.symbolic.claims import Claim, Sides, claim
from mrsdsl.symbolic.tracing import Expr, trace

CLAIMS: list[Claim] = []
_SOURCE = "Der Kiureghian and Neuenhofer 1992"
_A1, _A2, _G1, _G2, _MODAL, _C = symbols("a1 a2 Γ1 Γ2 L c", real=True)
_U, _SD = symbols("u Sd", positive=True)


def _traced(
    formula: Callable[[total.Modes, total.Supports], Real], modes: total.Modes, supports: total.Supports
) -> Expr:
    count = len(modes)
    return trace(lambda *terms: formula(total.Modes(*terms[:count]), total.Supports(*terms[count:])), *modes, *supports)


def _parts(static: list[Expr], rho: int) -> tuple[Expr, Expr]:
    """Returns the pseudo-static part and the square of the total, for one mode on two like supports.

    Only the integrals are stated here. A coherency that is the same at every frequency comes out of them, and c is the
    correlation of a support's displacement with the mode's response to that same support.
    """
    between, weights = equal_correlation(2, rho), [_G1 * _SD, _G2 * _SD]
    size = trace(combination.root_quadratic, weights, between)
    weighted = [[_C * sum(r * w for r, w in zip(row, weights, strict=True))] for row in between]
    supports = total.Supports(static, [_U, _U], between, trace(total.cross_correlation, weighted, [size]))
    parts = total.Parts(*_traced(total.assemble, total.Modes([_MODAL], [size], [[1]]), supports))
    return parts.pseudo_static, parts.total**2


def _square(static: Expr, dynamic: Expr) -> Expr:
    return (static * _U) ** 2 + (_MODAL * dynamic * _SD) ** 2 + 2 * _C * static * _U * _MODAL * dynamic * _SD


@claim(
    CLAIMS,
    "Total response, full correlation",
    "A force, whose a_i sum to zero, has no pseudo-static part and is that of uniform motion; then z² for any a_i.",
    _SOURCE,
)
def _full() -> Sides:
    pseudo_static, square = _parts([_A1, -_A1], 1)
    derived = [pseudo_static, sqrt(sympy.factor(square)), _parts([_A1, _A2], 1)[1]]
    return derived, [0, Abs(_MODAL * (_G1 + _G2)) * _SD, _square(_A1 + _A2, _G1 + _G2)]


@claim(CLAIMS, "Total response, zero correlation", "z² is the sum of each support's own.", _SOURCE)
def _zero() -> Sides:
    return _parts([_A1, _A2], 0)[1], _square(_A1, _G1) + _square(_A2, _G2)


@claim(CLAIMS, "Total response, negative correlation", "z² is that of the supports' differences.", _SOURCE)
def _negative() -> Sides:
    return _parts([_A1, _A2], -1)[1], _square(_A1 - _A2, _G1 - _G2)


@claim(
    CLAIMS,
    "Total response, any correlation",
    "For two modes on two supports, z² less the quadratic form of all four terms; and again with no "
    "pseudo-static part.",
    _SOURCE,
)
def _any_correlation() -> Sides:
    correlation = sympy.Matrix(4, 4, lambda i, j: 1 if i == j else sympy.Symbol(f"ρ{min(i, j)}{max(i, j)}", real=True))
    coefficients, sizes = symbols("L1 L2 a1 a2", real=True), symbols("q1 q2 u1 u2", positive=True)
    modes = total.Modes(coefficients[:2], sizes[:2], correlation[:2, :2].tolist())
    supports = total.Supports(coefficients[2:], sizes[2:], correlation[2:, 2:].tolist(), correlation[2:, :2].tolist())
    terms = sympy.Matrix([coefficient * size for coefficient, size in zip(coefficients, sizes, strict=True)])
    whole = terms.dot(correlation * terms)
    dynamic = whole.subs(dict.fromkeys(supports.coefficients, 0))
    left = [
        _traced(lambda *given: total.assemble(*given).total, modes, supports) ** 2 - whole,
        _traced(lambda alone, _: total.assemble(alone, None).total, modes, supports) ** 2 - dynamic,
    ]
    return left, [0] * len(left)


@claim(
    CLAIMS,
    "Total response, with dashpots and a missing mass",
    "For a mode and a support's displacement, velocity and acceleration, z² less the quadratic form of the four terms; "
    "then the square of the dynamic part less that of the three terms other than the displacement.",
    "Our own extension of Der Kiureghian and Neuenhofer 1992",
)
def _ground_rates() -> Sides:
    correlation = sympy.Matrix(4, 4, lambda i, j: 1 if i == j else sympy.Symbol(f"ρ{min(i, j)}{max(i, j)}", real=True))
    coefficients, sizes = symbols("L a b d", real=True), symbols("q u v g", positive=True)

    def parts(values: Real, peaks: Real, rho: Real) -> tuple[Real, Real]:
        q, u, v, g = (slice(at, at + 1) for at in range(4))
        rates = [
            total.GroundRate("V", values[v], peaks[v], rho[v, v], rho[v, q], [], rho[v, u]),
            total.GroundRate("Q", values[g], peaks[g], rho[g, g], rho[g, q], [rho[g, v]], rho[g, u]),
        ]
        supports = total.Supports(values[u], peaks[u], rho[u, u], rho[u, q])
        found = total.assemble(total.Modes(values[q], peaks[q], rho[q, q]), supports, rates=rates)
        return found.total, found.dynamic

    together, dynamic = trace(parts, coefficients, sizes, correlation.tolist())
    terms = sympy.Matrix([coefficient * size for coefficient, size in zip(coefficients, sizes, strict=True)])
    whole = terms.dot(correlation * terms)
    return [together**2 - whole, dynamic**2 - whole.subs(coefficients[1], 0)], [0, 0]


@claim(
    CLAIMS,
    "H1 and H2 are never negative",
    "For the spring force of an oscillator on two supports, each is a sum of squares over a sum of squares.",
    "Sarkar and Manohar 1996, 15 and 16",
)
def _sarkar_manohar() -> Sides:
    omega, natural, damping = symbols("ω ω0 η", positive=True)
    # Twice the left spring's stretch: 2z + u_B - u_A, with z = (s_A + s_B)/2.
    spring = transfer.ModalTransfer(np.array([natural]), np.array([damping]), np.array([[1, 1]]), np.array([-1, 1]))
    # The engine writes i as a float, which nsimplify makes exact.
    by_support = [sympy.nsimplify(h, rational=True) for h in np.add(*spring.parts(np.array([omega])))[0]]
    viscous = (2 * damping * omega * natural) ** 2
    below = omega**4 * ((omega**2 - natural**2) ** 2 + viscous)
    derived = [sympy.factor(sympy.expand(h * sympy.conjugate(h))) for h in by_support]
    return derived, [((2 * omega**2 - natural**2) ** 2 + viscous) / below, (natural**4 + viscous) / below]
