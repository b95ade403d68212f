"""From an .xlsx file to a grid of text cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from mrsdsl.errors import InputError, suggestion
from mrsdsl.readers.files import LoadedFile
from mrsdsl.readers.grid import MAX_CELLS, MAX_COLUMNS, MAX_LINES, Grid, Row, plain_text, too_large
from mrsdsl.readers.numbers import is_failed_number, marks_that_fit

MAX_UNPACKED_BYTES = 400_000_000
_RANGE = re.compile(r"\$?[A-Z]{1,3}\$?[1-9]\d{0,6}:\$?[A-Z]{1,3}\$?[1-9]\d{0,6}|\$?[A-Z]{1,3}:\$?[A-Z]{1,3}")

Cell = tuple[str, bool]  # its text, and whether it is a true number, which has a decimal point


def is_workbook(file: LoadedFile) -> bool:
    return file.content.startswith(b"PK\x03\x04")


@contextmanager
def unzipped(file: LoadedFile) -> Iterator[zipfile.ZipFile]:
    """Opens the workbook's archive. Whatever fails inside the block is put down to a damaged file."""
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                cause = f"{file.shown} unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB"
                raise InputError(cause, "Keep only the part that the calculation needs.")
            yield archive
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in the zip, the XML or openpyxl
        raise InputError(f"{file.shown} is damaged, or is not an .xlsx workbook", "Save it again as .xlsx.") from error


@contextmanager
def opened(file: LoadedFile, *, formulas: bool = False) -> Iterator[Any]:
    """Opens the workbook to be read as it is needed, with each formula or else its stored result."""
    import openpyxl  # slow to import

    with unzipped(file), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and extensions that openpyxl leaves out
        yield openpyxl.load_workbook(io.BytesIO(file.content), read_only=True, data_only=not formulas)


def sheet_grid(file: LoadedFile, sheet: str | None, cells: str | None, decimal: str | None) -> Grid:
    with opened(file) as values, opened(file, formulas=True) as formulas:
        name = _sheet_name(formulas, sheet, file.shown)
        shown, area = f"{file.shown}, sheet '{name}'", _area(cells)
        rows = list(_rows(values[name], formulas[name], area, shown))
    if decimal is None:
        marks = {marks_that_fit(text) for _, row in rows for text, is_number in row if not is_number}
        decimal = "," if "," in marks and "." not in marks else "."
    texts = (
        (line, [text.replace(".", decimal) if is_number else text for text, is_number in row]) for line, row in rows
    )
    width = max((len(row) for _, row in rows), default=0)
    return Grid(shown, [_row(line, row + [""] * (width - len(row))) for line, row in texts])


def _row(line: int, cells: list[str]) -> Row:
    at, first = next((at, cell) for at, cell in enumerate(cells) if cell)
    if not first.startswith("#") or is_failed_number(first) or first == "#":
        return Row(line, cells)
    return Row(line, [*cells[:at], first.lstrip("# ") or first, *cells[at + 1 :]], is_comment=True)


def _sheet_name(book: Any, wanted: str | None, shown: str) -> str:
    names = [sheet.title for sheet in book.worksheets]
    if wanted is not None:
        for name in names:
            if name.strip().lower() == wanted.strip().lower():
                return name
        cure = suggestion(wanted, names, f"Its sheets are: {', '.join(names)}.")
        raise InputError(f"{shown} has no sheet '{wanted}'", cure, argument="sheet")
    filled = [name for name in names if len(names) == 1 or not _is_empty(book[name])] or names[:1]
    if len(filled) > 1:
        raise InputError(f"{shown} has several sheets: {', '.join(filled)}", f'Pick one, as in sheet = "{filled[0]}".')
    return filled[0]


def _is_empty(sheet: Any) -> bool:
    sheet.reset_dimensions()
    return all(value is None for row in sheet.iter_rows(max_row=MAX_LINES, values_only=True) for value in row)


def _area(cells: str | None) -> dict[str, int | None]:
    from openpyxl.utils import range_boundaries

    if cells is None:
        return {}
    if _RANGE.fullmatch(text := cells.upper().replace(" ", "")):
        left, top, right, bottom = range_boundaries(text)
        if (left or 1) <= (right or 1) <= MAX_COLUMNS and (top or 1) <= (bottom or 1):
            return {"min_col": left, "min_row": top, "max_col": right, "max_row": bottom}
    cure = 'Give its top left and bottom right corners, as in cells = "B3:D40".'
    raise InputError(f'"{cells}" is not a range of cells', cure, argument="cells")


def _rows(values: Any, formulas: Any, area: dict[str, int | None], shown: str) -> Iterator[tuple[int, list[Cell]]]:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs state them wrongly
    count, results = 0, set()
    pairs = zip(values.iter_rows(**area), formulas.iter_rows(**area), strict=True)
    for line, (stored, written) in enumerate(pairs, area.get("min_row") or 1):
        count += len(stored)
        if count > MAX_CELLS or line > 1_048_576:
            raise too_large(shown, f"{MAX_CELLS:,} entries")
        for cell, source in zip(stored, written, strict=True):
            if source.data_type == "f":
                results.add(cell.value)
                if cell.value is None and cell.data_type != "str":
                    raise _not_calculated(f"{shown}, cell {source.coordinate}: the formula has no stored value")
        row = [_text(cell) for cell in stored]
        while row and not row[-1][0]:
            row.pop()
        if row:
            yield line, row
    # Some libraries store a 0 for every formula, and leave it to Excel to calculate on opening.
    if results == {0} and values.parent.calculation and values.parent.calculation.fullCalcOnLoad:
        raise _not_calculated(f"{shown}: every formula's stored value is 0, as in a workbook that was never calculated")


def _not_calculated(cause: str) -> InputError:
    return InputError(cause, "Open the workbook in Excel or LibreOffice and save it, or paste the values.")


def _text(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
            return f"{100 * value:.15g}%", True
        # Three decimals would look like a group of thousands.
        text = repr(value)
        return f"{text}0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text, True
    return "" if value is None else " ".join(plain_text(str(value)).split()), False
