"""Stationary random vibration under one component: what does not fit a sheet's formulas."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from mrsdsl.analyses import ordinates as spectral
from mrsdsl.analyses.describing import ground as field_workings
from mrsdsl.analyses.excitation import Excitation
from mrsdsl.analyses.shared.three_parts import CorrelatedComponent
from mrsdsl.engine.arrays import Floats
from mrsdsl.engine.ground import coherency
from mrsdsl.engine.methods.combination import quadratic
from mrsdsl.engine.methods.covariance import Covariances, integrate
from mrsdsl.engine.methods.transfer import ModalTransfer
from mrsdsl.formula.terms import Solved, Term
from mrsdsl.structures.response import Response
from mrsdsl.values.si import MILLIMETRE
from mrsdsl.workings import Block, Column, Heading, Table, column

SPECIAL_CASES = (
    "1: full coherency, no delay",
    "2: full coherency, with the delay",
    "3: independent",
    "4: the coherency, no delay",
    "5: opposite",
)


def modal_transfers(response: Response, excitations: list[Excitation]) -> list[ModalTransfer]:
    """For each place of the response, with the supports of each excitation in turn as inputs."""
    structure, columns = response.structure, [at for each in excitations for at in each.columns]
    modal, static = coefficients(response, columns, excitations[0].method)
    omega, damping, gamma = structure.omega.value, structure.damping.value, structure.participation[:, columns].value
    return [ModalTransfer(omega, damping, row[:, None] * gamma, own) for row, own in zip(modal, static, strict=True)]


def coefficients(response: Response, columns: list[int], method: str) -> tuple[Floats, Floats]:
    """L and a, with a row for each place."""
    modal, static = np.atleast_2d(response.modal.value), response.static_part(columns, method)
    shape = (len(modal), len(columns))
    return modal, np.zeros(shape) if static is None else np.broadcast_to(static.value, shape)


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
    def _ground_sizes(self) -> Solved:
        meaning = "Standard deviation of the ground displacement"
        return Solved("σu", self.covariances.ground_deviation, MILLIMETRE, meaning, equation="√∫ S_ii/ω⁴ dω", axes="i")

    def ground_sizes(self, response: Response) -> Term:
        return self._ground_sizes

    def rate_variance(self, response: Response) -> Floats:
        """λ2, by place."""
        modal, static = coefficients(response, self.excitation.columns, "random")
        found = self.covariances
        variance = quadratic(modal, found.rate_between_modes(self.gamma * found.rate_deviation), modal)
        if static.any():
            ground, mixed = found.ground_rates(self.gamma)
            variance += quadratic(static, ground, static) + 2 * quadratic(static, mixed, modal)
        return variance.clip(0)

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
        """(places, 5): under Wang's five special cases."""
        modal, static = coefficients(response, self.excitation.columns, "random")
        variances = []
        for found in self._special:
            variance = quadratic(modal, found.between_modes(self.weights), modal)
            if static.any():
                moved = static * found.ground_deviation
                variance += quadratic(moved, found.ground, moved) + 2 * quadratic(
                    moved, found.ground_with_modes(self.weights), modal
                )
            variances.append(variance.clip(0))
        return np.stack(variances, axis=-1)

    def workings(self) -> list[Block]:
        excitation = self.excitation
        ground = (
            [Table("Ground displacement", [Column("Support", excitation.names), column(self._ground_sizes)])]
            if self.has_ground
            else []
        )
        return [
            Heading(f"Ground motion {excitation.motion.name}"),
            *field_workings.field_workings(excitation, self.field, self.covariances),
            Table("Modal coordinates", [spectral.mode_numbers(self.structure), column(self.coordinates)]),
            *ground,
            *self.correlation_workings(),
        ]
