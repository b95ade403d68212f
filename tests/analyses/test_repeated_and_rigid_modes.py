"""Modes of one frequency, and the part of a response that moves with the ground."""

import math

import numpy as np
import pytest
from running import run, values

from mrsdsl.report.compose import compose
from mrsdsl.report.document import Grid

G = 9.80665
SUPPORTS = "support A at 0 m\nsupport B at 90 m\n"
FREQUENCIES = np.array([6, 2, 6.4, 6 * (1 + 1e-9), 15, 15])
SEEDED = np.random.default_rng(7)
GAMMA, SHAPES = SEEDED.uniform(-1, 1, (6, 4)), SEEDED.uniform(-1, 1, 6)
MOTIONS = """
design = ec8(0.3 g, "C", 1)
along(axis) = motion(axis, design, white_noise(), coherency = luco_wong(0.2, 300 m/s), velocity = 500 m/s)
both = [along("x"), along("y")]
"""


def declared(name, frequencies, gamma, shapes):
    rows = "".join(
        f"| {f!r} | {' | '.join(map(repr, row))} |\n"
        for f, row in zip(frequencies.tolist(), gamma.tolist(), strict=True)
    )
    return (
        f"{name}_table =\n| frequency [Hz] | A.x | B.x | A.y | B.y |\n{rows}{name} = modal({name}_table, 5 %)\n"
        f"{name}_z = from_modes({name}, {shapes.tolist()}, static = 0)\n"
    )


RULES = ("srss", "absolute", "grouping", "ten_percent")
CALLS = [
    *(f"{method}(s, both, combine = {rule})" for method in ("rsa", "ism", "ec8_spatial") for rule in RULES),
    *(f"{method}(s, both, combine = srss, rigid = gupta(33 Hz))" for method in ("rsa", "ism", "ec8_spatial")),
    "ism(s, both)",
    "ism(s, both, between = srss, combine = srss)",
    "rsa(s, both, srss, cqc3(0.6))",
    "rsa(s, both, srss, correlated(0.5), rigid = lindley_yow)",
    "mrs(s, both, srss)",
    "mrs(s, both, absolute)",
]


def test_modes_of_one_frequency_give_what_one_mode_gives():
    """The response to a support depends on Σ L_k·Γ_ki alone, which no change of basis moves. The reference is a model
    with one mode for each such sum. Two of the frequencies differ by 1e-9.
    """
    terms = SHAPES[:, None] * GAMMA
    summed = np.array([terms[0] + terms[3], terms[1], terms[2], terms[4] + terms[5]])
    models = declared("many", FREQUENCIES, GAMMA, SHAPES)
    models += declared("few", FREQUENCIES[[0, 1, 2, 4]], summed, np.ones(4))
    cells = "".join(f"peak_{n}(s, z) = {call}[z].peak\n" for n, call in enumerate(CALLS))
    cells += "".join(f"r{n} = peak_{n}(many, many_z) / peak_{n}(few, few_z)\n" for n in range(len(CALLS)))
    got = values(SUPPORTS + MOTIONS + models + cells)
    assert {call: got[f"r{n}"] for n, call in enumerate(CALLS)} == pytest.approx(dict.fromkeys(CALLS, 1), rel=1e-7)


def test_distinct_frequencies_stay_live_and_the_workbook_watches_that_they_stay_distinct():
    model = declared("s", np.array([2.0, 3.0]), GAMMA[:2], SHAPES[:2])
    calculation = run(SUPPORTS + MOTIONS + model + "z = rsa(s, both, srss)[s_z].peak")
    assert not any("frequency" in slot.symbol for slot in calculation.frozen_inputs())
    grids = [block for sheet in compose(calculation).sheets for block in sheet.blocks if isinstance(block, Grid)]
    watched = [name.text for grid in grids if "Run with" in grid.headings for name in grid.column(0)]
    assert "the spacing of the modes of s" in watched


PLANT = f"""{SUPPORTS}
links =
  | name | from | to | stiffness [MN/m] |
  | a    | A    | p  | 200 |
  | b    | p    | q  | 1   |
  | c    | q    | r  | 3   |
  | d    | r    | B  | 0.5 |
s = lumped({{p: 300 kg, q: 100 kg, r: 50 kg}}, links, damping = 5 %, modes = 2)
R = reaction(s, [A, B])
quake = motion(spectrum = ec8(0.3 g, "C", 1, q = 1.5), displacement = 0)
"""


@pytest.mark.parametrize("split", ["", ", rigid = gupta(60 Hz)", ", rigid = lindley_yow"])
def test_one_group_and_the_inertial_part_of_the_sets_are_uniform_motion(split):
    options = f"missing_mass = true{split}"
    got = values(f"""{PLANT}
uniform = rsa(s, quake, {options})[R].peak
grouped = ism(s, quake, [[A, B]], {options})[R].peak
sets = ec8_spatial(s, quake, {options})[R].dynamic""")
    assert got["grouped"] == pytest.approx(got["uniform"]) and got["sets"] == pytest.approx(got["uniform"])


@pytest.mark.parametrize("between", ["srss", "absolute"])
def test_a_wholly_rigid_line_gives_each_support_its_static_share(between):
    """Two springs hold a mass. Support i drives k_i/Σk of it, and A takes k_A/Σk of the force. Another, unloaded mode
    is left out, so this also holds the missing mass, which is the mass on A alone.
    """
    got = values(f"""{SUPPORTS}
links =
  | name | from | to | stiffness [MN/m] |
  | a    | A    | p  | 300 |
  | b    | p    | B  | 100 |
  | c    | A    | q  | 9000 |
s = lumped({{p: 1 t, q: 0.5 t}}, links, damping = 5 %, modes = 1)
floors = motion(spectrum = {{A: rg160(0.3 g), B: rg160(0.5 g)}}, displacement = 0)
r = ism(s, floors, between = {between}, missing_mass = true, rigid = gupta(33 Hz))[reaction(s, A)]
found = [r.dynamic, r.missing_mass, r.peak]""")
    across = math.hypot if between == "srss" else lambda *parts: sum(parts)
    from_a, from_b, left = 750 * 0.75 * 0.3 * G, 750 * 0.25 * 0.5 * G, 500 * 0.3 * G
    assert got["found"] == pytest.approx([across(from_a, from_b), left, across(from_a + left, from_b)])


@pytest.mark.parametrize(
    ("design", "in_g"), [('ec8(0.3 g, "C", 1, q = 3)', 0.3 * 1.15), ("asce7(1 g, 0.5 g, 4 s, R = 4, Ie = 1)", 0.1)]
)
@pytest.mark.parametrize(("spectrum", "factor"), [("design", 1), ("scaled", 1.2)])
def test_the_missing_mass_is_reduced_by_r_but_not_by_q(design, in_g, spectrum, factor):
    got = values(f"""{SUPPORTS}
links =
  | name | from | to | stiffness [MN/m] |
  | a    | A    | p  | 1 |
  | b    | B    | q  | 9000 |
s = lumped({{p: 1 t, q: 2 t}}, links, damping = 5 %, modes = 1)
design = {design}
scaled(T) = 1.2 * sa(design, T)
F = rsa(s, motion(spectrum = {spectrum}), missing_mass = true)[force(s, "b")].peak""")
    assert got["F"] == pytest.approx(2000 * factor * in_g * G)


def test_lindley_yow_takes_the_acceleration_of_the_ground_under_a_behaviour_factor():
    """Both modes are on the plateau, 2.5/1.5 times ag·S, so α = 0.6."""
    model = declared("s", np.array([2.0, 4.0]), np.array([[1.0, 0, 0, 0]] * 2), np.array([1.0, 4.0]))
    quake = 'motion("x", ec8(1 m/s^2, "A", 1, q = 1.5, TC = 0.6 s))'
    got = values(f"{SUPPORTS}{model}z = rsa(s, {quake}, srss, rigid = lindley_yow)[s_z].peak")
    each = 2.5 / 1.5 / (4 * math.pi) ** 2
    assert got["z"] == pytest.approx(each * math.sqrt(2 * 0.8**2 + 1.2**2))
