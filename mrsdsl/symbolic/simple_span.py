"""The simple span, whose modes are sines."""

import numpy as np
import sympy
from sympy import Symbol, pi, sqrt, symbols

from mrsdsl.engine.ground import field
from mrsdsl.engine.methods import wang
from mrsdsl.engine.structures import modal_form
from mrsdsl.symbolic.claims import Claim, Sides, claim
from mrsdsl.symbolic.tracing import Expr, trace

CLAIMS: list[Claim] = []
LENGTH, _STIFFNESS, _MASS = symbols("L EI m", positive=True)
_X = Symbol("x", real=True)
_MODE = Symbol("k", integer=True, positive=True)


def _shape(k: Expr) -> Expr:
    """Returns the shape of mode k. Its square integrates to 1, so the modal mass is m."""
    return sqrt(2 / LENGTH) * sympy.sin(k * pi * _X / LENGTH)


def span_participation(k: Expr) -> list[Expr]:
    """Returns Γ_k1 and Γ_k2 as a beam finds them, from the reactions of the mode."""
    shear = _STIFFNESS * _shape(k).diff(_X, 3)
    omega = (k * pi / LENGTH) ** 2 * sqrt(_STIFFNESS / _MASS)
    return trace(modal_form.participation, [shear.subs(_X, 0), -shear.subs(_X, LENGTH)], omega, _MASS)


@claim(
    CLAIMS,
    "Simple span, participation",
    "Γ_k1 and Γ_k2 from the modal reactions, then from the integral of φ_k·r_i.",
    "Berrah 1989, 3.3.2.9 and 3.3.2.10",
)
def _participation() -> Sides:
    integrals = [sympy.integrate(_shape(_MODE) * r, (_X, 0, LENGTH)) for r in (1 - _X / LENGTH, _X / LENGTH)]
    first = sqrt(2 * LENGTH) / (_MODE * pi)
    return [*span_participation(_MODE), *integrals], [first, -((-1) ** _MODE) * first] * 2


@claim(CLAIMS, "Simple span, modal load density", "Φ_kk = Σ_ij Γ_ki·Γ_kj·S_ij.", "Wang 1988, 2-25")
def _modal_load() -> Sides:
    density, omega, velocity = symbols("S ω V", positive=True)
    rho = Symbol("ρ", real=True)
    gamma, arrival = span_participation(_MODE), [0, LENGTH / velocity]

    def cross(i: int, j: int) -> Expr:
        return trace(field.cross_density, density, density, 1 if i == j else rho, omega, arrival[i], arrival[j])

    load = wang.load_density(np.array(gamma), np.array([[cross(i, j) for j in (0, 1)] for i in (0, 1)]))
    ripple = (-1) ** _MODE * rho * sympy.cos(omega * LENGTH / velocity)
    return sympy.expand(load, complex=True), 4 * LENGTH / (_MODE * pi) ** 2 * (1 - ripple) * density
