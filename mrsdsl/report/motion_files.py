"""Simulated motions as files for another program."""

import io
from collections.abc import Collection
from pathlib import Path

import numpy as np

from mrsdsl.analyses.methods.simulate.ensemble import Ensemble
from mrsdsl.errors import InputError
from mrsdsl.report.safe_write import Written, has_header_of, make_folder, refuse_overwriting, write_whole
from mrsdsl.state import progress

_COLUMNS = ("{} [m/s^2]", "{}.velocity [m/s]", "{}.displacement [m]")


def write_motions(
    ensemble: Ensemble, name: str, folder: Path, count: int | None, read: Collection[Path]
) -> list[Written]:
    """Writes over none of the files `read`. Velocity and displacement are left out where they are not finite."""
    if count and count > ensemble.samples:
        raise InputError(f"{name} has {ensemble.samples} samples, not {count}", "Ask for fewer.")
    make_folder(folder)
    integrals = 2 if all(psd.finite_displacement for field in ensemble.fields for psd in field.psds) else 0
    header = ",".join(
        ["time [s]", *(form.format(label) for form in _COLUMNS[: integrals + 1] for label in ensemble.labels)]
    )
    times = ensemble.window.dt * np.arange(len(ensemble.window.heights))
    numbers = range(1, (count or ensemble.samples) + 1)
    paths = [folder / f"{name}_{number:0{len(str(ensemble.samples))}}.csv" for number in numbers]
    for path in paths:
        refuse_overwriting(path, read)
    written = []
    for number, path in progress.track(zip(numbers, paths, strict=True), len(paths), "Writing motions"):
        series = [each[0] for each in ensemble.motions(range(number, number + 1), integrals)]
        text = io.StringIO()
        np.savetxt(text, np.vstack([times, *series]).T + 0.0, "%.10g", ",", header=header, comments="")
        content = text.getvalue().encode()
        written.append(write_whole(path, content, has_header_of(content)))
    return written
