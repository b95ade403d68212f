"""The cross-spectrum is compared with its definition, E[conj(U_i) U_j], to round-off."""

import numpy as np
import pytest

from mrsdsl.engine.ground.coherency import Constant, Full, LohYeh, LucoWong
from mrsdsl.engine.ground.field import GroundField, arrival_times
from mrsdsl.engine.ground.psd import KanaiTajimi, WhiteNoise
from mrsdsl.errors import InputError

WHITE = WhiteNoise(1.0)
APART = np.array([[0.0, 100.0], [100.0, 0.0]])
OMEGA = np.array([0.5, 4.0, 12.0])


def test_the_delay_has_the_phase_of_a_signal_that_arrives_later():
    early = np.random.default_rng(0).normal(size=64)
    step, late = 0.1, np.roll(early, 3)
    product = np.fft.rfft(early).conj() * np.fft.rfft(late)
    field = GroundField((WHITE, WHITE), Full(), APART, np.array([0, 3 * step]))
    spectrum = field.cross_spectrum(2 * np.pi * np.fft.rfftfreq(64, step))
    assert spectrum[:, 0, 1] == pytest.approx(product / np.abs(product), abs=1e-12)


def test_the_matrix_is_hermitian_with_each_support_s_own_density():
    psds = KanaiTajimi(15, 0.6, 2.0), WhiteNoise(5.0)
    spectrum = GroundField(psds, LohYeh(0.125, 500), APART, np.array([0.2, 0])).cross_spectrum(OMEGA)
    assert spectrum == pytest.approx(spectrum.conj().swapaxes(1, 2), rel=1e-14)
    assert spectrum[:, 0, 0] == pytest.approx(psds[0].density(OMEGA), rel=1e-14)
    assert spectrum[:, 1, 1] == pytest.approx(5.0, rel=1e-14)
    size = np.sqrt(5 * psds[0].density(OMEGA)) * np.exp(-0.125 * OMEGA * 100 / (2 * np.pi * 500))
    assert np.abs(spectrum[:, 0, 1]) == pytest.approx(size, rel=1e-14)


def test_with_the_site_phase_two_soils_filter_one_rock_motion_and_the_softer_lags():
    firm, soft = (
        (w**2 + 2j * z * w * OMEGA) / (w**2 - OMEGA**2 + 2j * z * w * OMEGA) for w, z in [(15, 0.6), (5, 0.2)]
    )
    field = GroundField((KanaiTajimi(15, 0.6, 1), KanaiTajimi(5, 0.2, 1)), Full(), APART, np.zeros(2), site_phase=True)
    cross = field.cross_spectrum(OMEGA)[:, 0, 1]
    assert cross == pytest.approx(firm.conj() * soft, rel=1e-13)
    assert (np.angle(cross) < 0).all()


def test_the_site_phase_needs_a_ground_filter():
    with pytest.raises(InputError, match="ground filter"):
        GroundField((WHITE, WHITE), Full(), APART, np.zeros(2), site_phase=True).cross_spectrum(OMEGA)


def test_the_lowest_eigenvalue_shows_a_coherency_that_no_motions_have():
    assert GroundField((WHITE,) * 2, Constant(0.3), APART, np.zeros(2)).lowest_eigenvalue(OMEGA) == pytest.approx(0.7)
    # The middle support moves with both of the others, which are unrelated: the eigenvalues are 1 and 1 ± √2.
    distances = np.array([[0, 0, 1e6], [0, 0, 0], [1e6, 0, 0]])
    field = GroundField((WHITE,) * 3, LucoWong(0.5, 100), distances, np.zeros(3))
    assert field.lowest_eigenvalue(OMEGA) == pytest.approx(1 - 2**0.5)


@pytest.mark.parametrize(("degrees", "expected"), [(0, [0, 0.2, 0.2]), (90, [0, 0, 0.1]), (180, [0.2, 0, 0])])
def test_arrival_times_follow_the_direction_of_travel(degrees, expected):
    positions = np.array([[10.0, 0, 0], [110, 0, 30], [110, 50, 0]])
    assert arrival_times(positions, 500.0, np.radians(degrees)) == pytest.approx(expected, abs=1e-15)


@pytest.mark.parametrize(("velocity", "azimuth"), [(0, 0), (-500, 0), (np.nan, 0), (500, np.nan)])
def test_a_bad_wave_is_refused(velocity, azimuth):
    with pytest.raises(InputError):
        arrival_times(np.zeros((2, 3)), velocity, azimuth)


@pytest.mark.parametrize(
    ("coherency", "distances", "arrivals", "cause"),
    [
        (Full(), APART, np.zeros(3), "same supports"),
        (Full(), np.zeros((3, 3)), np.array([0, np.nan, 0]), "not finite"),
        (Full(), np.tri(3, k=-1), np.zeros(3), "there and back"),
        (Full(), np.eye(3) - 1, np.zeros(3), "negative"),
        (Constant(-1), np.zeros((3, 3)), np.zeros(3), "3 supports cannot"),
    ],
)
def test_a_bad_field_is_refused(coherency, distances, arrivals, cause):
    with pytest.raises(InputError, match=cause):
        GroundField((WHITE,) * 3, coherency, distances, arrivals)
