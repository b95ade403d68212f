"""A reference solution for the continuous beam, by Hermite elements with consistent mass and none of our code."""

import numpy as np
from scipy.linalg import eigh


def element_matrices(h, stiffness, mass):
    scale = np.outer([1, h, 1, h], [1, h, 1, h])
    k = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    m = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]])
    return stiffness / h**3 * scale * k, mass * h / 420 * scale * m


class HermiteBeam:
    """`divisions` gives the number of elements in each span. Responses are at the nodes, `x`."""

    def __init__(self, stations, stiffness, mass, count, divisions):
        self.support_nodes = np.cumsum([0, *divisions])
        self.x = np.interp(np.arange(self.support_nodes[-1] + 1), self.support_nodes, stations)
        spans = np.repeat(np.arange(len(divisions)), divisions)
        self.elements = [
            element_matrices(h, stiffness[s], mass[s]) for h, s in zip(np.diff(self.x), spans, strict=True)
        ]
        size = 2 * len(self.x)
        k, m = np.zeros((2, size, size))
        for node, (element_k, element_m) in enumerate(self.elements):
            block = slice(2 * node, 2 * node + 4)
            k[block, block] += element_k
            m[block, block] += element_m
        held = 2 * self.support_nodes
        free = np.setdiff1d(np.arange(size), held)
        k_free, m_free = k[np.ix_(free, free)], m[np.ix_(free, free)]

        # Solving for 1/ω² keeps the lowest modes accurate on a fine mesh.
        values, vectors = eigh(m_free, k_free, subset_by_index=[len(free) - count, len(free) - 1])
        self.omega = 1 / np.sqrt(values[::-1])
        shapes = np.zeros((size, count))
        shapes[free] = vectors[:, ::-1]
        static = np.eye(size)[:, held]
        static[free] = -np.linalg.solve(k_free, k[np.ix_(free, held)])
        load = m_free @ static[free] + m[np.ix_(free, held)]
        self.modal_mass = np.diag(shapes.T @ m @ shapes)
        self.participation = shapes[free].T @ load / self.modal_mass[:, None]
        inertial = np.zeros_like(static)
        inertial[free] = np.linalg.solve(k_free, load)

        self.modal = self._responses(shapes, shapes * self.omega**2)
        self.static = self._responses(static, 0 * static)
        self.inertial = self._responses(inertial, static)

    def _responses(self, displacement, load_per_mass):
        """From each element's end forces: upward force and anticlockwise couple, at the left end and then the right."""
        ends = np.array(
            [
                k @ displacement[2 * node : 2 * node + 4] - m @ load_per_mass[2 * node : 2 * node + 4]
                for node, (k, m) in enumerate(self.elements)
            ]
        )
        nodal = np.zeros_like(displacement[::2])
        nodal[:-1] += ends[:, 0]
        nodal[1:] += ends[:, 2]
        return {
            "displacement": displacement[::2],
            "moment": np.vstack([-ends[:, 1], ends[-1:, 3]]),
            "shear right": np.vstack([ends[:, 0], -ends[-1:, 2]]),
            "shear left": np.vstack([ends[:1, 0], -ends[:, 2]]),
            "reaction": nodal[self.support_nodes],
        }
