"""The shaking must last long enough for a spectrum method's stationary correlations and equal peak factors to hold.

A short earthquake widens each resonance as the damping ζ′ = ζ + 2/(ωτ) would (Rosenblueth and Elorduy 1969). Using ζ′
to estimate the error is our own step. `benchmarks/stationarity.py` compares the warning with simulation.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mrsdsl.analyses.excitation import Excitation
from mrsdsl.analyses.fitness.check import FitnessCheck, aside
from mrsdsl.analyses.fitness.finding import Finding, percent
from mrsdsl.analyses.fitness.weighing import Driven, once_for_each, thinned, values_of, worst_place
from mrsdsl.analyses.result import Result
from mrsdsl.engine.arrays import Floats, Indices
from mrsdsl.engine.methods.combination import rosenblueth_damping
from mrsdsl.engine.methods.covariance import integrate
from mrsdsl.engine.peak_factors import clumped_factor

LIMIT = 0.08
ASSUMED_DURATION = 10.0
_SETTLED = 25.0  # ζωτ: past this, the peak of a mode changes by under 1/25
_MOST_MODES = 40


class _Slow(NamedTuple):
    """The modes that one component leaves short of stationary, and their covariances."""

    modes: Indices
    stationary: Floats
    short: Floats
    rates: Floats  # √(λ2/λ0) of each mode
    bandwidths: Floats
    duration: float


def _duration(excitation: Excitation) -> float | None:
    return None if (given := excitation.duration()) is None else float(given.peek)


@once_for_each
def _slow_modes(analysis: Driven) -> list[_Slow]:
    omega, damping, found = analysis.structure.omega.peek, analysis.structure.damping.peek, []
    for excitation, weights, *_ in analysis.drivers():
        seconds = _duration(excitation) or ASSUMED_DURATION
        build_up = damping * omega * seconds
        modes = np.argsort(build_up, kind="stable")[:_MOST_MODES]
        modes = modes[(build_up[modes] < _SETTLED) & (damping[modes] > 0) & (damping[modes] < 0.9)]
        if count := len(modes):
            with aside():
                field = excitation.field([density.model for density in excitation.densities])
            ratios = np.append(
                damping[modes], rosenblueth_damping(omega[modes], damping[modes], seconds).clip(max=0.99)
            )
            both = integrate(thinned(field, excitation.densities), np.tile(omega[modes], 2), ratios)
            signed = np.copysign(weights, excitation.participation.peek)[modes]  # complex modes give only sizes
            matrix = both.between_modes(np.tile(signed, (2, 1)))
            rates = (both.rate_deviation / both.deviation)[:count].mean(axis=1)
            bandwidths = np.sqrt(np.minimum(4 / np.pi * ratios[count:], 0.9))
            found.append(_Slow(modes, matrix[:count, :count], matrix[count:, count:], rates, bandwidths, seconds))
    return found


def _square(modal: Floats, covariance: Floats, rule: str) -> Floats:
    if rule == "cqc":
        return ((modal @ covariance) * modal).sum(axis=1)
    peaks = np.abs(modal) * np.sqrt(np.diagonal(covariance).clip(0))
    return (peaks**2).sum(axis=1) if rule == "srss" else peaks.sum(axis=1) ** 2


def _peak_gain(modal: Floats, slow: _Slow) -> Floats:
    """Returns the square of the response's peak factor over that of its modes, at each place.

    A mode with few independent cycles has a low peak factor. A sum of several beats, and has a higher one.
    """
    squares = modal**2 * np.diagonal(slow.short).clip(0) + np.finfo(float).tiny ** 0.5
    variances = squares / clumped_factor(slow.rates, slow.bandwidths, slow.duration) ** 2
    whole = variances.sum(axis=1)
    mean = variances @ (slow.rates * np.sqrt(1 - slow.bandwidths**2)) / whole
    rate = np.sqrt(variances @ slow.rates**2 / whole)
    return clumped_factor(rate, np.sqrt(1 - (mean / rate) ** 2), slow.duration) ** 2 * whole / squares.sum(axis=1)


class NotStationary(FitnessCheck[Driven]):
    code = "not-stationary"
    title = "The shaking is long enough for a stationary response"
    methods = ("mrs", "msrs")

    def before_preparing(self, analysis: Driven) -> Iterator[Finding]:
        for excitation in analysis.excitations:
            excitation.duration()  # so that it is not listed as unused
        yield from ()

    def when_read(self, analysis: Driven, result: Result, figure: str) -> Iterator[Finding]:
        if figure not in ("peak", "dynamic"):
            return
        modal, now = np.atleast_2d(result.response.modal.peek), values_of(result, figure)
        rule = analysis.combine.word if hasattr(analysis, "combine") else "cqc"
        gained = np.zeros(len(now))
        for slow in _slow_modes(analysis):
            own = modal[:, slow.modes]
            gain = 1.0 if rule == "absolute" else _peak_gain(own, slow)
            gained += gain * _square(own, slow.short, rule) - _square(own, slow.stationary, rule)
        where, share = worst_place(analysis, result, figure, now, np.sqrt(now**2 + gained.clip(0)))
        given = [seconds for each in analysis.excitations if (seconds := _duration(each))]
        shaking = f"{min(given):g} s" if given else f"an assumed {ASSUMED_DURATION:g} s"
        warning = (
            f"{analysis.name}: the response does not become stationary in {shaking} of shaking, and {where} is likely "
            f"to be about {percent(share)} larger than it is given: check it with simulate"
            + ("" if given else ", or give the motion its duration")
        )
        yield Finding.error(where, share, LIMIT, warning)
