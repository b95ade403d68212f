"""The missing mass in `mrs`, `msrs`, `random` and `bounds`."""

import numpy as np
import pytest
from analyses.damped_network import Network, cross_spectrum, rms
from frequency_domain import clough_penzien
from running import refused, values

SPANS = """
support A at 0 m
support B at 30 m
support C at 70 m
support D at 100 m
deck = beam([A, B, C, D], EI = 2e8 kN*m^2, mass = 12 t/m, modes = {modes}, damping = 5 %)
site = clough_penzien(omega = 15 rad/s, damping = 0.6, filter_omega = 1.5 rad/s, intensity = 0.01 m^2/s^3)
quake = motion(psd = site, coherency = full, velocity = 3000 m/s)
R = reaction(deck, [A, B])
"""
# R.m.s. reactions in kN from separate finite-element programs, up to 200 rad/s: without the missing mass, and with it.
REACTIONS = {3: ([216.3, 493.8], [229.3, 587.9]), 30: ([225.9, 568.5], [229.6, 590.7])}


@pytest.mark.parametrize("modes", REACTIONS)
def test_reactions_of_three_spans(tmp_path, modes):
    """To the four digits given. `random` has no band, so it gets the density as a table that ends at 200 rad/s."""
    omega = np.geomspace(0.02, 200, 500)
    table = np.column_stack([omega, 0.01 * clough_penzien(omega)])
    np.savetxt(tmp_path / "psd.csv", table, delimiter=",", header="omega [rad/s],psd [m^2/s^3]", comments="")
    cells = """
cut = motion(psd = tabulated_psd(read("psd.csv")), coherency = full, velocity = 3000 m/s)
without = bounds(deck, quake, band = [0, 200] rad/s)[R].coherent
added = bounds(deck, quake, band = [0, 200] rad/s, missing_mass = true)[R].coherent
by_random = random(deck, cut, missing_mass = true)[R].rms
"""
    got, (without, added) = values(SPANS.format(modes=modes) + cells, tmp_path), 1e3 * np.array(REACTIONS[modes])
    assert got["without"] == pytest.approx(without, rel=4e-4)
    assert got["added"] == pytest.approx(added, rel=4e-4)
    assert got["by_random"] == pytest.approx(added, rel=4e-4)


def on_stiff_piers(damper, stiffer=1):
    """The piers' own modes lie above 1 kHz, and the deck's at 0.33 Hz."""
    piers = [("A", "a", 2e10 * stiffer, 0), ("C", "c", 2.4e10 * stiffer, 0)]
    bearings = [("a", "deck", 4000, damper), ("c", "deck", 4000, 0), ("B", "deck", 800, 0)]
    return Network({"deck": 2000, "a": 400, "c": 400}, piers + bearings)


def test_one_mode_and_the_missing_mass_give_what_all_modes_give():
    """At the piers' own period the spectrum is still 0.3 % above the ground's acceleration."""
    cells = """
P = reaction(s, A)
z = [mrs(s, quake, missing_mass = MM)[P].peak, mrs(s, quake, missing_mass = MM)[P].uniform,
     msrs(s, quake, missing_mass = MM)[P].peak, msrs(s, quake, missing_mass = MM)[P].dynamic,
     random(s, quake, missing_mass = MM)[P].rms, bounds(s, quake, missing_mass = MM)[P].critical]
"""
    network = on_stiff_piers(0)
    every = values(network.text(", damping = 20 %") + cells.replace("MM", "false"))["z"]
    one, bare = (
        values(network.text(", damping = 20 %, modes = 1") + cells.replace("MM", each))["z"]
        for each in ("true", "false")
    )
    assert one == pytest.approx(every, rel=0.004)
    assert (np.array(bare) < 0.95 * np.array(every)).all()


@pytest.mark.parametrize(
    "method", ["random(s, quake, missing_mass = true)[Z].rms", "bounds(s, quake, missing_mass = true)[Z].independent"]
)
def test_a_stiff_pier_that_is_left_out_carries_its_dampers_force(method):
    """Against the full matrices. The reference stops short of the resonance of the piers, which a rigid mode lacks."""
    network = on_stiff_piers(3000, stiffer=100)
    got = values(network.text(", modes = 1") + "".join(f"z{z} = {method.replace('Z', z)}\n" for z in "FR"))
    spectrum = cross_spectrum(np.eye(3) if "bounds" in method else None)
    for z in "FR":
        assert got[f"z{z}"] == pytest.approx(rms(network.transfers()[z], spectrum), rel=2e-4)


def test_mrs_adds_it_as_msrs_does_or_by_srss_under_another_rule():
    cells = """
z = [mrs(deck, design, missing_mass = true)[R].peak[2], msrs(deck, design, missing_mass = true)[R].dynamic[2],
     mrs(deck, design, combine = srss, missing_mass = true)[R].uniform[2],
     rsa(deck, design, combine = srss, missing_mass = true)[R].peak[2]]
design = motion(spectrum = ec8(0.3 g, "B", 1), psd = site, coherency = harichandran_vanmarcke(), velocity = 600 m/s)
"""
    by_mrs, by_msrs, uniform, by_rsa = values(SPANS.format(modes=3) + cells)["z"]
    assert (by_mrs, uniform) == pytest.approx((by_msrs, by_rsa), rel=1e-9)


def test_a_rigid_response_has_the_moments_of_the_ground_up_to_the_cutoff():
    """The pier's mass alone, on a support that the deck's mode leaves still: z = m·ü behind a flat filter at the
    frequency of the pier.
    """
    network = Network({"deck": 2000, "b": 105}, [("A", "deck", 4000, 0), ("C", "deck", 4000, 0), ("B", "b", 2e7, 0)])
    cells = "m = random(s, quake, missing_mass = true)[reaction(s, B)].moments\nm0 = m[1]\nm1 = m[2]\nm2 = m[3]"
    got = values(network.text(", damping = 5 %, modes = 1") + cells)
    omega = np.geomspace(1e-2, 1e8, 20001)
    density, gain = 2 * 105e3**2 * clough_penzien(omega), 1 / (1 + (omega / np.sqrt(2e7 / 105)) ** 4)
    expected = [np.trapezoid(density * each, omega) for each in (1, gain * omega, gain * omega**2)]
    assert [got["m0"], got["m1"], got["m2"]] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("method", ["mrs", "msrs", "random", "bounds"])
def test_white_noise_is_refused(method):
    noise = 'noise = motion(spectrum = ec8(0.3 g, "B", 1), psd = white_noise(1 m^2/s^3), coherency = full)\n'
    message = refused(SPANS.format(modes=3) + noise + f"a = {method}(deck, noise, missing_mass = true)")
    assert "its acceleration is infinite" in message


def test_white_noise_in_a_band_is_not():
    """Far below the first mode, at 35 rad/s, the reactions carry the whole mass: 1200 t times σ = √(2·S·Δω)."""
    cells = """
noise = motion(psd = white_noise(1 m^2/s^3))
z = bounds(deck, noise, band = [0.1, 0.6] rad/s, missing_mass = true)[every].coherent
every = reaction(deck, A) + reaction(deck, B) + reaction(deck, C) + reaction(deck, D)
"""
    assert values(SPANS.format(modes=1) + cells)["z"] == pytest.approx(1.2e6, rel=1e-3)
