"""The transfer function of a response with the dashpots taken whole, over the modes kept or the next few as well."""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np

from mrsdsl.analyses.fitness.estimates.terms import Oscillators, Terms, Transfer
from mrsdsl.engine.arrays import Complexes, Floats
from mrsdsl.structures.structure import Structure

_LEAST_DAMPING = 0.005  # so that no resonance falls between two frequencies of an integral


class CoupledModes:
    """Solves q̈ + (D + 2ζω)·q̇ + ω²·q = -Γ·ü - B·u̇ for the lowest modes, as many as D has, by its poles."""

    def __init__(self, structure: Structure, between: Floats, drag: Floats) -> None:
        known, count, declared = Oscillators.of(structure), len(between), structure.modal_damping.peek
        omega = self._omega = known.omega[:count]
        damping = np.append(declared, np.full(count - known.kept, declared[-1])).clip(min=_LEAST_DAMPING)
        spin = np.diag(omega)  # the state is ω·q and q̇
        state = np.block([[0 * spin, spin], [-spin, -between - 2 * damping * spin]])
        self._poles, self._shapes = np.linalg.eig(state)
        loads = np.hstack([known.flexibility[:count] * omega[:, None] ** 2, drag])
        self._loads = np.hsplit(np.linalg.solve(self._shapes, np.vstack([0 * loads, loads])), 2)

    @classmethod
    def of(cls, structure: Structure) -> tuple[CoupledModes, CoupledModes]:
        """Returns those of the modes kept, and those with the next modes too. Analyses of a structure share them."""
        if structure not in _KNOWN:
            assert structure.dashpots and structure.fuller_dashpots
            _KNOWN[structure] = cls(structure, *structure.dashpots), cls(structure, *structure.fuller_dashpots)
        return _KNOWN[structure]

    def transfer(self, terms: Terms, of_modal_rates: Floats, of_velocity: Floats) -> Transfer:
        """The last two are the response per unit velocity of each mode and of each support. The residual is rigid."""
        outputs = np.hstack([terms.modal[:, : len(self._omega)] / self._omega, of_modal_rates]) @ self._shapes
        by_acceleration, by_velocity = (outputs[:, :, None] * each for each in self._loads)

        def at_frequencies(at: Floats) -> Complexes:
            rate = 1j * at[:, None]
            gain = 1 / (rate - self._poles)
            dragged = (gain @ by_velocity - of_velocity[:, None, :]) / rate
            return np.asarray(gain @ by_acceleration + dragged + (terms.rigid + terms.amplified)[:, None, :])

        return at_frequencies


_KNOWN = WeakKeyDictionary[Structure, tuple[CoupledModes, CoupledModes]]()
