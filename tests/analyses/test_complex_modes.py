import numpy as np
import pytest
from running import refused, run, values, warnings

FRAME = """
support base at 0 m
w = 2 * pi / 0.4 s
links =
  | name  | from   | to        | stiffness [kN/m] | dashpot [kN*s/m]   |
  | lower | base   | first     | 19379            | {0}                |
  | upper | first  | second    | 19379            | {1}                |
  | mount | second | equipment | 3 kg * w^2       | 6 kg * {2} % * w   |
plant = lumped(masses = {{first: 30 t, second: 30 t, equipment: 3 kg}}, links = links)
U = deformation(plant, "mount")
"""
EL_CENTRO, MEXICO = '"elcentro_1940_ns.dat", "g"', '"mexico_1985_sct.txt", "g", column = 3'
# Yang, Sarkani and Long 1988, tables 2 to 4, in cm: time history, then exact cosine spectrum. None: illegible.
PUBLISHED = {
    (123.4, 123.4, 10): (9.15, 8.97, 2.00, 1.59),
    (123.4, 123.4, 5): (14.42, 20.03, None, 7.04),
    (246.8, 0, 5): (11.79, 11.53, 2.33, 2.47),
    (246.8, 0, 10): (7.59, 8.04, 1.71, 1.33),
    (0, 246.8, 5): (None, 21.79, 3.28, 3.86),
    (0, 246.8, 10): (None, 12.37, 2.38, 2.10),
}


@pytest.mark.parametrize("frame", PUBLISHED, ids=str)
def test_yangs_tuned_equipment(data, frame):
    """Within 5 %: their digitisation of the records is not known."""
    text = FRAME.format(*frame) + "quake = motion(record = accelerogram({}))\n"
    text += "both = [history(plant, quake)[U].peak, complex_modes(plant, quake)[U].peak] / 1 cm"
    found = [
        peak for record in (EL_CENTRO, MEXICO) for peak in values(text.replace("{}", record), data / "records")["both"]
    ]
    for ours, theirs in zip(found, PUBLISHED[frame], strict=True):
        assert theirs is None or ours == pytest.approx(theirs, rel=0.05)


@pytest.mark.parametrize(("damping", "expected"), [(5, 20.2), (10, 11.9)])
def test_the_classical_approximation_against_a_separate_program(data, damping, expected):
    text = (
        FRAME.format(123.4, 123.4, damping)
        + f"z = complex_modes(plant, motion(record = accelerogram({EL_CENTRO})))[U].classical"
    )
    assert 100 * values(text, data / "records")["z"] == pytest.approx(expected, rel=0.01)


DESIGN = 'design = ec8(ag = 0.3 g, ground = "B", type = 1)\nquake = motion(spectrum = design)\n'


def test_classical_damping_gives_cqc():
    """Dashpots in proportion to the springs, so that the state-space route is the one taken."""
    text = FRAME.format(19379 * 0.005, 19379 * 0.005, 100 * 0.005 * np.pi / 0.4)
    text += DESIGN + (
        "z = [complex_modes(plant, quake)[U].peak, complex_modes(plant, quake)[U].classical, rsa(plant, quake)[U].peak]"
    )
    first, *others = values(text)["z"]
    assert others == pytest.approx([first] * 2, rel=1e-6)
    assert "dashpots" not in warnings(text)


def test_a_classical_method_warns_of_marked_coupling():
    assert "U.peak is about 18 %" in warnings(FRAME.format(0, 246.8, 10) + DESIGN + "z = rsa(plant, quake)[U].peak")


def test_the_approximate_cosine_spectrum_branch_by_branch():
    table = "m =\n | period [s] | A |\n | 3.9 | 1 |\n | 1 | 1 |\n | 0.1 | 1 |\n | 0.002 | 1 |\n"
    text = f"support A at 0 m\n{table}{DESIGN}a = complex_modes(modal(m, 5 %), quake, pgv = 0.4 m/s)"
    found = run(text).cells["a"].value.components[0].steps[-1].value
    plateau, root = 0.3 * 9.80665 * 1.2 * 2.5, np.sqrt(1 - 0.05**2)
    middle, falling = plateau * 0.5 / (2 * np.pi), plateau * 0.15 / (2 * np.pi) * (0.1 / 0.15) ** 2
    floor = 0.05 * plateau / 2.5 * (1 + 1.5 * 0.002 / 0.15) * 0.002 / (2 * np.pi)
    assert found == pytest.approx([0.4, root * middle, root * falling, root * floor])


def test_an_overdamped_mode_needs_a_record_and_then_follows_the_history():
    """At 10 times critical damping one real pole leads, for which the method is nearly exact."""
    text = """
support A at 0 m
links =
  | name | from | to | stiffness [kN/m] | dashpot [kN*s/m] |
  | a    | A    | p  | 100              | 200              |
s = lumped(masses = {p: 1 t}, links = links)
U = deformation(s, "a")
r = motion(record = simulated_record(kanai_tajimi(15 rad/s, 0.6, 0.01 m^2/s^3), 1024, 0.02 s, 1))
ratio = complex_modes(s, r)[U].peak / history(s, r)[U].peak
"""
    assert values(text)["ratio"] == pytest.approx(1, rel=0.03)
    assert "2 real poles" in warnings(text)
    assert "overdamped mode" in refused(text + DESIGN + "a = complex_modes(s, quake)")
    assert "needs a record" in refused(text + DESIGN + 'a = complex_modes(s, quake, cosine = "exact")')
