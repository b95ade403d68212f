"""Scales densities frequency by frequency, until the mean spectrum of their samples meets a target.

Each round multiplies a density by the squared ratio of the two spectra. It acts on the density that all samples share,
and not on each sample, so their coherency and their scatter are kept.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from mrsdsl.engine.arrays import Floats
from mrsdsl.engine.ground.psd import Tabulated

_SPACING, _WIDE_SPACING = 0.07, 0.16  # between the oscillators that are compared: among the modes, and beyond them
_CLOSEST_MODES = 0.015  # modes closer than this share an oscillator
FEWEST_STEPS = 2.5  # in a cycle that the samples can still hold
_FEWEST_CYCLES = 3  # in the length of a sample, for a period longer than any mode's
_MOST_ROUNDS = 12
_AIM_AT_MODES, _AIM_ELSEWHERE = 0.02, 0.05
_LARGEST_GAIN = 30.0


@dataclass(frozen=True, eq=False)
class Oscillators:
    """The rising frequencies at which spectra are compared."""

    omega: Floats
    is_mode: NDArray[np.bool_]
    is_in_reach: NDArray[np.bool_]  # the samples hold this frequency, so scaling the density there has an effect


def oscillators(modes: Floats, band: Floats, points: int, dt: float) -> Oscillators:
    """Returns oscillators at the modes and between them, within a band. Samples have this many points at this step."""
    lowest, highest = band
    line, reach = 2 * np.pi / (points * dt), 2 * np.pi / (FEWEST_STEPS * dt)
    modes, own = np.sort(modes.clip(lowest, highest)), list[float]()
    for mode in modes:
        if not own or mode > own[-1] * (1 + (_CLOSEST_MODES if mode < reach else _WIDE_SPACING)):
            own.append(mode)
    # The samples' cosines are one line apart, and nothing closer than that can be tuned on its own.
    grid = [min(highest, max(lowest, min(_FEWEST_CYCLES * line, modes[0] / 1.2)))]
    while (last := grid[-1]) < highest:
        is_among_modes = modes[0] / 1.3 < last < min(1.3 * modes[-1], reach)
        grid.append(min(highest, last + max(last * (_SPACING if is_among_modes else _WIDE_SPACING), line)))
    apart = [at for at in grid if np.abs(np.array(own) - at).min() > max(_SPACING * at, line) / 2]
    omega = np.sort([*own, *apart])
    return Oscillators(omega, np.isin(omega, own), omega < reach)


@dataclass(frozen=True, eq=False)
class Trial:
    psd: Tabulated
    reached: Floats  # the mean spectrum of its samples


def matched(
    psds: Sequence[Tabulated],
    targets: Sequence[Floats],
    at: Sequence[Oscillators],
    measure: Callable[[Sequence[Tabulated]], Sequence[Floats]],
) -> list[Trial]:
    """Returns for each density the scaling that came closest to its target.

    `measure` gives the mean spectra of the samples under any such densities, with the same phases each time.
    """
    best = latest = [Trial(psd, reached) for psd, reached in zip(psds, measure(psds), strict=True)]
    for _ in range(_MOST_ROUNDS):
        if all(map(_is_close, best, targets, at)):
            break
        scaled = list(map(_corrected, latest, targets, at, psds))
        latest = [Trial(psd, reached) for psd, reached in zip(scaled, measure(scaled), strict=True)]
        best = list(map(_better, best, latest, targets, at))
    return best


def _corrected(trial: Trial, target: Floats, at: Oscillators, first: Tabulated) -> Tabulated:
    if not at.is_in_reach.any():
        return trial.psd
    omega, ratios = np.log(at.omega[at.is_in_reach]), (target / trial.reached)[at.is_in_reach]
    # Below the lowest oscillator nothing is measured, so the correction fades out within half its frequency.
    factors = np.interp(np.log(first.omega), [omega[0] - np.log(2), *omega], [1, *ratios**2])
    return replace(first, values=np.minimum(trial.psd.values * factors, _LARGEST_GAIN * first.values))


def _misses(trial: Trial, target: Floats, at: Oscillators) -> Floats:
    """Returns each miss over its aim. A mean of peaks cannot fall below the ground's peak, whatever is scaled."""
    aims = np.where(at.is_mode, _AIM_AT_MODES, _AIM_ELSEWHERE)
    is_at_floor = (trial.reached > target) & (trial.reached < 1.05 * trial.reached[-1]) & (at.omega > at.omega.mean())
    return np.where(at.is_in_reach & ~is_at_floor, np.abs(trial.reached / target - 1) / aims, 0)


def _is_close(trial: Trial, target: Floats, at: Oscillators) -> bool:
    return bool(_misses(trial, target, at).max() <= 1)


def _better(first: Trial, second: Trial, target: Floats, at: Oscillators) -> Trial:
    return min(first, second, key=lambda trial: float((_misses(trial, target, at) ** 4).sum()))
