"""Support reactions, which are asked for alike of every structure."""

from collections.abc import Callable

import numpy as np

from mrsdsl.engine.structures.modal_form import Influence
from mrsdsl.errors import InputError
from mrsdsl.ground.site import Support
from mrsdsl.signatures.parameters import Of
from mrsdsl.structures.modal_form import SupportDof
from mrsdsl.structures.response import Response, solved_response
from mrsdsl.structures.structure import Structure
from mrsdsl.units import unit
from mrsdsl.values.kinds import Value


def position_of(structure: Structure, support: Support, argument: str, direction: str = "") -> int:
    if SupportDof(support, direction) not in structure.support_dofs:
        cure = f"Its supports are: {', '.join(dof.label for dof in structure.support_dofs)}."
        raise InputError(
            f"{SupportDof(support, direction).label} is not a support of {structure.name}", cure, argument=argument
        )
    return structure.support_dofs.index(SupportDof(support, direction))


def reactions(structure: Structure, given: Value, influence_of: Callable[[int], Influence]) -> Response:
    supports = Of(Support, "", count="one or list").convert(given, "support")
    parts = [influence_of(position_of(structure, support, "support")) for support in supports]
    joined = Influence(
        *(np.vstack([getattr(part, name) for part in parts]) for name in ("modal", "static", "inertial"))
    )
    names = tuple(support.name for support in supports)
    if isinstance(given, Support):
        return solved_response(structure, joined, unit("kN"), f"reaction at {given.name}")
    return solved_response(structure, joined, unit("kN"), "reaction", names)
