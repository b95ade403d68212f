"""The cross-sections of a frame's members."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Annotated, Any

from mrsdsl.errors import InputError
from mrsdsl.formula.terms import PI, Step, Term, as_term
from mrsdsl.signatures.declaration import builtin
from mrsdsl.signatures.parameters import Number
from mrsdsl.state import journal
from mrsdsl.units import unit
from mrsdsl.values.kinds import Quantity, Thing, figure


@dataclass(eq=False)
class CrossSection(Thing):
    """`terms` are in the order of the engine's Properties."""

    kind = "section"
    terms: tuple[Term, ...]

    def values(self) -> list[float]:
        return [float(term.value) for term in self.terms]

    @figure
    def mass(self) -> Quantity:
        """The mass per length."""
        return Quantity(self.terms[4], unit("kg/m"))


@dataclass(eq=False)
class Pipe(CrossSection):
    area: Step
    second_moment: Step
    modulus: Step

    @figure
    def A(self) -> Quantity:
        """The area of the wall."""
        return Quantity.of(self.area)

    @figure
    def I(self) -> Quantity:  # noqa: E743 - the usual symbol
        """The second moment of area."""
        return Quantity.of(self.second_moment)

    @figure
    def Z(self) -> Quantity:
        """The elastic section modulus."""
        return Quantity.of(self.modulus)


def _positive(label: str, help: str) -> Number:
    return Number(label, help, positive=True, live=True)


def _not_negative(label: str, help: str) -> Number:
    return Number(label, help, within=(0, math.inf), live=True)


_Modulus = Annotated[Term, _positive("GPa", "Young's modulus")]
_ZERO = as_term(0.0)
# The properties of a beam's section, for its arguments and for the columns of a table alike.
BEAM = {
    "E": _positive("GPa", "Young's modulus"),
    "G": _positive("GPa", "Shear modulus"),
    "A": _positive("m^2", "Area"),
    "Iy": _positive("m^4", "Second moment about the member's y, which is level: for vertical bending"),
    "Iz": _positive("m^4", "Second moment about its z"),
    "J": _positive("m^4", "Torsion constant"),
    "mass": _not_negative("t/m", "Mass per length"),
    "polar": _not_negative("t*m", "Moment of inertia about the axis, per length; mass·(Iy + Iz)/A if left out"),
}


@builtin("section")
def section(
    *,
    E: Annotated[Term, BEAM["E"]],
    G: Annotated[Term, BEAM["G"]],
    A: Annotated[Term, BEAM["A"]],
    Iy: Annotated[Term, BEAM["Iy"]],
    Iz: Annotated[Term, BEAM["Iz"]],
    J: Annotated[Term, BEAM["J"]],
    mass: Annotated[Term, BEAM["mass"]],
    polar: Annotated[Term | None, BEAM["polar"]] = None,
) -> CrossSection:
    """The section of a beam or a column. Shear deformation is left out."""
    if polar is None:
        journal.used_default(f"{journal.current().label}.polar = mass·(Iy + Iz)/A")
    return CrossSection((E * A, G * J, E * Iy, E * Iz, mass, mass * (Iy + Iz) / A if polar is None else polar, _ZERO))


@builtin("section")
def pipe_section(
    *,
    diameter: Annotated[Term, _positive("mm", "Outside diameter")],
    thickness: Annotated[Term, _positive("mm", "Of the wall")],
    E: _Modulus,
    density: Annotated[Term, _not_negative("kg/m^3", "Of the wall")],
    contents: Annotated[Any, _not_negative("kg/m^3", "Density of what fills it")] = 0.0,
    added_mass: Annotated[Any, _not_negative("kg/m", "Insulation and the like")] = 0.0,
    poisson: Annotated[Any, Number("", "Poisson's ratio", within=(0, 0.5), live=True)] = 0.3,
) -> Pipe:
    """A straight pipe. The extra flexibility of an elbow is not modelled."""
    if 2 * thickness.peek > diameter.peek:
        raise InputError("the wall is thicker than the radius", "Check both, and their units.", argument="thickness")
    name, bore = journal.current().label, diameter - 2 * thickness
    area = Step(f"{name}.A", PI * (diameter**2 - bore**2) / 4, unit("mm^2"), "Area of the wall")
    second = Step(f"{name}.I", PI * (diameter**4 - bore**4) / 64, unit("mm^4"), "Second moment of area")
    modulus = Step(f"{name}.Z", 2 * second / diameter, unit("mm^3"), "Section modulus")
    mass = density * area + contents * PI * bore**2 / 4 + added_mass
    terms = (E * area, E * second / (1 + poisson), E * second, E * second, mass, 2 * density * second, _ZERO)
    return Pipe(terms, area, second, modulus)


@builtin("section", cites="Irvine 1981")
def cable_section(
    *,
    EA: Annotated[Term, _positive("MN", "Axial stiffness")],
    mass: Annotated[Term, _positive("kg/m", "Mass per length")],
    tension: Annotated[Term, _positive("kN", "The static tension along the chord")],
) -> CrossSection:
    """A pre-tensioned cable. It hangs in a parabola under its own weight, with a sag of at most an eighth of its
    span.
    """
    return CrossSection((EA, _ZERO, _ZERO, _ZERO, mass, _ZERO, tension))
