"""With the missing mass, the slow modes alone give what the same structure gives with all its modes.

The modes left out are near 700 Hz, far above all that the motions hold. The tolerance is the 0.5 % promised for peaks.
"""

import pytest
from running import refused, values

ISOLATED = """
support A at 0 m
support B at 80 m
links =
  | name | from | to   | stiffness [MN/m] |
  | pa   | A    | a    | 2000000          |
  | pb   | B    | b    | 3000000          |
  | ia   | a    | deck | 4.4              |
  | ib   | b    | deck | 4.4              |
masses = {deck: 300 t, a: 105 t, b: 105 t}
one = lumped(masses, links, damping = 5 %, modes = 1)
every = lumped(masses, links, damping = 5 %)
site = clough_penzien(omega = 10 rad/s, damping = 0.4, filter_omega = 1 rad/s, intensity = 0.02 m^2/s^3)
passing = motion(psd = site, coherency = loh_yeh(0.2), velocity = 400 m/s)
drawn = simulated_record(site, steps = 512, dt = 0.02 s, seed = 1, samples = 2)
"""


def ratios(call, figure, model=ISOLATED):
    found = values(f"""{model}
of(s, added) = {call}[reaction(s, [A, B])].{figure}
whole = of(every, false)
with_it = of(one, true) / whole
without = of(one, false) / whole
""")
    return found["with_it"], found["without"]


@pytest.mark.parametrize(
    ("call", "figure"),
    [
        ("history(s, motion(record = drawn[1]), missing_mass = added)", "peak"),
        ("history(s, motion(record = drawn[1], velocity = 370 m/s), missing_mass = added)", "dynamic"),
        ("history(s, motion(record = {A: drawn[1], B: drawn[2]}), missing_mass = added)", "peak"),
        ("simulate(s, passing, 4, 512, 0.02 s, 1, missing_mass = added)", "dynamic"),
        ("complex_modes(s, motion(record = drawn[1]), missing_mass = added)", "peak"),
    ],
)
def test_one_mode_and_the_missing_mass_give_what_all_modes_give(call, figure):
    added, left = ratios(call, figure)
    assert added == pytest.approx([1, 1], rel=0.005)
    assert left != pytest.approx([1, 1], rel=0.05)


@pytest.mark.parametrize("method", ["history", "complex_modes"])
def test_the_force_of_a_damper_reaches_the_support_through_a_mode_left_out(method):
    damped = ISOLATED.replace("[MN/m] |", "[MN/m] | dashpot [kN*s/m] |").replace("0          |", "0 | 0 |")
    damped = damped.replace("4.4              |", "4.4 | 400 |")
    added, _ = ratios(f"{method}(s, motion(record = drawn[1]), missing_mass = added)", "peak", damped)
    assert added == pytest.approx([1, 1], rel=0.005)


def test_the_missing_mass_of_a_simulation_is_in_its_prediction_too():
    found = values(f"""{ISOLATED}
quake = motion(psd = site, coherency = full)
of(s, added) = simulate(s, quake, 4, 512, 0.02 s, 1, missing_mass = added)[reaction(s, A)].predicted
ratio = of(one, true) / of(every, false)
""")
    assert found["ratio"] == pytest.approx(1, rel=0.005)


def test_complex_modes_add_the_missing_mass_as_rsa_does():
    found = values(f"""{ISOLATED}
quake = motion(spectrum = ec8(0.3 g, "C", 1))
R = reaction(one, A)
result = complex_modes(one, quake, missing_mass = true)[R]
ratios = [result.peak, result.classical] / rsa(one, quake, missing_mass = true)[R].peak
""")
    assert found["ratios"] == pytest.approx([1, 1], rel=1e-9)


def test_white_noise_has_no_acceleration_for_a_missing_mass_to_follow():
    quake = "motion(psd = white_noise(0.01 m^2/s^3), coherency = full)"
    assert "infinite" in refused(f"{ISOLATED}a = simulate(one, {quake}, 2, 64, 0.02 s, 1, missing_mass = true)")
