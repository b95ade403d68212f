"""Rules that combine the components of ground motion."""

from collections.abc import Sequence
from typing import Annotated

from mrsdsl.analyses.rules.modal import Rule, RuleArgument
from mrsdsl.engine.arrays import Real
from mrsdsl.engine.methods import combination, directions
from mrsdsl.formula.terms import Solved, Term, axis_to_end, stack
from mrsdsl.signatures.declaration import builtin
from mrsdsl.signatures.parameters import Number
from mrsdsl.values.kinds import Quantity
from mrsdsl.values.si import PERCENT

# These two need only each component's peak, so they suit every spectrum method.
PeakDirections = Annotated[Rule, RuleArgument("How the components combine", ("srss", "percent"))]


def of_peaks(rule: Rule, peaks: Sequence[Term]) -> Term:
    together = axis_to_end(stack(peaks))
    return directions.percent(together, rule.setting) if rule.word == "percent" else combination.srss(together)


def _share(help: str, unit: str = "") -> Number:
    return Number(unit, help, within=(0, 1), live=True)


@builtin("rule", cites="EN 1998-1:2004, 4.3.3.5")
def percent(x: Annotated[Term, _share("The share of each other component, such as 30 %", "%")]) -> Rule:
    """For directions: the largest component's peak, plus x times each other one's."""
    return Rule("percent", "percentage rule", x)


@builtin("rule", cites="Menun and Der Kiureghian 1998")
def cqc3(ratio: Annotated[Term, _share("The minor horizontal spectrum over the major one")]) -> Rule:
    """For the directions of `rsa`: the peak at the worst angle of attack, which `.critical_angle` gives.

    The motions in x and y must both declare the major spectrum.
    """
    return Rule("cqc3", "CQC3 rule", ratio)


@builtin("rule", cites="Bernal, equation 20")
def correlated(rho: Annotated[Term, _share("The correlation of the two horizontal components")]) -> Rule:
    """For the directions of `rsa`: √(xᵀEx + yᵀEy + 2ρ·|xᵀEy|), with x and y the modal responses to each."""
    return Rule("correlated", "rule for correlated components", rho)


@builtin("value", cites="Bernal")
def unlagged_coherency(
    exceedance: Annotated[float, Number("%", "The probability of a larger size", positive=True, within=(0, 1))],
) -> Quantity:
    """The correlation of two horizontal components that is exceeded in size with this probability: 0.60 at 15 %."""
    equation = "the size that a beta(2.55, 2.55) variable on [-1, 1] exceeds with this probability"
    value = directions.unlagged_coherency(exceedance)
    return Quantity(Solved("ρ", value, meaning="Unlagged coherency", equation=equation, cites="Bernal"))


@builtin("value", cites="Bernal, equation 26")
def equivalent_percent(
    correlation: Annotated[Term, Number("", "Of the two responses", within=(-1, 1), live=True, count="one or list")],
    ratio: Annotated[
        Real, Number("", "β, the smaller over the larger", positive=True, live=True)
    ] = directions.BERNAL_RATIO,
) -> Quantity:
    """The x of `percent` that allows for this correlation: 30 % at 0, and 61 % at 0.4."""
    return Quantity(directions.equivalent_percent(correlation, ratio), PERCENT)
