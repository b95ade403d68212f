"""A power spectral density derived from a response spectrum."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from mrsdsl.engine.arrays import Floats, Real, first_largest
from mrsdsl.engine.ground import compatible
from mrsdsl.errors import InputError
from mrsdsl.formula.terms import Term
from mrsdsl.ground.psd import Density
from mrsdsl.ground.spectrum import Spectrum, SpectrumArgument
from mrsdsl.signatures.declaration import builtin
from mrsdsl.signatures.parameters import Number, damping_ratio
from mrsdsl.state import journal

_CITES = "Cacciola, Colajanni and Muscolino 2004"
_PERIODS = (0.02, 6.0)  # covered at least, where the spectrum reaches
_AIM = 0.05


@dataclass(eq=False)
class DerivedDensity(Density):
    spectrum: Spectrum

    def require_level(self, method: str, argument: str) -> None:
        if self.spectrum.scale is not None:
            self.spectrum.scale.fix()  # `derive` fixed only the shape, which is all that other methods need.


def derive(spectrum: Spectrum, duration: Term, damping: Term, periods: Floats) -> Density:
    """Derives a density from a spectrum. Its fit is checked and reported at `periods`."""
    ratio, seconds = float(damping.value), float(duration.value)
    if ratio < 1e-3:
        raise InputError("a psd cannot be derived at a damping below 0.1 %", "Give the motion a psd of its own.")
    shortest = max(min(_PERIODS[0], periods.min() / 1.2), spectrum.period_range[0], 1e-3)
    longest = min(max(_PERIODS[1], periods.max() * 1.5), spectrum.period_range[1])
    omega = compatible.frequencies(2 * math.pi / longest, 2 * math.pi / shortest)
    target = spectrum.sampled((2 * np.pi / omega).clip(shortest, longest), damping)
    if not (target > 0).all():
        raise InputError(f"a psd cannot be derived from {spectrum.name}, which is zero in places", "Give a psd.")
    model = compatible.compatible(omega, target, ratio, seconds)
    checked = periods.clip(shortest, longest)
    misses = compatible.spectrum_of(model, 2 * np.pi / checked, ratio, seconds) / spectrum.sampled(checked, damping) - 1
    worst = first_largest(misses)
    fit = f"gives it back to {100 * abs(misses[worst]):.1f} %, the worst being at {checked[worst]:.3g} s"
    if abs(misses[worst]) > _AIM:
        journal.warn("density-fit", f"the psd derived from {spectrum.name} only {fit}")
    summary = f"derived from {spectrum.name} at {100 * ratio:.3g} % damping for {seconds:g} s ({_CITES}); it {fit}"
    density = DerivedDensity(model, summary, True, spectrum)
    density.name = f"from {spectrum.name}"
    return density


@builtin("psd", cites=_CITES)
def compatible_psd(
    spectrum: Annotated[Spectrum, SpectrumArgument(Spectrum, "The spectrum to give back")],
    duration: Annotated[Term, Number("s", "Duration of the strong shaking", positive=True, live=True)],
    damping: Annotated[Real, damping_ratio("The damping at which the spectrum is fitted")] = 0.05,
) -> Density:
    """The density whose mean peak response is the spectrum, from 0.02 to 6 s. It warns if it misses by over 5 %.

    A motion with a spectrum and a duration but no psd gets one in this way, fitted at its structure's first damping.
    """
    return derive(spectrum, duration, damping, np.geomspace(0.05, 4, 60))
