"""What the spectrum method predicts for simulated motions, from their own mean spectrum (Berrah 1989, 5.3)."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from mrsdsl.analyses.excitation import Excitation
from mrsdsl.analyses.methods.simulate.ensemble import Ensemble
from mrsdsl.analyses.shared.coupled import CoupledComponent
from mrsdsl.analyses.shared.three_parts import Component, CorrelatedComponent
from mrsdsl.engine.arrays import Floats, first_largest
from mrsdsl.engine.ground.simulation import Sampler
from mrsdsl.engine.methods import berrah
from mrsdsl.engine.methods.covariance import ACCELERATION, DISPLACEMENT, integrate
from mrsdsl.engine.methods.duhamel import spectral_displacements
from mrsdsl.formula.terms import Slot, Solved, Step, Term
from mrsdsl.structures.response import Response
from mrsdsl.values import si
from mrsdsl.values.si import MILLIMETRE, SECOND, VELOCITY

_PERIODS_DRAWN = 24
_GROUND = (("u", MILLIMETRE, "displacement"), ("PGV", VELOCITY, "velocity"), ("PGA", si.ACCELERATION, "acceleration"))


class ModifiedSpectra(NamedTuple):
    """Mean pseudo-velocity spectra of the samples, which put Berrah's correction factor to the test."""

    mode: int  # whose Γ and damping are used, from 0
    period: Slot
    at_one_support: Slot
    predicted: Slot
    simulated: Slot


class Prediction(Component):
    """The method of `msrs`, applied to the mean spectrum and the mean peak motions of one component's samples."""

    def measure(self, ensemble: Ensemble, sampler: Sampler) -> None:
        self.ensemble, self.sampler = ensemble, sampler
        densities, (omega, damping) = self.excitation.densities, self.modes
        omega, damping = omega[damping < 1], damping[damping < 1]
        # Supports with one density have one spectrum, so the first of them stands for the rest.
        like = [densities.index(density) for density in densities]
        spectra, peaks = np.zeros((len(omega), len(like))), np.zeros((3, len(like)))
        for numbers in ensemble.batches("Mean spectrum"):
            motions = sampler.motions(numbers, 2 if self.has_ground else 0)
            for integrals, motion in enumerate(motions):
                peaks[ACCELERATION - integrals] += np.abs(motion).max(axis=-1).sum(axis=0) / ensemble.samples
            for support in set(like) if len(omega) else ():
                found = spectral_displacements(omega, damping, motions[0][:, support], sampler.window.dt)
                spectra[:, support] += found.sum(axis=0) / ensemble.samples
        self.spectra = Solved(
            "Sd", spectra[:, like], MILLIMETRE, "Mean spectrum of the samples at support i", axes="ki"
        )
        self._ground_peaks = [
            Solved(symbol, values[like], unit, f"Mean peak {noun} of support i", axes="i")
            for values, (symbol, unit, noun) in zip(peaks, _GROUND, strict=True)
        ]
        self.moved = self._ground_peaks[DISPLACEMENT]

    def ground_sizes(self, response: Response) -> Term:
        return self.moved

    def rate_sizes(self, order: int) -> Slot:
        return self._ground_peaks[order]


class CoupledPrediction(Prediction, CoupledComponent):
    def __init__(self, excitation: Excitation, ensemble: Ensemble, sampler: Sampler, *, missing_mass: bool) -> None:
        super().__init__(excitation, missing_mass=missing_mass)
        self.measure(ensemble, sampler)
        _ = self.coordinates  # so that real poles under an unsuitable density are refused at once

    def oscillator_peaks(self) -> Term:
        return self.spectra


class ClassicalPrediction(Prediction, CorrelatedComponent):
    def __init__(self, excitation: Excitation, ensemble: Ensemble, sampler: Sampler, *, missing_mass: bool) -> None:
        super().__init__(excitation, missing_mass=missing_mass)
        self.measure(ensemble, sampler)
        self.weights = self.gamma * self.spectra.value

    @cached_property
    def coordinates(self) -> Slot:
        return Solved(
            "q",
            self.effective,
            MILLIMETRE,
            "Predicted peak of the modal coordinate",
            equation="√(Σ_ij W_ki·W_kj·ρ(s_ki, s_kj)), with W_ki = Γ_ki·Sd_ki",
        )

    def modified_spectra(self) -> ModifiedSpectra | None:
        """Returns the spectra of an oscillator that the supports drive in the shares of the mode that uniform motion
        excites most. There are none unless several supports share one density.
        """
        uniform = self.gamma.sum(axis=1)
        mode = first_largest(uniform * self.spectra.value[:, 0])
        if len(self.field.psds) == 1 or len(set(self.excitation.densities)) > 1:
            return None
        if not berrah.participates(uniform[mode], self.gamma[mode]):
            return None
        shares, dt = self.gamma[mode] / uniform[mode], self.sampler.window.dt
        periods = np.geomspace(10 * dt, max(2.0, 20 * dt, self.structure.period.value[mode]), _PERIODS_DRAWN)
        omega, damping = 2 * np.pi / periods, np.full(len(periods), self.modes[1][mode])
        sums: Floats = np.zeros((2, len(periods)))
        for numbers in self.ensemble.batches("Spectra for the chart"):
            [motions] = self.sampler.motions(numbers)
            sums += [
                spectral_displacements(omega, damping, each, dt).sum(axis=0)
                for each in (motions[:, 0], shares @ motions)
            ]
        one, together = omega * sums / self.ensemble.samples
        factors = berrah.effective_participation(shares, integrate(self.field, omega, damping).within_modes)
        period, alone = Solved("T", periods, SECOND, "Period"), Solved("Sv", one, VELOCITY, "Mean, at one support")
        predicted = Step("κ·Sv", Solved("κ", factors, meaning="Correction factor") * alone, VELOCITY, "Predicted")
        simulated = Solved("Sv′", together, VELOCITY, "Mean, of the supports' motions in their shares")
        return ModifiedSpectra(mode, period, alone, predicted, simulated)
