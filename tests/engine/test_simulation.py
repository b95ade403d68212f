"""The ensemble's periodogram is compared with the declared field, within four standard errors of the estimate."""

import numpy as np
import pytest

from mrsdsl.engine.ground import coherency, simulation
from mrsdsl.engine.ground.field import GroundField
from mrsdsl.engine.ground.psd import CloughPenzien

X = np.array([0.0, 120.0, 300.0])
FIRM, SOFT = CloughPenzien(15, 0.6, 1.5, 0.6, 0.01), CloughPenzien(6, 0.3, 1.0, 0.6, 0.02)
FLAT = simulation.Window(0.02, np.ones(512), slice(0, 512))


def field_of(model, psds=(FIRM,) * 3):
    return GroundField(psds, model, np.abs(X[:, None] - X), X / 500)


@pytest.mark.parametrize(
    "model", [coherency.LohYeh(0.5, 500), coherency.Full(), coherency.Independent(), coherency.Opposite()]
)
def test_density_coherency_and_delay(model):
    field, samples = field_of(model, (FIRM, SOFT, FIRM)), 1600
    [motions] = simulation.Sampler(field, FLAT, 1).motions(range(samples))
    omega, time = 2 * np.pi / 10.24 * (np.array([3, 10, 25, 60]) + 0.5), 0.02 * np.arange(512)
    transform = motions @ np.exp(-1j * np.outer(time, omega)) * 0.02
    found = np.einsum("siw,sjw->wij", transform.conj(), transform) / samples / (2 * np.pi * 10.24)
    root = np.sqrt(field.densities(omega))
    error = (found - field.cross_spectrum(omega)) / (root[:, :, None] * root[:, None, :])
    assert np.abs(error).max() < 4 / np.sqrt(samples)


def test_under_full_coherence_a_motion_is_the_first_one_delayed():
    [[motion]] = simulation.Sampler(field_of(coherency.Full()), FLAT, 2).motions(range(1))
    assert motion[1, 12:] == pytest.approx(motion[0, :-12], abs=1e-10)
    assert motion[2, 30:] == pytest.approx(motion[0, :-30], abs=1e-10)


def test_the_displacement_has_the_variance_of_its_density():
    _, _, moved = simulation.Sampler(field_of(coherency.Full()), FLAT, 2).motions(range(5), integrals=2)
    omega = np.linspace(1e-4, 157, 200_000)
    assert (moved**2).mean() == pytest.approx(2 * np.trapezoid(FIRM.density(omega) / omega**4, omega), rel=1e-3)


def test_a_sample_depends_on_its_seed_and_number_alone():
    first, again, other = (simulation.Sampler(field_of(coherency.LohYeh(0.5, 500)), FLAT, seed) for seed in (7, 7, 8))
    assert first.motions(range(5))[0][3] == pytest.approx(again.motions(range(3, 4))[0][0], abs=1e-12)
    assert np.abs(first.motions(range(1))[0] - other.motions(range(1))[0]).max() > 1


def test_envelopes():
    ramped, decaying = simulation.trapezoid(101, 0.1), simulation.rise_and_decay(201, 0.1, 3, 13, 0.26)
    assert ramped.heights[[0, 5, 10, 90, 95, 100]] == pytest.approx([0, 0.5, 1, 1, 0.5, 0])
    assert decaying.heights[[15, 30, 130, 180]] == pytest.approx([0.25, 1, 1, np.exp(-1.3)])
    assert (ramped.flat, decaying.flat) == (slice(10, 91), slice(30, 131))
