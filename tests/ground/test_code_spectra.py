"""Each expected value is the provision's own formula, worked here by hand."""

import math

import numpy as np
import pytest
from running import values, warnings

G = 9.80665
DG = 0.025 * 0.2 * G * 1.2 * 0.5 * 2


def read(spectrum, periods, damping=5, function="sa", before=""):
    return np.array(values(f"{before}\nx = {function}({spectrum}, {periods} s, {damping} %)")["x"])


def test_annex_a():
    eta = math.sqrt(10 / 7)
    last_branch = 0.2 * G * 1.2 * 2.5 * eta * 0.5 * 2 / (2 * math.pi) ** 2
    found = read('ec8(0.2 g, "B", 1)', [4.5, 7.5, 10, 15], 2, "sd")
    assert found == pytest.approx([last_branch, DG * (2.5 * eta + 1) / 2, DG, DG])


def test_design_spectrum_with_national_parameters():
    spectrum = 'ec8(0.2 g, "B", 1, q = 2, S = 1.3, TB = 0.1 s, TC = 0.6 s, TD = 2.5 s, beta = 0.1)'
    expected = [0.26 * 2 / 3, 0.26 * (2 / 3 + 1.25) / 2, 0.325, 0.325 * 0.6, 0.325 * 1.5 / 9, 0.02]
    assert read(spectrum, [0, 0.05, 0.3, 1, 3, 6]) / G == pytest.approx(expected)


def test_vertical_spectra():
    assert read('ec8(0.2 g, "D", 2, component = "vertical")', [0, 0.1, 0.3, 2]) / G == pytest.approx(
        [0.09, 0.27, 0.135, 0.27 * 0.15 / 4]
    )
    assert read('ec8(0.2 g, "D", 1, 1.5, "vertical")', [0.1, 3]) / G == pytest.approx([0.3, 0.2 * 0.18])


def test_asce7():
    assert read("asce7(1 g, 0.5 g, 4 s, R = 5, Ie = 1.25)", [0, 0.05, 0.3, 2, 8]) / G * 4 == pytest.approx(
        [0.4, 0.7, 1, 0.25, 2 / 64]
    )
    table = "t =\n | period [s] | sa [g] |\n | 0 | 0.6 |\n | 0.2 | 1.5 |\n | 1 | 0.9 |\n | 10 | 0.09 |"
    found = read("asce7(MCER = t, TL = 12 s)", [0.1, 0.6, 10, 12, 20], before=table)
    assert found / G == pytest.approx([0.7, 0.8, 0.06, 0.05, 0.06 * 10 * 12 / 400])


def test_rg160_at_its_control_points_and_between_dampings():
    at_quarter_hertz = 1.52 * 36 * 0.0254 * (math.pi / 2) ** 2 / G
    periods = [0, 1 / 33, 1 / 9, 1 / 3.5, math.sqrt(1 / 9 / 3.5), 4, 8]
    expected = [1, 1, 3.075, 3.515, math.sqrt(3.075 * 3.515), at_quarter_hertz, at_quarter_hertz / 4]
    assert read('rg160(1 g, "vertical")', periods, 3.5) / G == pytest.approx(expected)


@pytest.mark.parametrize(("soil", "at_2_s", "tail"), [("I", 0.5, 0.25), ("II", 0.68, 0.34), ("III", 0.835, 0.42)])
def test_is1893(soil, at_2_s, tail):
    found = read(f'is1893(0.36, "{soil}", 1, 3)', [0, 0.3, 2, 5]) / G / 0.06
    assert found == pytest.approx([1, 2.5, at_2_s, tail])


@pytest.mark.parametrize(
    "spectrum",
    ["asce7(1 g, 0.5 g, 4 s)", "aashto(0.4 g, 1 g, 0.5 g)", 'is1893(0.24, "I", 1, 3)', 'ec8(0.2 g, "B", 1, q = 3)'],
)
def test_a_five_percent_spectrum_says_so(spectrum):
    assert warnings(f"x = sa({spectrum}, 1 s, 5 %)") == ""
    assert "only for 5 % damping, but is used at 2 %" in warnings(f"x = sa({spectrum}, 1 s, 2 %)")


BUILDING = "support A at 0 m\nb = shear_building(A, [9, 9] t, [4000, 3000] kN/m, 5 %)\n"


@pytest.mark.parametrize(
    "spectrum", ["asce7(1 g, 0.5 g, 4 s, R = 5, Ie = 1)", 'is1893(0.24, "I", 1, 3)', 'ec8(0.2 g, "B", 1, q = 3)']
)
def test_displacements_from_a_reduced_spectrum_are_flagged(spectrum):
    analysis = f"{BUILDING}a = rsa(b, motion(spectrum = {spectrum}))\n"
    assert warnings(analysis + "V = a[shear(b, 1)].peak") == ""
    assert "which is reduced" in warnings(analysis + "d = a[drift(b, 1)].peak")
    assert "which is reduced" in warnings(f"x = sd({spectrum}, 1 s)")


TWO_SPANS = """
support C at 700 m
support A at 0 m
support B at 300 m
deck = beam([A, B, C], EI = 2e13 N*m^2, mass = 20 t/m, modes = 4, damping = 5 %)
rock = ec8(2 m/s^2, "A", 1)
clay = ec8(2 m/s^2, "D", 1)
M = moment(deck, B)
r = ec8_spatial(deck, motion(spectrum = {A: rock, B: rock, C: clay})OPTION)[M]
found = [r.set_a, r.set_b, r.dynamic, r.peak]
on_clay = rsa(deck, motion(spectrum = clay))[M].peak
"""


def moment_from(a, b, c):
    """The three-moment equation."""
    return abs(3 * 2e13 * ((a - b) / 300 + (c - b) / 400) / 700)


@pytest.mark.parametrize("option", ["", ', strain = "own"', ', strain = "largest"'])
def test_displacement_sets_on_two_grounds(option):
    rock, clay = (math.sqrt(2) * 0.025 * 2 * s * tc * 2 for s, tc in ((1, 0.4), (1.35, 0.8)))
    own_a = max(moment_from(0, rock / 2, clay), moment_from(rock, rock * 2 / 3, 0))
    own_b = moment_from(0.5 * rock / 600 * 150, -clay / 300 * 175, clay / 300 * 200)
    largest_a, largest_b = (
        moment_from(0, clay, clay),
        moment_from(0.5 * clay / 300 * 150, -clay / 300 * 175, clay / 300 * 200),
    )
    a, b = (
        (own_a, own_b) if "own" in option else (largest_a, largest_b) if option else (max(own_a, largest_a), largest_b)
    )
    got = values(TWO_SPANS.replace("OPTION", option))
    assert got["found"] == pytest.approx([a, b, got["on_clay"], math.hypot(got["on_clay"], max(a, b))])


def test_the_columns_of_one_pier_move_together():
    text = """
support A at (0 m, 0 m)
support B at (50 m, -3 m)
support C at (50 m, 3 m)
s = shear_building([A, B, C], [9] t, [3000] kN/m, 5 %)
F = ec8_spatial(s, motion(spectrum = ec8(2 m/s^2, "A", 1)), beta_r = 1GROUPS)[reaction(s, A)].set_b
"""
    apart = math.sqrt(2) * 0.04 / 600 * 50
    assert values(text.replace("GROUPS", ", groups = [[A], [B, C]]"))["F"] == pytest.approx(1e6 * 2 / 3 * apart)
    assert "put them in one group" in warnings(text.replace("GROUPS", ""))
