"""A peak factor must not count crossings at frequencies that no earthquake has."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, Protocol

import numpy as np

from mrsdsl.analyses.fitness.check import FitnessCheck, Subject, aside, figure_name
from mrsdsl.analyses.fitness.finding import Finding, percent
from mrsdsl.analyses.result import Result
from mrsdsl.engine import peak_factors
from mrsdsl.engine.arrays import Floats, first_largest
from mrsdsl.engine.ground.psd import Tabulated
from mrsdsl.engine.methods.transfer import moments_below
from mrsdsl.formula.terms import Term
from mrsdsl.structures.response import Response

_HIGHEST_HERTZ = 50
_HIGHEST = 2 * math.pi * _HIGHEST_HERTZ
_LARGEST_ERROR = 0.05
_PLACES_WEIGHED = 3
_SMALL_PLACE = 0.1  # of the largest r.m.s. of a list


class _Random(Subject, Protocol):
    duration: Term | None
    components: Any  # its type belongs to the method


class HighFrequencies(FitnessCheck[_Random]):
    """The tail of a density such as Kanai-Tajimi's falls as 1/ω², so a force's λ2 grows with the highest mode's ω."""

    code = "high-frequencies"
    title = f"The peak factor does not hang on frequencies above {_HIGHEST_HERTZ} Hz"
    methods = ("random",)

    def when_read(self, analysis: _Random, result: Result, figure: str) -> Iterator[Finding]:
        if figure != "peak" or analysis.duration is None:
            return
        response, duration, where = result.response, analysis.duration.peek, figure_name(result, figure)
        components = analysis.components.of(response)
        highest = components[0].expansion.cutoff if analysis.missing_mass else analysis.structure.omega.peek.max()
        if highest < _HIGHEST or all(isinstance(psd, Tabulated) for each in components for psd in each.field.psds):
            return  # a table ends where its author says that the motion does
        rms, rate = (np.ravel(result.slots[name].peek) for name in ("rms", "rate"))
        places = np.flatnonzero(rms > _SMALL_PLACE * rms.max())
        if not len(places):
            return
        rates = rate[places] / rms[places]
        places = places[np.argsort(-(rates / (rates.max() or 1)).round(4), kind="stable")[:_PLACES_WEIGHED]]
        with aside():
            variance, of_rate = _moments(components, response, places.tolist())

        def factor(rms: Floats, rate: Floats) -> Floats:
            crossings = peak_factors.crossing_rate(rms, rate) * duration
            return peak_factors.mean_peak(np.ones(len(rms)), peak_factors.reduced_level(crossings))

        # A response that lies mostly above the limit does cross zero that often.
        is_below = variance > rms[places] ** 2 / 2
        errors = is_below * (factor(rms[places], rate[places]) / factor(np.sqrt(variance), np.sqrt(of_rate)) - 1)
        worst = first_largest(errors)
        warning = (
            f"{where}{f' at {response.labels[places[worst]]}' if response.labels else ''} in {analysis.name} is about "
            f"{percent(errors[worst])} too high if the ground has no motion above {_HIGHEST_HERTZ} Hz, as stiff modes "
            "follow the endless tail of the density and add zero crossings: take the peak from simulate, or give a "
            "tabulated_psd that ends"
        )
        yield Finding.error(where, errors[worst], _LARGEST_ERROR, warning)


def _moments(components: Sequence[Any], response: Response, places: list[int]) -> Floats:
    """Returns a row for λ0 and one for λ2, below the highest frequency."""
    total = np.zeros((2, len(places)))
    for each in components:
        transfers = each.expansion.transfers(response, cut_off=True)
        total += np.transpose([moments_below(transfers[place], each.field, (0, 2), _HIGHEST) for place in places])
    return total
