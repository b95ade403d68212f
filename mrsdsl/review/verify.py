"""Holds a returned workbook, cell by cell, against the one that its stored source gives."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from mrsdsl.formula.terms import Input, Step
from mrsdsl.graph import library
from mrsdsl.graph.calculation import Calculation
from mrsdsl.graph.evaluation import calculate
from mrsdsl.report.compose import compose
from mrsdsl.report.compose.blocks import entry_name
from mrsdsl.report.document import AsRun, Element, Factor, Outcome, Text, Verdict, Watch
from mrsdsl.report.xlsx.addresses import Area
from mrsdsl.report.xlsx.contents import Content, Contents
from mrsdsl.review.likeness import agrees, canonical, reads_alike
from mrsdsl.review.workbook.returned import Place, Returned
from mrsdsl.version import __version__

# Of the largest entry: another machine's solver, or a recalculation, differs by so much.
_SOLVED, _RECALCULATED = 1e-7, 1e-6
_TOLERATED = 1e-6  # where a special case is zero, the engine gives the root of round-off


@dataclass(frozen=True)
class Difference:
    kind: str  # "input", "formula", "solved value", "text", "name", "sheet", "library" or "result"
    name: str
    where: str
    found: Any
    expected: Any
    element: Element | None = None
    place: Place | None = None


@dataclass
class Findings:
    calculation: Calculation
    compared: int = 0
    differences: list[Difference] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def verify(book: Returned, folders: Sequence[Path]) -> Findings:
    findings = Findings(calculate(book.source(folders), book.overrides, book.edits))
    contents = Contents(compose(findings.calculation))
    expected = {(area.sheet, area.top, area.left): (box.content, content) for area, box, content in contents.every()}
    present = set(book.sheets)
    for layout in contents.layouts:
        if layout.name not in present:
            findings.differences.append(Difference("sheet", layout.name, layout.name, "missing", "present"))
    versions = {place for row in book.rows("workbook_versions")[:20] for place in row[1:]}
    if book.names.get("workbook_versions") != tuple(contents.addresses.names["workbook_versions"]):
        versions = set()
    added = [place for place in (*book.values, *book.formulas) if place not in expected]
    for place, (shown, content) in expected.items():
        if place[0] not in present or place in versions:
            continue
        if shown is None or (isinstance(shown, Text) and not shown.text):
            is_to_sign = shown is not None and shown.tone == "blank"
            added += [place] * ((place in book.values or place in book.formulas) and not is_to_sign)
            continue
        findings.compared += 1
        size = shown.slot.largest_size / shown.slot.unit.factor if isinstance(shown, Element) else 0.0
        if place[0] == "Verification":
            size = max(size, _TOLERATED / _SOLVED)
        if found := _compare(book, place, shown, content, size):
            findings.differences.append(found)
    findings.differences += [*_names(book, contents), *_libraries(book, findings)]
    if added:
        cells = [_address(place) for place in dict.fromkeys(added)]
        findings.notes.append(f"{len(cells)} cell(s) were added, and are not checked: {', '.join(cells[:5])}")
    return findings


def _address(place: Place) -> str:
    return f"{place[0]}!{Area.cell(*place).corner}"


def _name_of(shown: Any) -> str:
    match shown:
        case Element(slot, at) if slot.ndim > 1:
            return f"{slot.symbol}[{', '.join(str(i + 1) for i in np.unravel_index(at, slot.shape))}]"
        case Element(slot, at):
            return entry_name(slot, at) or "a step"
        case AsRun(element) | Watch(element):
            return f"{_name_of(element)}, as run"
        case Verdict():
            return f"the verdict of {shown.holds.symbol.removesuffix(': holds')}"
        case Factor():
            return f"the unit {shown.unit.label}"
        case Outcome():
            return "the overall verdict"
    return "a label" if isinstance(shown, Text) else "a number" if isinstance(shown, float) else "the status"


def _compare(book: Returned, place: Place, shown: Any, content: Content, size: float) -> Difference | None:
    formula, value = book.formulas.get(place), book.values.get(place)
    element = shown if isinstance(shown, Element) else None
    is_input = element is not None and isinstance(element.slot, Input) and not content.formula

    def differs(kind: str, found: Any, expected: Any) -> Difference:
        return Difference(kind, _name_of(shown), _address(place), found, expected, element, place)

    if content.formula:
        if formula is None or (formula != content.formula and canonical(formula) != canonical(content.formula)):
            return differs("formula", value if formula is None else formula, content.formula)
        # A step that is round-off throughout has no size to be judged by.
        slack = _RECALCULATED * (
            size if size > _RECALCULATED or not (element and isinstance(element.slot, Step)) else 1
        )
        return None if value is None or agrees(value, content.value, slack) else differs("result", value, content.value)
    kind = "input" if is_input else "text" if isinstance(shown, Text) else "solved value"
    if formula is not None and not (
        isinstance(content.value, bool) and canonical(formula) == ["=", str(content.value).upper()]
    ):
        return differs(kind, formula, content.value)
    if isinstance(shown, Text) and shown.tone != "code":
        return (
            None
            if reads_alike(value, content.value, book.versions.get("mrsdsl", ""))
            else differs(kind, value, content.value)
        )
    slack = 0.0 if is_input else _SOLVED * size
    return None if agrees(value, content.value, slack) or formula else differs(kind, value, content.value)


def _names(book: Returned, contents: Contents) -> Iterator[Difference]:
    """A name that points elsewhere changes every formula that uses it."""
    for name, area in contents.addresses.names.items():
        if (found := book.names.get(name)) != tuple(area):
            yield Difference(
                "name", name, "defined names", Area(*found).absolute if found else "missing", area.absolute
            )


def _libraries(book: Returned, findings: Findings) -> Iterator[Difference]:
    for source in findings.calculation.sources:
        if source.is_library and source.text != library.paths()[Path(source.name).stem].read_text("utf-8"):
            if book.versions.get("mrsdsl") == __version__:
                yield Difference("library", source.name, "Audit", "altered", "as shipped")
            findings.notes.append(f"the stored library {source.name} is not the one that this mrsdsl ships")
