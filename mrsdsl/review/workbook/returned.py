"""A report workbook as it comes back, perhaps edited and saved by another program. Nothing in it is trusted."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from mrsdsl.errors import InputError
from mrsdsl.graph.stored import Stored, StoredSource
from mrsdsl.language.source import Source
from mrsdsl.readers.files import LoadedFile, load
from mrsdsl.readers.grid import MAX_CELLS, too_large
from mrsdsl.readers.workbook import is_workbook, opened
from mrsdsl.report import listing
from mrsdsl.report.document import FORMAT_PROPERTY, FORMAT_VERSION
from mrsdsl.state.edits import Edit

Place = tuple[str, int, int]  # sheet, row and column, from 0
_TARGET = re.compile(r"=?\$?'?(.+?)'?[!.]\$?([A-Z]{1,3})\$?(\d{1,7})(?::\$?([A-Z]{1,3})\$?(\d{1,7}))?")


class Returned:
    def __init__(self, path: Path) -> None:
        self.path, self.file = path, load(path, str(path))
        if not is_workbook(self.file):
            raise InputError(
                f"{path} is damaged, or is not an .xlsx workbook", "Name the workbook that mrsdsl run wrote."
            )
        with opened(self.file) as book:
            self.sheets: list[str] = book.sheetnames
            self.names = {name: _area(each.attr_text) for name, each in book.defined_names.items()}
            stated = [each.value for each in book.custom_doc_props if each.name == FORMAT_PROPERTY]
            self.values = _cells(book, self.file) if "workbook_versions" in self.names else {}
        self.versions = dict(self._pairs("workbook_versions"))
        if not stated and "Report format" not in self.versions:
            raise InputError(f"{path} is not a report of mrsdsl", "Name the workbook that mrsdsl run wrote.")
        for version in {*map(str, stated), self.versions.get("Report format", "1")}:
            if version.isdecimal() and float(version) > FORMAT_VERSION:
                cause = f"{path} is in report format {version}, and this mrsdsl reads up to {FORMAT_VERSION}"
                raise InputError(cause, "Install a newer mrsdsl.")
        if self.versions.get("Report format") != str(FORMAT_VERSION):
            raise self.damaged("its table of versions")

    def damaged(self, part: str) -> InputError:
        return InputError(f"{self.path} is damaged: {part} cannot be read", "Ask for the workbook as it was issued.")

    @cached_property
    def formulas(self) -> dict[Place, str]:
        with opened(self.file, formulas=True) as book:
            return {
                (sheet.title, cell.row - 1, cell.column - 1): str(getattr(cell.value, "text", cell.value))
                for sheet in book.worksheets
                for row in _rows(sheet, self.file)
                for cell in row
                if cell.data_type == "f"
            }

    def rows(self, name: str) -> list[list[Place]]:
        """The cells of a named range; none if there is no such name."""
        if (area := self.names.get(name)) is None:
            return []
        sheet, top, left, bottom, right = area
        if (bottom - top + 1) * (right - left + 1) > MAX_CELLS:
            raise self.damaged(f"the range {name}")
        return [[(sheet, row, column) for column in range(left, right + 1)] for row in range(top, bottom + 1)]

    def _pairs(self, name: str) -> list[tuple[str, str]]:
        return [(_text(self.values.get(row[0])), _text(self.values.get(row[-1]))) for row in self.rows(name)]

    @cached_property
    def files(self) -> list[tuple[str, str]]:
        """Names and hashes: the sources, then the data files."""
        return self._pairs("workbook_files")

    @cached_property
    def sources(self) -> list[StoredSource]:
        found, notes = list[StoredSource](), self._pairs("workbook_notes")
        try:
            while rows := self._pairs(f"workbook_source_{len(found) + 1}"):
                name, digest = self.files[len(found)]
                own = tuple(note for number, note in notes if number == str(len(found) + 1))
                found.append(StoredSource(name, listing.from_rows(rows), digest, own))
        except (IndexError, ValueError, OverflowError):
            raise self.damaged("its stored source") from None
        if not found:
            raise self.damaged("its stored source")
        return found

    @property
    def overrides(self) -> dict[str, str]:
        return dict(self._pairs("workbook_overrides"))

    @property
    def edits(self) -> list[Edit]:
        try:
            found = [Edit(*json.loads(text)) for _, text in self._pairs("workbook_edits")]
        except (ValueError, TypeError, RecursionError):
            raise self.damaged("its table of edits") from None
        if not all(
            isinstance(e.key, str) and type(e.at) is int and isinstance(e.now, float | bool | str) for e in found
        ):
            raise self.damaged("its table of edits")
        return found

    def source(self, folders: Sequence[Path]) -> Source:
        """The stored calculation. It reads only inside the report's folder or these, and only the stated hashes."""
        allowed, data = [folder.resolve() for folder in (self.path.parent, *folders)], self.files[len(self.sources) :]

        def find(path: Path, name: str) -> LoadedFile:
            places = dict.fromkeys((folder / each).resolve() for folder in allowed for each in (path, path.name))
            inside = [place for place in places if any(map(place.is_relative_to, allowed)) and place.is_file()]
            for place in inside:
                if (name, (file := load(place, name)).sha256) in data:
                    return file
            cause = (
                "is not the file that the report was run with: its hash differs"
                if inside
                else "is not beside the report"
            )
            raise InputError(
                f"the data file {name} {cause}", "Put the original beside the report, or name its folder with --data."
            )

        def guarded(path: Path, name: str) -> LoadedFile:
            try:
                return find(path, name)
            except (OSError, ValueError, RuntimeError):
                raise InputError(f"the data file {name!r} cannot be looked for", "Check its name.") from None

        return Stored(self.sources, guarded).first


def _text(value: Any) -> str:
    return "" if value is None else str(value)


def _area(target: str) -> tuple[str, int, int, int, int] | None:
    from openpyxl.utils import column_index_from_string as number

    if not (found := _TARGET.fullmatch(target)):
        return None
    sheet, left, top, right, bottom = found.groups()
    return sheet, int(top) - 1, number(left) - 1, int(bottom or top) - 1, number(right or left) - 1


def _rows(sheet: Any, file: LoadedFile) -> Any:
    sheet.reset_dimensions()
    count = 0
    for row in sheet.iter_rows():
        if (count := count + 1 + len(row)) > MAX_CELLS:
            raise too_large(file.shown, f"{MAX_CELLS:,} cells")
        yield row


def _cells(book: Any, file: LoadedFile) -> dict[Place, Any]:
    return {
        (sheet.title, cell.row - 1, cell.column - 1): cell.value
        for sheet in book.worksheets
        for row in _rows(sheet, file)
        for cell in row
        if cell.value is not None
    }
