"""Each model is compared, to round-off, with its published formula written out for one pair and one frequency."""

from math import exp, pi, sqrt

import numpy as np
import pytest

from mrsdsl.engine.ground.coherency import (
    Constant,
    Full,
    HarichandranVanmarcke,
    Independent,
    LohYeh,
    LucoWong,
    Opposite,
)
from mrsdsl.errors import InputError

# Not in order along the line, and two of them at one place.
STATIONS = np.array([0.0, 250.0, 100.0, 100.0])
DISTANCES = np.abs(STATIONS[:, None] - STATIONS)
OMEGA = np.array([0.0, 2.0, 30.0])


def harichandran_vanmarcke(d, w):
    theta = 5210 / sqrt(1 + (w / (2 * pi) / 1.09) ** 2.78)
    c = 2 * d * (1 - 0.736 + 0.147 * 0.736) / theta
    return 0.736 * exp(-c / 0.147) + (1 - 0.736) * exp(-c)


@pytest.mark.parametrize(
    ("model", "formula"),
    [
        (Full(), lambda d, w: 1),
        (Independent(), lambda d, w: 0),
        (Constant(0.3), lambda d, w: 0.3),
        (LohYeh(0.125, 500), lambda d, w: exp(-0.125 * w * d / (2 * pi * 500))),
        (HarichandranVanmarcke(), harichandran_vanmarcke),
        (LucoWong(0.2, 400), lambda d, w: exp(-((0.2 * w * d / 400) ** 2))),
    ],
)
def test_the_modulus_follows_the_formula(model, formula):
    expected = [[[1 if i == j else formula(DISTANCES[i, j], w) for j in range(4)] for i in range(4)] for w in OMEGA]
    assert model.modulus(DISTANCES, OMEGA) == pytest.approx(np.array(expected), rel=1e-13)


def test_opposite_alternates_in_declared_order():
    signs = [1, -1, 1, -1]
    assert (Opposite().modulus(DISTANCES, OMEGA) == np.outer(signs, signs)).all()


def test_a_constant_may_be_as_low_as_the_supports_allow_and_no_lower():
    assert np.linalg.eigvalsh(Constant(-1 / 3).modulus(DISTANCES, OMEGA)).min() == pytest.approx(0, abs=1e-14)
    with pytest.raises(InputError, match="4 supports cannot all") as refusal:
        Constant(-0.34).modulus(DISTANCES, OMEGA)
    assert "-1/3" in refusal.value.cure


def test_a_steep_exponent_does_not_overflow():
    assert HarichandranVanmarcke(b=100).modulus(DISTANCES, np.array([1e12]))[0, 0, 1] == 0


@pytest.mark.parametrize(
    ("build", "argument"),
    [
        (lambda: Constant(1.1), "value"),
        (lambda: Constant(np.nan), "value"),
        (lambda: LohYeh(-0.1, 500), "alpha"),
        (lambda: LohYeh(0.1, 0), "velocity"),
        (lambda: LucoWong(np.inf, 500), "alpha"),
        (lambda: LucoWong(0.1, -500), "shear_velocity"),
        (lambda: HarichandranVanmarcke(a=1.2), "a"),
        (lambda: HarichandranVanmarcke(alpha=0), "alpha"),
        (lambda: HarichandranVanmarcke(k=0), "k"),
        (lambda: HarichandranVanmarcke(f0=0), "f0"),
        (lambda: HarichandranVanmarcke(b=-1), "b"),
    ],
)
def test_bad_parameters_are_refused_by_name(build, argument):
    with pytest.raises(InputError) as refusal:
        build()
    assert refusal.value.argument == argument
