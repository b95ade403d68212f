"""What every analysis offers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Annotated, ClassVar, NamedTuple

import numpy as np

from mrsdsl.analyses.excitation import Excitation, excitations
from mrsdsl.analyses.rules.modal import ModalRule, Rule
from mrsdsl.engine.arrays import Floats
from mrsdsl.engine.structures.state_space import coupling
from mrsdsl.errors import InputError
from mrsdsl.formula.terms import Slot, Solved, Step, Term, apply
from mrsdsl.ground.motion import Motion
from mrsdsl.signatures.parameters import Of
from mrsdsl.state import journal
from mrsdsl.structures.response import Response
from mrsdsl.structures.structure import Structure
from mrsdsl.values.kinds import Quantity, Thing, Value, describe, figure
from mrsdsl.workings import Block, Chart, Heading, Paragraph, Series, Verification

# Past these sizes a report holds values instead of formulas, and leaves the matrices out.
LIVE_MODES = 100
LIVE_CELLS = 20_000
_MARKED_COUPLING = 0.1
_ENOUGH_MASS = 0.9

StructureArgument = Annotated[Structure, Of(Structure, "The structure")]
MotionArgument = Annotated[Sequence[Motion], Of(Motion, "One for each direction of shaking", count="one or list")]


def live_or_solved(step: Step, *, live: bool) -> Slot:
    """The step itself; or, for a model too large to follow in a sheet, its value alone."""
    if live:
        return step
    equation = "as for a smaller model, whose workings would be formulas"
    return Solved(step.symbol, step.value, step.unit, step.meaning, equation=equation, cites=step.cites, axes=step.axes)


class Driver(NamedTuple):
    """The sizes of what one component does, for a reader who asks which modes and supports matter."""

    excitation: Excitation
    weights: Floats  # (modes, supports): of Γ_ki·s_ki
    coordinates: Floats  # of each modal coordinate
    ground: Floats | float = 0.0  # of each support's displacement, where the method counts it

    @staticmethod
    def uniform(excitation: Excitation, displacement: Floats) -> Driver:
        weights = excitation.participation.peek * displacement[:, None]
        return Driver(excitation, weights, weights.sum(axis=1))


class Result(Thing):
    """`analysis[response]`. `slots` holds each figure by its name, and `blocks` the workings that lead to them."""

    kind = "result"
    absent: ClassVar[Mapping[str, tuple[str, str]]] = {}  # for a figure that it may lack: the cause and the cure

    def __init__(self, response: Response, slots: Mapping[str, Slot], blocks: Sequence[Block] = ()) -> None:
        self.response = response
        self.slots = slots
        self.blocks = blocks

    def read(self, name: str) -> Quantity:
        if name not in self.slots:
            raise InputError(*self.absent[name])
        return Quantity.of(self.slots[name].labelled(self.response.labels))

    @figure
    def peak(self) -> Quantity:
        """The expected peak of the response; a list, for a response at a list of places."""
        return self.read("peak")

    def further_workings(self) -> list[Block]:
        """What follows the result, and is worth making only for a report."""
        return []

    def outcome(self, title: str) -> Block:
        return self.response.table_of(title, list(self.slots.values()))


class Analysis(Thing):
    kind = "analysis"
    method: ClassVar[str]
    title: ClassVar[str]
    result_type: ClassVar[type[Result]] = Result
    is_classical: ClassVar[bool] = True  # it takes each mode on its own
    offers_unasked: ClassVar[bool] = True  # results that no cell asks for are cheap enough to show
    needs_modes: ClassVar[bool] = True
    missing_mass = False  # it adds the mass that the modes leave out
    headline = "peak"  # the figure by which analyses are compared

    def __init__(self, structure: Structure, motions: Sequence[Motion]) -> None:
        self.name = journal.current().label
        self.structure = structure
        if self.needs_modes and not len(structure.omega):
            raise InputError(
                f"{self.method} needs modes, and {structure.name} has none", "Use bounds.", argument="structure"
            )
        if self.is_classical and (structure.damping.peek >= 1).any():
            cause = (
                f"the dashpots of {structure.name} give a mode more than critical damping, which {self.method} "
                "cannot take"
            )
            raise InputError(cause, "Check the dashpots and their unit.", argument="structure")
        if self.is_classical:
            self._warn_of_coupling()
        self.excitations: list[Excitation] = excitations(structure, motions, self.method)
        self.verifications: list[Verification] = []
        self._results: dict[Response, Result] = {}
        self.asked: dict[Response, Result] = {}

    def _warn_of_coupling(self) -> None:
        structure = self.structure
        if structure.dashpots is None or structure.masses is None:
            return
        mixing, first, second = coupling(structure.omega.peek, structure.masses.modal.peek, structure.dashpots[0])
        if mixing > _MARKED_COUPLING:
            journal.warn(
                f"{self.method} takes the damping of {structure.name} as classical, but its dashpots couple modes "
                f"{first + 1} and {second + 1} by {mixing:.2g} (over {_MARKED_COUPLING:g} is marked): the "
                "result may be "
                "far off; use complex_modes, history or simulate"
            )

    def component(self, direction: str | None) -> int:
        """Which of the excitations a built-in's argument `direction` means."""
        fitting = [
            at for at, each in enumerate(self.excitations) if direction is None or each.direction in (direction, "")
        ]
        if len(fitting) != 1:
            known = " or ".join(f'"{each.direction}"' for each in self.excitations)
            raise InputError(
                "it is not clear which component is meant", f"Give direction = {known}.", argument="direction"
            )
        return fitting[0]

    def respond(self, response: Response) -> Result:
        raise NotImplementedError

    def method_workings(self) -> list[Block]:
        """The method in a few sentences, and all that does not depend on the response."""
        raise NotImplementedError

    def drivers(self) -> list[Driver]:
        return []

    def closing_workings(self) -> list[Block]:
        return []

    def profile_chart(self, names: Mapping[str, str]) -> list[Block]:
        """Figures of a response along the structure, each under the name given."""
        profile = self.structure.profile()
        results = self.offered({"": profile.response}) if profile else {}
        if not (profile and results):
            return []
        series = [
            Series(name, profile.places, results[""].slots[figure], "dashed" if position else "line")
            for position, (figure, name) in enumerate(names.items())
        ]
        quantity = profile.response.summary
        title = f"{quantity.capitalize()} along {self.structure.name}"
        return [Heading("Along the structure"), Chart(title, profile.places.meaning, quantity.capitalize(), series)]

    def longest_duration(self) -> Term | None:
        given = [term for each in self.excitations if (term := each.optional("duration")) is not None]
        return reduce(lambda a, b: apply("max", a, b), given) if given else None

    def modal_rule(self, rule: Rule) -> ModalRule:
        """Its matrix is made now, so that a rule that cannot apply is refused where the analysis is declared."""
        duration = rule.setting
        if rule.word == "rosenblueth" and duration is None and (duration := self.longest_duration()) is None:
            cure = "Add duration = 15 s to the motion, or write rosenblueth(15 s)."
            raise InputError("rosenblueth needs the duration of the shaking", cure, argument="combine")
        applied = ModalRule(rule, self.structure, duration=duration)
        _ = applied.matrix
        return applied

    def conclude(self) -> None:
        """Once the method has taken what it needs: says what it left unused, and whether it has enough modes."""
        for excitation in self.excitations:
            excitation.note_unused()
            held = self.structure.share_of_free_mass(excitation.direction)
            if held is not None and held < _ENOUGH_MASS and not self.missing_mass:
                journal.warn(
                    f"the modes kept of {self.structure.name} hold {100 * held:.3g} % of its free mass"
                    f"{f' along {excitation.direction}' * bool(excitation.direction)}, under {100 * _ENOUGH_MASS:g} %: "
                    "keep more, as shears and reactions may be too low"
                )

    def item(self, key: Value) -> Result:
        if not isinstance(key, Response):
            cause = f"an analysis is asked for a response, not for {describe(key)}"
            raise InputError(
                cause, f"Write {self.name}[M].peak, where M is a response such as moment(deck, at = 10 m)."
            )
        if key.structure is not self.structure:
            cause = f"this is a response of {key.structure.name}, but {self.name} analyses {self.structure.name}"
            raise InputError(cause, f"Ask for a response of {self.structure.name}.")
        key.name = key.name or journal.current().label
        if key.rate_terms and self.is_classical:
            journal.warn(f"{self.method} gives {key.name} from the springs alone, without the force of the dashpots")
        if key.unit.dimension[0] == 0:  # a displacement, a rotation or a curvature: no force
            for spectrum in dict.fromkeys(
                each for excitation in self.excitations for each in excitation.spectra_used()
            ):
                spectrum.flag_displacement(f"{key.name} in {self.name}")
        self.asked[key] = self.result(key)
        return self.asked[key]

    def result(self, response: Response) -> Result:
        if response not in self._results:
            result = self.respond(response)
            if not np.isfinite(result.slots[self.headline].peek).all():
                raise ArithmeticError
            self._results[response] = result
        return self._results[response]

    def offered(self, responses: Mapping[str, Response]) -> dict[str, Result]:
        """The result for each of these responses that the analysis can give."""
        results = {}
        for name, response in responses.items():
            if response.structure is self.structure and (self.offers_unasked or response in self._results):
                try:
                    results[name] = self.result(response)
                except (InputError, ArithmeticError):
                    continue  # no cell asks for it, so the file is not at fault
        return results

    def workings(self, responses: Mapping[str, Response]) -> list[Block]:
        blocks = self.method_workings()
        for response, result in self.asked.items():
            blocks.append(Heading(f"Response {response.name}: {response.summary}"))
            blocks += result.blocks or [Paragraph("The model is too large to show mode by mode, so these are values.")]
            blocks += [result.outcome(f"Result for {response.name}"), *result.further_workings()]
        others = {name: result for name, result in self.offered(responses).items() if result.response not in self.asked}
        if others:
            blocks.append(Heading("Responses that no cell uses"))
            blocks += [result.outcome(f"{name}: {result.response.summary}") for name, result in others.items()]
        return blocks + self.closing_workings()
