"""What a report shows of its inputs, results and verdicts: from a workbook's cells, or from a calculation."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from mrsdsl.errors import InputError
from mrsdsl.graph.calculation import Calculation
from mrsdsl.report.compose import cells, checks, inputs
from mrsdsl.report.compose.blocks import Composer
from mrsdsl.report.document import Element, Entry, Grid, Heading, Text, Verdict
from mrsdsl.report.xlsx.formulas import stored_value
from mrsdsl.review.workbook.returned import Place, Returned
from mrsdsl.units import PLAIN, Unit, unit

Row = dict[str, Any]  # by heading
Table = tuple[str, list[Row]]  # with its title


class Figure(NamedTuple):
    value: Any  # in `unit`
    unit: Unit = PLAIN


@dataclass
class Snapshot:
    inputs: dict[str, Figure] = field(default_factory=dict)
    formulas: dict[str, Figure] = field(default_factory=dict)
    results: dict[str, Figure] = field(default_factory=dict)
    verdicts: dict[str, Figure] = field(default_factory=dict)


_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")


def _unit(printed: Any) -> Unit:
    return unit(re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda power: "^" + power[0].translate(_LOWERED), str(printed or "")))


def _add(into: dict[str, Figure], name: str, figure: Figure) -> None:
    key, copy = name, 1
    while key in into:
        copy += 1
        key = f"{name} #{copy}"
    into[key] = figure


def _snapshot(
    tables: Mapping[str, Table], files: Sequence[tuple[str, str]], long_list: Callable[[str, int], list[Any]]
) -> Snapshot:
    found = Snapshot()
    for row in tables.get("workbook_inputs", ("", []))[1]:
        if row.get("If edited"):
            _add(found.inputs, row["Name"], Figure(row.get("Value"), _unit(row.get("Unit"))))
    for title, rows in (table for name, table in tables.items() if name.startswith("workbook_table_")):
        for number, row in enumerate(rows, 1):
            for heading, value in list(row.items())[1:]:
                column, _, label = heading.removesuffix("]").partition(" [")
                _add(found.inputs, f"{title.removeprefix('Table ')}.{column}[{number}]", Figure(value, _unit(label)))
    for name, digest in files:
        _add(found.inputs, f"the file {name}", Figure(f"SHA-256 {digest[:16]}"))
    _add_cells(found, tables["workbook_cells"][1], long_list)
    for row in tables.get("workbook_checks", ("", []))[1]:
        _add(found.verdicts, row["Check"], Figure(row["Verdict"]))
        if row.get("Utilisation") is not None:
            _add(found.results, f"utilisation of {row['Check']}", Figure(row["Utilisation"]))
    return found


def _add_cells(found: Snapshot, rows: list[Row], long_list: Callable[[str, int], list[Any]]) -> None:
    is_input = False
    for row in rows:
        name, formula, value = row["Symbol"], row["Formula"], row["Value"]
        is_input = formula == "input" if formula else is_input
        is_check = name == "Check" and value in ("PASS", "FAIL", "UNDEFINED", "N/A", "STALE")
        if formula and not is_input:
            _add(
                found.formulas, f"check {row['Description']}" if is_check else name.removesuffix("[1]"), Figure(formula)
            )
        if is_input or is_check:
            continue
        if count := re.match(r"(\d+) values, on the", str(row["With numbers, as run"])):
            listed = enumerate(long_list(name, int(count[1])), 1)
            found.results |= {f"{name}[{at}]": Figure(each, _unit(row["Unit"])) for at, each in listed}
        elif value is not None:
            found.results[name] = Figure(value, _unit(row["Unit"]))


def _shown(entry: Entry) -> Any:
    if isinstance(entry, Element):
        return stored_value(*entry)
    return entry.text or None if isinstance(entry, Text) else entry.as_run if isinstance(entry, Verdict) else entry


def of_calculation(calculation: Calculation) -> Snapshot:
    composer = Composer()
    sheets = (
        inputs.sheet(calculation, [], composer),
        cells.sheet(calculation, composer),
        checks.sheet(calculation, composer),
    )
    tables = {
        grid.name: (
            grid.title,
            [
                dict(zip(grid.headings, map(_shown, row), strict=True))
                for row in grid.rows
                if not isinstance(row, Heading)
            ],
        )
        for sheet in sheets
        for grid in sheet.blocks
        if isinstance(grid, Grid) and grid.name
    }

    def long_list(name: str, count: int) -> list[Any]:
        slot = cells.slot_of(calculation.cells[name])
        assert slot is not None
        return [stored_value(slot, at) for at in range(count)]

    files = list(dict.fromkeys((file.name, file.sha256) for file in calculation.journal.files))
    return _snapshot({"workbook_cells": ("", []), **tables}, files, long_list)


def of_workbook(book: Returned) -> Snapshot:
    """As its cells stand. Nothing is run, so the data files are not needed."""

    def value(place: Place) -> Any:
        if place not in book.values and place in book.formulas:
            raise InputError(
                f"{book.path} holds formulas with no stored results", "Open it in Excel or LibreOffice, and save it."
            )
        return book.values.get(place)

    def table(name: str) -> Table:
        rows = book.rows(name)
        sheet, top, _ = rows[0][0]
        headings = {
            at: str(text)
            for at, (_, _, column) in enumerate(rows[0])
            if (text := book.values.get((sheet, top - 1, column)))
        }
        return str(book.values.get((sheet, top - 2, 0))), [
            {text: value(row[at]) for at, text in headings.items()} for row in rows
        ]

    def long_list(name: str, count: int) -> list[Any]:
        found = (book.rows(name + "_" * extra) for extra in range(4))
        return [value(row[0]) for row in next(rows for rows in found if len(rows) == count)]

    try:
        tables = {
            name: table(name) for name in book.names if re.fullmatch(r"workbook_(inputs|cells|checks|table_\d+)", name)
        }
        return _snapshot({"workbook_cells": ("", []), **tables}, book.files[len(book.sources) :], long_list)
    except (LookupError, StopIteration, AttributeError, TypeError):
        raise book.damaged("one of its tables") from None
