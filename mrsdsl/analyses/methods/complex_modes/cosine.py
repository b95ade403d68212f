"""The sine and cosine spectra at the complex modes, for one component."""

from __future__ import annotations

import numpy as np

from mrsdsl.analyses.excitation import Excitation
from mrsdsl.analyses.rules.rigid import fine_curve
from mrsdsl.analyses.shared.ground_peaks import velocity_of_records, velocity_per_acceleration
from mrsdsl.engine.methods import yang
from mrsdsl.errors import InputError
from mrsdsl.formula.substitution import spread
from mrsdsl.formula.terms import PI, Slot, Solved, Step, Term, apply
from mrsdsl.ground.record_spectrum import RecordSpectrum
from mrsdsl.ground.spectrum import Spectrum
from mrsdsl.state import journal
from mrsdsl.values.si import RAD_PER_SECOND, SECOND, VELOCITY

CITES = "Yang, Sarkani and Long 1988"
_ON_THE_PLATEAU = 0.8  # of the largest Sa


def spectrum_for(excitation: Excitation, cosine: str | None) -> tuple[Spectrum, bool]:
    """Returns the spectrum to read, and whether its cosine spectrum is the exact one."""
    given, label = excitation.motion.given, journal.current().label
    if "record" in given and (cosine != "approximate" or "spectrum" not in given):
        record = excitation.common_record()
        spectrum: Spectrum = RecordSpectrum([record])
        spectrum.name = f"of {record.name}"
    else:
        spectrum = excitation.common_spectrum()
    is_exact = isinstance(spectrum, RecordSpectrum) and cosine != "approximate"
    if cosine is None:
        journal.used_default(f'{label}.cosine = "{"exact" if is_exact else "approximate"}"')
    elif cosine == "exact" and not is_exact:
        cause = f"the exact cosine spectrum needs a record, and the motion {excitation.motion.name} has none"
        raise InputError(
            cause, 'Give it a record or a record_spectrum, or write cosine = "approximate".', argument="cosine"
        )
    return spectrum, is_exact


def approximate(spectrum: Spectrum, omega: Term, damping: Term, sine: Term, pgv: Term | None) -> list[Slot]:
    """Returns the steps to the approximate cosine spectrum, which is the last of them."""
    periods, ordinates = fine_curve(spectrum, damping[0])
    velocities, high = ordinates * periods, ordinates >= _ON_THE_PLATEAU * ordinates.max()
    at_knot = high & np.isin(periods, spectrum.knots())
    end = Solved(
        "Tb",
        periods[at_knot if at_knot.any() else high].min(),
        SECOND,
        "End of the plateau",
        equation=f"the shortest corner period at which Sa is {100 * _ON_THE_PLATEAU:g} % of its largest or more",
    )
    longest = periods[velocities >= (1 - 1e-9) * velocities.max()].max()
    crest = Solved("ωv", 2 * np.pi / longest, RAD_PER_SECOND, "Where Sv is largest", equation="the lowest such ω")
    corner = Step("ωb", 2 * PI / end, RAD_PER_SECOND, "End of the plateau")
    at_end = spectrum.ordinates(spread(end, omega.shape), damping)[-1]
    at_corner = Step("Sb", at_end / corner * apply("sqrt", 1 - damping**2), VELOCITY, "Sine spectrum at ωb")
    velocity = _ground_velocity(spectrum, damping[0]) if pgv is None else pgv
    formula = yang.approximate_cosine(omega, damping, sine, velocity, crest, corner, at_corner)
    return [at_corner, Step("C", formula, VELOCITY, "Approximate cosine spectrum", cites=f"{CITES}, section 4")]


def _ground_velocity(spectrum: Spectrum, damping: Term) -> Slot:
    if isinstance(spectrum, RecordSpectrum):
        return velocity_of_records(spectrum)
    ratio = velocity_per_acceleration()
    return Step("PGV", ratio * spectrum.zero_period(damping), VELOCITY, "Peak ground velocity")
