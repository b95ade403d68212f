"""A response as plain arrays, for the methods that work in frequency or in time."""

from __future__ import annotations

import numpy as np

from mrsdsl.analyses.excitation import Excitation
from mrsdsl.engine.arrays import Floats
from mrsdsl.engine.methods.transfer import ModalTransfer
from mrsdsl.structures.response import Response


def coefficients(response: Response, columns: list[int], method: str) -> tuple[Floats, Floats]:
    """Returns L and a, each with a row for each place of the response."""
    modal, static = np.atleast_2d(response.modal.value), response.static_part(columns, method)
    shape = (len(modal), len(columns))
    return modal, np.zeros(shape) if static is None else np.broadcast_to(static.value, shape)


def modal_transfers(response: Response, excitations: list[Excitation]) -> list[ModalTransfer]:
    """Returns a transfer function for each place. Its inputs are the supports of each excitation in turn."""
    structure, columns = response.structure, [at for each in excitations for at in each.columns]
    modal, static = coefficients(response, columns, excitations[0].method)
    omega, damping, gamma = structure.omega.value, structure.damping.value, structure.participation[:, columns].value
    return [ModalTransfer(omega, damping, row[:, None] * gamma, own) for row, own in zip(modal, static, strict=True)]
