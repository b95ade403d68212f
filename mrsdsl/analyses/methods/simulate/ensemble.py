"""The simulated motions of one analysis, drawn again in batches whenever they are needed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from mrsdsl.analyses.excitation import Excitation
from mrsdsl.engine.arrays import Floats
from mrsdsl.engine.ground.simulation import Sampler
from mrsdsl.errors import InputError
from mrsdsl.ground.simulated import Envelope
from mrsdsl.state import progress

MOST_SAMPLES = 100_000
_BATCH_VALUES = 2_000_000
_MOST_FACTOR_VALUES = 3e7  # frequencies × supports²
_MOST_WORK = 2e10  # samples × steps × (modes + supports)


class Ensemble:
    def __init__(
        self, excitations: Sequence[Excitation], samples: int, steps: int, dt: float, seed: int, envelope: Envelope
    ) -> None:
        self.samples, self.seed, self.envelope, self.window = samples, seed, envelope, envelope.window(steps, dt)
        self.labels = [each.structure.support_dofs[at].label for each in excitations for at in each.columns]
        width = len(excitations[0].structure.omega) + 2 * len(self.labels)
        if samples * steps * width > _MOST_WORK:
            cause = f"{samples:,} samples of {steps:,} steps would take hours for this structure"
            raise InputError(cause, "Use fewer samples, steps or modes.", argument="samples")
        if max(steps / 2 * len(each.names) ** 2 for each in excitations) > _MOST_FACTOR_VALUES:
            raise InputError(f"{steps:,} steps are too many for so many supports", "Use fewer.", argument="steps")
        self._batch = max(1, _BATCH_VALUES // (steps * (width + 8)))
        self.fields = [each.field([psd.model for psd in each.levelled_densities()]) for each in excitations]
        # Each direction has a stream of its own, so that adding one leaves the others as they were.
        self.samplers = [
            Sampler(field, self.window, seed, " xyz".index(each.direction or " "))
            for each, field in zip(excitations, self.fields, strict=True)
        ]

    def batches(self, label: str) -> Iterable[range]:
        """Returns the sample numbers, counted from 1, in batches that fit in memory."""
        numbers = range(1, self.samples + 1)
        batches = [numbers[at : at + self._batch] for at in range(0, self.samples, self._batch)]
        return progress.track(batches, len(batches), label)

    def motions(self, numbers: range, integrals: int = 0) -> list[Floats]:
        """Returns the accelerations, and then as many of their integrals as are asked for. Each array is by sample,
        input and time; the inputs are the supports of each component in turn.
        """
        drawn = (sampler.motions(numbers, integrals) for sampler in self.samplers)
        return [np.concatenate(each, axis=1) for each in zip(*drawn, strict=True)]
