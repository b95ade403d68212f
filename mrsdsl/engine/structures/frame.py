"""A three-dimensional frame of beams and shallow cables, with springs and point masses. Gravity acts along -z."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from mrsdsl.engine.arrays import Floats
from mrsdsl.engine.constants import GRAVITY
from mrsdsl.engine.structures import assembled, elements
from mrsdsl.engine.structures.dissection import Mechanism
from mrsdsl.engine.structures.elements import Properties
from mrsdsl.engine.structures.modal_form import Influence
from mrsdsl.errors import InputError

_WEIGHT = np.array([0.0, 0.0, -GRAVITY])  # of a unit mass
_FEWEST_CABLE_PARTS = 24  # which give the sag's stretch to 0.2 %
MOST_PARTS = 1000


@dataclass(frozen=True, eq=False)
class Frame:
    """A node's freedoms are numbered by `freedoms`; where a support holds one, it shares the ground's number."""

    positions: Floats  # (nodes, 3)
    dofs: Any  # (nodes, 6)
    held: Any  # by freedom
    driven: Any  # the held freedom of each support motion
    point_masses: Floats  # (nodes, 6)
    ends: Any  # (members, 2): nodes
    properties: Properties
    rolls: Floats
    releases: Any  # (members, 12)
    spring_dofs: Any  # (springs, 2, 6)
    springs: Floats  # (springs, 6)

    @property
    def chords(self) -> Floats:
        return self.positions[self.ends[:, 1]] - self.positions[self.ends[:, 0]]

    @property
    def lengths(self) -> Floats:
        return np.linalg.norm(self.chords, axis=1)

    @property
    def sags(self) -> Floats:
        """(members, 3): at the middle of each cable, from the part of its weight that is across its chord."""
        along, of = self.chords / self.lengths[:, None], self.properties
        across = _WEIGHT - along * (along @ _WEIGHT)[:, None]
        return (
            across
            * np.divide(of.mass * self.lengths**2, 8 * of.tension, out=0 * of.mass, where=of.tension > 0)[:, None]
        )


class Mesh:
    """The frame with each member in equal elements, and its modes."""

    def __init__(self, frame: Frame, parts: Any, count: int) -> None:
        self.frame, self.parts = frame, parts
        inner = int((parts - 1).sum())
        if len(frame.held) + 6 * inner > assembled.MOST_DOFS:
            cause = f"the frame would have more than {assembled.MOST_DOFS:,} freedoms"
            raise InputError(cause, "Keep fewer modes, or set the elements in a member with parts = 1.")
        self.first = np.cumsum(parts) - parts  # element of each member
        self.member = np.repeat(np.arange(len(parts)), parts)
        self._place_nodes()
        self.dofs = np.vstack([frame.dofs, len(frame.held) + np.arange(6 * inner).reshape(-1, 6)])
        self._assemble()
        held = np.pad(frame.held, (0, self.size - len(frame.held)))
        driven = sparse.eye_array(self.size, format="csc")[:, frame.driven]
        try:
            self.solution = assembled.solve(self.stiffness, self.mass, held, driven, count, self.dofs[:, :3].ravel())
        except Mechanism as mechanism:
            raise self._located(mechanism.dof) from None

    def _place_nodes(self) -> None:
        frame, member = self.frame, self.member
        number = np.arange(len(member)) - self.first[member]
        is_inner = number > 0
        starts = np.where(is_inner, len(frame.positions) + np.cumsum(is_inner) - 1, frame.ends[member, 0])
        self.ends = np.stack(
            [starts, np.where(np.roll(is_inner, -1), np.roll(starts, -1), frame.ends[member, 1])], axis=1
        )
        self.owners, share = member[is_inner], (number / self.parts[member])[is_inner, None]
        on_chord = frame.positions[frame.ends[self.owners, 0]] + share * frame.chords[self.owners]
        self.positions = np.vstack([frame.positions, on_chord + 4 * share * (1 - share) * frame.sags[self.owners]])

    def _assemble(self) -> None:
        frame, member = self.frame, self.member
        chords = self.positions[self.ends[:, 1]] - self.positions[self.ends[:, 0]]
        lengths, properties = np.linalg.norm(chords, axis=1), frame.properties.taken(member)
        properties.tension[:] *= lengths / (frame.lengths / self.parts)[member]  # its part along the chord is constant
        # A released end gets a freedom of its own, so its inertia is kept.
        released = np.zeros((len(member), 12), dtype=bool)
        released[self.first, :6], released[self.first + self.parts - 1, 6:] = (
            frame.releases[:, :6],
            frame.releases[:, 6:],
        )
        self._released = np.flatnonzero(released)
        joints = len(frame.held) + 6 * len(self.owners)
        self.size = joints + len(self._released)
        axes = elements.local_axes(chords, frame.rolls[member])[:, None] * ~released.reshape(-1, 4, 3, 1)
        rows, columns = np.broadcast_arrays(
            np.arange(released.size).reshape(-1, 4, 3, 1), self.dofs[self.ends].reshape(-1, 4, 1, 3)
        )
        entries = np.append(axes, np.ones(len(self._released)))
        places = np.append(rows, self._released), np.append(columns, np.arange(joints, self.size))
        to_local = sparse.csr_array((entries, places), shape=(released.size, self.size))
        to_local.eliminate_zeros()
        self._end_stiffness, self._end_mass = (
            _blocks(each) @ to_local for each in elements.matrices(properties, lengths)
        )
        picks = sparse.eye_array(self.size, format="csr")
        self._stretch = picks[frame.spring_dofs[:, 1].ravel()] - picks[frame.spring_dofs[:, 0].ravel()]
        springs = self._stretch.T @ sparse.diags_array(frame.springs.ravel()) @ self._stretch
        points = np.bincount(frame.dofs.ravel(), frame.point_masses.ravel(), self.size)
        self.stiffness = (to_local.T @ self._end_stiffness + springs).tocsr()
        self.mass = (to_local.T @ self._end_mass + sparse.diags_array(points)).tocsr()

    def _located(self, dof: int) -> "FrameMechanism":
        if dof >= self.size - len(self._released):
            element, axis = divmod(int(self._released[dof - self.size]), 12)
            return FrameMechanism(int(self.member[element]), axis % 6, is_member=True)
        node, axis = np.argwhere(self.dofs == dof)[0].tolist()
        inner = node - len(self.frame.positions)
        return FrameMechanism(int(self.owners[inner] if inner >= 0 else node), axis, is_member=inner >= 0)

    def displacement(self, nodes: Any, axis: int) -> Influence:
        return self.solution.discrete.displacement(self.dofs[nodes, axis])

    def reaction(self, dofs: Any) -> Influence:
        return self.solution.discrete.influence(self.stiffness[dofs], self.mass[dofs])

    def member_force(self, members: Any, at_far_end: Any, axis: int) -> Influence:
        """On the face that looks along the member, with the inertia of the element included."""
        rows = 12 * (self.first[members] + at_far_end * (self.parts[members] - 1)) + 6 * at_far_end + axis
        sense = sparse.diags_array(2.0 * at_far_end - 1)
        return self.solution.discrete.influence(sense @ self._end_stiffness[rows], sense @ self._end_mass[rows])

    def spring(self, springs: Any, axis: int, *, force: bool) -> Influence:
        factors = self.frame.springs[springs, axis] if force else np.ones(len(springs))
        return self.solution.discrete.influence(
            sparse.diags_array(factors) @ self._stretch[6 * np.array(springs) + axis]
        )


class FrameMechanism(Exception):
    """`index` is that of a node or of a member."""

    def __init__(self, index: int, axis: int, *, is_member: bool) -> None:
        self.index, self.axis, self.is_member = index, axis, is_member


def _blocks(stacked: Floats) -> Any:
    return sparse.bsr_array((stacked, np.arange(len(stacked)), np.arange(len(stacked) + 1))).tocsr()


def converged(frame: Frame, count: int) -> Mesh:
    """With elements short enough for the highest mode kept. A coarse mesh overrates it, which errs on the fine side."""
    of, lengths = frame.properties, frame.lengths
    heavy = lengths * (of.mass > 0)
    parts = np.ceil(count * heavy / max(heavy.sum(), 1e-30)).clip(np.where(of.tension > 0, _FEWEST_CABLE_PARTS, 1))
    while True:
        mesh = Mesh(frame, parts.astype(int), count)
        needed = np.ceil(lengths / of.longest_element(mesh.solution.discrete.omega[-1])).clip(max=MOST_PARTS)
        if (needed <= parts).all():
            return mesh
        # A member far too coarse hides its own modes, so the frequency may fall a long way: go by stages.
        parts = needed.clip(parts, 8 * parts)
