"""Dashpots under varying motion.

The reference solves the full matrices at each frequency. Its quadrature is good to 1e-5 in a variance, and the kernel
aims at the same, so the two must agree to 1e-4.
"""

import re
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from analyses.damped_network import SITE, Network, cross_spectrum, moment, rms
from running import refused, run, values, warnings

CLOSE = 1e-4
ISOLATED = Network(
    {"d1": 400, "d2": 600, "d3": 500, "pier": 80},
    [
        ("A", "d1", 3000, 800),
        ("d1", "d2", 60000, 100),
        ("d2", "d3", 40000, 70),
        ("C", "d3", 3000, 800),
        ("pier", "d2", 5000, 900),
        ("B", "pier", 90000, 250),
    ],
)
# A damper in series with its brace, through a light node: a slow real pole and a fast one.
BRACED = Network(
    {"deck": 500, "joint": 0.05},
    [("A", "deck", 9000, 60), ("C", "deck", 7000, 50), ("B", "joint", 12000, 0), ("joint", "deck", 0, 2500)],
)
CRITICAL = Network({"p": 100}, [("A", "p", 5000, 1500), ("B", "p", 3000, 500), ("C", "p", 2000, 0)])
OVERDAMPED = Network({"p": 100}, [("A", "p", 500, 9000), ("B", "p", 300, 0), ("C", "p", 200, 100)])
PROPORTIONAL = Network(ISOLATED.masses, [(a, b, k, 0.02 * k) for a, b, k, _ in ISOLATED.links])
NETWORKS = {
    "isolated": ISOLATED,
    "braced": BRACED,
    "critical": CRITICAL,
    "overdamped": OVERDAMPED,
    "proportional": PROPORTIONAL,
    **{f"drawn {seed}": Network.drawn(seed, 0.3 + seed) for seed in range(2)},
}
KANAI_TAJIMI = (
    "bare = motion(spectrum = design, psd = kanai_tajimi(15 rad/s, 0.6, 1 m^2/s^3), coherency = independent)\n"
)


@pytest.mark.parametrize("name", NETWORKS)
def test_random_and_bounds_give_the_direct_solution(name):
    network = NETWORKS[name]
    cells = "a = random(s, quake)\nb = bounds(s, quake)\nrate = a[D].moments[3]\ncases = a[F].special_cases[3]\n"
    cells += "".join(f"rms{z} = a[{z}].rms\n" for z in "FDR") + "alone = b[R].independent\nalike = b[R].coherent"
    got, h, varying = values(network.text() + cells), network.transfers(), cross_spectrum()
    for z in "FDR":
        assert got[f"rms{z}"] == pytest.approx(rms(h[z], varying), rel=CLOSE)
    assert got["rate"] == pytest.approx(moment(h["D"], varying, 2), rel=CLOSE)
    assert got["cases"] == pytest.approx(rms(h["F"], cross_spectrum(np.eye(3))), rel=CLOSE)
    assert got["alone"] == pytest.approx(rms(h["R"], cross_spectrum(np.eye(3))), rel=CLOSE)
    assert got["alike"] == pytest.approx(rms(h["R"], cross_spectrum(1)), rel=CLOSE)


def as_matrices(folder, network, damping, how, modes=4):
    """Writes the network's matrices with seven digits of the damping, and returns the text that reads them."""
    rows = slice(None) if how == "supports" else slice(network.count)
    for name, matrix in {"k": network.stiffness, "m": network.mass, "c": damping}.items():
        scipy.io.mmwrite(folder / f"{name}.mtx", matrix[rows, rows], precision=7 if name == "c" else 16)
    held = {
        "supports": "supports = {A: 5, B: 6, C: 7}",
        "attached": "attached = {A: 1, B: 4, C: 3}, directions = {x: range(4)}",
    }
    return f"""{SITE}
s = matrices("k.mtx", "m.mtx", force = "N", length = "m", modes = {modes}, dashpots = "c.mtx", {held[how]})
R = reaction(s, [A, B, C])
z = random(s, quake)[R].rms
u = random(s, quake)[displacement(s, 4)].rms
"""


@pytest.mark.parametrize("how", ["supports", "attached"])
def test_the_dashpots_of_imported_matrices(tmp_path, how):
    got = values(as_matrices(tmp_path, ISOLATED, ISOLATED.damping, how), tmp_path)
    assert got["z"] == pytest.approx(rms(ISOLATED.transfers()["R"], cross_spectrum()), rel=CLOSE)
    # With modes left out, and a part a·M that is modal damping, they are those of the same lumped structure.
    got = values(as_matrices(tmp_path, ISOLATED, ISOLATED.damping + 0.3 * ISOLATED.mass, how, modes=3), tmp_path)
    omega = 2 * np.pi * np.array(values(ISOLATED.text(", modes = 3") + "f = s.frequencies")["f"])
    cells = 'z = random(s, quake)[R].rms\nu = random(s, quake)[displacement(s, "pier")].rms'
    lumped = values(ISOLATED.text(f", modes = 3, damping = {(0.15 / omega).tolist()}") + cells)
    assert [*got["z"], got["u"]] == pytest.approx([*lumped["z"], lumped["u"]], rel=1e-5)


@pytest.mark.parametrize("how", ["supports", "attached"])
@pytest.mark.parametrize(("of_mass", "of_stiffness"), [(0.3, 0.004), (0.3, 0), (0, 0.004)])
def test_a_matrix_of_rayleigh_damping_is_modal_damping(tmp_path, how, of_mass, of_stiffness):
    text = as_matrices(tmp_path, ISOLATED, of_mass * ISOLATED.mass + of_stiffness * ISOLATED.stiffness, how)
    got = values(text + "ratios = s.damping_ratios", tmp_path)
    modal = values(text.replace('dashpots = "c.mtx"', f"damping = {got['ratios']}"), tmp_path)
    assert got["z"] == pytest.approx(modal["z"], rel=1e-6)


def test_a_damping_matrix_that_holds_on_to_unknown_ground_is_warned_of(tmp_path):
    text = as_matrices(tmp_path, ISOLATED, ISOLATED.damping + np.diag([0, 9e5, 0, 0, 0, 0, 0]), "supports")
    assert "resists a rigid translation" in warnings(text, tmp_path)


def test_the_higher_moments_of_a_dashpots_force():
    """The density of its rate falls only as 1/ω², so the reference misses 1e-3 of λ2 beyond its last frequency."""
    got = values(ISOLATED.text() + 'm = random(s, quake)[force(s, "k0")].moments\nfirst = m[2]\nsecond = m[3]')
    h = ISOLATED.transfers()["F"]
    assert got["first"] == pytest.approx(moment(h, cross_spectrum(), 1)[0], rel=CLOSE)
    assert got["second"] == pytest.approx(moment(h, cross_spectrum(), 2)[0], rel=1e-3)


def test_dashpots_in_proportion_to_the_springs_are_modal_damping():
    bare = Network(ISOLATED.masses, [(a, b, k, 0) for a, b, k, _ in ISOLATED.links])
    cells = "z = [msrs(s, quake)[D].peak[2], random(s, quake)[D].peak[2], bounds(s, quake)[D].critical[2]]\n"
    with_dashpots = values(PROPORTIONAL.text() + cells + "ratios = s.damping_ratios")
    assert with_dashpots["z"] == pytest.approx(
        values(bare.text(f", damping = {with_dashpots['ratios']}") + cells)["z"], rel=1e-12
    )


@pytest.mark.parametrize("network", [ISOLATED, BRACED], ids=["isolated", "braced"])
def test_msrs_follows_the_simulated_mean_peak(network):
    """`.predicted` is msrs on the samples' own spectrum. It neglects that peak factors differ between terms, which is
    worth some 10 %, and the mean of 60 peaks has a standard error of 2 %. The r.m.s. has one of about 1.5 %.
    """
    cells = """
a = simulate(s, quake, samples = 60, steps = 1536, dt = 0.02 s, seed = 3)
peaks = a[F].predicted / a[F].peak
spread = random(s, quake)[F].rms / a[F].rms
"""
    got = values(network.text() + cells)
    assert got["peaks"] == pytest.approx(np.ones(len(network.links)), abs=0.12)
    assert got["spread"] == pytest.approx(np.ones(len(network.links)), abs=0.05)


def test_msrs_scales_each_kind_of_term_by_its_own_peak():
    """With the spectrum, the velocity and the displacement all at three standard deviations, so is every response."""
    component = run(ISOLATED.text() + "a = random(s, quake)").cells["a"].value.components.usual[0]
    omega, found = component.modes[0], component.covariances
    ordinates = 3 * omega**2 * found.deviation[:, 0]
    pieces = "".join(f"if(omega < {w * 1.001} rad/s, {sa} m/s^2, " for w, sa in zip(omega, ordinates, strict=True))
    u, v = (3 * found.ground_deviation(order)[0] for order in (0, 1))
    field = f"psd = site, coherency = loh_yeh(0.125), velocity = 500 m/s, displacement = {u} m"
    cells = f"""
own(omega, damping) = {pieces}1 m/s^2{")" * len(omega)}
even = motion(spectrum = own, {field}, pgv = {v} m/s)
apart = motion(spectrum = {{A: own, B: other, C: own}}, {field}, pgv = {{A: {v} m/s, B: {v} m/s, C: {v} m/s}})
other(omega, damping) = own(omega, damping)
z = msrs(s, even)[F].peak
by_support = msrs(s, apart)[F].peak
"""
    got, expected = values(ISOLATED.text() + cells), 3 * rms(ISOLATED.transfers()["F"], cross_spectrum())
    assert got["z"] == pytest.approx(expected, rel=CLOSE)
    assert got["by_support"] == pytest.approx(expected, rel=CLOSE)


def test_the_peak_velocity_has_the_default_of_complex_modes():
    pgv = 48 * 0.0254 * 0.3 * 1.2
    cells = f"""
given = motion(spectrum = design, psd = site, coherency = loh_yeh(0.125), velocity = 500 m/s, pgv = {pgv} m/s)
faster = motion(spectrum = design, psd = site, coherency = loh_yeh(0.125), velocity = 500 m/s, pgv = {2 * pgv} m/s)
z = [msrs(s, quake)[F].peak[1], msrs(s, given)[F].peak[1], msrs(s, faster)[F].peak[1]]
uniform = [complex_modes(s, faster)[F].peak[1], complex_modes(s, quake, pgv = {2 * pgv} m/s)[F].peak[1]]
"""
    got = values(ISOLATED.text() + cells)
    assert got["z"][0] == pytest.approx(got["z"][1], rel=1e-12)
    assert got["z"][2] > 1.1 * got["z"][0]
    assert got["uniform"][0] == pytest.approx(got["uniform"][1], rel=1e-12)


@pytest.mark.parametrize("call", ["msrs(s, bare)[P].peak", "random(s, bare)[P].rms", "bounds(s, bare)[P].critical"])
def test_a_velocity_of_infinite_variance_is_refused(call):
    text = ISOLATED.text().replace("| k4 | pier | d2 | 5000", "| k4 | pier | d2 | 0") + KANAI_TAJIMI
    message = refused(text + f'P = force(s, "k4")\nz = {call}')
    assert "the ground velocity is infinite" in message
    assert "clough_penzien" in message


def test_msrs_refuses_a_real_pole_whose_peak_it_cannot_scale():
    assert "overdamp a mode" in refused(BRACED.text() + KANAI_TAJIMI + "a = msrs(s, bare)")


ONE_SUPPORT = """
support A at 0 m
links =
| name | from | to | stiffness [kN/m] | dashpot [kN*s/m] |
| a    | A    | p  | 400              | 16               |
s = lumped({p: 4 t}, links)
"""


def test_under_white_noise_a_dashpots_force_has_an_rms_but_no_peak():
    """σ² = π·S·ω·m²·(1 + 4ζ²)/(2ζ), at ω = 10 rad/s and ζ = 0.2."""
    text = ONE_SUPPORT + 'a = random(s, motion(psd = white_noise(1 m^2/s^3)TIME))\nz = a[force(s, "a")].rms\n'
    assert values(text.replace("TIME", ""))["z"] == pytest.approx(4000 * np.sqrt(np.pi * 10 * 1.16 / 0.4), rel=1e-6)
    assert "infinitely often" in refused(text.replace("TIME", ", duration = 10 s"))
    assert "infinitely often" in refused(text.replace("TIME", "") + 'm = a[force(s, "a")].moments')


def test_a_brace_that_is_left_out_is_warned_of_unless_it_is_stiff():
    cells = 'z = random(s, quake, missing_mass = true)[force(s, "k0")].rms'
    for stiffness, is_wrong in ((12e3, True), (12e5, False)):
        network = Network(BRACED.masses, [*BRACED.links[:2], ("B", "joint", stiffness, 0), BRACED.links[3]])
        text = network.text(", modes = 1") + cells
        error = values(text)["z"] / rms(network.transfers()["F"], cross_spectrum())[0] - 1
        assert (abs(error) > 0.05, "act on modes that are left out" in warnings(text)) == (is_wrong, is_wrong)
        classical = text.replace(cells, 'z = rsa(s, quake)[force(s, "k0")].peak')
        assert ("would yield to its dashpots" in warnings(classical)) == is_wrong


def test_simulate_warns_where_a_locked_dashpot_picks_up_its_drift():
    cells = 'z = simulate(s, quake, samples = 8, steps = 1024, dt = 0.02 s, seed = 1)[force(s, "k1")].rms'
    assert values(OVERDAMPED.text() + cells)["z"] > 1.3 * rms(OVERDAMPED.transfers()["F"], cross_spectrum())[1]
    assert "picks up the drift" in warnings(OVERDAMPED.text() + cells)
    assert "picks up the drift" not in warnings(BRACED.text() + cells)


def test_history_gives_a_stiff_pier_that_is_left_out_its_dampers_force():
    """The light pier's own inertia is 0.1 % of the force that it carries."""
    links = [("A", "cap", 2e7, 0), ("cap", "deck", 0, 900), ("B", "deck", 3000, 0), ("C", "deck", 3000, 0)]
    cells = """
shaking = motion(record = simulated_record(site, 512, 0.02 s, seed = 1), velocity = 500 m/s)
z = history(s, shaking)[F].peak
"""
    network = Network({"deck": 500, "cap": 0.05}, links)
    assert values(network.text(", modes = 1") + cells)["z"] == pytest.approx(
        values(network.text() + cells)["z"], rel=2e-3
    )


def test_a_density_is_derived_at_the_damping_of_the_lowest_complex_mode():
    """The damper gives the undamped mode 46 %, but its brace yields, and leaves far less."""
    derived = "motion(spectrum = design, duration = 20 s, coherency = full)"
    [component] = run(BRACED.text() + f"a = random(s, {derived})").cells["a"].value.components.usual
    n, network = BRACED.count, BRACED
    stiffness, damping = (
        np.linalg.solve(network.mass[:n, :n], each[:n, :n]) for each in (network.stiffness, network.damping)
    )
    poles = np.linalg.eigvals(np.block([[np.zeros((n, n)), np.eye(n)], [-stiffness, -damping]]))
    pole = poles[poles.imag.argmax()]
    assert component.excitation.densities[0].damping.peek == pytest.approx(-pole.real / abs(pole))


def test_mrs_warns_with_the_size_of_its_error():
    """The reference is the dynamic part of `random`, with the dashpots and with the modal damping that they give."""
    cells = 'P = deformation(s, "k1")\nz = random(s, quake)[P].dynamic\nratios = s.damping_ratios\n'
    whole = values(ISOLATED.text() + cells)
    bare = Network(ISOLATED.masses, [(a, b, k, 0) for a, b, k, _ in ISOLATED.links])
    error = values(bare.text(f", damping = {whole['ratios']}") + cells)["z"] / whole["z"] - 1
    message = warnings(ISOLATED.text() + cells + "a = mrs(s, quake)\nfirst = a[P].peak\nagain = a[P].peak")
    [(size, sense)] = re.findall(r"P.peak is about (\d+) % too (\w+)", message)
    assert (float(size), sense) == (pytest.approx(100 * abs(error), abs=0.5), "high" if error > 0 else "low")


def test_a_classical_method_is_quiet_where_the_dashpots_do_no_harm():
    light = ONE_SUPPORT.replace("| 16 ", "| 4  ") + 'quake = motion(spectrum = ec8(0.3 g, "B", 1))\n'
    assert not warnings(light + 'z = rsa(s, quake)[force(s, "a")].peak')
    assert "dashpots" not in warnings(ISOLATED.text() + "a = mrs(s, quake)\nunread = a[D]")


def resonance_stated(text, name, folder=Path()):
    """Returns the place that the warning names, and its error as a share."""
    pattern = rf"{name}\.rms at (\w+) in \w+ is about ([\d.]+) % too (low|high), as the dashpots"
    place, size, sense = re.search(pattern, warnings(text, folder)).groups()
    return place, float(size) / (100 if sense == "high" else -100)


@pytest.mark.parametrize("how", ["supports", "attached"])
def test_the_resonance_of_a_mode_left_out_of_imported_matrices_is_warned_of(tmp_path, how):
    """The message has two digits, and the check adds 0.5 % of damping."""
    network = Network(ISOLATED.masses, [(a, b, k, 3 * c) for a, b, k, c in ISOLATED.links])
    text = as_matrices(tmp_path, network, network.damping, how, modes=1).replace("quake)[", "quake, true)[")
    errors = values(text, tmp_path)["z"] / rms(network.transfers()["R"], cross_spectrum()) - 1
    place, stated = resonance_stated(text, "R", tmp_path)
    assert (place, stated) == ("ABC"[np.abs(errors).argmax()], pytest.approx(max(errors, key=abs), abs=0.02))


def test_the_resonance_of_a_mode_left_out_is_found_in_a_long_list():
    network = Network(ISOLATED.masses, ISOLATED.links * 3)
    text = network.text(", modes = 1") + "z = random(s, quake, missing_mass = true)[F].rms"
    errors = values(text)["z"] / rms(network.transfers()["F"], cross_spectrum()) - 1
    place, stated = resonance_stated(text, "F")
    assert [stated, errors[int(place[1:])]] == pytest.approx([max(errors, key=abs)] * 2, abs=0.02)
