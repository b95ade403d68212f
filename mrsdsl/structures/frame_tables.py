"""Reads the tables of a frame into the engine's model."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mrsdsl.builtins.operators import label_of
from mrsdsl.builtins.tables import labels, named_columns, numbers, numbers_or_zero
from mrsdsl.engine.arrays import Floats, Indices, Labels, Mask
from mrsdsl.engine.structures.elements.element import Element, Geometry
from mrsdsl.engine.structures.elements.spring import SpringElement
from mrsdsl.engine.structures.frame import Frame, Group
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


def _member_sections(
    table: DataTable, column: str | None, known: dict[str, CrossSection] | CrossSection
) -> list[CrossSection]:
    if isinstance(known, CrossSection) == (column is not None):
        cure = "Give either one section for all as sections = ..., or a column 'section'."
        raise InputError("it is not clear what section each member has", cure)
    if isinstance(known, CrossSection):
        return [known] * len(table.row_places)
    chosen = []
    for entry, place in zip(entries(table.attribute(column or "")) or (), table.row_places, strict=True):
        if not isinstance(entry, CrossSection) and (name := label_of(entry)) not in known:
            cure = suggestion(name, known, f"Add it to the frame: sections = {{{name}: section(...)}}.")
            raise InputError(f"the section '{name}' on {place} is not known", cure)
        chosen.append(entry if isinstance(entry, CrossSection) else known[name])
    return chosen


def _grouped(sections: Sequence[CrossSection], **columns: Floats) -> list[Group]:
    """Groups the members by their kind of element. Each kind gets its sections' properties, and these columns."""
    by_kind: dict[type[Element], list[int]] = {}
    for member, each in enumerate(sections):
        by_kind.setdefault(each.element, []).append(member)
    # Many members share a section, which is read only once.
    values = {
        each: {name: float(term.value) for name, term in each.properties().items()} for each in dict.fromkeys(sections)
    }
    groups = []
    for kind, members in by_kind.items():
        rows = [values[sections[member]] for member in members]
        properties = {name: np.array([row[name] for row in rows]) for name in rows[0]}
        own_columns = {name: column[members] for name, column in columns.items()}
        groups.append(Group(np.array(members), kind(**properties, **own_columns)))
    return groups


def _releases(table: DataTable, column: str | None) -> Mask:
    given = table.columns[column] if column else (None,) * len(table.row_places)
    return np.array(
        [
            [False] * 6 if entry is None else _flags(label_of(entry), COMPONENTS, f"the release on {place}")
            for entry, place in zip(entries(given) or (), table.row_places, strict=True)
        ]
    )


class FrameTables:
    """Reads a frame's tables into the engine's `frame`, and keeps the names of its parts in the engine's order.

    The engine's nodes are the named `nodes` and then the ground under each of `supports`. Its members are the named
    `members` and then the `springs`.
    """

    def __init__(
        self,
        site: Site,
        nodes: DataTable | None,
        members: DataTable,
        sections: Value | None,
        fixity: str | dict[str, str] | None,
        springs: DataTable | None,
    ) -> None:
        self.site, self.nodes = site, list[str]()
        self._positions: Floats = np.zeros((0, 3))
        self._masses: Floats = np.zeros((0, 6))
        if nodes:
            with about("nodes"):
                self._read_nodes(nodes)
        with about("members"):
            columns = named_columns(members, ("name", "from", "to"), ("section", "angle", "release_from", "release_to"))
            self.members = labels(members, columns["name"], unique=True)
            ends = self._ends(members, columns)
        self.standing = [support for support in site.supports if support.name in ends]
        with about("springs"):
            self.springs, tied, spring_groups = self._read_springs(springs)
        self.supports = [support for support in site.supports if support in self.standing or support.name in tied]
        with about("fixity"):
            self._number_dofs(fixity)
        with about("sections"):
            known = _sections(sections)
        with about("members"):
            chosen = _member_sections(members, columns.get("section"), known)
            releases = np.hstack([_releases(members, columns.get(f"release_{end}")) for end in ("from", "to")])
            rolls = numbers_or_zero(members, columns.get("angle"), Number("deg", "", count="list"))
            member_groups = _grouped(chosen, roll=rolls)
        grounds = [support.position if support.coordinates else np.full(3, np.nan) for support in self.supports]
        frame = Frame(
            positions=np.vstack([self._positions, *grounds]),
            is_ground=np.arange(len(self.nodes) + len(grounds)) >= len(self.nodes),
            dofs=np.vstack([self._dofs, self.ground]),
            point_masses=np.pad(self._masses, ((0, len(grounds)), (0, 0))),
            held=np.arange(self.ground.size + self._dofs.size) < self.ground.size,
            driven=np.zeros(0, dtype=int),
            ends=self._end_nodes(ends, tied),
            releases=np.pad(releases, ((0, len(self.springs)), (0, 0))),
            groups=[*member_groups, *spring_groups],
        )
        moves = self._moving_translations(frame, spring_groups)
        self.support_dofs = [SupportDof(self.supports[at], AXES[axis]) for axis, at in np.argwhere(moves)]
        self.frame = replace(frame, driven=self.ground.T[:3][moves])
        with about("members"):
            self._check_shapes(members, member_groups, {*ends.ravel().tolist(), *tied.ravel().tolist()})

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

    def _ends(self, table: DataTable, columns: dict[str, str]) -> Labels:
        """Returns the names at the two ends of each row, (rows, 2)."""
        ends = np.array([labels(table, columns[end]) for end in ("from", "to")]).T
        known = {*self.nodes, *(support.name for support in self.site.supports)}
        for pair, place in zip(ends.tolist(), table.row_places, strict=True):
            for name in set(pair) - known:
                cure = suggestion(name, known, "Add it to the nodes, or declare a support.")
                raise InputError(f"'{name}' on {place} is neither a node nor a support", cure)
        return ends

    def _read_springs(self, table: DataTable | None) -> tuple[list[str], Labels, list[Group]]:
        """Returns the names of the springs, the names at their ends, and their elements."""
        if table is None:
            return [], np.zeros((0, 2), dtype=str), []
        columns = named_columns(table, ("name", "from", "to"), [f"k{axis}" for axis in AXES])
        ends, standing = self._ends(table, columns), [support.name for support in self.standing]
        for (start, end), place in zip(ends.tolist(), table.row_places, strict=True):
            if start == end and start not in standing:
                raise InputError(f"the spring on {place} joins '{start}' to itself", "Give it two different ends.")
        specs = [
            Number("kN/m" if len(axis) == 1 else "kN*m/rad", "", within=_NOT_NEGATIVE, count="list") for axis in AXES
        ]
        values = [numbers_or_zero(table, columns.get(f"k{axis}"), spec) for axis, spec in zip(AXES, specs, strict=True)]
        springs = Group(len(self.members) + np.arange(len(ends)), SpringElement(np.array(values).T))
        return labels(table, columns["name"], unique=True), ends, [springs]

    def _number_dofs(self, fixity: str | dict[str, str] | None) -> None:
        """Numbers the degrees of freedom, those of the ground first. A support at which members end is a node too."""
        self.ground = np.arange(6 * len(self.supports)).reshape(-1, 6)
        self._positions = np.vstack([self._positions, *(self._position(support) for support in self.standing)])
        self._masses = np.pad(self._masses, ((0, len(self.standing)), (0, 0)))
        self.nodes += [support.name for support in self.standing]
        self._dofs = self.ground.size + np.arange(6 * len(self.nodes)).reshape(-1, 6)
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
            self._dofs[row, held] = self.ground[self.supports.index(support), held]

    @staticmethod
    def _position(support: Support) -> Floats:
        if not support.coordinates:
            raise InputError(
                f"the support {support.name} has no position", f"Write: support {support.name} at (x, y, z)"
            )
        return support.position

    def _end_nodes(self, of_members: Labels, of_springs: Labels) -> Indices:
        """Returns the two nodes of each member and then of each spring.

        For a spring, a support's name means its ground. A spring from a support to itself joins that ground to the
        members that end there.
        """
        nodes = {name: at for at, name in enumerate(self.nodes)}
        or_ground = nodes | {support.name: at for at, support in enumerate(self.supports, len(nodes))}
        pairs = [(nodes[start], nodes[end]) for start, end in of_members.tolist()]
        pairs += [
            (or_ground[start], nodes[end] if end == start else or_ground[end]) for start, end in of_springs.tolist()
        ]
        return np.array(pairs)

    def _moving_translations(self, frame: Frame, springs: Sequence[Group]) -> Mask:
        """Says which translations of the ground, (3, supports), act on the frame through a fixity or a spring."""
        acting = [self._dofs.ravel()]
        for members, element in springs:
            resisted = element.resisted_dofs(Geometry.undivided(frame.chords[members]))
            acting.append(frame.dofs[frame.ends[members]][resisted])
        return np.isin(self.ground, np.concatenate(acting)).T[:3]

    def _check_shapes(self, table: DataTable, groups: Sequence[Group], joined: set[str]) -> None:
        lengths = self.frame.lengths[: len(self.members)]
        for row in np.flatnonzero(lengths <= 1e-9 * lengths.max()):
            cause = f"the member on {table.row_places[row]} has no length"
            raise InputError(cause, "Move one of its ends, or make it a spring.")
        for members, element in groups:
            element.check_shape(self.frame.chords[members], [table.row_places[row] for row in members.tolist()])
        # One that has a mass is refused as a mechanism. Any other changes no result but its own displacement.
        self.loose = [name for name in self.nodes if name not in joined]
        if self.loose:
            journal.left_unused(
                f"nothing ends at these nodes of {journal.current().label}: {', '.join(self.loose[:8])}"
            )
        if not self.support_dofs:
            raise InputError("no support holds the frame", "End a member or a spring at a support.")
