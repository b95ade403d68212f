"""A document as one HTML page, which fetches nothing and runs no script."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path

from mrsdsl.formula import printing
from mrsdsl.formula.terms import Input, Slot, Step
from mrsdsl.report.document import Block, Document, Element, Entry, Grid, Heading, Outcome, Plot, Sheet, Text, Verdict
from mrsdsl.report.html.mathml import MathMl
from mrsdsl.report.html.svg import to_svg
from mrsdsl.report.seal import sealed_page

_MOST_COLUMNS = 11  # that fit a printed page
_WIDEST_TYPESET = 110  # characters as plain text: an equation cannot wrap
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def to_bytes(document: Document) -> bytes:
    return sealed_page("\n".join(_Page(document).lines()).encode("utf-8", "replace"))


class _Page:
    def __init__(self, document: Document) -> None:
        self.document, self.sheets = document, [sheet for sheet in document.sheets if sheet.is_printed]
        grids = [
            block for sheet in self.sheets if not sheet.is_cover for block in sheet.blocks if isinstance(block, Grid)
        ]
        self._homes: dict[Element, Grid] = {}
        for grid in grids:
            for element in grid.elements():
                self._homes.setdefault(element, grid)
        self._numbers = {slot: number for number, slot in enumerate(dict.fromkeys(each.slot for each in self._homes))}
        # Only what is linked to gets an anchor: a slot's first entry, and any that is shown twice.
        every = (block for sheet in self.sheets for block in sheet.blocks if isinstance(block, Grid))
        self._linked = {each for grid in every for each in grid.elements() if self._homes.get(each, grid) is not grid}
        self._anchored: set[Element] = set()
        self._math, self._charts = MathMl(self._link), 0

    def _anchor(self, element: Element) -> str:
        return f"v{self._numbers[element.slot]}-{element.at}"

    def _link(self, slot: Slot, html: str, at: int = 0) -> str:
        if Element(slot, at) not in self._homes:
            return html
        return f'<a href="#{self._anchor(Element(slot, at))}" title="{escape(slot.meaning or slot.symbol)}">{html}</a>'

    def lines(self) -> Iterator[str]:
        style = Path(__file__).with_name("style.css").read_text("utf-8")
        yield '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">'
        yield f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
        yield (
            f"<title>{escape(self.document.heading['title'])}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<nav>"
        )
        yield from (f'<a href="#s{number}">{escape(sheet.name)}</a>' for number, sheet in enumerate(self.sheets))
        yield "</nav>\n<main>"
        for number, sheet in enumerate(self.sheets):
            yield from self._sheet(sheet, number)
        yield "</main>\n</body>\n</html>\n"

    def _sheet(self, sheet: Sheet, number: int) -> Iterator[str]:
        level = "h2" if number else "h1"
        yield f'<section id="s{number}">\n<{level}>{escape(sheet.title)}</{level}>'
        for block in sheet.blocks:
            yield from self._block(block)
        yield "</section>"

    def _block(self, block: Block) -> Iterator[str]:
        match block:
            case Heading():
                yield f"<h3>{escape(block.text)}</h3>"
            case Text():
                yield f'<p class="{block.tone}">{escape(block.text)}</p>'
            case Outcome():
                yield f'<p class="banner{" failed" if block.as_run.startswith("FAIL") else ""}">{block.as_run}</p>'
            case Plot() if block.curves:
                self._charts += 1
                yield f"<figure><figcaption>{escape(block.title)}</figcaption>{to_svg(block, self._charts)}</figure>"
            case Grid() if block.rows:
                yield from self._grid(block)

    def _grid(self, grid: Grid, kind: str = "") -> Iterator[str]:
        if grid.title:
            yield f"<h4>{escape(grid.title)}</h4>"
        filled = [at for at in range(grid.width) if any(_shows(entry) for entry in grid.column(at))] or [0]
        first, *others = filled
        for start in range(0, max(len(others), 1), _MOST_COLUMNS):
            yield from self._table(
                grid, [first, *others[start : start + _MOST_COLUMNS]], kind or ("wide" if grid.stretch else "")
            )
        for note in grid.notes:
            yield from self._block(note)
        if grid.key:
            yield from self._grid(grid.key, "key")

    def _table(self, grid: Grid, columns: Sequence[int], kind: str) -> Iterator[str]:
        yield f'<div class="scroll"><table class="{kind}">'
        if grid.headings:
            numeric = [any(isinstance(entry, Element | float) for entry in grid.column(at)) for at in columns]
            cells = (
                f'<th class="{"number" if right else ""}">{escape(grid.headings[at])}</th>'
                for at, right in zip(columns, numeric, strict=True)
            )
            yield f"<thead><tr>{''.join(cells)}</tr></thead>"
        for row in grid.rows:
            if isinstance(row, Heading):
                yield f'<tr><td class="band" colspan="{len(columns)}">{escape(row.text)}</td></tr>'
            else:
                yield f"<tr>{''.join(self._cell(row[at], grid) for at in columns)}</tr>"
        yield "</table></div>"

    def _cell(self, entry: Entry, grid: Grid) -> str:
        match entry:
            case Element(slot, at):
                text, look = escape(self._value(slot, at)), "" if slot.is_text else "number"
                if self._homes.get(entry) is not grid:
                    return f'<td class="{look}">{self._link(slot, text, at)}</td>'
                look += " input" if isinstance(slot, Input) else "" if isinstance(slot, Step) else " solved"
                is_target = (not at or entry in self._linked) and entry not in self._anchored
                self._anchored.add(entry)
                return f'<td class="{look}"' + (f' id="{self._anchor(entry)}"' if is_target else "") + f">{text}</td>"
            case Text():
                return f'<td class="{entry.tone}">{self._text(entry)}</td>'
            case Verdict():
                look = "verdict failed" if entry.as_run in ("FAIL", "UNDEFINED") else "verdict"
                return f'<td class="{look}">{entry.as_run}</td>'
            case float():
                return f'<td class="number">{printing.number(entry)}</td>'
        return "<td></td>"

    def _text(self, entry: Text) -> str:
        step = entry.typeset
        if step is None or len(printing.equation(step)) > _WIDEST_TYPESET:
            return escape(entry.text)
        # A cell's formula stays as it was written too, as its calls are not in the equation.
        written = "" if entry.text.startswith("= ") else f'<div class="quiet">{escape(entry.text)}</div>'
        return self._math.typeset(step) + written

    def _value(self, slot: Slot, at: int) -> str:
        value = slot.value.flat[at].item()
        if slot.is_text:
            return str(value)
        if slot.is_truth and not math.isnan(value):
            return str(bool(value)).lower()
        if isinstance(slot, Input):
            return printing.number(value / slot.unit.factor, 10)
        return printing.number(printing.without_round_off(value, slot) / slot.unit.factor)


def _shows(entry: Entry) -> bool:
    return entry is not None and not (isinstance(entry, Text) and not entry.text and entry.tone != "blank")
