"""A reference solution for the covariance kernel: its defining integral, by brute force for every [k, i, l, j].

It shares only `GroundField.cross_spectrum` with the kernel: no partial fractions, no ripple weights, another grid.
"""

import numpy as np


def fine_grid(field, omega, damping, top=None):
    """Nodes and weights on (0, top): six Gauss points to a step that is short beside every peak and ripple."""
    top = top or 300 * max(*omega, 20.0)
    edges = [[0.0, top], np.geomspace(1e-5, top, 1500)]
    edges += [w * (1 + z * np.sinh(np.linspace(-9, 9, 145))) for w, z in zip(omega, damping, strict=True)]
    near = np.geomspace(1e-9, 1e-2, 30)
    edges += [kink * (1 + np.r_[-near, 0, near]) for psd in field.psds for kink in psd.kinks]
    if delay := np.ptp(field.arrivals):
        edges.append(np.arange(0, top, 2 / delay))
    edges = np.unique(np.clip(np.concatenate(edges), 0, top))
    x, w = np.polynomial.legendre.leggauss(6)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + x)).ravel(), (half * w).ravel()


def direct_covariance(field, omega, damping, *, rate=False, displacements=False, top=None):
    """cov[k, i, l, j] of s_ki and s_lj, or of their rates. With `displacements`, one more last "mode" is u_i.

    Frequencies above `top` are left out.
    """
    omega, damping = np.asarray(omega, dtype=float), np.asarray(damping, dtype=float)
    nodes, weights = fine_grid(field, omega, damping, top)
    total = 0
    for part in np.array_split(np.arange(len(nodes)), 1 + len(nodes) // 20_000):
        w = nodes[part, None]
        # Per unit of support acceleration: s'' + 2ζωs' + ω²s = -u'', and u = u''/(iω)².
        transfer = -1 / (omega**2 - w**2 + 2j * damping * omega * w)
        if displacements:
            transfer = np.hstack([transfer, 1 / (1j * w) ** 2])
        if rate:
            transfer = 1j * w * transfer
        products = transfer.conj()[:, :, None] * transfer[:, None, :] * weights[part, None, None]
        total = total + 2 * np.tensordot(products, field.cross_spectrum(nodes[part]), (0, 0)).real
    return total.transpose(0, 2, 1, 3)


def normalise(covariance):
    """The standard deviations [k, i] and the correlations [k, i, l, j]."""
    deviation = np.sqrt(np.einsum("kiki->ki", covariance))
    return deviation, covariance / np.multiply.outer(deviation, deviation)
