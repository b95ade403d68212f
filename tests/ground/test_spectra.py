"""Expected values are worked out here from the clause or the two bracketing rows, so they agree to round-off."""

import math

import numpy as np
import pytest
from running import refused, run, values, values_of, warnings

from mrsdsl.state.journal import Journal, writing_to

G = 9.80665
TABLE = """
t =
  | period [s] | sa [g] | deviation [g] |
  | 0.1        | 0.4    | 0.1           |
  | 0.5        | 1.0    | 0.2           |
  | 2.0        | 0.25   | 0.05          |
"""


def test_ec8_on_each_branch():
    got = values("""
        s = ec8(ag = 2 m/s^2, ground = "C", type = 1)
        a = sa(s, period = [0, 0.1, 0.4, 1.2, 3] s)
        light = sa(s, period = 0.4 s, damping = [2, 50] %)
        v = sv(s, frequency = 2.5 Hz)
        d = sd(s, omega = 20 rad/s)
    """)
    assert got["a"] == pytest.approx([2.3, 2.3 * 1.75, 5.75, 5.75 / 2, 5.75 * 0.6 * 2 / 9])
    assert got["light"] == pytest.approx([5.75 * math.sqrt(10 / 7), 5.75 * 0.55])
    assert (got["v"], got["d"]) == pytest.approx((5.75 / (5 * math.pi), 5.75 / 400))


def test_ec8_says_when_it_is_used_past_its_range():
    assert "4 s" in warnings('a = sa(ec8(ag = 2 m/s^2, ground = "C", type = 2), period = 5 s)')


def test_a_table_is_linear_in_period_or_on_log_axes():
    got = values(f"""{TABLE}
straight = sa(tabulated(t, damping = 5 %), period = [0.1, 0.3, 1.25, 2] s)
curved = sa(tabulated(t, damping = 5 %, interpolation = "loglog"), period = 1 s)""")
    assert got["straight"] == pytest.approx([0.4 * G, 0.7 * G, 0.625 * G, 0.25 * G])
    assert got["curved"] == pytest.approx(0.5 * G)


def test_a_table_holds_its_last_ordinate_with_a_warning():
    text = f"{TABLE}\na = sa(tabulated(t, damping = 5 %), frequency = 50 Hz)"
    assert values(text)["a"] == pytest.approx(0.4 * G)
    assert "its last ordinate is held" in warnings(text)


def test_log_axes_bear_a_row_at_zero_period():
    text = "t =\n| T [s] | PSA [g] |\n| 0 | 0.2 |\n| 0.2 | 0.6 |\n| 0.8 | 0.15 |\n"
    got = values(text + 'a = sa(tabulated(t, damping = 5 %, interpolation = "loglog"), period = [0.1, 0.4] s)')
    assert got["a"] == pytest.approx([0.4 * G, 0.3 * G])


def test_scaling_to_another_damping_stops_at_the_ground_acceleration():
    got = values(f'{TABLE}\na = sa(tabulated(t, 5 %, scaling = "ec8"), period = [0.1, 0.5] s, damping = 15 %)')
    assert got["a"] == pytest.approx([0.4 * G, math.sqrt(0.5) * G])


def test_log_sa_is_linear_in_damping_between_columns():
    text = "t =\n| frequency [Hz] | 2 % [g] | 6 % [g] | 10 % [g] |\n| 10 | 4 | 1 | 0.5 |\n| 1 | 4 | 1 | 0.5 |\n"
    got = values(text + "a = sa(tabulated(t), period = 0.5 s, damping = [2, 4, 10] %)")
    assert got["a"] == pytest.approx([4 * G, 2 * G, 0.5 * G])
    assert "2 to 10 %" in refused(text + "a = sa(tabulated(t), period = 0.5 s, damping = 1 %)")


def test_real_spectrum_files(data):
    got = values(
        """
        etabs = tabulated(read("spectra/ESPECTRO_XY.txt", columns = ["period [s]", "sa [m/s^2]"]), damping = 5 %)
        target = tabulated(read("spectra/WUS_M7.5_R75_Frequencies.txt"), damping = 5 %)
        a = sa(etabs, period = 0.025 s)
        b = sa(target, frequency = 90 Hz)
        """,
        data,
    )
    assert (got["a"], got["b"]) == pytest.approx((2.5, 1.000401207654171 * G))


@pytest.mark.parametrize(
    ("header", "rows", "halfway"),
    [
        ("frequency [Hz]", (1, 4), 0.4),
        ("omega [rad/s]", (2 * math.pi, 8 * math.pi), 0.4),
        ("period [s]", (1, 0.25), 0.625),
    ],
)
def test_every_table_is_linear_along_its_own_axis(header, rows, halfway):
    """A density and a transfer function are judged by a variance, which is ∫ S·|h|² dω in closed form."""
    first, last = rows
    got = values(f"""
        support A at 0 m
        s =
          | {header} | sa [g] |
          | {first}  | 1      |
          | {last}   | 3      |
        density =
          | {header} | psd [m^2/s^3] |
          | {first}  | 1             |
          | {last}   | 0             |
        sloping =
          | {header} | A.re [s^2] | A.im [s^2] |
          | {first}  | 1          | 0          |
          | {last}   | 0          | 0          |
        level =
          | frequency [Hz] | A.re [s^2] | A.im [s^2] |
          | 0.5            | 1          | 0          |
          | 8              | 1          | 0          |
        a = sa(tabulated(s, 5 %), period = {halfway} s)
        variance(h, site) = bounds(h, motion(psd = site))[h].coherent^2
        variances = [variance(from_transfer(level), density), variance(from_transfer(sloping), white_noise(1 m^2/s^3))]
    """)
    # Along the period the line is (4/f - 1)/3, and along the frequency it is (4 - f)/3.
    by_hertz = ((4 * math.log(4) - 3) / 3, (15 - 8 * math.log(4)) / 9) if "period" in header else (1.5, 1)
    assert got["a"] == pytest.approx(2 * G)
    assert got["variances"] == pytest.approx([4 * math.pi * each for each in by_hertz])


def test_a_function_of_a_table_of_dampings_gives_a_check_what_it_gives_period_by_period():
    periods, ratios = np.geomspace(0.1, 2, 12), np.array([0.02, *[0.03] * 11])
    calculation = run(f"""
        curves =
          | period [s] | 2 % [g] | 5 % [g] |
          | 0.05       | 0.4     | 0.4     |
          | 0.4        | 1.6     | 1.1     |
          | 3          | 0.2     | 0.15    |
        floor = tabulated(curves, interpolation = "loglog")
        widest(T, damping) = max(sa(floor, period = T * [0.85, 1, 1.15], damping = damping))
        spectrum wide = widest
        each = sa(wide, period = {periods.tolist()} s, damping = {ratios.tolist()})
    """)
    spectrum = calculation.cells["wide"].value
    assert spectrum.model.formula is None
    with writing_to(Journal(calculation.journal.span)):
        assert spectrum.peek(periods, ratios) == pytest.approx(values_of(calculation)["each"], rel=1e-12)
