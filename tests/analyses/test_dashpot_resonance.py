"""The warning that dashpots drive a mode that is left out, against the same structure with every mode."""

import re

import pytest
from running import run, values_of

TIED = """
support A at 0 m
support B at 100 m
links =
  | name | from | to | stiffness [kN/m] | dashpot [kN*s/m] |
  | a | A | d1 | 4000 | 1000 |
  | tie | d1 | d2 | {tie} | 0 |
  | b | B | d2 | 4000 | 1000 |
s = lumped({{d1: 500 t, d2: 500 t}}, links, damping = 2 %, modes = {modes})
site = clough_penzien(15 rad/s, 0.6, 1.5 rad/s, intensity = 0.01 m^2/s^3)
q = motion(spectrum = ec8(0.25 g, "C", 1), psd = site, coherency = harichandran_vanmarcke(), velocity = 400 m/s,
           duration = 20 s)
passing = motion(record = simulated_record(site, 2048, 0.01 s, 3), velocity = 400 m/s)
F = force(s, "tie")
z = {figure}
"""


def solved(figure, modes=1, tie=5e4):
    calculation = run(TIED.format(figure=figure, modes=modes, tie=tie))
    found = [note.message for note in calculation.journal.warnings if note.code == "dashpot-resonance"]
    return values_of(calculation)["z"], found


# The quick model is that of the method itself for the first four, so it may differ by its rounding and its grid. It
# only resembles the last two: a few samples, and the scaling of each term to a spectrum.
@pytest.mark.parametrize(
    ("figure", "points"),
    [
        ("random(s, q, missing_mass = true)[F].rms", 2),
        ('random(s, q)[2 * F - force(s, "a")].rms', 2),
        ("bounds(s, q)[F].critical", 2),
        ("history(s, passing)[F].peak", 2),
        ("simulate(s, q, samples = 10, steps = 2048, dt = 0.01 s, seed = 1)[F].peak", 8),
        ("msrs(s, q, missing_mass = true)[F].peak", 15),
    ],
)
def test_the_warning_gives_the_error_of_leaving_out_the_mode_of_a_tie(figure, points):
    (few, [warning]), (every, none) = solved(figure), solved(figure, modes=2)
    stated = float(re.search(r"about ([\d.]+) % too low.*keep more modes", warning)[1])
    assert stated == pytest.approx(100 * (1 - few / every), abs=points)
    assert not none


def test_a_stiff_tie_is_right_and_quiet():
    figure = "random(s, q, missing_mass = true)[F].rms"
    few, found = solved(figure, tie=5e7)
    assert few == pytest.approx(solved(figure, modes=2, tie=5e7)[0], rel=0.05)
    assert not found
