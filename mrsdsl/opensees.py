"""Takes modes and modal reactions from a live OpenSeesPy model."""

from __future__ import annotations

import csv
import io
import math
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from types import ModuleType

import numpy as np

from mrsdsl.engine.arrays import Floats
from mrsdsl.errors import InputError
from mrsdsl.report.safe_write import write_together
from mrsdsl.units import unit

Responses = Mapping[str, Mapping[str, Callable[[], float]]]
_SMALL = 1e-6  # of the model's size: a nonlinear model stays on its tangent
_MISFIT = 1e-3
_TAG = 987_654_321


class _Model:
    """Each state is a small static step from the present one, so that every kind of element follows it."""

    def __init__(self, ops: ModuleType, responses: Responses) -> None:
        self.ops, self.nodes = ops, ops.getNodeTags()
        if not self.nodes:
            raise InputError("OpenSees holds no model", "Build the model first.")
        self.readers = [read for group in responses.values() for read in group.values()]
        points = np.array([ops.nodeCoord(node) for node in self.nodes])
        self.axes, self.small = points.shape[1], _SMALL * (np.ptp(points, axis=0).max() or 1.0)
        self.sizes = [len(ops.nodeDisp(node)) for node in self.nodes]
        self.dofs = [(node, dof + 1) for node, size in zip(self.nodes, self.sizes, strict=True) for dof in range(size)]
        self._at_rest = self.equilibrium()

    def gathered(self, read: Callable[..., list[float]], *arguments: int) -> Floats:
        return np.concatenate([read(node, *arguments) for node in self.nodes])

    def _reactions(self, *options: str) -> Floats:
        self.ops.reactions(*options)
        return self.gathered(self.ops.nodeReaction)

    def equilibrium(self) -> list[Floats]:
        """Returns the responses, the displacements and the reactions, in equilibrium with the loads that act now."""
        ops = self.ops
        _set_up(ops)
        ops.integrator("LoadControl", 0.0)
        ops.algorithm("Linear")
        ops.analysis("Static")
        if ops.analyze(1):
            raise InputError("OpenSees could not solve the model", "Check that it is stable.")
        return [np.array([float(read()) for read in self.readers]), self.gathered(ops.nodeDisp), self._reactions()]

    def momentum(self, shape: Floats) -> Floats:
        """Returns the mass matrix times the shape."""
        found = []
        for accelerations in (shape, 0 * shape):
            for (node, dof), value in zip(self.dofs, accelerations.tolist(), strict=True):
                self.ops.setNodeAccel(node, dof, value, "-commit")
            found.append(self._reactions("-dynamic"))
        return found[0] - found[1]

    def under(self, loads: Floats, moved: Sequence[tuple[int, int]] = ()) -> list[Floats]:
        """Returns the change in `equilibrium` from these loads, and from a unit movement of these fixed degrees of
        freedom.
        """
        ops = self.ops
        ops.wipeAnalysis()
        ops.timeSeries("Constant", _TAG)
        ops.pattern("Plain", _TAG, _TAG)
        for node, own in zip(self.nodes, np.split(self.small * loads, np.cumsum(self.sizes)[:-1]), strict=True):
            ops.load(node, *own.tolist())
        for node, dof in moved:
            ops.remove("sp", node, dof)
            ops.sp(node, dof, self.small)
        try:
            return [(now - before) / self.small for now, before in zip(self.equilibrium(), self._at_rest, strict=True)]
        finally:
            ops.wipeAnalysis()
            ops.remove("loadPattern", _TAG)
            ops.remove("timeSeries", _TAG)
            for node, dof in moved:
                ops.setNodeDisp(node, dof, 0.0, "-commit")
                ops.fix(node, *(int(each + 1 == dof) for each in range(len(ops.nodeDisp(node)))))


def _set_up(ops: ModuleType) -> None:
    ops.wipeAnalysis()
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")


def _driven(
    model: _Model, supports: Mapping[str, Iterable[int]], axes: str
) -> dict[tuple[str, str], list[tuple[int, int]]]:
    """Returns the fixed degrees of freedom that move together, by support and direction."""
    owners: dict[int, str] = {}
    for name, nodes in supports.items():
        for node in nodes:
            if node in owners or node not in model.ops.getFixedNodes():
                raise InputError(f"node {node} of {name} is not fixed, or is given twice", "Name each fixed node once.")
            owners[node] = name
    driven: dict[tuple[str, str], list[tuple[int, int]]] = {(name, axis): [] for axis in axes for name in supports}
    for dof, axis in enumerate(axes, 1):
        for node in model.ops.getFixedNodes():
            if dof in model.ops.getFixedDOFs(node):
                if node not in owners:
                    raise InputError(f"node {node} is fixed along {axis}, but is in no support", "Add it to one.")
                driven[owners[node], axis].append((node, dof))
    return driven


def _csv(rows: Iterable[Sequence[str | float]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    return text.getvalue().encode()


def export(
    folder: str | os.PathLike[str],
    supports: Mapping[str, Iterable[int]],
    modes: int,
    force: str,
    length: str,
    responses: Responses,
) -> float:
    try:
        import openseespy.opensees as ops
    except (ImportError, RuntimeError) as error:
        raise InputError(f"OpenSeesPy cannot be loaded ({error})", 'Install it: pip install ".[opensees]"') from None
    if unit(force).si != unit("N").si or unit(length).si != unit("m").si:
        raise InputError(f"{force} and {length} are not a force and a length", 'Write force="kN", length="m".')
    for name in responses:
        if not re.fullmatch(r"\w+", name) or name.lower() in ("modes", "reactions"):
            raise InputError(f"'{name}' cannot name a file of responses", "Use letters, digits and _ alone.")
    model = _Model(ops, responses)
    axes = "xyz"[: model.axes]
    driven, position = _driven(model, supports, axes), {dof: at for at, dof in enumerate(model.dofs)}
    try:
        _set_up(ops)
        values = ops.eigen(modes)
    except ops.OpenSeesError:
        values = []
    if len(values) < modes or not all(0 < value < 1e100 for value in values):
        raise InputError(f"OpenSees could not find {modes} modes", "Ask for fewer, and check that the model is stable.")
    shapes = [model.gathered(ops.nodeEigenvector, mode + 1) for mode in range(modes)]
    listed: list[list[str | float]] = [["mode", "omega [rad/s]", f"modal_mass [{force}*s^2/{length}]"]]
    reactions: list[list[str | float]] = [["support", "mode", *(f"F{axis} [{force}/{length}]" for axis in axes)]]
    columns, rigid = [], np.array([float(dof == 1) for _, dof in model.dofs])
    try:
        for mode, (value, shape) in enumerate(zip(values, shapes, strict=True), 1):
            shape /= np.abs(shape).max()
            momentum = model.momentum(shape)
            read, moved, whole = model.under(value * momentum)
            if np.abs(moved - shape).max() > _MISFIT:
                cause = f"the inertia forces of mode {mode} do not give its shape back"
                raise InputError(cause, "Check that the model is linear about its present state, and at rest.")
            columns.append(read)
            listed.append([mode, math.sqrt(value), float(shape @ momentum)])
            for name in supports:
                forces = (sum(whole[position[each]] for each in driven[name, axis]) for axis in axes)
                reactions.append([name, mode, *map(float, forces)])
        total = float(rigid @ model.momentum(rigid))
        columns += [model.under(0 * rigid, dofs)[0] for dofs in driven.values() if responses]
    finally:
        model.equilibrium()
        ops.wipeAnalysis()
    files, rows = {"modes": listed, "reactions": reactions}, iter(np.array(columns).T.tolist())
    for name, group in responses.items():
        files[name] = [
            ["name", *map(str, range(1, modes + 1)), *map(".".join, driven)],
            *([each, *next(rows)] for each in group),
        ]
    write_together({Path(folder) / f"{name}.csv": _csv(table) for name, table in files.items()})
    return total
