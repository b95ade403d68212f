"""A density or a coherency given as any function, which is checked wherever it is sampled."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mrsdsl.engine.arrays import Floats, Indices
from mrsdsl.engine.frequency_grid import FrequencyGrid
from mrsdsl.engine.ground.coherency import Coherency
from mrsdsl.engine.ground.psd import Psd
from mrsdsl.errors import InputError

_FAR = 1e4  # rad/s: past it, a function that overflows is taken to have died out


def _checked(values: Floats, omega: Floats, within: tuple[float, float], name: str, cure: str) -> Floats:
    values = np.where(np.isnan(values) & (omega > _FAR), 0.0, values)
    wrong = ~((values >= within[0] - 1e-12) & (values <= within[1] + 1e-12))
    if wrong.any():
        value, frequency = values[wrong][0], np.broadcast_to(omega, values.shape)[wrong][0] / (2 * np.pi)
        raise InputError(
            f"'{name}' is {'undefined' if np.isnan(value) else f'{value:.4g}'} at {frequency:.4g} Hz", cure
        )
    return values.clip(*within)


@dataclass(frozen=True, eq=False)
class FormulaPsd(Psd):
    name: str
    formula: Callable[[Floats], Floats]

    def density(self, omega: Floats) -> Floats:
        cure = "A density must be zero or more at every frequency. Guard it with if()."
        return _checked(self.formula(omega), omega, (0, np.inf), self.name, cure)

    @cached_property
    def finite_displacement(self) -> bool:
        lower, higher = self.density(np.array([1e-6, 1e-5]))
        return bool(lower <= 10**-3.5 * higher)

    @cached_property
    def kinks(self) -> tuple[float, ...]:
        """The poles of a formula are not known, so these are the edges of panels that follow it."""
        grid = FrequencyGrid(np.geomspace(1e-2, 3e3, 60))
        highest = self.density(grid.nodes).max()
        if not highest > 0 or self.density(np.array([1e7]))[0] > 10 * highest:
            raise InputError(f"'{self.name}' is zero throughout, or grows without end", "Check its formula.")

        def sample(nodes: Floats) -> Floats:
            values = self.density(nodes)
            return (values / np.maximum(values.max(axis=1, keepdims=True), 1e-9 * highest))[..., None]

        return tuple(grid.refined(sample)[0].edges.tolist())


@dataclass(frozen=True, eq=False)
class FormulaCoherency(Coherency):
    name: str
    formula: Callable[[Floats, Floats], Floats]  # of distance and omega

    def between(self, distance: Floats, steps: Indices, omega: Floats) -> Floats:
        distinct, which = np.unique(distance[steps > 0], return_inverse=True)
        values = np.ones((len(omega), len(distance)))
        if len(distinct):
            cure = "A coherency must lie between -1 and 1 at every distance and frequency."
            values[:, steps > 0] = _checked(self.formula(distinct, omega), omega, (-1, 1), self.name, cure)[:, which]
        return values
