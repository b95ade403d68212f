"""Power spectral densities of ground acceleration: two-sided, per rad/s."""

import cmath
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from mrsdsl.engine.arrays import Floats, Real
from mrsdsl.engine.ground.parameters import require_positive
from mrsdsl.engine.interpolation import table_axis
from mrsdsl.errors import InputError


class Psd(ABC):
    """A model gives its density, and tells the frequency grid where that density changes fast."""

    @abstractmethod
    def density(self, omega: Floats) -> Floats:
        """Returns the density at each omega >= 0. The variance is twice its integral over those."""

    @property
    def finite_displacement(self) -> bool:
        """Says whether density/omega⁴ can be integrated down to zero frequency."""
        return False

    @property
    def finite_acceleration(self) -> bool:
        """Says whether the density can be integrated up to infinite frequency, as it can if it falls fast enough."""
        near, far = self.density(np.array([1e5, 1e7]))
        return bool(far <= 1e-3 * near)

    @property
    def poles(self) -> tuple[complex, ...]:
        """The density is infinite at these complex frequencies. One of each mirrored set is enough."""
        return ()

    @property
    def kinks(self) -> tuple[float, ...]:
        """The density or its slope jumps at these frequencies."""
        return ()

    def site_phase(self, omega: Floats) -> Floats:
        """Returns the phase that the soil adds to the motion of the rock. It is a lag, and so is negative."""
        raise InputError(
            "the site-response phase comes from a ground filter, and this power spectral density has none",
            "Use kanai_tajimi or clough_penzien at every support, or leave the site-response phase out.",
            argument="psd",
        )


@dataclass(frozen=True)
class WhiteNoise(Psd):
    intensity: float

    def __post_init__(self) -> None:
        require_positive(self.intensity, "the intensity", "intensity")

    def density(self, omega: Floats) -> Floats:
        return np.full(np.shape(omega), self.intensity, dtype=float)


@dataclass(frozen=True)
class KanaiTajimi(Psd):
    """White noise at the rock is filtered by a soil layer of one mode (Kanai 1957, Tajimi 1960)."""

    omega: float
    damping: float
    intensity: float

    def __post_init__(self) -> None:
        _check_ground(self.omega, self.damping, self.intensity)

    def density(self, omega: Floats) -> Floats:
        return self.intensity * _ground_gain(omega / self.omega, self.damping)

    @property
    def poles(self) -> tuple[complex, ...]:
        return _filter_poles(self.omega, self.damping)

    def site_phase(self, omega: Floats) -> Floats:
        return _ground_phase(omega / self.omega, self.damping)


@dataclass(frozen=True)
class CloughPenzien(Psd):
    """A high-pass filter on Kanai-Tajimi keeps the ground displacement finite (Clough and Penzien 1975)."""

    omega: float
    damping: float
    filter_omega: float
    filter_damping: float
    intensity: float

    def __post_init__(self) -> None:
        _check_ground(self.omega, self.damping, self.intensity)
        require_positive(self.filter_omega, "the frequency of the high-pass filter", "filter_frequency")
        require_positive(self.filter_damping, "the damping of the high-pass filter", "filter_damping")

    def density(self, omega: Floats) -> Floats:
        ground = _ground_gain(omega / self.omega, self.damping)
        return self.intensity * ground * _high_pass_gain(omega / self.filter_omega, self.filter_damping)

    @property
    def finite_displacement(self) -> bool:
        return True

    @property
    def poles(self) -> tuple[complex, ...]:
        return _filter_poles(self.omega, self.damping) + _filter_poles(self.filter_omega, self.filter_damping)

    def site_phase(self, omega: Floats) -> Floats:
        return _ground_phase(omega / self.omega, self.damping)


@dataclass(frozen=True, eq=False)
class Tabulated(Psd):
    """The density is linear between rising frequencies, in frequency or else in period, and zero outside them."""

    omega: Floats
    values: Floats
    by_period: bool = False

    def density(self, omega: Floats) -> Floats:
        at, rows = table_axis(omega, self.by_period), table_axis(self.omega, self.by_period)
        return np.interp(at, rows, self.values, left=0.0, right=0.0)

    @property
    def finite_displacement(self) -> bool:
        return bool(self.omega[0] > 0 or not self.values[:2].any())

    @property
    def kinks(self) -> tuple[float, ...]:
        return tuple(self.omega.tolist())


@dataclass(frozen=True, eq=False)
class _HighPassed(Psd):
    """A density behind the high-pass filter of `FIRM_GROUND`."""

    unfiltered: Psd

    def density(self, omega: Floats) -> Floats:
        gain = _high_pass_gain(omega / FIRM_GROUND.filter_omega, FIRM_GROUND.filter_damping)
        return self.unfiltered.density(omega) * gain

    @property
    def finite_displacement(self) -> bool:
        return True

    @property
    def poles(self) -> tuple[complex, ...]:
        return self.unfiltered.poles + _filter_poles(FIRM_GROUND.filter_omega, FIRM_GROUND.filter_damping)

    @property
    def kinks(self) -> tuple[float, ...]:
        return self.unfiltered.kinks

    def site_phase(self, omega: Floats) -> Floats:
        return self.unfiltered.site_phase(omega)


def with_finite_displacement(psd: Psd) -> Psd:
    """Returns the density, behind a usual high-pass filter if it needs one. It serves only to estimate an error."""
    return psd if psd.finite_displacement else _HighPassed(psd)


def _check_ground(omega: float, damping: float, intensity: float) -> None:
    require_positive(omega, "the ground frequency", "frequency")
    require_positive(damping, "the ground damping", "damping")
    require_positive(intensity, "the intensity", "intensity")


def _ground_gain(ratio: Real, damping: Real) -> Real:
    viscous = (2 * damping * ratio) ** 2
    return (1 + viscous) / ((1 - ratio**2) ** 2 + viscous)


def _high_pass_gain(ratio: Real, damping: Real) -> Real:
    return (ratio**2) ** 2 / ((1 - ratio**2) ** 2 + (2 * damping * ratio) ** 2)


def _ground_phase(ratio: Floats, damping: float) -> Floats:
    """Returns the phase of (1 + 2iζx)/(1 - x² + 2iζx) (Der Kiureghian 1996)."""
    return np.arctan2(-2 * damping * ratio**3, 1 - ratio**2 + (2 * damping * ratio) ** 2)


def _filter_poles(omega: float, damping: float) -> tuple[complex, ...]:
    root = cmath.sqrt(1 - damping**2)
    return omega * (1j * damping + root), omega * (1j * damping - root)


FIRM_GROUND = CloughPenzien(15.0, 0.6, 1.5, 0.6, 1.0)
