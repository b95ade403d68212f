"""The size of a response under a random ground motion, by a coarse integral over frequency."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from mrsdsl.analyses.fitness.estimates.by_spectrum import Readings
from mrsdsl.analyses.fitness.estimates.terms import Oscillators, Reading, Terms, gains
from mrsdsl.engine import peak_factors
from mrsdsl.engine.arrays import Complexes, Floats
from mrsdsl.engine.ground.field import GroundField

# This is the step in log ω. A sharper resonance is widened to this damping, and scaled back to its own variance.
_STEP = 0.04
_BAND = 6  # steps that share one matrix of coherency
_COVERED = (0.1, 300.0)  # rad/s, at least


class DensityComponent:
    """One component of the motion. With `read`, each term is scaled from its r.m.s. to the spectrum, as in `msrs`."""

    def __init__(
        self,
        columns: list[int],
        field: GroundField,
        oscillators: Oscillators,
        *,
        read: Readings | None = None,
        displacements: Callable[[], Floats] | None = None,
        passed: Callable[[Floats], Floats] = np.ones_like,
    ) -> None:
        """`passed` gives the share of the density that the analysis takes at each frequency."""
        self.columns, self._displacements = columns, displacements
        self._flexibility = oscillators.flexibility[:, columns]
        lowest, highest = min(_COVERED[0], oscillators.omega.min() / 8), max(_COVERED[1], 3 * oscillators.omega.max())
        bands = math.ceil(math.log(highest / lowest) / _STEP / _BAND)
        at = self.omega = lowest * np.exp(_STEP * np.arange(bands * _BAND))
        self._amplitudes = field.amplitudes(at) * np.sqrt(2 * _STEP * at * passed(at))[:, None]
        power, middles = np.abs(self._amplitudes) ** 2, at[_BAND // 2 :: _BAND]
        # A step may hold many ripples of a long delay, so it takes their mean.
        self.ripple = np.sinc(_STEP * middles[:, None, None] * (field.arrivals[:, None] - field.arrivals) / (2 * np.pi))
        self.coherency = field.coherency.modulus(field.distances, middles) * self.ripple
        self.is_uniform = bool((self.coherency == 1).all())

        count, omega = len(oscillators.omega), np.append(oscillators.omega, oscillators.trials)
        damping = np.append(oscillators.damping, np.full(len(oscillators.trials), oscillators.last_damping))
        if read is not None:
            omega, damping = read.omega, damping[: count + 1]
        widened = np.maximum(damping, _STEP)
        gain = gains(omega, widened, at)
        coarse = np.abs(gain.T) ** 2 @ power
        resonance = np.pi * omega / 2 * (1 / np.maximum(damping, 1e-4) - 1 / widened) * passed(omega)
        sizes = np.sqrt(coarse + resonance[:, None] * field.densities(omega))
        trials = sizes[count:].sum(axis=1)
        rows = [*range(count), count + int(np.argmax(trials >= 0.999 * trials.max()))]
        self.sizes = sizes[rows] if read is None else read.ordinates
        self.ground = np.sqrt(power.sum(axis=0)) if read is None else read.zero_period
        self._gain, self._scale = gain[:, rows], _ratio(self.sizes, coarse[rows])
        self._rigid_scale, self._moved = _ratio(self.ground, power.sum(axis=0)), at**-4 @ power

    def loads(self, terms: Terms, dynamic: float, static: float) -> Complexes:
        """Returns h_i·√(S_i·dω) with its delay, as (places, frequencies, supports). The two parts are weighted."""
        columns, gain = self.columns, self._gain
        transfer = (terms.modal[:, None, :] * gain[:, :-1]) @ (self._flexibility * self._scale[:-1])
        transfer += (terms.amplified[:, columns] * self._scale[-1])[:, None, :] * gain[:, -1:]
        transfer += (terms.rigid[:, columns] * self._rigid_scale)[:, None, :]
        transfer *= dynamic
        if static and terms.static[:, columns].any():
            scale = 1 if self._displacements is None else _ratio(np.abs(self._displacements()), self._moved)
            transfer += static * (terms.static[:, columns] * scale)[:, None, :] / self.omega[:, None] ** 2
        return transfer * self._amplitudes

    def variances(self, loads: Complexes, case: str) -> Floats:
        """Returns the variance in each step, as (places, frequencies). `case` is a figure of `bounds`, or is empty."""
        sizes = np.abs(loads)
        match case:
            case "independent":
                return (sizes**2).sum(axis=-1)
            case "highest":
                return sizes.sum(axis=-1) ** 2
            case "lowest":
                return np.maximum(2 * sizes.max(axis=-1) - sizes.sum(axis=-1), 0) ** 2
            case "critical" | "favourable":
                pairs = ((place.conj()[:, :, None] * place[:, None, :]).real for place in loads)
                if case == "critical":
                    return np.array([each.clip(min=0).sum(axis=(1, 2)) for each in pairs])
                return np.array([each.clip(max=0).sum(axis=(1, 2)) for each in pairs]) + (sizes**2).sum(axis=-1)
        banded = loads.reshape(len(loads), -1, _BAND, loads.shape[-1])
        by_part = ((part @ self.coherency * part).sum(axis=-1) for part in (banded.real.copy(), banded.imag.copy()))
        return np.reshape(sum(by_part), sizes.shape[:2])


def _ratio(size: Floats, variance: Floats) -> Floats:
    return size / np.sqrt(np.where(variance > 0, variance, np.inf))


@dataclass(frozen=True)
class DensityModel:
    components: Sequence[DensityComponent]
    dynamic: float = 1.0  # the weights of the two parts
    static: float = 1.0
    duration: float | None = None  # given where the figure is a mean peak that follows from the r.m.s.
    case: str = ""

    def levels(self) -> list[tuple[list[int], Floats, Floats, bool]]:
        return [(each.columns, each.sizes, each.ground, each.is_uniform) for each in self.components]

    def change(self, reading: Reading, own: Terms, other: Terms) -> Floats:
        return self._square(other) - self._square(own)

    def _square(self, terms: Terms) -> Floats:
        variance, of_rate = np.zeros((2, len(terms.modal)))
        for each in self.components:
            steps = each.variances(each.loads(terms, self.dynamic, self.static), self.case)
            variance, of_rate = variance + steps.sum(axis=1), of_rate + steps @ each.omega**2
        if self.duration is None:
            return variance
        rms = np.sqrt(variance.clip(min=0))
        crossings = peak_factors.crossing_rate(rms, np.sqrt(of_rate.clip(min=0))) * self.duration
        return peak_factors.mean_peak(rms, peak_factors.reduced_level(crossings)) ** 2
