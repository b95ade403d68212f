"""The shear building is compared with closed forms and assembled matrices, which are exact but for round-off."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import eigh

from mrsdsl.engine.structures.shear_building import ShearBuilding
from mrsdsl.errors import InputError


def building_of(masses, stiffnesses, shares=(1, 1), count=None):
    return ShearBuilding(np.array(masses, float), np.array(stiffnesses, float), np.array(shares, float), count)


def random_building(seed):
    rng = np.random.default_rng(seed)
    masses, stiffnesses = rng.uniform(1, 5, (2, rng.integers(1, 9)))
    return building_of(1e5 * masses, 1e8 * stiffnesses, rng.uniform(1, 9, rng.integers(1, 5)))


def assemble(building):
    """The stiffness matrix over the floors and then the supports, spring by spring."""
    floors, shares = len(building.masses), building.shares / building.shares.sum()
    springs = [(j - 1, j, building.stiffnesses[j]) for j in range(1, floors)]
    springs += [(0, floors + i, share * building.stiffnesses[0]) for i, share in enumerate(shares)]
    stiffness = np.zeros((floors + len(shares),) * 2)
    for a, b, k in springs:
        stiffness[np.ix_([a, b], [a, b])] += [[k, -k], [-k, k]]
    return stiffness


def assert_close(actual, expected, size=None):
    assert_allclose(actual, expected, rtol=0, atol=1e-10 * (size or np.abs(expected).max()))


@pytest.mark.parametrize("floors", [1, 4, 5, 60])
def test_uniform_building_has_sine_modes(floors):
    building = building_of([4e5] * floors, [2e8] * floors)
    levels = np.arange(1, floors + 1)
    angle = (2 * levels - 1) * np.pi / (2 * floors + 1)
    sines = np.sin(np.outer(levels, angle))
    first_peak = np.argmax(np.abs(sines).round(12), axis=0)
    assert_allclose(building.modes.omega, 2 * np.sqrt(2e8 / 4e5) * np.sin(angle / 2), rtol=1e-12)
    assert_close(building.displacement(levels).modal, sines / sines[first_peak, levels - 1])


def test_three_storey_periods():
    """The reference periods of the shear_building_two_supports case, given to twelve figures."""
    building = building_of([400e3, 400e3, 300e3], [180e6, 150e6, 120e6])
    assert_allclose(2 * np.pi / building.modes.omega, [0.652909057022, 0.254944578078, 0.181379936423], rtol=1e-11)


@pytest.mark.parametrize("seed", range(12))
def test_agrees_with_assembled_matrices(seed):
    building = random_building(seed)
    floors, supports = len(building.masses), len(building.shares)
    levels = np.arange(1, floors + 1)
    stiffness, mass = assemble(building), np.diag(building.masses)
    free = stiffness[:floors, :floors]
    squares, shapes = eigh(free, mass)
    shapes /= shapes[np.abs(shapes).argmax(axis=0), levels - 1]
    static = -np.linalg.solve(free, stiffness[:floors, floors:])
    modal_mass = np.diag(shapes.T @ mass @ shapes)
    assert_close(building.modes.omega**2, squares)
    assert_close(building.modes.modal_mass, modal_mass)
    assert_close(building.modes.participation, shapes.T @ mass @ static / modal_mass[:, None])

    drift = np.eye(floors, floors + supports) - np.eye(floors, floors + supports, k=-1)
    drift[0, floors:] = -building.shares / building.shares.sum()
    for influence, rows in [
        (building.displacement(levels), np.eye(floors, floors + supports)),
        (building.drift(levels), drift),
        (building.shear(levels), building.stiffnesses[:, None] * drift),
        *((building.reaction(i), stiffness[[floors + i]]) for i in range(supports)),
    ]:
        assert_close(influence.modal, rows[:, :floors] @ shapes)
        assert_close(influence.static, rows @ np.vstack([static, np.eye(supports)]), size=np.abs(rows).max())
        assert_close(influence.inertial, rows[:, :floors] @ np.linalg.solve(free, mass @ static))


@pytest.mark.parametrize("seed", range(12))
def test_all_the_modes_leave_no_mass_missing(seed):
    building = random_building(seed)
    modes, levels = building.modes, np.arange(1, len(building.masses) + 1)
    assert_close(modes.participation.sum(axis=1) ** 2 @ modes.modal_mass, modes.total_mass)
    for influence in (building.displacement(levels), building.drift(levels), building.reaction(0)):
        assert_close(influence.modal / modes.omega**2 @ modes.participation, influence.inertial)


def test_what_should_vanish_is_exactly_zero():
    building = building_of([1] * 4, [1] * 4, shares=[0.1, 0.2, 0.4])
    assert not building.shear([1, 2, 3, 4]).static.any()
    assert building.displacement([3]).modal[0, 1] == 0  # sin(3 · 3π/9)
    assert not building_of([1], [1], shares=[0.3]).reaction(0).static.any()


def test_a_nearly_rigid_storey_keeps_its_shear():
    """Two floors tied rigidly sway as one at ω² = k/2m, and the tie carries the upper one: mω² = k/2."""
    building = building_of([1e5, 1e5], [1e8, 1e22], count=1)
    assert_allclose(building.modes.omega**2, [500], rtol=1e-8)
    assert_allclose(building.shear([1, 2]).modal, [[1e8], [5e7]], rtol=1e-8)


def test_keeps_the_lowest_modes():
    every, two = (building_of([4, 4, 3], [18, 15, 12], count=count) for count in (None, 2))
    assert_close(two.modes.participation, every.modes.participation[:2])
    assert_close(two.drift([3, 1]).modal, every.drift([1, 2, 3]).modal[[2, 0], :2])


@pytest.mark.parametrize("number", [0, -1, 4, 1.5])
@pytest.mark.parametrize(
    ("response", "argument"), [("displacement", "floor"), ("drift", "storey"), ("shear", "storey")]
)
def test_refuses_a_level_that_is_not_there(response, argument, number):
    with pytest.raises(InputError, match=f"no {argument} {number}") as refusal:
        getattr(building_of([1] * 3, [1] * 3), response)(np.array([1, number]))
    assert refusal.value.argument == argument


@pytest.mark.parametrize("count", [0, 4])
def test_refuses_modes_that_are_not_there(count):
    with pytest.raises(InputError) as refusal:
        building_of([1] * 3, [1] * 3, count=count)
    assert refusal.value.argument == "modes"
