"""Sample motions of a random field, as sums of cosines with random phases (Berrah 1989, 5.2)."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mrsdsl.engine.arrays import Floats
from mrsdsl.engine.ground.field import GroundField
from mrsdsl.engine.ground.psd import Psd

# Added to the coherency's diagonal, so that the singular matrix of full coherence has a factor too.
_JITTER = 1e-10


@dataclass(frozen=True, eq=False)
class Window:
    """A window holds the envelope at each point, and says which points are on its flat part."""

    dt: float
    heights: Floats
    flat: slice


def trapezoid(points: int, dt: float) -> Window:
    """Returns a window that rises over the first tenth and falls over the last."""
    share = np.linspace(0, 1, points)
    return _window(dt, np.minimum(1, 10 * np.minimum(share, 1 - share)))


def rise_and_decay(points: int, dt: float, rise: float, strong_until: float, decay: float) -> Window:
    """Returns the window (t/t1)², then 1 until t2, then exp(-β(t - t2)) (Yang, Sarkani and Long 1988, section 4)."""
    time = dt * np.arange(points)
    return _window(dt, np.minimum(time / rise, 1) ** 2 * np.exp(-decay * np.maximum(time - strong_until, 0)))


def _window(dt: float, heights: Floats) -> Window:
    flat = np.flatnonzero(heights >= min(1 - 1e-12, heights.max()))
    return Window(dt, heights, slice(int(flat[0]), int(flat[-1]) + 1))


class Sampler:
    """A sample depends on the seed, the stream and its own number alone, however the samples are batched."""

    def __init__(self, field: GroundField, window: Window, seed: int, stream: int = 0) -> None:
        self.field, self.window, self.key = field, window, (seed, stream)
        points = len(window.heights)
        spacing = 2 * np.pi / (points * window.dt)
        # Each cosine stands in the middle of its band, so the band next to zero is counted too.
        self.omega = spacing * (np.arange(points // 2) + 0.5)
        self._size = 2 * np.sqrt(spacing)
        self._amplitudes = self._size * field.amplitudes(self.omega)
        self._factor = _factor(field.coherency.modulus(field.distances, self.omega))
        self._envelope = window.heights * np.exp(1j * np.pi * np.arange(points) / points)

    def with_densities(self, psds: Sequence[Psd]) -> "Sampler":
        """Returns a sampler with the same phases and coherency, and these densities."""
        other = copy.copy(self)
        other.field = replace(self.field, psds=tuple(psds))
        other._amplitudes = self._size * other.field.amplitudes(self.omega)
        return other

    def motions(self, numbers: range, integrals: int = 0) -> list[Floats]:
        """Returns the accelerations (samples, supports, points), then integrals of the stationary motion, windowed
        alike.
        """
        shape = self._amplitudes.shape
        turns = np.stack([np.random.default_rng([*self.key, number]).random(shape) for number in numbers], axis=-1)
        mixed = (self._factor @ np.exp(2j * np.pi * turns).view(float)).view(complex)
        lines = (self._amplitudes[..., None] * mixed).T
        points = len(self._envelope)
        return [
            (np.fft.ifft(lines / (1j * self.omega) ** times, points, norm="forward") * self._envelope).real
            for times in range(integrals + 1)
        ]


def _factor(coherency: Floats) -> Floats:
    """Returns F such that F·Fᵀ is the coherency, or the nearest possible one.

    Cholesky's factor is unique, so a seed means one motion.
    """
    values, vectors = np.linalg.eigh(coherency)
    possible = (vectors * (values.clip(0) + _JITTER)[:, None, :]) @ vectors.swapaxes(1, 2)
    factor = np.linalg.cholesky(possible)
    factor *= np.abs(factor).max(axis=1, keepdims=True) > 10 * _JITTER**0.5
    return factor / np.linalg.norm(factor, axis=2, keepdims=True)
