"""The Audit sheet. It holds no date and no absolute path, so that the same input gives the same report."""

import json
import platform
import sys
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import astuple
from pathlib import PurePath

import lark
import numpy as np

from mrsdsl.formula.terms import Input
from mrsdsl.graph.calculation import Calculation
from mrsdsl.language.source import Source
from mrsdsl.report import listing
from mrsdsl.report.document import FORMAT_VERSION, Block, Grid, Sheet, Text
from mrsdsl.state.journal import Note
from mrsdsl.version import __version__

FORM_MARK = "{}, bytes"  # beside the form of the source with this number
_LONGEST_NOTE = 1000


def file_name(source: Source) -> str:
    return PurePath(source.name).name


def sheet(calculation: Calculation, frozen: Sequence[Input] | None) -> Sheet:
    """`frozen` is None for a report that cannot be edited."""
    journal = calculation.journal
    files = [(file_name(source), source.sha256) for source in calculation.sources]
    files += dict.fromkeys((file.name, file.sha256) for file in journal.files)
    blocks: list[Block] = [
        *_pairs("Files", ("File", "SHA-256"), files, "workbook_files"),
        *_pairs("Versions", ("Program", "Version"), _versions(calculation), "workbook_versions"),
        *_pairs("Values set for this run", ("Name", "Value"), calculation.overrides.items(), "workbook_overrides"),
        *_pairs("Defaults used", ("Where", "Default"), _placed(journal.defaults)),
        *_pairs("Inputs that an analysis did not use", ("Where", "Input"), _placed(journal.unused)),
    ]
    if edits := [
        (edit.describe(slot), json.dumps(astuple(edit), ensure_ascii=False)) for edit, slot in calculation.edits
    ]:
        blocks += _pairs(
            "Inputs taken from a workbook", ("Edit", "Input, entry, and both values in SI"), edits, "workbook_edits"
        )
    numbered = list(enumerate(calculation.sources, 1))
    notes = [(str(number), note) for number, source in numbered for note in source.notes]
    for number, source in numbered:
        notes += [(FORM_MARK.format(number), line) for line in textwrap.wrap(source.form, _LONGEST_NOTE)]
    if notes:
        blocks += _pairs("How the sources were read", ("Source", "Note"), notes, "workbook_notes")
    if frozen is not None:
        blocks += _pairs("What is live and what is solved", ("Kind", "Meaning"), _kinds(frozen))
    for number, source in enumerate(calculation.sources, 1):
        rows = [[Text(mark, "quiet"), Text(piece, "code")] for mark, piece in listing.to_rows(source.text)]
        blocks.append(
            Grid(f"Source: {file_name(source)}", ("Line", "Text"), rows, (1,), name=f"workbook_source_{number}")
        )
    return Sheet("Audit", "Audit", blocks, is_landscape=True)


def place_of(note: Note) -> str:
    return f"{file_name(note.span.source)}:{note.span.line}"


def _placed(notes: Iterable[Note]) -> list[tuple[str, str]]:
    return list(dict.fromkeys((place_of(note), note.message) for note in notes))


def _pairs(title: str, headings: Sequence[str], pairs: Iterable[tuple[str, str]], name: str = "") -> list[Block]:
    rows = [[Text(first), Text(second)] for first, second in pairs]
    return [Grid(title, headings, rows, stretch=(1,), name=name)] if rows else [nothing(title)]


def nothing(title: str) -> Grid:
    return Grid(title, (), [[Text("None.", "quiet")]], stretch=(0,))


def _versions(calculation: Calculation) -> list[tuple[str, str]]:
    found = {"mrsdsl": __version__, "Report format": str(FORMAT_VERSION), "Python": platform.python_version()}
    found |= {"lark": lark.__version__, "numpy": np.__version__}
    if calculation.analyses:
        found |= {package: _version(package) for package in ("scipy", "sympy")}
    return list(found.items())


def _version(package: str) -> str:
    if package in sys.modules:
        return str(sys.modules[package].__version__)
    from importlib.metadata import version  # slow, but quicker than importing the package

    return version(package)


def _kinds(frozen: Sequence[Input]) -> list[tuple[str, str]]:
    count = sum(slot.size for slot in frozen)
    return [
        ("Live", "Formulas that lead back to the Inputs sheet. Each stores the result that the program itself found, "
         "so a recalculation checks the program."),
        ("Solved", "Eigen-solutions, integrals over frequency and steps in time: values, each with its equation."),
        ("Stale", f"Input values on which a solved value depends: {count}. The Workings sheet watches each of them. "
         "Once one is edited, the status and every verdict read STALE until the calculation is run again."),
    ]  # fmt: skip
