"""Wang's quick estimate of the first mode's variance (Wang 1988, 2-32 to 2-35)."""

import numpy as np

from mrsdsl.engine.arrays import Floats, Real
from mrsdsl.engine.ground.field import GroundField


def resonant_variance(load: Real, omega: Real, damping: Real) -> Real:
    """Returns the variance by (2-32), which takes the load's density as flat at its value at resonance."""
    return load * np.pi / (2 * damping * omega**3)


def background_variance(load: Real, area: Real, omega: Real) -> Real:
    """Returns the correction (2-34), doubled for a two-sided density. `area` is the load's integral from 0 to ω."""
    return 2 * (area - omega * load) / omega**4


def load_density(participation: Real, cross_spectrum: Real) -> Real:
    """Returns Φ_kk = Σ_ij Γ_ki·Γ_kj·S_ij (2-25). Only the real part of S_ij contributes."""
    return (participation @ cross_spectrum) @ participation


def modal_load(field: GroundField, participation: Floats, omega: float) -> tuple[float, float]:
    """Returns the modal load's density Φ_11 at ω, and its integral from 0 to there."""
    at = np.linspace(0, omega, 2 * int(200 + 10 * omega * np.ptp(field.arrivals)) + 1)
    load = load_density(participation, field.cross_spectrum(at).real)
    simpson = at[1] / 3 * (load[:-2:2] + 4 * load[1::2] + load[2::2]).sum()
    return max(float(load[-1]), 0.0), float(simpson)


def needs_correction(field: GroundField, omega: float) -> bool:
    """Says whether (2-35) applies: the mode lies above the peak of the ground's density (2-33), or above V/4L."""
    below = field.densities(np.linspace(0, omega, 400)).sum(axis=1)
    return bool(below.max() > below[-1] or omega * np.ptp(field.arrivals) > np.pi / 2)
