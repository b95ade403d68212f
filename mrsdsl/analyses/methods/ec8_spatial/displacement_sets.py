"""The displacement sets of EN 1998-2 for one direction: all that does not depend on the response."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mrsdsl.analyses.excitation import Excitation
from mrsdsl.analyses.ordinates import Ordinates
from mrsdsl.engine.arrays import Floats
from mrsdsl.engine.ground import eurocode
from mrsdsl.errors import InputError
from mrsdsl.formula.terms import Solved, Step, Term, apply, stack
from mrsdsl.ground.eurocode import Eurocode
from mrsdsl.ground.site import Support
from mrsdsl.ground.spectrum import Spectrum
from mrsdsl.state import journal
from mrsdsl.units import PLAIN
from mrsdsl.values.si import METRE, MILLIMETRE

CITES = "EN 1998-2:2005, 3.3"
_SHORT_SPAN = 0.15  # of the longest


def _stations(distances: Floats, members: Floats) -> Floats:
    """Returns the distance along the bridge from one end to the centre of each group. `members` has a row for each
    group and a column for each support.
    """
    shares = members / members.sum(axis=1, keepdims=True)
    squares = shares @ distances**2 @ shares.T
    apart = np.sqrt((squares - (np.diagonal(squares)[:, None] + np.diagonal(squares)) / 2).clip(0))
    order = np.argsort(apart[apart.max(axis=1).argmax()], kind="stable")
    stations = np.zeros(len(order))
    stations[order[1:]] = np.cumsum(apart[order[:-1], order[1:]])
    return stations


def _horizontal_ec8(spectrum: Spectrum) -> Eurocode:
    if not isinstance(spectrum, Eurocode) or spectrum.is_vertical:
        cause = f"ec8_spatial needs dg and Lg, which {spectrum.name} does not have"
        raise InputError(cause, "Give each support a horizontal ec8(...) spectrum.", argument="motion")
    return spectrum


class DisplacementSets:
    """The displacement sets in one direction. `a` and `b` each list variants, of which the worst counts."""

    def __init__(
        self, excitation: Excitation, groups: Sequence[Sequence[Support]], beta: Term | None, strain: str | None
    ) -> None:
        self.excitation, given = excitation, excitation.spectra()
        if "z" in (excitation.direction, excitation.motion.direction):
            raise InputError(
                "the displacement sets are horizontal", "Analyse the vertical motion with rsa.", argument="motion"
            )
        spectra = [_horizontal_ec8(spectrum) for spectrum in given]
        self.ordinates = [Ordinates(each, excitation.structure) for each in dict.fromkeys(spectra)]
        self._lay_out(groups)
        self.dg = Step("dg", stack(each.dg.term for each in spectra), METRE, "Ground displacement", axes="i")
        self.lg = Step("Lg", stack(each.Lg.term for each in spectra), METRE, "Distance of no correlation", axes="i")
        self.strain = Step(
            "εr", eurocode.ground_strain(self.dg, self.lg), meaning="Ground strain", cites=CITES, axes="i"
        )
        if beta is None:
            usual = 0.5 if len({each.ground for each in spectra}) == 1 else 1.0
            beta = journal.default_input("beta_r", usual, PLAIN, "0.5 on one ground type, else 1", CITES)
        readings: list[tuple[str, str, Term, Term, Term]] = [("", "", self.dg, self.strain, self.strain)]
        if len(self.ordinates) > 1:
            readings = self._readings(strain)
        self.a = [
            self._set(f"dA{end}{mark}", eurocode.set_a(distance, of_a, dg), f"Set A from the {word} end{how}")
            for mark, how, dg, of_a, _ in readings
            for end, word, distance in ((1, "first", self.along), (2, "far", apply("largest", self.along) - self.along))
        ]
        self.b = [
            self._set(f"dB{mark}", eurocode.set_b(self.sign, beta, of_b, self.mean_span), f"Set B{how}")
            for mark, how, _, _, of_b in readings
        ]

    @staticmethod
    def _set(symbol: str, formula: Term, meaning: str) -> Step:
        return Step(symbol, formula, MILLIMETRE, meaning, cites=CITES, axes="i")

    def _lay_out(self, groups: Sequence[Sequence[Support]]) -> None:
        supports = self.excitation.supports
        members = np.array([[support in group for support in supports] for group in groups], dtype=float)
        members = members[members.any(axis=1)]
        if len(members) < 2:
            raise InputError("the displacement sets need two or more supports, in different groups", "Use rsa.")
        stations = _stations(self.excitation.structure.site.distances(supports), members)
        rank = np.argsort(np.argsort(stations, kind="stable"))
        spans = np.diff(np.sort(stations))
        if spans.min() <= _SHORT_SPAN * spans.max():
            journal.warn(
                "close-supports",
                f"set B moves two supports {spans.min():.3g} m apart in opposite senses: if they are of one pier or "
                "abutment, put them in one group",
            )
        self._rank = rank[members.argmax(axis=0)]
        mean = (np.append(spans[0], spans) + np.append(spans, spans[-1])) / 2
        self.along = Solved("Li", np.sort(stations)[self._rank], METRE, "Distance from the first end", axes="i")
        self.mean_span = Solved("Lav", mean[self._rank], METRE, "Mean of the adjoining spans", axes="i")
        self.sign = Solved("s", (-1.0) ** self._rank, meaning="Sense in set B", axes="i")

    def _readings(self, wanted: str | None) -> list[tuple[str, str, Term, Term, Term]]:
        """Lists the ways to read the clause where the ground types differ. Each has a mark for its symbols, its
        meaning, dg and εr for set A, and εr for set B.
        """
        beside = stack(apply("largest", self.strain[np.flatnonzero(np.abs(self._rank - at) <= 1)]) for at in self._rank)
        adjoining = Step("εb", beside, meaning="Largest εr of the support and its neighbours", axes="i")
        dg = Step("dg,max", apply("largest", self.dg), METRE, "Largest ground displacement")
        strain = Step("εr,max", apply("largest", self.strain), meaning="Largest ground strain")
        readings = {
            "own": ("", ", on each support's own ground", self.dg, self.strain, adjoining),
            "largest": ("′", ", with the largest εr and dg", dg, strain, strain),
        }
        if wanted is None:
            journal.used_default(f'{journal.current().label}.strain: the worse of "own" and "largest"')
        return [readings[wanted]] if wanted else list(readings.values())
