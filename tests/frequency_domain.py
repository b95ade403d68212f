"""A reference solution that uses no modes.

It solves a chain's equations of motion at each frequency, in absolute displacements.
"""

import numpy as np

OMEGA = np.linspace(1e-3, 250, 50_001)


def clough_penzien(omega, ground=15, damping=0.6, filter_omega=1.5):
    x, y = omega / ground, omega / filter_omega
    return (
        (1 + (2 * damping * x) ** 2)
        / ((1 - x**2) ** 2 + (2 * damping * x) ** 2)
        * y**4
        / ((1 - y**2) ** 2 + (1.2 * y) ** 2)
    )


class Chain:
    """A chain runs from support A through masses in kg, joined by springs in N/m, to support B.

    Another spring ties the first mass to support C.
    """

    def __init__(self, masses, springs, damping):
        self.masses, self.springs, self.damping = np.array(masses, float), np.array(springs, float), damping
        self.nodes = [f"n{k}" for k in range(len(masses))]
        self.ends = [*zip(["A", *self.nodes], [*self.nodes, "B"], strict=True), ("C", "n0")]
        names = [*self.nodes, "A", "B", "C"]
        self.stretch = np.array([[(name == to) - (name == start) for name in names] for start, to in self.ends], float)

    @property
    def text(self):
        rows = "\n".join(
            f"| k{n} | {a} | {b} | {k} |" for n, ((a, b), k) in enumerate(zip(self.ends, self.springs, strict=True))
        )
        masses = ", ".join(f"{node}: {mass} kg" for node, mass in zip(self.nodes, self.masses, strict=True))
        return f"""
support A at 0 m
support B at 120 m
support C at 40 m
links =
| name | from | to | stiffness [N/m] |
{rows}
chain = lumped({{{masses}}}, links, damping = {self.damping})
site = clough_penzien(omega = 15 rad/s, damping = 0.6, filter_omega = 1.5 rad/s, intensity = 1 m^2/s^3)
"""

    def force(self, link):
        """Returns the total and the pseudo-static force in a link per unit acceleration of A, B and C.

        Each has the shape (frequencies, 3).
        """
        count, mass = len(self.masses), np.diag(self.masses)
        stiffness = self.stretch.T @ (self.springs[:, None] * self.stretch)
        free, coupling = stiffness[:count, :count], stiffness[:count, count:]
        # The damping matrix that gives every mode the same ratio: 2ζ·M·√(M⁻¹K).
        values, vectors = np.linalg.eig(np.linalg.solve(mass, free))
        dashpots = 2 * self.damping * mass @ (vectors * np.sqrt(values)) @ np.linalg.inv(vectors)
        static, w = -np.linalg.solve(free, coupling), OMEGA[:, None, None]
        moved = np.linalg.solve(free - w**2 * mass + 1j * w * dashpots, -coupling + 1j * w * dashpots @ static)
        row = self.springs[link] * self.stretch[link]
        return [-(row[:count] @ each + row[count:]) / OMEGA[:, None] ** 2 for each in (moved, static)]


def cross_spectrum(coherency, velocity):
    x, w = np.array([0.0, 120.0, 40.0]), OMEGA[:, None, None]
    return clough_penzien(w) * coherency(np.abs(x[:, None] - x), w) * np.exp(-1j * w * (x - x[:, None]) / velocity)


def moment(first, spectrum, second, power=0):
    return 2 * np.trapezoid(OMEGA**power * np.einsum("wi,wij,wj->w", first.conj(), spectrum, second).real, OMEGA)
