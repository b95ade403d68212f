import math

import numpy as np
import pytest
from engine.direct_integration import direct_covariance, normalise
from running import refused, run, values, warnings

from mrsdsl.engine.ground.coherency import LohYeh
from mrsdsl.engine.ground.field import GroundField
from mrsdsl.engine.ground.psd import KanaiTajimi
from mrsdsl.engine.methods import berrah

SITE = """
design = ec8(ag = 0.25 g, ground = "C", type = 1)
site = kanai_tajimi(omega = 15 rad/s, damping = 0.5)
shake(c) = motion(spectrum = design, psd = site, coherency = c)
waves = motion(spectrum = design, psd = site, coherency = loh_yeh(0.125), velocity = 500 m/s)
support A at 0 m
support B at 100 m
support C at 260 m
"""
SPAN = SITE + "deck = beam([A, B], EI = 4e11 N*m^2, mass = 12 t/m, modes = 4, damping = 4 %)\n"
HALL = SITE + "hall = shear_building([A, B, C], [400, 300] t, [180, 120] MN/m, damping = 5 %)\n"


def test_against_the_four_index_sum_by_direct_integration():
    """Berrah 4.2.41 and 3.2.1.52 written out term by term. The kernel aims at 1e-5."""
    gamma = np.array([[0.5, 0.45, 0.3], [-0.6, 0.1, -0.25], [0.4, 0, -0.4]])
    omega, damping, modal = np.array([8.0, 8.5, 19.0]), np.array([0.02, 0.05, 0.03]), np.array([9.0, 7.0, -30.0])
    rows = "\n".join("| " + " | ".join(map(str, row)) + " |" for row in np.column_stack([omega, damping, gamma]))
    got = values(f"""{SITE}
listed =
| omega [rad/s] | damping | A | B | C |
{rows}
s = modal(listed)
a = mrs(s, waves)
peak = a[from_modes(s, {modal.tolist()})].peak
Sd = sd(design, period = s.periods, damping = listed.damping)
ratios = a.duration_ratios
first_row = a.correlation[1]""")
    x = np.array([0.0, 100.0, 260.0])
    field = GroundField((KanaiTajimi(15, 0.5, 1),) * 3, LohYeh(0.125, 500), np.abs(x[:, None] - x), x / 500)
    rho, rate = (normalise(direct_covariance(field, omega, damping, rate=rate))[1] for rate in (False, True))
    covariance = np.einsum("ki,lj,kilj->kl", gamma, gamma, rho)
    weights, effective = modal * got["Sd"], np.sqrt(np.diag(covariance))
    assert got["peak"] == pytest.approx(math.sqrt(weights @ covariance @ weights), rel=1e-5)
    assert got["first_row"] == pytest.approx(covariance[0] / effective[0] / effective, abs=1e-5)
    assert got["ratios"] == pytest.approx(np.sqrt(np.einsum("ki,kj,kikj->k", gamma, gamma, rate)) / effective, rel=1e-5)


@pytest.mark.parametrize("rho", [1, 0.3, 0, -0.5])
def test_three_equal_columns_give_the_closed_form(rho):
    got = values(HALL + f"f = mrs(hall, shake(constant({rho}))).factors")
    assert got["f"] == pytest.approx([math.sqrt((1 + 2 * rho) / 3)] * 2, abs=1e-7)


def test_an_even_mode_has_no_factor_but_responds():
    text = SPAN + "a = mrs(deck, shake(opposite))\nf = a.factors\nq = a[from_modes(deck, [0, 1, 0, 0])].peak\n"
    got = values(text + "Sd = sd(design, period = deck.periods[2], damping = 4 %)")
    assert got["f"] == pytest.approx([0, math.nan, 0, math.nan], nan_ok=True, abs=1e-7)
    assert got["q"] == pytest.approx(2 / math.pi * got["Sd"])  # Γ = ±1/π at the two ends
    assert "f has an undefined entry" in warnings(text)


@pytest.mark.parametrize(
    "condition", ["f <= 9", "not f > 9", "max(f, 1) <= 9", "if(f > 1, 1, 2) <= 9", "f > 9 or true"]
)
def test_a_check_on_an_undefined_factor_never_passes(condition):
    assert not run(SPAN + f'f = mrs(deck, waves).factors[2]\ncheck "c": {condition}').passed


def test_uniform_is_the_same_analysis_under_full_correlation_with_the_signs_kept():
    got = values(f"""{HALL}
V = shear(hall, storey = [1, 2])
uniform = mrs(hall, waves)[V].uniform
together = mrs(hall, shake(full))[V].peak
white = mrs(hall, motion(spectrum = design, psd = white_noise(), coherency = full))[V].peak
usual = rsa(hall, waves)[V].peak""")
    assert got["uniform"] == pytest.approx(got["together"], rel=1e-7)
    assert got["white"] == pytest.approx(got["usual"], rel=1e-7)


def test_the_modified_spectrum_passes_through_the_modified_ordinates():
    got = values(f"""{HALL}
a = mrs(hall, waves)
curve = sa(modified_spectrum(a), period = hall.periods)
points = a.factors * sa(design, period = hall.periods)""")
    assert got["curve"] == pytest.approx(got["points"], rel=1e-5)


def test_the_deviation_scales_as_the_peak_does():
    table = "t =\n| period [s] | sa [g] | deviation [g] |\n| 0 | 0.4 | 0.1 |\n| 2 | 0.8 | 0.2 |\n"
    quake = "motion(spectrum = tabulated(t, 5 %), psd = site, coherency = loh_yeh(0.125), velocity = 500 m/s)"
    got = values(HALL + table + f"r = mrs(hall, {quake})[shear(hall, 1)]\nratio = r.deviation / r.peak")
    assert got["ratio"] == pytest.approx(0.25)
    assert "no standard deviation" in refused(HALL + "x = mrs(hall, waves)[shear(hall, 1)].deviation")


def test_a_wave_across_the_line_of_supports_has_no_delay():
    across = "motion(spectrum = design, psd = site, coherency = full, velocity = 300 m/s, azimuth = 90 deg)"
    assert values(HALL + f"f = mrs(hall, {across}).factors")["f"] == pytest.approx([1, 1])


def test_opposite_follows_the_declared_order_not_the_listed_one():
    building = "shear_building([B, A, C], [400] t, [180] MN/m, damping = 5 %, shares = [1, 2, 5])"
    assert values(SITE + f"f = mrs({building}, shake(opposite)).factors")["f"] == pytest.approx([(2 - 1 + 5) / 8])


def test_distances_in_line_give_what_positions_give():
    by_position = HALL + "f = mrs(hall, waves).factors"
    by_distance = by_position.replace(" at 0 m", "").replace(" at 100 m", "").replace(" at 260 m", "")
    by_distance += "\ndistance A to C = 260 m\ndistance C to B = 160 m"
    assert values(by_distance)["f"] == pytest.approx(values(by_position)["f"])


@pytest.mark.parametrize(
    ("response", "warns"),
    [
        ("moment(deck, at = 30 m)", False),
        ("displacement(deck, at = 30 m)", True),
        ("displacement(deck, at = 30 m) - 0.7 * displacement(deck, at = A) - 0.3 * displacement(deck, at = B)", False),
        ("from_modes(deck, [1, 2, 3, 4])", True),
        ("from_modes(deck, [1, 2, 3, 4], static = 0)", False),
    ],
)
def test_a_pseudo_static_part_is_pointed_out(response, warns):
    assert ("msrs" in warnings(SPAN + f"x = mrs(deck, waves)[{response}].peak")) is warns


def test_light_damping_with_cancelling_supports_is_pointed_out():
    text = SITE + "s = shear_building([A, C], [1] t, [36] kN/m, damping = {0} %)\nx = {1}"
    for read in (
        "mrs(s, waves)[drift(s, 1)].peak",
        "msrs(s, waves)[drift(s, 1)].dynamic",
        "sa(modified_spectrum(mrs(s, waves)), s.periods[1], {0} %)",
    ):
        assert "stationary" in warnings(text.replace("{1}", read).format(1))
        assert "stationary" not in warnings(text.replace("{1}", read).format(30))
    assert "stationary" not in warnings(text.format(1, "mrs(s, waves)[drift(s, 1)].uniform"))


def test_a_broken_formula_fails_the_run(monkeypatch):
    text = HALL + "a = mrs(hall, waves)"
    assert run(text).passed
    monkeypatch.setattr(berrah, "effective_participation", lambda gamma, rho: np.sqrt(np.sum(gamma**2, axis=-1)))
    assert not run(text).passed


def test_only_inputs_behind_solved_values_are_frozen():
    text = SITE + "z = 4 %\nm = 1 t\ns = shear_building([A, B], [m], [36] kN/m, damping = z)\n"
    usual, spatial = (
        {slot.symbol for slot in run(text + f"a = {m}(s, waves)").frozen_inputs()} for m in ("rsa", "mrs")
    )
    assert "m" in usual and "z" not in usual
    assert "z" in spatial and "design.ag" not in spatial


def test_defaults_and_unused_inputs_are_listed():
    book = run(HALL + "a = rsa(hall, waves)").journal
    defaults = [note.message for note in book.defaults]
    assert {"a.combine = cqc", "hall.shares: equal", "waves.azimuth = 0 deg", "design.TC = 0.6 s"} <= set(defaults)
    assert [note.message for note in book.unused] == [
        "a (rsa) does not use these parts of waves: psd, coherency, velocity"
    ]


def test_damping_models():
    text = SITE + "s = beam([A, B], 4e11 N*m^2, 12 t/m, modes = 3, damping = {})"
    ratios = [
        run(text.format(d)).cells["s"].value.damping.value for d in ("mass_proportional(9 %)", "rayleigh(5 %, [1, 3])")
    ]
    assert ratios[0] == pytest.approx([0.09, 0.09 / 4, 0.01])  # ω grows as k²
    assert ratios[1] == pytest.approx([0.05, 0.05 * (9 / 4 + 4) / 10, 0.05])
