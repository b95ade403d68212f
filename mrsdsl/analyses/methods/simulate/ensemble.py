"""The simulated motions of one analysis, drawn again in batches whenever they are needed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from mrsdsl.analyses.excitation import Excitation
from mrsdsl.analyses.methods.simulate.matching import SampledDensity, sampled_densities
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
        self.samplers = [self._sampler(each) for each in excitations]
        self.fields = [sampler.field for sampler in self.samplers]
        densities = dict.fromkeys(density for each in excitations for density in each.densities)
        self.sampled = [density for density in densities if isinstance(density, SampledDensity)]

    def _sampler(self, excitation: Excitation) -> Sampler:
        field = excitation.field([density.model for density in excitation.levelled_densities()])
        # Each direction has a stream of its own, so that adding one leaves the others as they were.
        sampler = Sampler(field, self.window, self.seed, " xyz".index(excitation.direction or " "))
        # The prediction, the checks and the report all follow the densities that are sampled.
        excitation.densities = sampled_densities(excitation, sampler, self.samples)
        return sampler.with_densities([density.model for density in excitation.densities])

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
