"""The continuous beam is compared with closed forms, finite elements and the laws that any beam obeys.

Frequencies converge as the square of the error in shapes, hence 1e-10 for them and 1e-6 for responses.
"""

import numpy as np
import pytest
from engine.hermite_beam import HermiteBeam
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from mrsdsl.engine.structures.beam import MAX_MODES, Beam
from mrsdsl.engine.structures.modal_form import Influence
from mrsdsl.errors import InputError

EI, MASS, SPAN = 3e11, 15e3, 30.0


def beam_of(lengths, count, stiffness=EI, mass=MASS, start=0.0):
    each = np.ones(len(lengths))
    return Beam(start + np.cumsum([0.0, *lengths]), stiffness * each, mass * each, count)


def random_beam(seed, count):
    rng = np.random.default_rng(seed)
    lengths, stiffness, mass = 10 ** rng.uniform(-0.5, 0.5, (3, rng.integers(1, 7)))
    return beam_of(SPAN * lengths, count, EI * stiffness**2, MASS * mass, start=rng.uniform(-100, 100))


def reactions(beam):
    each = [beam.reaction(support) for support in range(len(beam.stations))]
    return Influence(*(np.vstack([getattr(one, part) for one in each]) for part in ("modal", "static", "inertial")))


def responses(beam, x):
    return {
        "displacement": beam.displacement(x),
        "moment": beam.moment(x),
        "shear left": beam.shear(x, "left"),
        "shear right": beam.shear(x, "right"),
        "reaction": reactions(beam),
    }


def assert_columns_close(actual, expected, tolerance):
    """Each mode or load is compared on the scale of its own largest value."""
    size = np.abs(expected).max(axis=0)
    assert_allclose(actual / size, expected / size, rtol=0, atol=tolerance)


@pytest.mark.parametrize("count", [1, 5, 17, 120])
def test_simple_span_has_sine_modes(count):
    beam = beam_of([SPAN], count, start=-7.0)
    beta = np.arange(1, count + 1) * np.pi / SPAN
    x = np.linspace(0, SPAN, 38)
    sine, cosine = np.sin(np.outer(x, beta)), np.cos(np.outer(x, beta))
    assert_allclose(beam.modes.omega, beta**2 * np.sqrt(EI / MASS), rtol=1e-10)
    assert_allclose(beam.modes.modal_mass, MASS * SPAN / 2, rtol=1e-6)
    assert_allclose(beam.displacement(x - 7).modal, sine, atol=1e-6)
    assert_allclose(beam.curvature(x - 7, "left").modal / beta**2, -sine, atol=1e-6)
    assert_allclose(beam.moment(x - 7).modal / (EI * beta**2), -sine, atol=1e-6)
    assert_allclose(beam.shear(x - 7, "left").modal / (EI * beta**3), -cosine, atol=1e-6)


def test_simple_span_participation_is_berrahs():
    """Berrah 1989, 3.3.2.9 and 3.3.2.10, whose shapes are √(2/L) sin(kπx/L) and whose A_ki is -Γ_ki."""
    k = np.arange(1, 13)
    first = -np.sqrt(2 * SPAN) / (k * np.pi)
    published = np.column_stack([first, np.where(k % 2, first, -first)])
    assert_allclose(beam_of([SPAN], 12).modes.participation, -published * np.sqrt(2 / SPAN), rtol=1e-6)


def test_simple_span_under_its_own_inertia():
    """The two supports' triangular loads add up to a uniform one."""
    beam = beam_of([SPAN], 1)
    assert_allclose(beam.displacement([SPAN / 2]).inertial.sum(), 5 * MASS * SPAN**4 / (384 * EI), rtol=1e-12)
    assert_allclose(beam.moment([SPAN / 2]).inertial.sum(), -MASS * SPAN**2 / 8, rtol=1e-12)
    assert_allclose(beam.reaction(0).inertial, [[-MASS * SPAN / 3, -MASS * SPAN / 6]], rtol=1e-12)


def test_what_should_vanish_is_exactly_zero():
    simple = beam_of([SPAN], 40)
    x = np.linspace(0, SPAN, 9)
    for force in (simple.moment(x), simple.shear(x, "left"), reactions(simple)):
        assert not force.static.any()
    assert not simple.displacement([SPAN / 2]).modal[:, 1::2].any()
    assert not simple.moment([SPAN / 2]).modal[:, 1::2].any()
    assert not simple.shear([SPAN / 2], "left").modal[:, ::2].any()
    assert not beam_of([SPAN, SPAN], 8).modes.participation[::2, 1].any()

    uneven = beam_of([90, *[10] * 20, 70], 6)
    at_supports, at_ends = uneven.displacement(uneven.stations), uneven.moment(uneven.stations[[0, -1]])
    assert not at_supports.modal.any()
    assert np.array_equal(at_supports.static != 0, np.eye(23, dtype=bool))
    assert not at_ends.modal.any()
    assert not at_ends.static.any()


@pytest.mark.parametrize(("spans", "bands"), [(2, 4), (7, 3), (40, 7)])
def test_equal_spans_miss_no_clustered_mode(spans, bands):
    """Support rotations cos(jμ), μ = iπ/spans, balance the exact dynamic end moments of a span where
    cos μ = (sinh λ cos λ - cosh λ sin λ) / (sinh λ - sin λ), with λ = βL. Each band starts at λ = bπ."""

    def mismatch(lam, mu):
        return (np.sinh(lam) * np.cos(lam) - np.cosh(lam) * np.sin(lam)) / (np.sinh(lam) - np.sin(lam)) - np.cos(mu)

    roots = []
    for start in np.pi * np.arange(1, bands + 1):
        roots += [start] + [brentq(mismatch, start, start + 1.7, (i * np.pi / spans,)) for i in range(1, spans)]
    expected = (np.sort(roots) / SPAN) ** 2 * np.sqrt(EI / MASS)
    assert_allclose(beam_of([SPAN] * spans, spans * bands).modes.omega, expected, rtol=1e-10)


def test_twin_modes_are_both_found_and_orthogonal():
    """Two long end spans, too far apart to feel each other, have one frequency to the last digit."""
    beam = beam_of([100, *[10] * 38, 100], 4)
    assert_allclose(beam.modes.omega[::2], beam.modes.omega[1::2], rtol=1e-12)
    xi, weights = np.polynomial.legendre.leggauss(20)
    half = np.diff(beam.stations)[:, None] / 2
    shapes = beam.displacement((beam.stations[:-1, None] + half * (xi + 1)).ravel()).modal
    overlap = shapes.T * (MASS * half * weights).ravel() @ shapes
    assert_allclose(overlap / beam.modes.modal_mass, np.eye(4), atol=1e-9)


@pytest.mark.parametrize(("length", "stiffness"), [(1e-7 * SPAN, EI), (SPAN, 1e9 * EI)])
def test_a_very_short_or_stiff_neighbour_clamps_a_span(length, stiffness):
    """A propped cantilever has tan λ = tanh λ. The neighbour's own flexibility is 1e-7 of the span's at most."""
    beam = beam_of([SPAN, length], 5, stiffness=np.array([EI, stiffness]))
    lam = np.array([brentq(lambda v: np.tan(v) - np.tanh(v), k * np.pi, k * np.pi + 1) for k in range(1, 6)])
    assert_allclose(beam.modes.omega, (lam / SPAN) ** 2 * np.sqrt(EI / MASS), rtol=1e-6)
    shape = np.sin(lam / 3) - np.sin(lam) / np.sinh(lam) * np.sinh(lam / 3)
    end_shear = -EI * (lam / SPAN) ** 3 * (np.cos(lam) + np.sin(lam) / np.tanh(lam))
    scale = beam.displacement([SPAN / 3]).modal[0] / shape
    assert_allclose(beam.shear([SPAN], "left").modal[0], scale * end_shear, rtol=1e-5)


def test_settlement_follows_the_three_moment_equation():
    a, b, left, right = 20.0, 45.0, EI, 3 * EI
    beam = beam_of([a, b], 1, stiffness=np.array([left, right]))
    moment = 3 * np.array([[1 / a, -1 / a - 1 / b, 1 / b]]) / (a / left + b / right)
    assert_allclose(beam.moment([a]).static, moment, rtol=1e-12)
    assert_allclose(beam.curvature([a], "left").static, moment / left, rtol=1e-12)
    assert_allclose(beam.curvature([a], "right").static, moment / right, rtol=1e-12)
    assert_allclose(beam.shear([a], "left").static, moment / a, rtol=1e-12)
    assert_allclose(beam.shear([a], "right").static, -moment / b, rtol=1e-12)
    assert_allclose(beam.reaction(1).static, -moment * (1 / a + 1 / b), rtol=1e-12)


def test_three_span_viaduct_frequencies():
    """The reference frequencies, in Hz, of the continuous_viaduct case. They come from a mesh, good to 1e-6."""
    expected = [1.453987832, 2.380029257, 2.855199298, 5.471696189, 8.356201108, 9.109283725, 11.98347822, 17.5620412]
    assert_allclose(beam_of([60, 80, 60], 8).modes.omega / (2 * np.pi), expected, rtol=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_agrees_with_finite_elements(seed):
    """The reference has βh ≤ 0.15, for an error in frequency of (βh)⁴/1440 = 4e-7. Its shapes are less exact."""
    beam = random_beam(seed, 8)
    phase = np.diff(beam.stations) * (beam.modes.omega[-1] ** 2 * beam.mass / beam.stiffness) ** 0.25
    reference = HermiteBeam(beam.stations, beam.stiffness, beam.mass, 8, np.ceil(phase / 0.15).astype(int))
    found = responses(beam, reference.x)
    sign = np.sign(np.sum(found["displacement"].modal * reference.modal["displacement"], axis=0))
    scale = sign * np.sqrt(beam.modes.modal_mass / reference.modal_mass)

    assert_allclose(beam.modes.omega, reference.omega, rtol=1e-6)
    assert_columns_close(beam.modes.participation.T * scale, reference.participation.T, 1e-5)
    for name, influence in found.items():
        assert_columns_close(influence.modal / scale, reference.modal[name], 1e-5)
        assert_columns_close(influence.inertial, reference.inertial[name], 1e-5)
        if len(beam.stations) > 2 or name == "displacement":
            assert_columns_close(influence.static, reference.static[name], 1e-5)


@pytest.mark.parametrize("seed", range(12))
def test_rigid_body_motion_strains_nothing(seed):
    beam = random_beam(seed, 1)
    x = np.linspace(beam.stations[0], beam.stations[-1], 31)
    rigid = np.column_stack([np.ones_like(beam.stations), beam.stations])
    found = responses(beam, x)
    assert_allclose(found.pop("displacement").static @ rigid, np.column_stack([np.ones_like(x), x]), atol=1e-8)
    for force in found.values():
        assert np.all(np.abs(force.static @ rigid) <= 1e-10 * np.abs(force.static) @ np.abs(rigid))


@pytest.mark.parametrize("seed", range(6))
def test_missing_mass_dies_away(seed):
    """What is left falls as 1/modes for the mass and for shears at supports: eight times the modes leave under 1/4."""

    def left_over(count):
        beam = random_beam(seed, count)
        modes = beam.modes
        missing = [1 - modes.participation.sum(axis=1) ** 2 @ modes.modal_mass / modes.total_mass]
        for influence in responses(beam, np.linspace(beam.stations[0], beam.stations[-1], 31)).values():
            residual = influence.inertial - influence.modal / modes.omega**2 @ modes.participation
            missing.append(np.abs(residual).max() / np.abs(influence.inertial).max())
        return np.array(missing)

    few, many = left_over(15), left_over(120)
    assert np.all((many > 0) & (many < few / 4))


@pytest.mark.parametrize("seed", range(6))
def test_mass_ratios_tend_to_one(seed):
    """The modes beyond a wavenumber β hold 2m/(πβ) of mass at a pinned end of a span, and twice that at a clamped
    one. An inner support lies between the two; 5 % allows for the steps between one mode and the next."""
    beam = random_beam(seed, 120)
    modes = beam.modes
    beta = (modes.omega[-1] ** 2 * beam.mass / beam.stiffness) ** 0.25
    all_pinned = np.sum(4 * beam.mass / (np.pi * beta))
    missing = modes.total_mass - modes.participation.sum(axis=1) ** 2 @ modes.modal_mass
    assert 0.95 * all_pinned < missing < 2.1 * all_pinned


@pytest.mark.parametrize("seed", range(6))
def test_modes_peak_at_one_however_many_are_kept(seed):
    few, many = random_beam(seed, 6), random_beam(seed, 40)
    x = np.linspace(few.stations[0], few.stations[-1], 3001)
    shapes = few.displacement(x).modal
    assert_allclose(shapes.max(axis=0), 1, atol=2e-3)
    assert shapes.min() > -1.002
    assert_allclose(shapes, many.displacement(x).modal[:, :6], atol=1e-6)


def test_round_off_in_a_position_keeps_it_on_its_support():
    beam = Beam(np.array([0.0, 0.3, 0.7]), np.ones(2), np.ones(2), 3)
    for side in ("left", "right"):
        blurred = beam.shear([-1e-17, 0.1 + 0.2, 0.7 - 0.4, 0.1 * 7], side)
        assert np.array_equal(blurred.modal, beam.shear([0, 0.3, 0.3, 0.7], side).modal)


@pytest.mark.parametrize("at", [-0.001, SPAN + 0.001, np.nan, np.inf])
def test_refuses_a_point_off_the_beam(at):
    with pytest.raises(InputError, match="off the beam") as refusal:
        beam_of([SPAN], 2).moment([1.0, at])
    assert refusal.value.argument == "at"


@pytest.mark.parametrize(
    ("lengths", "count", "argument"),
    [([SPAN], 0, "modes"), ([SPAN], MAX_MODES + 1, "modes"), ([SPAN, 0], 2, "supports"), ([], 2, "supports")],
)
def test_refuses_an_impossible_beam(lengths, count, argument):
    with pytest.raises(InputError) as refusal:
        beam_of(lengths, count)
    assert refusal.value.argument == argument
