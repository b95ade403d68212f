"""The peak velocity and acceleration of the ground, for the spectrum methods."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mrsdsl.analyses.excitation import Excitation
from mrsdsl.engine.methods import yang
from mrsdsl.formula.terms import Slot, Solved, Step, Term, stack
from mrsdsl.ground.record_spectrum import RecordSpectrum
from mrsdsl.ground.spectrum import Spectrum
from mrsdsl.state import journal
from mrsdsl.values.si import ACCELERATION, SECOND, VELOCITY


def velocity_per_acceleration() -> Slot:
    meaning = "Peak ground velocity over acceleration: 48 in/s for 1 g, on alluvium"
    cites = "Yang, Sarkani and Long 1988, section 4"
    return journal.default_input("pgv/pga", yang.VELOCITY_PER_ACCELERATION, SECOND, meaning, cites)


def velocity_of_records(spectrum: RecordSpectrum) -> Slot:
    mean = np.mean([np.abs(record.ground()[0]).max() for record in spectrum.records])
    return Solved("PGV", mean, VELOCITY, "Peak ground velocity", equation="of the records")


class GroundPeaks:
    """Each support's peak velocity and acceleration, worked out only if a response needs them."""

    def __init__(self, excitation: Excitation) -> None:
        self.excitation = excitation
        self.spectra = excitation.spectra()

    @cached_property
    def _zero_period(self) -> dict[Spectrum, Term]:
        damping = self.excitation.structure.damping
        # Damping does not change this ordinate, but a table has it only at the dampings that it covers.
        least = damping[int(damping.peek.argmin())]
        return {spectrum: spectrum.zero_period(least) for spectrum in dict.fromkeys(self.spectra)}

    @cached_property
    def accelerations(self) -> Step:
        peaks = stack(self._zero_period[spectrum] for spectrum in self.spectra)
        return Step("PGA", peaks, ACCELERATION, "Peak ground acceleration: the zero-period one", axes="i")

    @cached_property
    def velocities(self) -> Step:
        given = self.excitation.given_velocities()
        if given is None:
            distinct = dict.fromkeys(self.spectra)
            own: dict[Spectrum, Term] = {s: velocity_of_records(s) for s in distinct if isinstance(s, RecordSpectrum)}
            if others := [spectrum for spectrum in distinct if spectrum not in own]:
                ratio = velocity_per_acceleration()
                own |= {spectrum: ratio * self._zero_period[spectrum] for spectrum in others}
            given = [own[spectrum] for spectrum in self.spectra]
        return Step("PGV", stack(given), VELOCITY, "Peak ground velocity", axes="i")
