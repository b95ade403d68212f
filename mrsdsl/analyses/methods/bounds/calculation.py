"""The limits of a response when nobody knows the coherency."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Annotated

import numpy as np

from mrsdsl.analyses.analysis import Analysis, Driver, MotionArgument, Result
from mrsdsl.analyses.describing import ground as field_workings
from mrsdsl.analyses.describing.density_chart import chart_frequencies, density_series
from mrsdsl.analyses.methods.bounds.result import BoundsResult
from mrsdsl.analyses.methods.random.component import modal_transfers
from mrsdsl.engine.arrays import Floats
from mrsdsl.engine.ground import coherency
from mrsdsl.engine.methods import bounds as engine
from mrsdsl.engine.methods.bounds import CASES, PARTS
from mrsdsl.engine.methods.covariance import integrate
from mrsdsl.engine.methods.transfer import TabulatedTransfer, Transfer
from mrsdsl.errors import InputError, about, suggestion
from mrsdsl.formula.terms import Slot, Solved, Step, apply
from mrsdsl.ground.motion import Motion
from mrsdsl.signatures.declaration import builtin
from mrsdsl.signatures.parameters import Anything, Number, Of, Spec, Words
from mrsdsl.state import journal
from mrsdsl.structures.response import Response
from mrsdsl.structures.structure import Structure
from mrsdsl.structures.transfer import TabulatedResponse
from mrsdsl.values.kinds import Map, Quantity, Value, describe
from mrsdsl.values.si import HERTZ
from mrsdsl.workings import Block, Chart, Column, Heading, Paragraph, Series, Table, column, columns

_CITES = "Sarkar and Manohar 1996"
_MEANINGS = {
    "critical": "R.m.s. with each pair coherent wherever that raises the response",
    "favourable": "R.m.s. with each pair coherent wherever that lowers it",
    "coherent": "R.m.s. with every pair coherent",
    "independent": "R.m.s. with no pair coherent",
}
_WINDOWS_DRAWN = 3
_MOST_PLACES = 500


class BoundsAnalysis(Analysis):
    method = "bounds"
    title = "Bounds for unknown coherency (Sarkar and Manohar 1996)"
    result_type = BoundsResult
    needs_modes = False

    def __init__(
        self,
        structure: Structure,
        motions: Sequence[Motion],
        band: tuple[float, float],
        weights: Floats,
        *,
        linked: bool,
    ) -> None:
        super().__init__(structure, motions)
        if (structure.damping.peek <= 0).any():
            raise InputError("a stationary response needs damping in every mode", "Give a damping above zero.")
        self.headline, self.is_linked = "critical", linked
        fields = [
            each.limit_field([density.model for density in each.levelled_densities()], coherency.Full(), delayed=True)
            for each in self.excitations
        ]
        self.inputs = [structure.support_dofs[at] for each in self.excitations for at in each.columns]
        may_correlate = np.array([[linked or a.support is not b.support for b in self.inputs] for a in self.inputs])
        self.problem = engine.Problem(fields, may_correlate, weights, band)
        self.weights = Solved("w", weights, meaning="Weight of each part", equation="as given", axes="j")
        self.conclude()

    def _transfers(self, response: Response) -> Sequence[Transfer]:
        if isinstance(response, TabulatedResponse):
            table, inputs = response.transfer, [at for each in self.excitations for at in each.columns]
            return [TabulatedTransfer(table.omega, table.values[:, inputs])]
        if len(response.labels) > _MOST_PLACES:
            raise InputError(f"bounds takes at most {_MOST_PLACES} places at once", "Pick those that govern.")
        for each in self.excitations:
            if response.static_part(each.columns, self.method) is not None and self.problem.band[0] == 0:
                each.require_finite_displacement(response)
        return modal_transfers(response, self.excitations)

    def respond(self, response: Response) -> Result:
        found = [engine.variances(self.problem, transfer) for transfer in self._transfers(response)]
        shape, places = response.modal.shape[:-1], "p" * bool(response.labels)
        variances = Solved(
            "V",
            np.reshape([each.parts for each in found], (*shape, len(CASES), len(PARTS))),
            response.unit**2,
            "Variance of each part",
            equation="∫ Σ_ij |S_ij|·Re[conj(h_i)·h_j·exp(-iω(t_j - t_i))] dω",
            cites=_CITES,
            axes=f"{places}cj",
        )
        slots: dict[str, Slot] = {}
        for at, case in enumerate(CASES):
            weighted = apply("dot", variances[..., at, :], self.weights)
            if (weighted.peek < -1e-6 * np.abs(variances.peek).max()).any():
                journal.warn(
                    f"the {case} variance of {response.name} is negative and is shown as 0: beyond two inputs, "
                    "the choice for each pair need not be a possible motion"
                )
            slots[case] = Step(
                f"z {case}", apply("sqrt", apply("max", weighted, 0)), response.unit, _MEANINGS[case], axes=places
            )
        if (self.weights.peek == 1).all():
            for name, equation in (("highest", "√∫ (Σ b_i)² dω"), ("lowest", "√∫ max(0, 2·max b_i - Σ b_i)² dω")):
                values = np.sqrt([getattr(each, name) for each in found]).reshape(shape)
                meaning = f"The {name} r.m.s. with unknown phases"
                slots[name] = Solved(
                    f"z {name}", values, response.unit, meaning, equation=f"{equation}, b_i = |h_i|·√S_i", axes=places
                )
        error = Paragraph(
            f"Halving the frequency step changes a variance by {max(*(each.error for each in found), 1e-12):.0e} of "
            "the largest."
        )
        result = BoundsResult(response, slots, [*self._variance_tables(response, variances), error])
        result.charts, result.variances = self.charts, variances
        return result

    @staticmethod
    def _variance_tables(response: Response, variances: Solved) -> list[Block]:
        headings = ["Pseudo-static", "Dynamic", "Cross"]
        if not response.labels:
            return [Table("Variances", [Column("Case", CASES), *columns(variances, headings)])]
        places = Column("Place", response.labels)
        return [
            Table(f"Variances, {case}", [places, *columns(variances[:, at], headings)]) for at, case in enumerate(CASES)
        ]

    def charts(self, response: Response) -> list[Block]:
        [transfer] = self._transfers(response)
        if isinstance(transfer, TabulatedTransfer):
            low, high = transfer.omega[[0, -1]]
        else:
            low, high = (
                0.0,
                min(chart_frequencies(self.structure).peek[-1], 2 * self.structure.frequency.peek.min()) * 2 * np.pi,
            )
        low, high = max(low, self.problem.band[0]), min(high, self.problem.band[1])
        if high <= low:
            return []
        omega = np.linspace(low, high, 161)[1:]
        frequency = Solved("f", omega / (2 * np.pi), HERTZ, "Frequency")
        cases, _, windows = self.problem.densities(transfer, omega)
        totals = np.tensordot(self.problem.weights, cases, (0, 1))
        curves = [density_series(CASES[at], frequency, totals[at], response, dashed=at > 0) for at in (0, 3, 1)]
        steps = []
        for level, (i, j) in enumerate(list(zip(*self.problem.pairs, strict=True))[:_WINDOWS_DRAWN]):
            name = f"{self.inputs[i].label} with {self.inputs[j].label}"
            meaning = "Raised where the pair's coherency adds to the response"
            steps.append(Series(name, frequency, Solved(name, 2 * level + windows[:, level], meaning=meaning)))
        blocks: list[Block] = [
            Chart(f"Power spectral density of {response.name}", "Frequency", "Density", curves, log_y=True)
        ]
        return blocks + ([Chart("Critical windows", "Frequency", "Up where coherent", steps)] if steps else [])

    def drivers(self) -> list[Driver]:
        """Under independent motions."""
        found, omega, damping = [], self.structure.omega.peek, self.structure.damping.peek
        for each, field in zip(self.excitations, self.problem.fields, strict=True) if len(omega) else ():
            has_ground = all(psd.finite_displacement for psd in field.psds)
            sizes = integrate(field, omega, damping, displacements=has_ground)
            weights = each.participation.peek * sizes.deviation
            found.append(
                Driver(each, weights, np.linalg.norm(weights, axis=1), sizes.ground_deviation if has_ground else 0.0)
            )
        return found

    def method_workings(self) -> list[Block]:
        text = (
            "Each support's density and delay are known, but not the coherency. At each frequency a pair of inputs "
            "adds to the variance in proportion to its coherency, with a sign that the structure sets. The critical "
            "motion is fully coherent wherever that sign is positive and independent elsewhere; the favourable one "
            "is the reverse. Beyond two inputs these choices need not be a possible motion, so the bounds are safe "
            "but may not be reached."
        )
        low, high = (end / (2 * math.pi) for end in self.problem.band)
        if high < math.inf:
            text += f" Only frequencies from {low:.4g} to {high:.4g} Hz count."
        if len(self.excitations) > 1:
            text += f" The components at one support {'may be' if self.is_linked else 'are not'} correlated."
        parts = Column("Part", ["Pseudo-static", "Dynamic", "Cross"])
        blocks = [
            Paragraph(text),
            Table("Weights", [parts, column(self.weights)]),
            Heading("Structure"),
            *self.structure.workings(),
        ]
        for each in self.excitations:
            blocks += [
                Heading(f"Ground motion {each.motion.name}"),
                *field_workings.density_workings(each),
                Paragraph(field_workings.wave_text(each)),
            ]
        return blocks


class _Band(Spec):
    help = "The frequencies that count; all if left out"
    expects = "two frequencies, such as [0.1, 25] Hz, or two omegas"

    def convert(self, value: Value, spelling: str, name: str) -> tuple[float, float]:
        in_hertz = isinstance(value, Quantity) and value.unit.counts == "cycles"
        ends = Number("Hz" if in_hertz else "rad/s", "", within=(0, math.inf), count="list").convert(value, spelling)
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise InputError("a band is two frequencies, the lower first", "Write band = [0.1, 25] Hz.")
        low, high = ends * (2 * math.pi if in_hertz else 1)
        return float(low), float(high)


def _weights(given: Value | None) -> Floats:
    if given is None:
        return np.ones(len(PARTS))
    if not isinstance(given, Map):
        raise InputError(
            f"'weights' must be a map, but it is {describe(given)}", "Write weights = {pseudo_static: 0.5}."
        )
    for key in given.entries.keys() - PARTS:
        raise InputError(f"there is no part '{key}'", suggestion(key, PARTS, f"The parts are: {', '.join(PARTS)}."))
    spec = Number("", "", within=(0, math.inf))
    return np.array([spec.convert(given.entries[part], part) if part in given.entries else 1.0 for part in PARTS])


@builtin("analysis", cites=_CITES)
def bounds(
    structure: Annotated[Value, Anything("What responds", "a structure, or a response from from_transfer")],
    motion: MotionArgument,
    band: Annotated[tuple[float, float] | None, _Band()] = None,
    weights: Annotated[
        Value | None,
        Anything("On the variance of each part; 1 if left out", "a map of pseudo_static, dynamic and cross"),
    ] = None,
    components: Annotated[str, Words("The components at one support", ("correlated", "uncorrelated"))] = "correlated",
) -> BoundsAnalysis:
    """The highest and lowest r.m.s. response over every coherency. It needs a psd with an intensity."""
    with about("structure"):
        model = (
            structure.structure
            if isinstance(structure, TabulatedResponse)
            else Of(Structure, "").convert(structure, "structure")
        )
    with about("weights"):
        of_parts = _weights(weights)
    return BoundsAnalysis(model, motion, band or (0.0, math.inf), of_parts, linked=components == "correlated")
