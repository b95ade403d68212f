"""`mrsdsl motions`."""

from pathlib import Path
from typing import Annotated

import typer

from mrsdsl.cli.console import mention, say
from mrsdsl.cli.options import File, Settings, calculated
from mrsdsl.errors import InputError, suggestion


def motions(
    file: File,
    name: Annotated[str, typer.Argument(help="A simulate analysis of the file.", metavar="NAME")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to write to.")],
    samples: Annotated[int | None, typer.Option(min=1, help="Only the first so many.")] = None,
    settings: Settings = None,
) -> None:
    """Write the support motions of a simulation as CSV files in SI, one for each sample."""
    from mrsdsl.analyses.methods.simulate.calculation import Simulation
    from mrsdsl.readers.files import noting_reads
    from mrsdsl.report.motion_files import write_motions

    with noting_reads() as reads:
        cells = calculated(file, settings).cells
    found = {key: cell.value for key, cell in cells.items() if isinstance(cell.value, Simulation)}
    if name not in found:
        known = f"Its simulations are: {', '.join(found)}." if found else "Add: analysis runs = simulate(...)."
        raise InputError(f"{file} has no simulate analysis '{name}'", suggestion(name, found, known))
    written = write_motions(found[name].ensemble, name, output, samples, reads)
    mention(found[name].misfits())
    mention(note for each in written for note in each.notes)
    say(f"Wrote {written[0].path} to {written[-1].path.name}" if len(written) > 1 else f"Wrote {written[0].path}")
