"""The pseudo-static, dynamic and cross parts of a response to one component: the core of `msrs` and of `random`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mrsdsl.analyses.excitation import Excitation
from mrsdsl.analyses.rules.modal import Rule
from mrsdsl.analyses.shared.correlations import modal_correlation
from mrsdsl.analyses.shared.steps import Steps
from mrsdsl.engine.arrays import Floats
from mrsdsl.engine.methods import berrah, combination, total
from mrsdsl.engine.methods.covariance import integrate
from mrsdsl.formula.terms import Slot, Solved, Step, Term
from mrsdsl.structures.response import Response

CITES = "Der Kiureghian and Neuenhofer 1992"


class Parts(NamedTuple):
    dynamic: Step
    pseudo_static: Step
    cross: Step  # the term itself, a square
    total: Step


class CorrelatedComponent(ABC):
    """One component of a random ground motion. A subclass sets `coordinates`, and `weights`, which within each mode are
    proportional to the sizes of Γ_ki·s_ki.
    """

    weights: Floats
    coordinates: Slot  # the size of each modal coordinate

    def __init__(self, excitation: Excitation) -> None:
        self.excitation = excitation
        structure = self.structure = excitation.structure
        self.field = excitation.field([density.model for density in excitation.densities])
        self.modes = structure.omega.value, structure.damping.value
        self.gamma: Floats = excitation.participation.value
        self.has_ground = all(psd.finite_displacement for psd in self.field.psds)
        self.covariances = integrate(self.field, *self.modes, displacements=self.has_ground)

    @abstractmethod
    def ground_sizes(self, response: Response) -> Term:
        """Returns the size of each support's displacement, for a response that needs it."""

    @cached_property
    def effective(self) -> Floats:
        return berrah.effective_participation(self.weights, self.covariances.within_modes)

    @cached_property
    def correlation(self) -> Solved:
        equation = "Σ_ij W_ki·W_lj·ρ(s_ki, s_lj)/(q_k·q_l)"
        return modal_correlation(self.covariances, self.weights, self.effective, equation, CITES)

    @cached_property
    def ground_correlation(self) -> Solved:
        meaning, equation = "Correlation of the displacements of supports i and j", "Re ∫ S_ij/ω⁴ dω, normalised"
        return Solved("ρu", self.covariances.ground, meaning=meaning, equation=equation, cites=CITES, axes="ij")

    @cached_property
    def cross_correlation(self) -> Solved:
        size = np.where(berrah.participates(self.effective, self.weights), self.effective, np.inf)
        meaning, equation = "Correlation of support i's displacement with mode k", "Σ_j W_kj·ρ(u_i, s_kj)/q_k"
        matrix = self.covariances.ground_with_modes(self.weights) / size
        return Solved("ρc", matrix, meaning=meaning, equation=equation, cites=CITES, axes="ik")

    def parts(self, steps: Steps) -> Parts:
        response, excitation, squared = steps.response, self.excitation, steps.response.unit**2
        modal = steps.by_mode("R", response.modal * self.coordinates, "Response in each mode")
        dynamic = steps.partial("zd", combination.root_quadratic(modal, self.correlation), "Dynamic part")
        static = response.static_part(excitation.columns, excitation.method)
        if static is None:
            pseudo_static = steps.zero("zs", "Pseudo-static part: the response has none")
            cross = steps.partial("X", 0 * pseudo_static, "Cross term", squared)
        else:
            excitation.require_finite_displacement(response)
            each = steps.static(static, excitation.names)
            moved = steps.by_support(
                "P", each * self.ground_sizes(response), "Response to each support", excitation.names
            )
            pseudo_static = steps.partial(
                "zs", combination.root_quadratic(moved, self.ground_correlation), "Pseudo-static part"
            )
            cross = steps.partial("X", total.cross_term(moved, self.cross_correlation, modal), "Cross term", squared)
        return Parts(
            dynamic, pseudo_static, cross, steps.partial("z", total.total(pseudo_static, dynamic, cross), "Total")
        )


def combined_parts(steps: Steps, parts: Sequence[Parts], rule: Rule, whole: str) -> dict[str, Step]:
    """Combines each part over the components of motion. `whole` names the figure of the total."""
    dynamic = steps.over_components("zd", [each.dynamic for each in parts], rule, "Dynamic part")
    static = steps.over_components("zs", [each.pseudo_static for each in parts], rule, "Pseudo-static part")
    together = steps.over_components("z", [each.total for each in parts], rule, "Total")
    cross: Term = sum((each.cross for each in parts[1:]), parts[0].cross)
    if len(parts) > 1 and rule.word != "srss":
        cross = together**2 - dynamic**2 - static**2
    shown = steps.partial("zc", total.signed_root(cross), "Cross part: the signed root of its term")
    return {"dynamic": dynamic, "pseudo_static": static, "cross": shown, whole: together}
