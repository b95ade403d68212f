"""Coherency models. Each is the modulus alone: the delay comes from the motion's velocity."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated

from mrsdsl.engine.ground import coherency as models
from mrsdsl.engine.ground.formulas import FormulaCoherency
from mrsdsl.errors import InputError
from mrsdsl.ground.user_models import Model
from mrsdsl.signatures.declaration import builtin
from mrsdsl.signatures.parameters import Number, Of, Words
from mrsdsl.state import journal
from mrsdsl.values.kinds import Function, Thing, Value


@dataclass(eq=False)
class Coherency(Thing):
    kind = "coherency"
    model: Callable[[float | None], models.Coherency]  # given the motion's velocity
    summary: str
    needs_distances: bool = True


class CoherencyArgument(Of):
    """Accepts a coherency, or a function that serves as one."""

    def convert(self, value: Value, spelling: str, name: str = "") -> Coherency:
        if not isinstance(value, Function):
            return super().convert(value, spelling)
        model = Model(value, "coherency", ["distance"])
        model.fix()
        formula = FormulaCoherency(value.name, lambda distance, omega: model.values(omega, distance=distance))
        return Coherency(lambda _: formula, f"the function {value.name}")


@builtin("coherency", bare=True)
def full() -> Coherency:
    """Every support has the same motion, apart from any delay."""
    return Coherency(lambda _: models.Full(), "full, 1 between all supports", needs_distances=False)


@builtin("coherency", bare=True)
def independent() -> Coherency:
    """The supports' motions are uncorrelated."""
    return Coherency(lambda _: models.Independent(), "independent, 0 between all supports", needs_distances=False)


@builtin("coherency", bare=True)
def opposite() -> Coherency:
    """Each support of the structure moves against the next, in the order declared: (-1)^(i-j)."""
    return Coherency(lambda _: models.Opposite(), "opposite, (-1)^(i-j) in declared order", needs_distances=False)


@builtin("coherency")
def constant(r: Annotated[float, Number("", "The correlation of every pair", within=(-1, 1))]) -> Coherency:
    """One correlation for every pair of supports at every frequency. With n supports it cannot be below -1/(n - 1)."""
    return Coherency(lambda _: models.Constant(r), f"{r:g} between all supports", needs_distances=False)


_Alpha = Annotated[float, Number("", "How fast coherency is lost", within=(0, math.inf))]


@builtin("coherency", cites="Loh and Yeh 1988; Berrah 1989")
def loh_yeh(
    alpha: _Alpha,
    velocity: Annotated[float | None, Number("m/s", "V; the motion's, if left out", positive=True)] = None,
) -> Coherency:
    """The coherency is exp(-α·ω·d/(2πV)). Berrah uses α = 0.125."""

    def model(of_motion: float | None) -> models.Coherency:
        speed = velocity or of_motion
        if speed is None:
            cure = "Add velocity = ... to the motion; or to loh_yeh, for a loss of coherency with no delay."
            raise InputError("loh_yeh needs a wave velocity", cure, argument="coherency")
        if velocity is None:
            journal.used_default(f"loh_yeh takes the velocity of {journal.current().label}, {speed:g} m/s")
        return models.LohYeh(alpha, speed)

    return Coherency(
        model, f"Loh-Yeh, exp(-α·ω·d/(2πV)), α = {alpha:g}" + (f", V = {velocity:g} m/s" if velocity else "")
    )


_SMART = models.HarichandranVanmarcke()


@builtin("coherency", cites="Harichandran and Vanmarcke 1986")
def harichandran_vanmarcke(
    A: Annotated[float, Number("", "Weight of the fast decay", within=(0, 1))] = _SMART.a,
    alpha: Annotated[float, Number("", "Ratio of the two decay lengths", positive=True)] = _SMART.alpha,
    k: Annotated[float, Number("m", "Scale of fluctuation at zero frequency", positive=True)] = _SMART.k,
    f0: Annotated[float, Number("Hz", "Corner frequency of that scale", positive=True)] = _SMART.f0,
    b: Annotated[float, Number("", "Exponent of its fall", positive=True)] = _SMART.b,
) -> Coherency:
    """The coherency is A·exp(-c/α) + (1 - A)·exp(-c), with c = 2d(1 - A + αA)/θ and θ = k/√(1 + (f/f0)^b).

    The defaults are the fit to event 20 of the SMART-1 array.
    """
    summary = f"Harichandran-Vanmarcke, A = {A:g}, α = {alpha:g}, k = {k:g} m, f0 = {f0:g} Hz, b = {b:g}"
    return Coherency(lambda _: models.HarichandranVanmarcke(A, alpha, k, f0, b), summary)


@builtin("coherency", cites="Luco and Wong 1986")
def luco_wong(
    alpha: _Alpha, shear_velocity: Annotated[float, Number("m/s", "Shear-wave velocity of the soil", positive=True)]
) -> Coherency:
    """The coherency is exp(-(α·ω·d/vs)²)."""
    summary = f"Luco-Wong, exp(-(α·ω·d/vs)²), α = {alpha:g}, vs = {shear_velocity:g} m/s"
    return Coherency(lambda _: models.LucoWong(alpha, shear_velocity), summary)


@builtin("coherency", cites="Abrahamson 2007, EPRI 1015110")
def abrahamson(
    ground: Annotated[str, Words("The ground", ("hard rock", "soil"))],
    component: Annotated[str, Words("Component of the motion", ("horizontal", "vertical"))],
) -> Coherency:
    """The empirical plane-wave coherency for supports close together. It refuses any that are over 150 m apart."""
    model = models.Abrahamson(ground == "hard rock", component == "vertical")
    return Coherency(lambda _: model, f"Abrahamson 2007, {ground}, {component}")
