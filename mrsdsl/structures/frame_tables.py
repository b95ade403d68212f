"""From a frame's tables to the engine's model."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np

from mrsdsl.builtins.operators import label_of
from mrsdsl.builtins.tables import labels, named_columns, numbers, numbers_or_zero
from mrsdsl.engine.structures.elements import Properties
from mrsdsl.engine.structures.frame import Frame
from mrsdsl.errors import InputError, about, suggestion
from mrsdsl.ground.site import Site, Support
from mrsdsl.signatures.parameters import Number
from mrsdsl.state import journal
from mrsdsl.structures.modal_form import SupportDof
from mrsdsl.structures.sections import BEAM, CrossSection, section
from mrsdsl.structures.sparse import AXES, COMPONENTS
from mrsdsl.values.arithmetic import entries
from mrsdsl.values.kinds import DataTable, Map, Value, describe

_FIXITIES = {"fixed": "x y z rx ry rz", "pinned": "x y z", "free": ""}
_DEEPEST_SAG = 1 / 8
_NOT_NEGATIVE = (0, math.inf)


def _flags(text: str, known: tuple[str, ...], what: str) -> list[bool]:
    words = re.findall(r"[^\s,+]+", text.lower())
    for word in set(words) - {each.lower() for each in known}:
        raise InputError(f"'{word}' in {what} is not known", f"List any of {' '.join(known)}, with spaces between.")
    return [each.lower() in words for each in known]


def _sections(given: Value | None) -> dict[str, CrossSection] | CrossSection:
    if isinstance(given, DataTable):
        columns = named_columns(given, ["name", *list(BEAM)[:-1]], ["polar"])
        terms = {key: numbers(given, columns[key], replace(BEAM[key], count="list")) for key in BEAM if key in columns}
        names = labels(given, columns["name"], unique=True)
        return {name: section(**{key: term[row] for key, term in terms.items()}) for row, name in enumerate(names)}
    if isinstance(given, Map) and all(isinstance(each, CrossSection) for each in given.entries.values()):
        return {name: each for name, each in given.entries.items() if isinstance(each, CrossSection)}
    if given is None or isinstance(given, CrossSection):
        return given or {}
    raise InputError(f"'sections' is {describe(given)}", "Give a section, a map of sections by name, or a table.")


class FrameTables:
    """The names of the nodes, members and springs, in the engine's order; and the model."""

    def __init__(
        self,
        site: Site,
        nodes: DataTable | None,
        members: DataTable,
        sections: Value | None,
        fixity: Any,
        springs: DataTable | None,
    ) -> None:
        self.site, self.nodes, self._positions, self._masses = site, list[str](), np.zeros((0, 3)), np.zeros((0, 6))
        if nodes:
            with about("nodes"):
                self._read_nodes(nodes)
        with about("members"):
            columns = named_columns(members, ("name", "from", "to"), ("section", "angle", "release_from", "release_to"))
            self.members = labels(members, columns["name"], unique=True)
            ends = self._ends(members, columns)
        self.standing = [support for support in site.supports if support.name in ends]
        with about("springs"):
            self.springs, tied, stiffnesses = self._read_springs(springs)
        self.supports = [support for support in site.supports if support in self.standing or support.name in tied]
        with about("fixity"):
            self._number_dofs(fixity)
        with about("sections"):
            known = _sections(sections)
        index = {name: at for at, name in enumerate(self.nodes)}
        with about("members"):
            properties = self._properties(members, columns.get("section"), known)
            releases = np.hstack([self._releases(members, columns.get(f"release_{end}")) for end in ("from", "to")])
            rolls = numbers_or_zero(members, columns.get("angle"), Number("deg", "", count="list"))
        pairs = np.array([self._spring_dofs(index, *pair) for pair in tied.tolist()], dtype=int).reshape(-1, 2, 6)
        is_used = np.isin(self.ground, [*self._numbers.ravel(), *pairs.swapaxes(0, 1)[:, stiffnesses > 0].ravel()])
        self.support_dofs = [SupportDof(self.supports[at], AXES[axis]) for axis, at in np.argwhere(is_used.T[:3])]
        self.frame = Frame(
            self._positions,
            self._numbers,
            np.arange(self._count) < self.ground.size,
            self.ground.T[:3][is_used.T[:3]],
            self._masses,
            np.array([[index[name] for name in pair] for pair in ends.tolist()]),
            properties,
            rolls,
            releases,
            pairs,
            stiffnesses,
        )
        with about("members"):
            self._check_shapes(members, {*ends.ravel().tolist(), *tied.ravel().tolist()})

    def _read_nodes(self, table: DataTable) -> None:
        columns = named_columns(table, ("name", "x", "y", "z"), ("mass", "Jx", "Jy", "Jz"))
        self.nodes = labels(table, columns["name"], unique=True)
        for name in {support.name for support in self.site.supports}.intersection(self.nodes):
            raise InputError(f"'{name}' names both a support and a node", "Remove the node: a support is one already.")
        self._positions = np.array([numbers(table, columns[axis], Number("m", "", count="list")) for axis in "xyz"]).T
        kinds = [("mass", "t")] * 3 + [(f"J{axis}", "t*m^2") for axis in "xyz"]
        self._masses = np.array(
            [
                numbers_or_zero(table, columns.get(name), Number(label, "", within=_NOT_NEGATIVE, count="list"))
                for name, label in kinds
            ]
        ).T

    def _ends(self, table: DataTable, columns: dict[str, str]) -> Any:
        """(rows, 2): names."""
        ends = np.array([labels(table, columns[end]) for end in ("from", "to")]).T
        known = {*self.nodes, *(support.name for support in self.site.supports)}
        for pair, place in zip(ends.tolist(), table.row_places, strict=True):
            for name in set(pair) - known:
                cure = suggestion(name, known, "Add it to the nodes, or declare a support.")
                raise InputError(f"'{name}' on {place} is neither a node nor a support", cure)
        return ends

    def _read_springs(self, table: DataTable | None) -> tuple[list[str], Any, Any]:
        if table is None:
            return [], np.zeros((0, 2), dtype=str), np.zeros((0, 6))
        columns = named_columns(table, ("name", "from", "to"), [f"k{axis}" for axis in AXES])
        ends, standing = self._ends(table, columns), [support.name for support in self.standing]
        for (start, end), place in zip(ends.tolist(), table.row_places, strict=True):
            if start == end and start not in standing:
                raise InputError(f"the spring on {place} joins '{start}' to itself", "Give it two different ends.")
        specs = [
            Number("kN/m" if len(axis) == 1 else "kN*m/rad", "", within=_NOT_NEGATIVE, count="list") for axis in AXES
        ]
        values = [numbers_or_zero(table, columns.get(f"k{axis}"), spec) for axis, spec in zip(AXES, specs, strict=True)]
        return labels(table, columns["name"], unique=True), ends, np.array(values).T

    def _number_dofs(self, fixity: Any) -> None:
        """The ground of each support comes first. A support at which members end is a node too."""
        self.ground = np.arange(6 * len(self.supports)).reshape(-1, 6)
        self._positions = np.vstack([self._positions, *(self._position(support) for support in self.standing)])
        self._masses = np.pad(self._masses, ((0, len(self.standing)), (0, 0)))
        self.nodes += [support.name for support in self.standing]
        self._count = self.ground.size + 6 * len(self.nodes)
        self._numbers = np.arange(self.ground.size, self._count).reshape(-1, 6)
        by_name = fixity if isinstance(fixity, dict) else {support.name: fixity for support in self.standing}
        for name in by_name.keys() - {support.name for support in self.standing}:
            raise InputError(f"no member ends at a support '{name}'", "Remove it from the map.")
        for row, support in enumerate(self.standing, len(self.nodes) - len(self.standing)):
            if (text := by_name.get(support.name)) is None:
                cure = (
                    f'Give fixity = "fixed", or a map such as {{{support.name}: "pinned"}} or '
                    f'{{{support.name}: "y z rx"}}.'
                )
                raise InputError(f"the frame does not say how {support.name} holds its members", cure)
            held = _flags(_FIXITIES.get(text.lower(), str(text)), AXES, f"the fixity of {support.name}")
            self._numbers[row, held] = self.ground[self.supports.index(support), held]

    @staticmethod
    def _position(support: Support) -> Any:
        if not support.coordinates:
            raise InputError(
                f"the support {support.name} has no position", f"Write: support {support.name} at (x, y, z)"
            )
        return support.position

    def _spring_dofs(self, index: dict[str, int], start: str, end: str) -> list[Any]:
        """A support's name means its ground; a spring from a support to itself holds the members that end there."""
        grounds = {support.name: own for support, own in zip(self.supports, self.ground, strict=True)}
        first = grounds[start] if start in grounds else self._numbers[index[start]]
        return [first, grounds[end] if end in grounds and end != start else self._numbers[index[end]]]

    @staticmethod
    def _properties(table: DataTable, column: str | None, known: dict[str, CrossSection] | CrossSection) -> Properties:
        if isinstance(known, CrossSection) == (column is not None):
            cure = "Give either one section for all as sections = ..., or a column 'section'."
            raise InputError("it is not clear what section each member has", cure)
        if isinstance(known, CrossSection):
            return Properties(*np.tile(known.values(), (len(table.row_places), 1)).T)
        chosen = []
        for entry, place in zip(entries(table.attribute(column or "")) or (), table.row_places, strict=True):
            if not isinstance(entry, CrossSection) and (name := label_of(entry)) not in known:
                cure = suggestion(name, known, f"Add it to the frame: sections = {{{name}: section(...)}}.")
                raise InputError(f"the section '{name}' on {place} is not known", cure)
            chosen.append(entry if isinstance(entry, CrossSection) else known[name])
        values = {each: each.values() for each in dict.fromkeys(chosen)}
        return Properties(*np.array([values[each] for each in chosen]).T)

    @staticmethod
    def _releases(table: DataTable, column: str | None) -> Any:
        given = table.columns[column] if column else (None,) * len(table.row_places)
        return np.array(
            [
                [False] * 6 if entry is None else _flags(label_of(entry), COMPONENTS, f"the release on {place}")
                for entry, place in zip(entries(given) or (), table.row_places, strict=True)
            ]
        )

    def _check_shapes(self, members: DataTable, joined: set[str]) -> None:
        lengths = self.frame.lengths
        for row in np.flatnonzero(lengths <= 1e-9 * lengths.max()):
            cause = f"the member on {members.row_places[row]} has no length"
            raise InputError(cause, "Move one of its ends, or make it a spring.")
        for row in np.flatnonzero(np.linalg.norm(self.frame.sags, axis=1) > _DEEPEST_SAG * lengths):
            cause = (
                f"the cable on {members.row_places[row]} sags by more than an eighth of its span, so it is not shallow"
            )
            raise InputError(cause, "Check its tension and its mass.")
        if loose := [name for name in self.nodes if name not in joined]:
            journal.warn(f"nothing ends at these nodes: {', '.join(loose[:8])}")
        if not self.support_dofs:
            raise InputError("no support holds the frame", "End a member or a spring at a support.")
