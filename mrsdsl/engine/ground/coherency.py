"""How alike the motions of two supports are, delay apart: the real factor on their cross-spectral density."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from mrsdsl.engine.arrays import Floats, Indices
from mrsdsl.engine.ground.parameters import require_between, require_not_negative, require_positive
from mrsdsl.errors import InputError


class Coherency(ABC):
    """A model of coherency gives `between`. The frequency grid finds by sampling where it changes fast."""

    @abstractmethod
    def between(self, distance: Floats, steps: Indices, omega: Floats) -> Floats | float:
        """Returns the coherency of p pairs of different supports, as anything that broadcasts to (w, p).

        `distance` and `steps`, how far apart the two are in declared order, are (p,); `omega` is (w, 1).
        """

    def check(self, supports: int) -> None:  # noqa: B027 - most models suit any number of supports
        """Refuses a number of supports that cannot move in this way."""

    def of_pairs(self, distances: Floats, first: Indices, second: Indices, omega: Floats) -> Floats:
        """Returns the coherency (w, p) between supports first[p] and second[p]. It is 1 where they are the same."""
        self.check(len(distances))
        values = np.empty((len(omega), len(first)))
        values[:] = self.between(distances[first, second], np.abs(second - first), omega[:, None])
        values[:, first == second] = 1.0
        return values

    def modulus(self, distances: Floats, omega: Floats) -> Floats:
        """Returns the coherency matrices (w, n, n), for distances (n, n) between the supports in declared order."""
        first, second = np.indices(distances.shape).reshape(2, -1)
        return self.of_pairs(distances, first, second, omega).reshape(len(omega), *distances.shape)


@dataclass(frozen=True)
class Full(Coherency):
    def between(self, distance: Floats, steps: Indices, omega: Floats) -> float:
        return 1.0


@dataclass(frozen=True)
class Independent(Coherency):
    def between(self, distance: Floats, steps: Indices, omega: Floats) -> float:
        return 0.0


@dataclass(frozen=True)
class Opposite(Coherency):
    """Each support moves against its neighbours in declared order."""

    def between(self, distance: Floats, steps: Indices, omega: Floats) -> Floats:
        return np.where(steps % 2, -1.0, 1.0)


@dataclass(frozen=True)
class Constant(Coherency):
    value: float

    def __post_init__(self) -> None:
        require_between(self.value, -1, 1, "the coherency", "value")

    def check(self, supports: int) -> None:
        # The matrix has the eigenvalue 1 + (n - 1)·value, and no motions have a negative one.
        if supports > 1 and self.value < -1 / (supports - 1):
            raise InputError(
                f"{supports} supports cannot all have a coherency of {self.value:g} with each other",
                f"Give at least -1/{supports - 1}, or use opposite for neighbours that move against each other.",
                argument="coherency",
            )

    def between(self, distance: Floats, steps: Indices, omega: Floats) -> float:
        return self.value


@dataclass(frozen=True)
class LohYeh(Coherency):
    """The coherency decays exponentially with frequency and distance (Loh and Yeh 1988)."""

    alpha: float
    velocity: float

    def __post_init__(self) -> None:
        require_not_negative(self.alpha, "alpha", "alpha")
        require_positive(self.velocity, "the wave velocity", "velocity")

    def between(self, distance: Floats, steps: Indices, omega: Floats) -> Floats:
        return np.exp(-self.alpha / (2 * np.pi * self.velocity) * distance * omega)


@dataclass(frozen=True)
class HarichandranVanmarcke(Coherency):
    """The coherency is a sum of two exponential decays (Harichandran and Vanmarcke 1986).

    k is in m and f0 in Hz. Wang 1988, 2-3, shows a minus under the root.
    """

    a: float = 0.736
    alpha: float = 0.147
    k: float = 5210.0
    f0: float = 1.09
    b: float = 2.78

    def __post_init__(self) -> None:
        require_between(self.a, 0, 1, "the weight a", "a")
        require_positive(self.alpha, "alpha", "alpha")
        require_positive(self.k, "the length k", "k")
        require_positive(self.f0, "the frequency f0", "f0")
        require_positive(self.b, "the exponent b", "b")

    def between(self, distance: Floats, steps: Indices, omega: Floats) -> Floats:
        # The cap, far past any coherency that is left, keeps a steep exponent from overflowing.
        ratio = np.minimum(omega / (2 * np.pi * self.f0), 10 ** min(200 / self.b, 200))
        scale = self.k / np.sqrt(1 + ratio**self.b)
        decay = -2 * (1 - self.a + self.alpha * self.a) * distance / scale
        return self.a * np.exp(decay / self.alpha) + (1 - self.a) * np.exp(decay)


@dataclass(frozen=True)
class LucoWong(Coherency):
    """The coherency decays with the square of frequency times distance (Luco and Wong 1986)."""

    alpha: float
    shear_velocity: float

    def __post_init__(self) -> None:
        require_not_negative(self.alpha, "alpha", "alpha")
        require_positive(self.shear_velocity, "the shear-wave velocity", "shear_velocity")

    def between(self, distance: Floats, steps: Indices, omega: Floats) -> Floats:
        return np.exp(-((self.alpha / self.shear_velocity * distance * omega) ** 2))


@dataclass(frozen=True)
class Abrahamson(Coherency):
    """This is the plane-wave coherency of Abrahamson 2007 (EPRI 1015110), fitted to separations of up to 150 m."""

    on_rock: bool
    is_vertical: bool

    def between(self, distance: Floats, steps: Indices, omega: Floats) -> Floats:
        if distance.max() > 150 * (1 + 1e-9):
            raise InputError(
                f"abrahamson holds for supports up to 150 m apart, but two are {distance.max():.4g} m apart",
                "Use a model for long distances, such as harichandran_vanmarcke.",
                argument="coherency",
            )
        corner, slope, cut_off, steepness = self._constants(distance)
        # Nothing is left far below this cap, which keeps the steep power from overflowing.
        x = np.minimum(omega / (2 * np.pi), 1e9) * np.tanh(0.4 * distance)
        return ((1 + (x / corner) ** slope) * (1 + (x / cut_off) ** steepness)) ** -0.5

    def _constants(self, distance: Floats) -> tuple[Floats, Floats | float, Floats | float, float]:
        """Returns Abrahamson's fc, n1, a2 and n2."""
        log = np.log(distance + 1)
        square = (log - 3.6) ** 2
        if self.on_rock and self.is_vertical:
            return 29.2 - 5.20 * log + 1.45 * square, 2.03 + 0.41 * log - 0.078 * square, 200, 10
        if self.on_rock:
            return 27.9 - 4.82 * log + 1.24 * square, 3.80 - 0.040 * log + 0.0105 * square, 40, 16.4
        if self.is_vertical:
            return np.exp(2.25 - 0.021 * distance), 1.3, 100, 3
        return 14.3 - 2.35 * log, 3, 15.8 - 0.044 * distance, 15
