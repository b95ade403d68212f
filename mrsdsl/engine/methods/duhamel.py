"""Duhamel integrals y(t) = ∫ exp(λ(t - τ))·f(τ) dτ, exact for an f that is linear between samples.

With λ = -ζω + iω_D, y = C + iS: the cosine and sine integrals of Yang, Sarkani and Long 1988, (31).
"""

import math
from itertools import pairwise

import numpy as np

from mrsdsl.engine.arrays import Complexes, Floats, Real

SINE, COSINE = -1j, 1 + 0j  # the real part of y times one of these is that integral
_BLOCK = 32  # steps
_WIDE = 200  # oscillators
_USUAL_BATCH, _LARGEST_BATCH = 30_000, 150_000  # blocks × oscillators
_FEWEST_POLES = 32  # in a batch, where the largest allows
_FEW_RECORDS = 10
_GAIN = 1.0005  # a stretch that cannot raise a peak by more than this is passed over
_PHASE_STEP = 0.1  # radians: sampling a sine this finely misses its crest by 0.13 % at most


def ramp_weights(poles: Complexes, length: Real) -> tuple[Complexes, Complexes]:
    """Returns what the first and the last value of a straight piece of f each add to y at its end."""
    x = poles * length
    is_small = np.abs(x) < 1e-2
    safe = np.where(is_small, 1, x)
    series = 1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x / 720)))
    last = np.where(is_small, series, (np.expm1(safe) - safe) / safe**2)
    return length * (1 + (x - 1) * last), length * last


def accumulate(decay: Complexes, added: Complexes) -> Complexes:
    """Steps y_(n+1) = decay·y_n + added_n from rest along the first axis, which gains one entry."""
    states = np.zeros((len(added) + 1, *added.shape[1:]), dtype=complex)
    states[1:] = added
    # With few oscillators a step is too little work for a turn of the loop, so stretches are stepped side by side.
    length = math.isqrt(len(states)) if states[0].size < _WIDE else len(states)
    whole = len(states) // length * length
    stretches = states[:whole].reshape(-1, length, *states.shape[1:])
    for before, after in pairwise(stretches.swapaxes(0, 1)):
        after += decay * before
    if len(stretches) > 1:
        fading = np.cumprod(np.broadcast_to(decay, stretches.shape[1:]), axis=0)
        for before, after in pairwise(stretches):
            after += fading * before[-1]
    for before, after in pairwise(states[whole - 1 :]):
        after += decay * before
    return states


def subdivisions(poles: Complexes, dt: float, fewest: int, most: int) -> int:
    """Returns how many parts a step needs, to find a peak inside it."""
    return min(max(math.ceil(np.abs(poles).max() * dt / _PHASE_STEP), fewest), most)


def peaks(poles: Complexes, records: Floats, dt: float, part: complex) -> Floats:
    """Returns the largest |Re(part·y)| while each record lasts, between samples too, as (records, poles)."""
    # glibc returns freed memory to the system, and each batch faults it in again, until a large array has been freed.
    np.empty(2_000_000)
    pieces = _Pieces(records, dt)
    blocks = pieces.area.size
    count = max(1, _USUAL_BATCH // blocks, min(_FEWEST_POLES, _LARGEST_BATCH // blocks))
    return np.hstack([_peaks(poles[at : at + count], pieces, part) for at in range(0, len(poles), count)])


def spectral_displacements(omega: Floats, damping: Floats, records: Floats, dt: float) -> Floats:
    """Returns the peak displacement of each oscillator under each record, (records, oscillators)."""
    damped = omega * np.sqrt(1 - damping**2)
    return peaks(-damping * omega + 1j * damped, records, dt, SINE) / damped


def mean_spectrum(omega: Floats, damping: float, records: Floats, dt: float) -> Floats:
    """Returns the mean peak displacement of each oscillator under many like records, quickly and to about 1 %.

    All records are read at their samples, and the first few say how much the peaks between samples add.
    """
    ratios, damped = np.full(len(omega), damping), omega * np.sqrt(1 - damping**2)
    exact = spectral_displacements(omega, ratios, records[:_FEW_RECORDS], dt)
    if len(records) <= _FEW_RECORDS:
        return exact.mean(axis=0)
    poles = -damping * omega + 1j * damped
    decay, weights = np.exp(poles * dt), np.array(ramp_weights(poles, dt)).view(float)
    states, best = np.zeros((len(records), len(omega)), dtype=complex), np.zeros((len(records), len(omega)))
    for ends in np.stack([records.T[:-1], records.T[1:]], axis=-1):
        states *= decay
        states += (ends @ weights).view(complex)
        np.maximum(best, np.abs(states.imag), out=best)
    return best.mean(axis=0) * exact.sum(axis=0) / best[:_FEW_RECORDS].sum(axis=0)


class _Pieces:
    """Holds the straight pieces of records as (blocks, records, steps), with sums that bound what a block can do."""

    def __init__(self, records: Floats, dt: float) -> None:
        lead = ((0, 0), (-(records.shape[1] - 1) % _BLOCK, 0))  # at rest, so that nothing follows the record's end
        self.first, self.last = (
            np.ascontiguousarray(np.pad(ends, lead).reshape(len(records), -1, _BLOCK).swapaxes(0, 1))
            for ends in (records[:, :-1], records[:, 1:])
        )
        self.dt = dt
        self.slope = (self.last - self.first) / dt
        sizes = np.maximum(np.abs(self.first), np.abs(self.last))
        self.area, self.highest = dt * sizes.sum(axis=-1, keepdims=True), sizes.max(axis=-1, keepdims=True)
        self.steepest = np.abs(self.slope).max(axis=-1, keepdims=True)
        self.kinks = np.abs(np.diff(self.slope)).sum(axis=-1, keepdims=True)
        self.jumps = np.abs(self.first[..., 1:] - self.last[..., :-1]).sum(axis=-1, keepdims=True)


def _peaks(poles: Complexes, pieces: _Pieces, part: complex) -> Floats:
    """Strides from block to block, then steps through only the blocks that may hold the peak.

    On a straight piece y is -f/λ - f′/λ² plus a free vibration, which alone makes it bulge between samples.
    """
    dt, size, inverse = pieces.dt, np.abs(poles), 1 / poles
    first, last = ramp_weights(poles, dt)
    fading = np.exp(dt * np.arange(_BLOCK - 1, -1, -1)[:, None] * poles)
    added = pieces.first @ (first * fading).view(float) + pieces.last @ (last * fading).view(float)
    states = accumulate(np.exp(_BLOCK * dt * poles), added.view(complex))
    values = np.abs((part * states).real)
    best, states = values.max(axis=0), states[:-1]

    free = np.abs(states + (pieces.first[..., :1] + pieces.slope[..., :1] * inverse) * inverse)
    free += pieces.kinks / size**2 + pieces.jumps / size
    envelope = np.abs(states) + pieces.area
    bound = np.minimum(envelope, values[:-1] + _BLOCK * dt * size * envelope + abs(part.real) * pieces.area)
    bound = np.minimum(bound, free + pieces.highest * np.abs((part * inverse).real) + pieces.steepest / size**2)
    block, record, pole = where = np.nonzero(bound > _GAIN * best)

    starts, ends = pieces.first[block, record].T, pieces.last[block, record].T
    inside = np.empty((_BLOCK + 1, len(pole)), dtype=complex)
    inside[0], decay, of_start, of_end = states[where], np.exp(dt * poles)[pole], first[pole], last[pole]
    for step in range(_BLOCK):
        inside[step + 1] = decay * inside[step] + of_start * starts[step] + of_end * ends[step]
    values = np.abs(inside.imag if part == SINE else inside.real)
    highest = values.max(axis=0, initial=0)
    np.maximum.at(best, (record, pole), highest)

    bulge = np.minimum((size * dt) ** 2 / 8, 2)
    [near] = np.nonzero(highest + bulge[pole] * free[where] > _GAIN * best[record, pole])
    record, pole, inside, values = record[near], pole[near], inside[:-1, near], values[:, near]
    starts, ends = starts[:, near], ends[:, near]
    free = np.abs(inside + (starts + (ends - starts) / dt * inverse[pole]) * inverse[pole])
    steps = np.nonzero(np.maximum(values[:-1], values[1:]) + bulge[pole] * free > _GAIN * best[record, pole])
    if len(steps[1]):
        record, pole = record[steps[1]], pole[steps[1]]
        np.maximum.at(best, (record, pole), _within(poles[pole], inside[steps], starts[steps], ends[steps], dt, part))
    return best


def _within(poles: Complexes, states: Complexes, starts: Floats, ends: Floats, dt: float, part: complex) -> Floats:
    count = subdivisions(poles, dt, 24, 400)
    first, last = ramp_weights(poles, dt / count)
    decay, rise = np.exp(poles * dt / count), (ends - starts) / count
    added, growth = (first + last) * starts + last * rise, (first + last) * rise
    best = np.zeros(len(poles))
    for _ in range(count - 1):
        states, added = decay * states + added, added + growth
        np.maximum(best, np.abs((part * states).real), out=best)
    return best
