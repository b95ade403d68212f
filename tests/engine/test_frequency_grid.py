import numpy as np
import pytest
from scipy.special import spherical_jn

from mrsdsl.engine.bessel import spherical_bessel
from mrsdsl.engine.frequency_grid import ORDER, FrequencyGrid, mean_error, resolving


def test_bessel_functions_match_scipy():
    """Both sides of the change of recurrence, the zeros of j_0, and zero itself. The values are of size 1 at most."""
    x = np.concatenate([np.linspace(0, 40, 801), np.pi * np.arange(1, 7), np.geomspace(1e-200, 1e12, 100)])
    orders = np.arange(ORDER)[:, None]
    expected = spherical_jn(orders, x)
    assert np.abs(spherical_bessel(ORDER, x) - expected).max() < 1e-13
    assert np.abs(spherical_bessel(ORDER, -x) - (-1) ** orders * expected).max() < 1e-13


@pytest.mark.parametrize("delay", [0.0, 1e-4, 0.3, -2.0, 10.0, 1e4])
def test_a_decay_under_ripple_gives_its_laplace_transform(delay):
    grid = resolving(np.array([1j]))
    values = np.exp(-grid.nodes)
    ripple = np.exp(-1j * grid.centres * delay)[:, None] * grid.ripple(np.array([delay]))[..., 0]
    estimate = grid.widths @ mean_error(values[..., None])[:, 0]
    assert abs((grid.weights * values * ripple).sum() - 1 / (1 + 1j * delay)) < estimate < 1e-7


def test_kinks_are_edges_and_no_panel_is_empty():
    grid = resolving(np.array([5 + 0.01j]), [0.0, 2.5, 2.5, 700.0])
    assert {0.0, 2.5, 700.0} <= set(grid.edges)
    assert grid.widths.min() > 0


def test_refinement_follows_a_square_root():
    """∫√|ω - 1| over (0, 3), to the tolerance of the refinement."""
    grid, _ = FrequencyGrid(np.array([0.0, 3.0])).refined(lambda nodes: np.sqrt(np.abs(nodes - 1))[..., None])
    assert (grid.weights * np.sqrt(np.abs(grid.nodes - 1))).sum() == pytest.approx(2 / 3 * (1 + 2**1.5), rel=1e-6)
