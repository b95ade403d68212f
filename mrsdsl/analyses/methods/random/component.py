"""Stationary random vibration under one component: what does not fit a sheet's formulas."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from mrsdsl.analyses.excitation import Excitation
from mrsdsl.analyses.shared.three_parts import CorrelatedComponent
from mrsdsl.analyses.shared.transfers import coefficients
from mrsdsl.engine.arrays import Floats
from mrsdsl.engine.ground import coherency
from mrsdsl.engine.methods import total
from mrsdsl.engine.methods.covariance import Covariances, integrate
from mrsdsl.formula.terms import Solved, Term
from mrsdsl.structures.response import Response
from mrsdsl.values.si import MILLIMETRE


class RandomComponent(CorrelatedComponent):
    def __init__(self, excitation: Excitation) -> None:
        excitation.levelled_densities()
        super().__init__(excitation)
        self.weights = self.gamma * self.covariances.deviation
        self.coordinates = Solved(
            "q",
            self.effective,
            MILLIMETRE,
            "Standard deviation of the modal coordinate",
            equation="√(Σ_ij W_ki·W_kj·ρ(s_ki, s_kj)), with W_ki = Γ_ki·σ(s_ki)",
        )

    @cached_property
    def ground_deviation(self) -> Solved:
        meaning = "Standard deviation of the ground displacement"
        return Solved("σu", self.covariances.ground_deviation, MILLIMETRE, meaning, equation="√∫ S_ii/ω⁴ dω", axes="i")

    def ground_sizes(self, response: Response) -> Term:
        return self.ground_deviation

    def rate_variance(self, response: Response) -> Floats:
        """Returns λ2, the variance of the response's rate, at each place."""
        modal, static = coefficients(response, self.excitation.columns, "random")
        found = self.covariances
        modes = total.Modes(modal, 1, found.rate_between_modes(self.gamma * found.rate_deviation))
        supports = total.Supports(static, 1, *found.ground_rates(self.gamma)) if static.any() else None
        return total.variance(modes, supports)

    @cached_property
    def _special(self) -> list[Covariances]:
        field = self.field
        still = replace(field, arrivals=0 * field.arrivals, site_phase=False)
        fields = [
            replace(still, coherency=coherency.Full()),
            replace(field, coherency=coherency.Full()),
            replace(still, coherency=coherency.Independent()),
            still,
            replace(still, coherency=coherency.Opposite()),
        ]
        return [integrate(each, *self.modes, displacements=self.has_ground) for each in fields]

    def special_variances(self, response: Response) -> Floats:
        """Returns the variance with a row for each place, and a column for each of Wang's five special cases."""
        modal, static = coefficients(response, self.excitation.columns, "random")
        variances = []
        for found in self._special:
            supports = None
            if static.any():
                with_modes = found.ground_with_modes(self.weights)
                supports = total.Supports(static, found.ground_deviation, found.ground, with_modes)
            variances.append(total.variance(total.Modes(modal, 1, found.between_modes(self.weights)), supports))
        return np.stack(variances, axis=-1)
