"""Calibrates the warning `not-stationary` against simulation: `python -m benchmarks.stationarity [STRUCTURES] [SEED]`.

Each random structure is stepped through 150 simulated motions. `mrs` and `msrs` are then given the mean spectrum of
those same motions, so what is left between their dynamic peak and the simulated one is the error of the method.
The limit was chosen on seed 1, so the default of seed 2 is a fresh population.
"""

import sys
from pathlib import Path

import numpy as np

from mrsdsl.analyses.fitness.not_stationary import LIMIT
from mrsdsl.graph.evaluation import calculate
from mrsdsl.language.source import Source

SAMPLES = 150
WRONG, SOUND = 0.10, 0.05  # by how much the simulated peak passes the method's
SITES = ("15 rad/s, 0.6, 1.5 rad/s", "10 rad/s, 0.4, 1 rad/s", "5 rad/s, 0.3, 0.5 rad/s")
COHERENCIES = ("full", "loh_yeh(0.125)", "harichandran_vanmarcke()", "loh_yeh(0.03)")


def random_structure(rng):
    """Returns the text of a building, a beam or a chain of masses, a response of it, and two places for that."""
    count, period = rng.integers(2, 4), np.exp(rng.uniform(np.log(0.3), np.log(2.5)))
    places = np.cumsum([0, *rng.uniform(30, 150) * rng.uniform(0.8, 1.2, count - 1)])
    names, omega = list("ABC"[:count]), 2 * np.pi / period
    text = "".join(f"support {name} at {at:.1f} m\n" for name, at in zip(names, places, strict=True))
    supports, damping = f"[{', '.join(names)}]", f"damping = {rng.choice([1, 2, 3, 5, 5, 7])} %"
    match rng.integers(3):
        case 0:
            stiffness = f"{(omega / 0.618) ** 2:.4g}"
            text += f"s = shear_building({supports}, [1, 1] t, [{stiffness}, {stiffness}] kN/m, {damping})\n"
            return text, "drift(s, {})", ["1", "2"]
        case 1:
            rigidity = 1e4 * omega**2 * (np.diff(places).max() / np.pi) ** 4
            text += f"s = beam({supports}, EI = {rigidity:.4g} N*m^2, mass = 10 t/m, modes = {count}, {damping})\n"
            return text, "moment(s, at = {})", [f"{share * places[1]:.1f} m" for share in (0.5, rng.uniform(0.15, 0.4))]
    links = [*zip(names, "pqq", strict=False), ("p", "q")]
    text += "links =\n| name | from | to | stiffness [kN/m] |\n"
    for (start, end), share in zip(links, [*rng.uniform(0.6, 1.4, count), rng.uniform(0.05, 1)], strict=True):
        text += f"| {start}{end} | {start} | {end} | {share * omega**2:.4g} |\n"
    return text + f"s = lumped({{p: 1 t, q: 1 t}}, links, {damping})\n", "force(s, {})", ['"Ap"', '"pq"']


def trials(rng):
    """Yields for each response and method the error that simulation shows, and whether the method warned."""
    text, response, places = random_structure(rng)
    duration, dt = rng.choice([8, 12, 20, 30]), 0.02
    text += f"site = clough_penzien({rng.choice(SITES)}, intensity = 0.01 m^2/s^3)\n"
    field = f"psd = site, coherency = {rng.choice(COHERENCIES)}, velocity = {rng.choice([200, 400, 800, 2000])} m/s"
    steps = round(duration / 0.8 / dt)  # the envelope is flat over four fifths
    simulated = f"runs = simulate(s, motion({field}), {SAMPLES}, {steps}, {dt} s, {rng.integers(10**6)})\n"
    simulated += f"z = runs[{response.format('[' + ', '.join(places) + ']')}].dynamic\n"
    cells = calculate(Source("simulated.mrs", text + simulated, Path()), {}).cells
    runs = cells["runs"].value
    omega, spectrum = runs.structure.omega.peek, runs.predictions.usual[0].spectra.peek[:, 0]
    rows = [(0.5 * omega[0], spectrum[0]), *zip(omega, spectrum * omega**2, strict=True), (2 * omega[-1], spectrum[-1])]
    text += "mean =\n| omega [rad/s] | sa [m/s^2] |\n" + "".join(f"| {at:.10g} | {sa:.10g} |\n" for at, sa in rows)
    text += f"mean_spectrum = tabulated(mean, {runs.structure.damping.peek[0]:g})\n"
    text += f"quake = motion(spectrum = mean_spectrum, {field}, duration = {duration} s, displacement = 0.1 m)\n"
    for place, peak in zip(places, cells["z"].value.term.peek, strict=True):
        for method, figure in (("mrs", "peak"), ("msrs", "dynamic")):
            asked = f"z = {method}(s, quake)[{response.format(place)}].{figure}\n"
            result = calculate(Source("method.mrs", text + asked, Path()), {})
            error = peak / result.cells["z"].value.term.peek - 1
            yield method, float(error), any(note.code == "not-stationary" for note in result.journal.warnings)


def main(structures=90, seed=2):
    found = [trial for number in range(structures) for trial in trials(np.random.default_rng([seed, number]))]
    print(f"{structures} structures of seed {seed}, with a limit of {100 * LIMIT:g} %\n")
    print(
        "| Method | Figures | Too low by over 10 % | Of those, not flagged | Sound | Of those, flagged |\n"
        + "|---" * 6
        + "|"
    )
    for method in ("mrs", "msrs"):
        errors, flags = (
            np.array(each) for each in zip(*(trial[1:] for trial in found if trial[0] == method), strict=True)
        )
        wrong, sound = errors > WRONG, errors < SOUND
        counts = (len(errors), wrong.sum(), (wrong & ~flags).sum(), sound.sum(), (sound & flags).sum())
        print(f"| `{method}` | {' | '.join(map(str, counts))} |")
    print(
        f"\nThe largest error that was not flagged is {100 * max(error for _, error, flag in found if not flag):.1f} %."
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
