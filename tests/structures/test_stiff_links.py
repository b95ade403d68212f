"""Very stiff parts as a calculation file gives them. tests/engine/test_stiff_parts.py has the wider comparison."""

import pytest
from running import run, values, warnings

SHAKING = 'quake = motion("x", ec8(0.3 g, "B", 1), displacement = {A: 30 mm, B: 0 mm})\n'
SUPPORTS = "support A at (0 m, 0 m, 0 m)\nsupport B at (9 m, 0 m, 0 m)\n"


def chain(folder, first, middle):
    """Writes the matrices of A - first - 20 t - middle - 5 t - 1000 kN/m - B, and returns the calculation."""
    head = "%%MatrixMarket matrix coordinate real symmetric\n4 4 "
    entries = [first, -first, first + middle, -middle, middle + 1000, -1000, 1000]
    places = ["1 1", "2 1", "2 2", "3 2", "3 3", "4 3", "4 4"]
    (folder / "K.mtx").write_text(
        head + "7\n" + "".join(f"{at} {k!r}\n" for at, k in zip(places, entries, strict=True))
    )
    (folder / "M.mtx").write_text(head + "2\n2 2 20\n3 3 5\n")
    return f"""{SUPPORTS}{SHAKING}
s = matrices("K.mtx", "M.mtx", force = "kN", length = "m", modes = 1, damping = 5 %, supports = {{A.x: 1, B.x: 4}})
R = reaction(s, A, "x")"""


@pytest.mark.parametrize("tie", [1e6, 1e12, 1e18])
def test_a_stiff_tie_in_matrices_has_its_pseudo_static_reaction(tmp_path, tie):
    in_series = 1e3 / (1 / tie + 1 / 3000 + 1 / 1000)
    static = run(chain(tmp_path, tie, 3000.0), tmp_path).cells["R"].value.static.peek
    assert static == pytest.approx([in_series, -in_series], rel=1e-6)


def test_matrices_warn_once_round_off_has_taken_the_soft_stiffness(tmp_path):
    assert "round-off" not in warnings(chain(tmp_path, 1000.0, 1e13), tmp_path)
    assert "round-off may move its lowest modes" in warnings(chain(tmp_path, 100.0, 5e16), tmp_path)


@pytest.mark.parametrize("stiffness", ["1e12", "1e16", "1e24"])
def test_bolts_on_a_pier_carry_the_inertia_of_their_load(stiffness):
    found = values(f"""{SUPPORTS}{SHAKING}
column = section(E = 34 GPa, G = 14 GPa, A = 1 m^2, Iy = 0.05 m^4, Iz = 0.2 m^4, J = 0.1 m^4, mass = 0 t/m)
nodes =
  | name | x [m] | y [m] | z [m] | mass [t] |
  | cap  | 0     | 0     | 8     | 20       |
  | kit  | 0     | 0     | 8     | 5        |
members =
  | name | from | to  |
  | pier | A    | cap |
springs =
  | name  | from | to  | kx [kN/m]   | ky [kN/m]   | kz [kN/m]   |
  | bolts | cap  | kit | {stiffness} | {stiffness} | {stiffness} |
  | base  | A    | A   | {stiffness} | 0           | 0           |
s = frame(nodes, members, column, fixity = "y z rx ry rz", springs = springs, modes = 3, damping = 5 %)
a = ism(s, quake, missing_mass = true)
bolts = a[force(s, "bolts", "x")].peak
base = a[reaction(s, A, "x")].peak
Sa = sa(ec8(0.3 g, "B", 1), 2 * pi * sqrt(25 t * (8 m)^3 / (3 * 34 GPa * 0.05 m^4)))
""")
    # One mass on a cantilever. The springs add at most 2e-8 to its flexibility.
    assert [found["bolts"], found["base"]] == pytest.approx([5e3 * found["Sa"], 25e3 * found["Sa"]], rel=1e-6)
