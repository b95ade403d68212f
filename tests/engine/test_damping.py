"""Damping ratios are compared with the definition ζ = c / (2mω) with c = a0 m + a1 k, to round-off."""

import numpy as np
from numpy.testing import assert_allclose

from mrsdsl.engine.structures.damping import mass_proportional, rayleigh

OMEGA = np.array([3.0, 11.0, 26.0, 70.0])


def test_mass_proportional_damping_has_one_coefficient_for_all_modes():
    ratios = mass_proportional(0.05, OMEGA[0], OMEGA)
    assert_allclose(2 * ratios * OMEGA, 2 * 0.05 * OMEGA[0], rtol=1e-14)


def test_rayleigh_damping_is_the_curve_through_its_two_modes():
    ratio_per_coefficient = np.column_stack([1 / (2 * OMEGA), OMEGA / 2])
    coefficients = np.linalg.solve(ratio_per_coefficient[[0, 2]], [0.05, 0.05])
    assert_allclose(rayleigh(0.05, OMEGA[0], OMEGA[2], OMEGA), ratio_per_coefficient @ coefficients, rtol=1e-14)
