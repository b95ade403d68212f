"""Makes the motions that are simulated for a spectrum meet it, on average."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from mrsdsl.analyses.excitation import Excitation
from mrsdsl.engine.arrays import Floats
from mrsdsl.engine.ground import matching
from mrsdsl.engine.ground.psd import Psd, Tabulated
from mrsdsl.engine.ground.simulation import Sampler
from mrsdsl.engine.methods.duhamel import mean_spectrum
from mrsdsl.ground.compatible import DerivedDensity, Fit
from mrsdsl.ground.psd import Density
from mrsdsl.state import progress

_MOST_RECORDS = 200  # for one spectrum: their mean has a standard error of about 1.5 %
_BATCH_VALUES = 2_000_000


@dataclass(eq=False)
class SampledDensity(DerivedDensity):
    """A derived density, with the mean spectrum that its samples were found to have."""

    periods: Floats  # rising
    wanted: Floats
    reached: Floats
    records: int
    is_scaled: bool

    def fit(self, periods: Floats) -> Fit:
        inside = periods.clip(*self.period_range)
        misses = self.reached / self.wanted - 1
        return Fit(inside, np.interp(np.log(inside), np.log(self.periods), misses))


def sampled_densities(excitation: Excitation, sampler: Sampler, samples: int) -> list[Density]:
    """Returns each support's density, scaled if the motion gave only a spectrum. A declared one is never scaled.

    Supports with one spectrum keep one density, or motions that should be alike would differ.
    """
    densities = excitation.densities
    derived = [each for each in dict.fromkeys(densities) if isinstance(each, DerivedDensity)]
    if not derived:
        return densities
    count, dt, points = min(samples, _MOST_RECORDS), sampler.window.dt, len(sampler.window.heights)
    supports = [[at for at, own in enumerate(densities) if own is each][: _MOST_RECORDS // count] for each in derived]
    modes = excitation.structure.omega.value
    compared = [matching.oscillators(modes, each.model.omega[[1, -2]], points, dt) for each in derived]
    batch = max(1, _BATCH_VALUES // (points * len(densities)))
    batches = [range(1, count + 1)[at : at + batch] for at in range(0, count, batch)]

    def measure(psds: Sequence[Tabulated]) -> list[Floats]:
        trial: dict[Density, Psd] = dict(zip(derived, psds, strict=True))
        drawn = sampler.with_densities([trial.get(each, each.model) for each in densities])
        sums: list[Floats] = [np.zeros(len(each.omega)) for each in compared]
        for numbers in progress.track(batches, len(batches), "Matching the spectrum"):
            [motions] = drawn.motions(numbers)
            for total, density, own, at in zip(sums, derived, supports, compared, strict=True):
                damping, records = min(float(density.damping.value), 0.99), motions[:, own].reshape(-1, points)
                total += at.omega**2 * mean_spectrum(at.omega, damping, records, dt) * len(numbers) / count
        return sums

    models, is_scaled = [each.model for each in derived], "psd" not in excitation.motion.given
    targets = [each.target_at(2 * np.pi / at.omega) for each, at in zip(derived, compared, strict=True)]
    if is_scaled:
        trials = matching.matched(models, targets, compared, measure)
    else:
        trials = list(map(matching.Trial, models, measure(models)))
    found: dict[Density, Density] = {}
    for each, target, trial, own, at in zip(derived, targets, trials, supports, compared, strict=True):
        given = {field.name: getattr(each, field.name) for field in fields(each)} | {"model": trial.psd}
        found[each] = sampled = SampledDensity(
            **given,
            periods=2 * np.pi / at.omega[::-1],
            wanted=target[::-1],
            reached=trial.reached[::-1],
            records=count * len(own),
            is_scaled=is_scaled,
        )
        sampled.name = each.name
        if is_scaled:
            sampled.summary = f"{each.origin}, then scaled until the samples meet that spectrum"
    return [found.get(each, each) for each in densities]
