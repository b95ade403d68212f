"""Properties of seeded random structures. Each is an identity, so the tolerance is that of the integrals."""

import numpy as np
import pytest
from analyses.damped_network import OMEGA, Network, cross_spectrum, rms
from running import values

UNIFORM = """
alike = motion(spectrum = design, psd = site, coherency = full, duration = 20 s)
noise = motion(spectrum = design, psd = white_noise(), coherency = full)
"""


def on_one_support(text):
    """Returns the file with every link that ends at B or C tied to A."""
    return text.replace("| B |", "| A |").replace("| C |", "| A |").replace("R = reaction(s, [A, B, C])", "")


@pytest.mark.parametrize("seed", range(6))
def test_full_coherency_and_no_delay_is_one_support(seed):
    """A third of the structures each have no dashpots, light ones and heavy ones. Every other one keeps one mode."""
    more = ", damping = 3 %" + ", modes = 1" * (seed % 2)
    text = Network.drawn(seed, [0, 0.3, 3][seed % 3]).text(more) + UNIFORM
    added = f"missing_mass = {'true' if seed % 4 == 1 else 'false'}"
    figures = {"msrs": ["peak", "dynamic"], "random": ["rms", "peak"], "bounds": ["coherent"]}
    if seed % 3 < 2:
        figures["mrs"] = ["peak", "uniform"]
    for method, names in figures.items():
        text += f"by_{method} = {method}(s, alike, {added})\n"
        text += "".join(f"{method}_{name} = by_{method}[F].{name}\n" for name in names)
    several, one = values(text), values(on_one_support(text))
    for cell, expected in one.items():
        assert several[cell] == pytest.approx(expected, rel=1e-5, abs=1e-6 * max(expected)), cell
    assert several["bounds_coherent"] == pytest.approx(
        several["random_rms"], rel=1e-5, abs=1e-6 * max(one["random_rms"])
    )
    assert several["msrs_peak"] == pytest.approx(several["msrs_dynamic"], rel=1e-6)
    if "mrs" in figures:
        assert several["mrs_peak"] == pytest.approx(several["mrs_uniform"], rel=1e-6)
    if seed % 3 == 0:
        assert several["mrs_peak"] == pytest.approx(several["msrs_peak"], rel=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_under_white_noise_mrs_is_rsa(seed):
    """A list of ratios gives each mode a damping of its own."""
    network = Network.drawn(seed, 0)
    ratios = np.random.default_rng(seed).uniform(0.01, 0.2, network.count).tolist()
    cells = "z = mrs(s, noise)[F].peak\nuniform = rsa(s, noise)[F].peak"
    got = values(network.text(f", damping = {ratios}") + UNIFORM + cells)
    assert got["z"] == pytest.approx(got["uniform"], rel=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_the_reactions_balance_the_inertia(seed):
    """Σ R = Σ m·ẍ, so the variance of Σ R is the fourth spectral moment of Σ m·x. Dashpots alone give the damping, as
    modal damping passes no force to a support. The moment comes from the full matrices.
    """
    network = Network.drawn(seed, [0.3, 3][seed % 2])
    cells = """
every = reaction(s, A) + reaction(s, B) + reaction(s, C)
a = random(s, quake)[every]
z = [a.rms, a.pseudo_static, bounds(s, quake)[every].coherent, msrs(s, quake)[every].pseudo_static]
"""
    found, still, coherent, still_by_msrs = values(network.text() + cells)["z"]
    inertia = -(OMEGA[:, None, None] ** 2) * (np.diagonal(network.mass) @ network.displacements())[:, None]
    assert [found, coherent] == pytest.approx(
        [*rms(inertia, cross_spectrum()), *rms(inertia, cross_spectrum(1))], rel=1e-4
    )
    assert (still, still_by_msrs) == (0, 0)


@pytest.mark.parametrize("seed", range(4))
def test_with_the_missing_mass_the_reactions_carry_the_whole_mass_of_a_stiff_beam(seed):
    """The beam is rigid to 1e-4 at the frequencies of this band-limited ground, whatever modes are kept."""
    rng = np.random.default_rng(seed)
    stations = np.cumsum([0, *rng.uniform(10, 30, rng.integers(1, 4))])
    names = [f"S{at}" for at in range(len(stations))]
    text = "".join(f"support {name} at {x} m\n" for name, x in zip(names, stations, strict=True))
    text += f"""
s = beam([{", ".join(names)}], EI = 1e17 N*m^2, mass = 10 t/m, modes = {rng.integers(1, 5)}, damping = 5 %)
every = {" + ".join(f"reaction(s, {name})" for name in names)}
band =
| omega [rad/s] | psd [m^2/s^3] |
| 10            | 1             |
| 18            | 1             |
alike = motion(spectrum = ec8(4 m/s^2, "A", 1), psd = tabulated_psd(band), coherency = full)
random_rms = random(s, alike, missing_mass = true)[every].rms
coherent = bounds(s, alike, missing_mass = true)[every].coherent
peaks = [mrs(s, alike, missing_mass = true)[every].peak, msrs(s, alike, missing_mass = true)[every].peak]
"""
    got, force = values(text), 4 * 10e3 * stations[-1]
    assert [got["random_rms"], got["coherent"]] == pytest.approx([force] * 2, rel=1e-4)
    assert got["peaks"] == pytest.approx([force] * 2, rel=0.003)  # the spectrum rises 0.2 % above its PGA by 0.2 ms
