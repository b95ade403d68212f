"""The integrals over frequency from which every covariance follows: a few for each mode and pair of supports."""

from dataclasses import dataclass

import numpy as np

from mrsdsl.engine.arrays import Complexes, Floats, Indices
from mrsdsl.engine.frequency_grid import ERROR_RULES, ORDER, FrequencyGrid, oscillator_poles, resolving
from mrsdsl.engine.ground.field import GroundField
from mrsdsl.errors import InputError

# The size of one matrix product, which bounds the working memory and keeps its factors in the cache.
_PANELS_AT_ONCE = 32
_PAIRS_AT_ONCE = 256


@dataclass(frozen=True, eq=False)
class SpectralMoments:
    """A moment is the integral over all ω of a power of ω times Re S_ij (even powers) or Im S_ij (odd powers)."""

    modal: dict[int, Floats]
    """Powers 0 to 3, weighted by |H_k|²: (m, n, n) each."""
    ground: dict[int, Floats]
    """Powers 0 to -4, unweighted: (n, n) each. Those below 0 are there only if displacements are wanted."""
    error: float
    points: int


def spectral_moments(field: GroundField, omega: Floats, damping: Floats, *, displacements: bool) -> SpectralMoments:
    grid, ground_errors = grid_for(field, omega, damping)
    error = _error(grid, ground_errors, field, omega, damping, displacements)
    count, modes = len(field.psds), len(omega)
    first, second = np.triu_indices(count)
    even_powers, odd_powers = ((-4, -2, 0), (-3, -1)) if displacements else ((0,), ())
    even = np.zeros((2 * modes + len(even_powers), len(first)))
    odd = np.zeros((2 * modes + len(odd_powers), len(first)))
    lagging = field.site_phase or np.ptp(field.arrivals) > 0
    for part in grid.parts(_PANELS_AT_ONCE):
        # Twice the weights, for the negative frequencies.
        nodes, weights = part.nodes.ravel(), 2 * part.weights.ravel()
        gain = _gain(omega[:, None], damping[:, None], nodes) * weights
        even_rows = np.vstack([gain, gain * nodes**2, *(weights * nodes**power for power in even_powers)])
        odd_rows = np.vstack([gain * nodes, gain * nodes**3, *(weights * nodes**power for power in odd_powers)])
        for start in range(0, len(first), _PAIRS_AT_ONCE):
            pairs = slice(start, start + _PAIRS_AT_ONCE)
            spectrum = spectrum_on(field, part, first[pairs], second[pairs])
            even[:, pairs] += even_rows @ np.ascontiguousarray(spectrum.real)
            if lagging:
                odd[:, pairs] += odd_rows @ np.ascontiguousarray(spectrum.imag)
    real, imaginary = _unpacked(even, count, 1.0), _unpacked(odd, count, -1.0)
    modal = {0: real[:modes], 1: imaginary[:modes], 2: real[modes : 2 * modes], 3: imaginary[modes : 2 * modes]}
    ground = dict(zip(even_powers + odd_powers, [*real[2 * modes :], *imaginary[2 * modes :]], strict=True))
    return SpectralMoments(modal, ground, error, grid.points)


def _gain(omega: Floats, damping: Floats, nodes: Floats) -> Floats:
    """Returns |H_k|² at the nodes."""
    return 1 / (((omega - nodes) * (omega + nodes)) ** 2 + (2 * damping * omega * nodes) ** 2)


def spectrum_on(field: GroundField, grid: FrequencyGrid, first: Indices, second: Indices) -> Complexes:
    """Returns S_ij as the quadrature needs it, (points, pairs)."""
    spectrum = field.of_pairs(first, second, grid.nodes, grid.centres[:, None])
    delays = field.arrivals[second] - field.arrivals[first]
    if delays.any():
        spectrum *= grid.ripple(delays)
    return spectrum.reshape(grid.points, -1)


def _unpacked(triangles: Floats, count: int, mirror: float) -> Floats:
    """Returns matrices (rows, n, n) from their upper triangles. The lower ones are `mirror` times their transposes."""
    first, second = np.triu_indices(count)
    place = np.empty((count, count), dtype=np.intp)
    place[first, second] = place[second, first] = np.arange(len(first))
    return triangles.take(place, axis=1) * np.where(np.tri(count, k=-1), mirror, 1.0)


def grid_for(field: GroundField, omega: Floats, damping: Floats) -> tuple[FrequencyGrid, Floats]:
    """Returns a grid for the modes and the ground, and the relative error in each panel that comes from the ground.

    The ground is sampled at each support with itself, with the one before and with the first: near pairs and far.
    """
    own = np.arange(len(field.psds))
    first, second = np.concatenate([own, own[1:-1], 0 * own[1:]]), np.concatenate([own, own[2:], own[1:]])

    def sample(nodes: Floats) -> Complexes:
        densities = field.densities(nodes.ravel()).reshape(*nodes.shape, -1)
        if not (np.isfinite(densities).all() and densities.min() >= 0):
            raise InputError("a power spectral density is negative or not finite", "Check its values.", argument="psd")
        spectrum = field.of_pairs(first, second, nodes, np.zeros(1))
        if not np.isfinite(spectrum).all():
            raise InputError("the coherency is not finite", "Check it at every frequency.", argument="coherency")
        largest = np.sqrt(densities.max(axis=1, keepdims=True))
        scale = largest[..., first] * largest[..., second]
        return spectrum * (1 / np.where(scale > 0, scale, 1.0))

    ground_poles = list({pole for psd in field.psds for pole in psd.poles})
    poles = np.concatenate([oscillator_poles(omega, damping), ground_poles])
    return resolving(poles, [kink for psd in field.psds for kink in psd.kinks]).refined(sample)


def _error(
    grid: FrequencyGrid, ground_errors: Floats, field: GroundField, omega: Floats, damping: Floats, displacements: bool
) -> float:
    """Returns the largest error in a correlation, from the panels, the tail that is cut off and round-off.

    It is found for the variances, which bound the covariances panel by panel (Cauchy-Schwarz).
    """
    psds = {id(psd): psd for psd in field.psds}.values()
    modes = len(omega)
    variance = np.zeros((2 * modes + displacements, len(psds)))
    error, terms = np.zeros_like(variance), np.zeros((modes, len(psds)))
    # Under a tail of 1/ω² or steeper, the last octave holds as much as all that is cut off: count it as error.
    shares = np.where(grid.edges[1:] > grid.edges[-1] / 2, 1.0, ground_errors)
    natural, ratio = omega[:, None], damping[:, None]
    for index, part in enumerate(grid.parts(_PANELS_AT_ONCE)):
        nodes = part.nodes.ravel()
        densities = np.stack([psd.density(nodes) for psd in psds], axis=-1)
        weighted = densities * part.weights.reshape(-1, 1)
        gain = _gain(natural, ratio, nodes)
        rows = np.vstack([gain, gain * nodes**2, *([nodes**-4] if displacements else [])])
        share = shares[index * _PANELS_AT_ONCE :][: len(part.widths)].repeat(ORDER)
        variance += rows @ weighted
        error += rows @ (weighted * share[:, None])
        by_panel = rows.reshape(len(rows), -1, ORDER).swapaxes(0, 1)
        for rule in ERROR_RULES:
            tested = densities.reshape(-1, ORDER, len(psds)) * (part.widths[:, None] * rule)[..., None]
            error += np.abs(by_panel @ tested).sum(axis=0)
        terms += (gain * (natural**2 + nodes**2) * (natural + nodes)) @ weighted
    if not (variance > 0).all():
        raise InputError(
            "a support has a power spectral density of zero at every frequency",
            "Give every support some motion.",
            argument="psd",
        )
    # The partial fractions are this large before they cancel.
    round_off = np.finfo(float).eps * terms / (ratio * natural)
    error[: 2 * modes] += np.vstack([round_off / natural**2, round_off])
    return float((error / variance).max())
