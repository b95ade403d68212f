"""Correlations between the responses s_ki of mode k's oscillator to support i, and the support displacements u_i.

cov(s_ki, s_lj) = Re ∫ conj(H_k) H_l S_ij dω. With p = iω the product splits into partial fractions,
(a_kl + b_kl·p) H_l + conj((a_lk + b_lk·p) H_k), so integrals of one mode at a time give all pairs of modes.
"""

from dataclasses import dataclass

import numpy as np

from mrsdsl.engine.arrays import Floats
from mrsdsl.engine.ground.field import GroundField
from mrsdsl.engine.methods.spectral_moments import SpectralMoments, spectral_moments
from mrsdsl.errors import InputError

MOST_INTEGRALS = 20_000_000  # modes × supports²
_LARGEST_ERROR = 1e-3


class Covariances:
    """Holds what `integrate` finds for m modes and n supports. `rate` marks the same figure for the velocities."""

    def __init__(self, omega: Floats, damping: Floats, moments: SpectralMoments) -> None:
        self.error = moments.error
        """An estimate, on the safe side, of the largest absolute error in a correlation."""
        self.points = moments.points
        # (m, n) and (m, n, n): the standard deviation of s_ki, and ρ(s_ki, s_kj).
        self.deviation, self.within_modes = _normalised(moments.modal[0])
        self.rate_deviation, self.rate_within_modes = _normalised(moments.modal[2])
        self._oscillators = _Oscillators.of(omega, damping, moments)
        self._ground = moments.ground

    def between_modes(self, weights: Floats, other: Floats | None = None) -> Floats:
        """Returns Σ_ij W_ki W'_lj ρ(s_ki, s_lj), (m, m).

        W is `weights` and W' is `other`, or W again; both are (m, n).
        """
        return self._between(self._oscillators.fractions(), self.deviation, weights, other)

    def rate_between_modes(self, weights: Floats, other: Floats | None = None) -> Floats:
        return self._between(self._oscillators.rate_fractions(), self.rate_deviation, weights, other)

    @property
    def ground_deviation(self) -> Floats:
        """These are the standard deviations of the support displacements u_i, (n,)."""
        return _normalised(self._ground_moment(-4))[0]

    @property
    def ground(self) -> Floats:
        """These are the correlations ρ(u_i, u_j) of the support displacements, (n, n)."""
        return _normalised(self._ground_moment(-4))[1]

    def ground_with_modes(self, weights: Floats) -> Floats:
        """Returns Σ_j W_lj ρ(u_i, s_lj), (n, m), for weights (m, n).

        Both u = -ü/ω² and s = -H·ü carry a minus, which leaves H/ω². With c = 2ζω_l and k = ω_l², that is
        1/(kω²) + c/(k²p) + (k - c² - cp) H/k².
        """
        scaled = weights / self.deviation
        stiffness, dashpot = self._oscillators.stiffness, self._oscillators.dashpot
        plain, derived = self._oscillators.contracted(scaled)
        at_rest = stiffness * (self._ground_moment(-2) @ scaled.T) + dashpot * (self._ground_moment(-1) @ scaled.T)
        covariance = (at_rest + (stiffness - dashpot**2) * plain - dashpot * derived) / stiffness**2
        return covariance / self.ground_deviation[:, None]

    def ground_rates(self, weights: Floats) -> tuple[Floats, Floats]:
        """Returns the covariances of the supports' velocities with each other (n, n), and with Σ_j W_lj ṡ_lj (n, m)."""
        return self._ground_moment(-2), self._oscillators.contracted(weights)[0]

    def _ground_moment(self, power: int) -> Floats:
        if not self._ground:
            raise ValueError("ground displacements need integrate(..., displacements=True)")
        return self._ground[power]

    def _between(
        self, fractions: tuple[Floats, Floats], deviation: Floats, weights: Floats, other: Floats | None
    ) -> Floats:
        def half(left: Floats, right: Floats) -> Floats:
            plain, derived = self._oscillators.contracted(right)
            return fractions[0] * (left @ plain) + fractions[1] * (left @ derived)

        left = weights / deviation
        if other is None:
            once = half(left, left)
            return once + once.T
        right = other / deviation
        return half(left, right) + half(right, left).T


@dataclass(frozen=True, eq=False)
class _Oscillators:
    """Holds H_l = 1/(p² + dashpot_l·p + stiffness_l), ∫ H_l S_ij dω (`plain`) and ∫ p H_l S_ij dω (`derived`)."""

    stiffness: Floats
    dashpot: Floats
    plain: Floats
    derived: Floats

    @classmethod
    def of(cls, omega: Floats, damping: Floats, moments: SpectralMoments) -> "_Oscillators":
        stiffness, dashpot = omega**2, 2 * damping * omega
        k, c, moment = stiffness[:, None, None], dashpot[:, None, None], moments.modal
        # H = (k - ω² - icω)·|H|²
        plain = k * moment[0] - moment[2] + c * moment[1]
        derived = c * moment[2] - k * moment[1] + moment[3]
        return cls(stiffness, dashpot, plain, derived)

    def contracted(self, weights: Floats) -> tuple[Floats, Floats]:
        """Returns both integrals summed over j with weights [l, j], as [i, l]."""
        return np.einsum("lij,lj->il", self.plain, weights), np.einsum("lij,lj->il", self.derived, weights)

    def fractions(self) -> tuple[Floats, Floats]:
        """Returns a_kl and b_kl of conj(H_k)·H_l.

        The divisor is a sum of positive terms, so repeated modes are no trouble.
        """
        gap = self.stiffness[:, None] - self.stiffness
        both = self.dashpot[:, None] + self.dashpot
        mixed = self.stiffness[:, None] * self.dashpot
        divisor = gap**2 + both * (mixed + mixed.T)
        return (gap + both * self.dashpot) / divisor, both / divisor

    def rate_fractions(self) -> tuple[Floats, Floats]:
        """Returns the fractions of ω²·conj(H_k)·H_l. The factor -p² is dashpot·p + stiffness at the poles of H_l."""
        a, b = self.fractions()
        derived = a - self.dashpot * b
        return self.stiffness * derived, self.dashpot * derived + self.stiffness * b


def integrate(field: GroundField, omega: Floats, damping: Floats, *, displacements: bool = False) -> Covariances:
    """Returns the covariances of oscillators with these frequencies and damping ratios, both (m,), under the field."""
    omega, damping = np.asarray(omega, dtype=float), np.asarray(damping, dtype=float)
    _check_modes(omega, damping)
    if len(omega) * len(field.psds) ** 2 > MOST_INTEGRALS:
        cause = f"{len(omega)} modes on {len(field.psds)} supports need more than {MOST_INTEGRALS:,} integrals"
        raise InputError(cause, "Keep fewer modes, or group the supports that stand close together.")
    if displacements and not all(psd.finite_displacement for psd in field.psds):
        raise InputError(
            "the power spectral density gives the ground a displacement of infinite variance",
            "Use a density that dies out at low frequency, such as clough_penzien.",
            argument="psd",
        )
    moments = spectral_moments(field, omega, damping, displacements=displacements)
    if not moments.error <= _LARGEST_ERROR:
        raise InputError(
            f"the correlations cannot be found accurately: their error may reach {moments.error:.1g}",
            "Check for a damping close to zero, and for modes far outside the frequencies of the ground motion.",
        )
    return Covariances(omega, damping, moments)


def _check_modes(omega: Floats, damping: Floats) -> None:
    if omega.ndim != 1 or omega.size == 0 or damping.shape != omega.shape:
        raise InputError(
            f"there are {omega.size} frequencies and {damping.size} damping ratios",
            "Give at least one mode, and one damping ratio for each.",
        )
    for mode, (frequency, ratio) in enumerate(zip(omega / (2 * np.pi), damping, strict=True), start=1):
        # Far outside any structure, and far inside the range where ω⁴ overflows.
        if not 1e-12 < frequency < 1e12:
            raise InputError(
                f"mode {mode} has a frequency of {frequency:g} Hz",
                "Give every mode a finite frequency above zero; a structure that can move freely has none.",
            )
        if not 0 < ratio < 1:
            raise InputError(
                f"mode {mode} has a damping of {100 * ratio:g} %",
                "Give a damping above 0 and below 100 %: a stationary response needs it.",
                argument="damping",
            )


def _normalised(covariance: Floats) -> tuple[Floats, Floats]:
    """Splits covariances into standard deviations (..., n) and correlations (..., n, n)."""
    variance = np.diagonal(covariance, axis1=-2, axis2=-1)
    # One root of the product, so that equal motions give exactly 1.
    correlation = covariance / np.sqrt(variance[..., :, None] * variance[..., None, :])
    return np.sqrt(variance), np.clip(correlation, -1.0, 1.0)
