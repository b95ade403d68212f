"""The pseudo-static, dynamic and cross parts of a response to one component: the core of `msrs` and of `random`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from mrsdsl.analyses.excitation import Excitation
from mrsdsl.analyses.rules.modal import Rule
from mrsdsl.analyses.shared.correlations import modal_correlation
from mrsdsl.analyses.shared.steps import Steps
from mrsdsl.engine.arrays import Floats
from mrsdsl.engine.methods import berrah, total
from mrsdsl.engine.methods.covariance import integrate
from mrsdsl.formula.terms import Slot, Solved, Step, Term
from mrsdsl.structures.response import Response

CITES = "Der Kiureghian and Neuenhofer 1992"
_MEANINGS = {"zd": "Dynamic part", "zs": "Pseudo-static part", "z": "Total"}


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
        matrix = total.cross_correlation(self.covariances.ground_with_modes(self.weights), size)
        return Solved("ρc", matrix, meaning=meaning, equation=equation, cites=CITES, axes="ik")

    def parts(self, steps: Steps) -> total.Parts:
        """Runs the assembly that the proofs trace, and keeps each of its steps for the report."""
        response, excitation = steps.response, self.excitation
        supports = None
        if (static := response.static_part(excitation.columns, excitation.method)) is not None:
            excitation.require_finite_displacement(response)
            per_unit, sizes = steps.static(static, excitation.names), self.ground_sizes(response)
            supports = total.Supports(per_unit, sizes, self.ground_correlation, self.cross_correlation)

        def named(symbol: str, formula: Term) -> Step:
            match symbol:
                case "R":
                    return steps.by_mode(symbol, formula, "Response in each mode")
                case "P":
                    return steps.by_support(symbol, formula, "Response to each support", excitation.names)
                case "X":
                    return steps.partial(symbol, formula, "Cross term", response.unit**2)
                case "zs" if supports is None:
                    return steps.partial(symbol, formula, "Pseudo-static part: the response has none")
            return steps.partial(symbol, formula, _MEANINGS[symbol])

        return total.assemble(total.Modes(response.modal, self.coordinates, self.correlation), supports, named)


def combined_parts(steps: Steps, parts: Sequence[total.Parts], rule: Rule, whole: str) -> dict[str, Step]:
    """Combines each part over the components of motion. `whole` names the figure of the total."""
    dynamic = steps.over_components("zd", [each.dynamic for each in parts], rule, "Dynamic part")
    static = steps.over_components("zs", [each.pseudo_static for each in parts], rule, "Pseudo-static part")
    together = steps.over_components("z", [each.total for each in parts], rule, "Total")
    cross: Term = sum((each.cross for each in parts[1:]), parts[0].cross)
    if len(parts) > 1 and rule.word != "srss":
        cross = together**2 - dynamic**2 - static**2
    shown = steps.partial("zc", total.signed_root(cross), "Cross part: the signed root of its term")
    return {"dynamic": dynamic, "pseudo_static": static, "cross": shown, whole: together}
