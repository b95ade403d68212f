"""Masses, springs and dashpots on three supports, solved at each frequency from the full matrices, with no modes."""

import numpy as np
from frequency_domain import clough_penzien

POSITIONS = np.array([0.0, 60.0, 140.0])
# The trapezoidal rule in ln ω, whose error at a resonance is about exp(-2πζ/step): under 1e-6 at 2 % damping.
OMEGA = np.geomspace(1e-6, 2e4, 3001)
WEIGHTS = 2 * OMEGA * np.log(OMEGA[1] / OMEGA[0])
SITE = """
support A at 0 m
support B at 60 m
support C at 140 m
site = clough_penzien(omega = 15 rad/s, damping = 0.6, filter_omega = 1.5 rad/s, intensity = 1 m^2/s^3)
design = ec8(0.3 g, "B", 1)
quake = motion(spectrum = design, psd = site, coherency = loh_yeh(0.125), velocity = 500 m/s, duration = 20 s)
"""


class Network:
    """Each link is (from, to, stiffness in kN/m, dashpot in kN·s/m), and each mass is in t."""

    def __init__(self, masses, links):
        self.masses, self.links, self.count = masses, links, len(masses)
        names = [*masses, "A", "B", "C"]
        self.stretch = np.array([[(name == to) - (name == start) for name in names] for start, to, *_ in links], float)
        self.springs, self.dashpots = 1e3 * np.array([link[2:] for link in links], float).T
        self.mass = 1e3 * np.diag([*masses.values(), 0, 0, 0])
        self.stiffness, self.damping = (self.stretch.T * each @ self.stretch for each in (self.springs, self.dashpots))

    @classmethod
    def drawn(cls, seed, most_dashpot=0.3):
        """A chain from A to C, with a tie to B and a cross link. A dashpot is up to this share of 2√(k·m)."""
        rng = np.random.default_rng(seed)
        nodes = [f"n{k}" for k in range(rng.integers(2, 6))]
        ends = [*zip(["A", *nodes], [*nodes, "C"], strict=True), ("B", rng.choice(nodes)), (nodes[0], nodes[-1])]
        springs = 10 ** rng.uniform(3.3, 4.7, len(ends))
        dashpots = 2 * np.sqrt(100 * springs) * most_dashpot * rng.uniform(0.3, 1, len(ends)) ** 2
        links = [(*pair, k, c) for pair, k, c in zip(ends, springs, dashpots, strict=True)]
        return cls({node: rng.uniform(30, 300) for node in nodes}, links)

    def text(self, more=""):
        rows = "\n".join(f"| k{n} | {a} | {b} | {k} | {c} |" for n, (a, b, k, c) in enumerate(self.links))
        masses = ", ".join(f"{node}: {mass} t" for node, mass in self.masses.items())
        names = ", ".join(f'"k{n}"' for n in range(len(self.links)))
        return f"""{SITE}
links =
| name | from | to | stiffness [kN/m] | dashpot [kN*s/m] |
{rows}
s = lumped({{{masses}}}, links{more})
F = force(s, [{names}])
D = deformation(s, [{names}])
R = reaction(s, [A, B, C])
"""

    def displacements(self):
        """Returns those of the nodes and the supports per unit acceleration, as (frequencies, places, supports)."""
        w, n = OMEGA[:, None, None], self.count
        whole = self.stiffness + 1j * w * self.damping - w**2 * self.mass
        moved = np.broadcast_to(np.eye(3), (len(OMEGA), 3, 3))
        return np.concatenate([np.linalg.solve(whole[:, :n, :n], -whole[:, :n, n:]), moved], axis=1) / -(w**2)

    def transfers(self):
        """Returns the links' forces and deformations, and the reactions, in the same form."""
        deformations = self.stretch @ self.displacements()
        forces = (self.springs[:, None] + 1j * OMEGA[:, None, None] * self.dashpots[:, None]) * deformations
        return {"F": forces, "D": deformations, "R": self.stretch[:, self.count :].T @ forces}


def cross_spectrum(coherency=None, delay=True):
    """Loh and Yeh's coherency unless a matrix is given, at 500 m/s."""
    w, apart = OMEGA[:, None, None], POSITIONS - POSITIONS[:, None]
    modulus = np.exp(-0.125 * w * np.abs(apart) / (2 * np.pi * 500)) if coherency is None else coherency
    return clough_penzien(w) * modulus * np.exp(-1j * w * apart / 500 * delay)


def moment(transfer, spectrum, power=0):
    return (WEIGHTS * OMEGA**power) @ np.sum((transfer.conj() @ spectrum) * transfer, axis=-1).real


def rms(transfer, spectrum):
    return np.sqrt(moment(transfer, spectrum))
