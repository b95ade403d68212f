"""Densities are compared with their filters' transfer functions and with closed-form variances.

Each tolerance is round-off, or that of scipy's quad.
"""

import numpy as np
import pytest
from scipy.integrate import quad

from mrsdsl.engine.ground.psd import CloughPenzien, KanaiTajimi, WhiteNoise
from mrsdsl.errors import InputError

OMEGA = np.array([0.0, 0.1, 1.5, 15.0, 40.0, 1e6])
SOIL = (15**2 + 2j * 0.4 * 15 * OMEGA) / (15**2 - OMEGA**2 + 2j * 0.4 * 15 * OMEGA)
HIGH_PASS = OMEGA**2 / (1.5**2 - OMEGA**2 + 2j * 0.6 * 1.5 * OMEGA)


@pytest.mark.parametrize(
    ("psd", "transfer"),
    [
        (WhiteNoise(3), np.ones(6)),
        (KanaiTajimi(15, 0.4, 3), SOIL),
        (CloughPenzien(15, 0.4, 1.5, 0.6, 3), SOIL * HIGH_PASS),
    ],
)
def test_the_density_is_white_noise_through_the_filters(psd, transfer):
    assert psd.density(OMEGA) == pytest.approx(3 * np.abs(transfer) ** 2, rel=1e-13, abs=0)
    assert psd.finite_displacement == (transfer[0] == 0)


def test_the_kanai_tajimi_variance_is_that_of_a_two_sided_density():
    variance = 2 * quad(KanaiTajimi(15, 0.4, 3).density, 0, np.inf)[0]
    assert variance == pytest.approx(np.pi * 3 * 15 * (1 + 4 * 0.4**2) / (2 * 0.4), rel=1e-8)


@pytest.mark.parametrize("psd", [KanaiTajimi(15, 0.4, 3), CloughPenzien(15, 0.4, 1.5, 0.6, 3)])
def test_the_site_phase_is_that_of_the_soil_filter(psd):
    assert psd.site_phase(OMEGA) == pytest.approx(np.angle(SOIL), abs=1e-14)


@pytest.mark.parametrize("damping", [0.05, 0.6, 3.0])
def test_the_density_is_infinite_at_the_poles(damping):
    psd = CloughPenzien(15, damping, 1.5, damping, 1)
    poles = np.array(psd.poles)
    assert len(poles) == 4
    assert np.abs(psd.density(poles * (1 + 1e-12)) / psd.density(poles * 1.01)).min() > 1e8


@pytest.mark.parametrize("bad", [0.0, -1.0, np.nan, np.inf])
@pytest.mark.parametrize(("model", "count"), [(WhiteNoise, 1), (KanaiTajimi, 3), (CloughPenzien, 5)])
def test_every_parameter_must_be_finite_and_positive(model, count, bad):
    for place in range(count):
        with pytest.raises(InputError, match=f"is {bad:g}"):
            model(*[bad if index == place else 0.5 for index in range(count)])
