"""The order of the supports in `ec8_spatial`. The reference is the order in which each model was built."""

import math
from itertools import pairwise

import numpy as np
import pytest
from running import refused, run

QUAKE = 'motion("x", ec8(0.3 g, "D", 1))'
STRAIN = math.sqrt(2) * 0.025 * 0.3 * 9.80665 * 1.35 * 0.8 * 2 / 300
ANGLES = np.radians(np.arange(0, 360, 30))
RING = 60 * np.column_stack([np.sin(ANGLES), 1 - np.cos(ANGLES)])
# Its legs are closer than its spans, so the positions alone would suggest piers of two columns.
HAIRPIN = np.array([(0, 0), (40, 0), (85, 0), (120, 0), (130, 8), (118, 16), (80, 16), (42, 16), (3, 16)])


def supports(points, seed=1):
    """Declares them out of order."""
    shuffled = np.random.default_rng(seed).permutation(len(points))
    return "".join(f"support S{i} at ({points[i][0]:.6f} m, {points[i][1]:.6f} m, {-(i % 3)} m)\n" for i in shuffled)


def chain(count, is_closed=False):
    """The piers next to the ends are tall: they are made of more links than the rest."""
    pairs = [(f"d{i}", f"d{(i + 1) % count}") for i in range(count - 1 + is_closed)]
    for i in range(count):
        pier = [f"S{i}", *(f"n{i}_{j}" for j in range(5 if i in (1, count - 3) else 0)), f"d{i}"]
        pairs += pairwise(pier)
    return pairs, sorted({name for pair in pairs for name in pair if name[0] != "S"})


def lumped(points, folder, is_closed=False):
    pairs, nodes = chain(len(points), is_closed)
    rows = "".join(f"| {a}{b} | {a} | {b} | 90 |\n" for a, b in pairs)
    masses = ", ".join(f"{name}: 9 t" for name in nodes)
    return f"links =\n| name | from | to | stiffness [MN/m] |\n{rows}s = lumped({{{masses}}}, links, 5 %)\n"


def matrices(points, folder):
    pairs, nodes = chain(len(points))
    names = [*(f"S{i}" for i in range(len(points))), *nodes]
    incidence = np.array([[(name == a) - (name == b) for name in names] for a, b in pairs])
    for file, matrix in (("K", 9e4 * incidence.T @ incidence), ("M", 9 * np.eye(len(names)))):
        entries = [f"{i + 1} {j + 1} {matrix[i, j]}\n" for i, j in np.argwhere(matrix)]
        head = f"%%MatrixMarket matrix coordinate real general\n{len(names)} {len(names)} {len(entries)}\n"
        (folder / f"{file}.mtx").write_text(head + "".join(entries))
    held = ", ".join(f"S{i}.x: {i + 1}" for i in range(len(points)))
    options = 'force = "kN", length = "m", modes = 3, damping = 5 %'
    return f's = matrices("K.mtx", "M.mtx", {options}, supports = {{{held}}})\n'


def frame(points, folder):
    nodes = "".join(f"| d{i} | {x:.6f} | {y:.6f} | 9 |\n" for i, (x, y) in enumerate(points))
    pairs = [(f"S{i}", f"d{i}") for i in range(len(points))] + [(f"d{i}", f"d{i + 1}") for i in range(len(points) - 1)]
    members = "".join(f"| {a}{b} | {a} | {b} |\n" for a, b in pairs)
    return f"""nodes =\n| name | x [m] | y [m] | z [m] |\n{nodes}members =\n| name | from | to |\n{members}
tube = pipe_section(diameter = 2 m, thickness = 40 mm, E = 200 GPa, density = 7850 kg/m^3)
s = frame(nodes, members, tube, fixity = "fixed", modes = 2, damping = 5 %, parts = 1)\n"""


def declared(points, folder):
    count = len(points)
    headings = " | ".join(f"S{i}" for i in range(count))
    return f"t =\n| frequency [Hz] | {headings} |\n| 2 {'| 0.1 ' * count}|\ns = modal(t, 5 %)\n"


def assert_in_order(text, points, folder):
    sets = run(text, folder).cells["a"].value.components[0].sets
    built = np.argsort([int(name[1:]) for name in sets.excitation.names])
    spans = np.linalg.norm(np.diff(points, axis=0), axis=1)
    mean = (np.append(spans[0], spans) + np.append(spans, spans[-1])) / 2
    moved = sets.b[0].peek[built]
    assert moved * np.sign(moved[0]) == pytest.approx(0.5 * STRAIN * mean / 2 * (-1) ** np.arange(len(points)))
    assert np.abs(np.diff(sets.along.peek[built])) == pytest.approx(spans)


@pytest.mark.parametrize("points", [RING, HAIRPIN], ids=["open ring", "hairpin"])
@pytest.mark.parametrize("model", [lumped, matrices, frame])
def test_the_links_give_the_order(model, points, tmp_path):
    assert_in_order(f"{supports(points)}{model(points, tmp_path)}a = ec8_spatial(s, {QUAKE})", points, tmp_path)


@pytest.mark.parametrize("count", [3, 6, 10])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_positions_give_the_order_of_an_arc_of_declared_modes(count, seed, tmp_path):
    points = RING[:count]
    assert_in_order(
        f"{supports(points, seed)}{declared(points, tmp_path)}a = ec8_spatial(s, {QUAKE})", points, tmp_path
    )


@pytest.mark.parametrize("model", [declared, lambda *given: lumped(*given, is_closed=True)])
def test_a_closed_ring_is_refused_until_the_file_gives_the_order(model, tmp_path):
    text = f"{supports(RING)}{model(RING, tmp_path)}a = ec8_spatial(s, {QUAKE}ORDER)"
    assert "order = [A, B, C]" in refused(text.replace("ORDER", ""))
    listed = ", ".join(f"S{i}" for i in range(len(RING)))
    assert_in_order(text.replace("ORDER", f", order = [{listed}]"), RING, tmp_path)


def test_a_beam_gives_its_own_order(tmp_path):
    points = np.array([(0, 0), (50, 0), (50, 20), (35, 45)])
    beam = "s = beam([S0, S1, S2, S3], EI = 2e12 N*m^2, mass = 20 t/m, modes = 3, damping = 5 %)"
    assert_in_order(f"{supports(points)}{beam}\na = ec8_spatial(s, {QUAKE})", points, tmp_path)


@pytest.mark.parametrize(
    ("order", "words"),
    [
        ("S0, S1", "leaves out S3"),
        ("S0, S1, S3, S1", "listed twice"),
        ("S1, S0, S2, S3", "apart from the rest of its group"),
        ("S0, S1, S3, other", "other is not a support of s"),
    ],
)
def test_a_faulty_order_is_refused(order, words):
    model = f"support other at 5 m\n{supports(RING[:4])}{declared(RING[:4], None)}"
    assert words in refused(f"{model}a = ec8_spatial(s, {QUAKE}, groups = [[S0], [S1, S2], [S3]], order = [{order}])")


def test_the_centres_of_groups_follow_a_loop(tmp_path):
    """Each pier has two columns, 8 m apart across the deck, under one mass."""
    centres, outward = RING[:10], (RING[:10] - [0, 60]) / 60
    points = np.vstack([centres + 4 * outward, centres - 4 * outward])
    second_columns = "".join(f"| c{i} | S{i + 10} | d{i} | 90 |\n" for i in range(10))
    model = lumped(centres, tmp_path).replace("s = lumped", f"{second_columns}s = lumped")
    groups = ", ".join(f"[S{i}, S{i + 10}]" for i in (3, 1, 4, 0, 5, 9, 2, 6, 8, 7))
    text = f"{supports(points)}{model}a = ec8_spatial(s, {QUAKE}, groups = [{groups}])"
    layout = run(text).cells["a"].value.components[0].sets.layout
    assert [group[0].name for group in layout.groups] == [f"S{i}" for i in range(10)]
    assert layout.spans == pytest.approx([120 * math.sin(math.radians(15))] * 9)
