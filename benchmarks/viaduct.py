"""A long viaduct given by its modes, with seeded participations and responses."""

import numpy as np

from mrsdsl.engine.ground.coherency import HarichandranVanmarcke
from mrsdsl.engine.ground.field import GroundField
from mrsdsl.engine.ground.psd import CloughPenzien

VELOCITY, DAMPING = 800.0, 0.05

_CALCULATION = f"""
deck = modal(read("modes.csv"), damping = {DAMPING})
forces = from_modes(deck, table = read("forces.csv"), unit = "kN/m")
quake = motion(spectrum = ec8(ag = 3 m/s^2, ground = "C", type = 1), coherency = harichandran_vanmarcke(),
               psd = clough_penzien(omega = 10 rad/s, damping = 0.4, filter_omega = 1 rad/s),
               velocity = {VELOCITY} m/s)
dynamic = mrs(deck, quake)[forces].peak
total = msrs(deck, quake)[forces].peak
check "Largest force": max(total) <= 1000 MN
"""


class Viaduct:
    def __init__(self, modes=300, supports=40, responses=10_000):
        rng = np.random.default_rng(1)
        self.positions = np.cumsum(rng.integers(40, 80, supports)).astype(float)
        self.frequencies = np.geomspace(0.2, 50, modes)
        self.omega, self.damping = 2 * np.pi * self.frequencies, np.full(modes, DAMPING)
        self.gamma = rng.normal(size=(modes, supports)) / supports
        self.modal, self.static = (rng.normal(0, 1000, (responses, count)).round(3) for count in (modes, supports))
        distances = np.abs(self.positions[:, None] - self.positions)
        psds = (CloughPenzien(10.0, 0.4, 1.0, 0.6, 1.0),) * supports
        self.field = GroundField(psds, HarichandranVanmarcke(), distances, self.positions / VELOCITY)

    def write(self, folder):
        names = [f"P{i + 1}" for i in range(len(self.positions))]
        supports = "".join(f"support {name} at {x} m\n" for name, x in zip(names, self.positions, strict=True))
        (folder / "long.mrs").write_text(supports + _CALCULATION)
        modes = np.column_stack([self.frequencies, self.gamma])
        np.savetxt(folder / "modes.csv", modes, "%.17g", ",", header=",".join(["frequency [Hz]", *names]), comments="")
        with (folder / "forces.csv").open("w") as file:
            print("name", *range(1, len(self.omega) + 1), *names, sep=",", file=file)
            for number, row in enumerate(np.hstack([self.modal, self.static]).tolist(), 1):
                print(f"F{number}", *row, sep=",", file=file)
        return "long.mrs"

    def peaks(self, between, ground, cross):
        """Returns the peaks of `mrs` and `msrs` in N.

        They follow from those sums of correlations and EN 1998-1, 3.2.2.2 and 3.2.2.4.
        """
        period, surface = 1 / self.frequencies, 3 * 1.15
        shape = np.minimum.reduce([1 + 1.5 * period / 0.2, 2.5 + 0 * period, 1.5 / period, 3 / period**2])
        modal, moved = 1e3 * self.modal * surface * shape / self.omega**2, 1e3 * self.static * 0.025 * surface * 1.2
        dynamic = (modal @ between * modal).sum(axis=1)
        total = dynamic + (moved @ ground * moved).sum(axis=1) + 2 * (moved @ cross * modal).sum(axis=1)
        return np.sqrt(dynamic), np.sqrt(total)
