"""The shipped examples run, pass their checks, and give workbooks that another program recomputes alike."""

import openpyxl
import pytest
from libreoffice import needs_libreoffice, recalculate

from mrsdsl.graph.evaluation import calculate
from mrsdsl.graph.program import load_source
from mrsdsl.report.writing import write_report
from mrsdsl.resources import shipped

CASES = sorted(shipped("cases").glob("*.mrs"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_case_passes_its_checks_and_leaves_no_warning_unanswered(case):
    calculation = calculate(load_source(case))
    assert calculation.analyses
    assert calculation.passed
    assert [note.message for note in calculation.unanswered] == []


@needs_libreoffice
def test_libreoffice_recomputes_every_formula_of_every_case(tmp_path):
    books = [tmp_path / f"{case.stem}.xlsx" for case in CASES]
    for case, book in zip(CASES, books, strict=True):
        write_report(calculate(load_source(case)), book)
    for book, fresh in zip(books, recalculate(books, tmp_path / "fresh"), strict=True):
        stored, recomputed = (openpyxl.load_workbook(path, data_only=True) for path in (book, fresh))
        for sheet in stored:
            numbers = [cell.value for row in sheet.iter_rows() for cell in row if isinstance(cell.value, float)]
            # The root of terms that cancel keeps half the digits.
            noise = 1e-12 * max(map(abs, numbers), default=0)
            for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value not in (None, "")):
                again = recomputed[sheet.title][cell.coordinate].value
                is_number = isinstance(cell.value, int | float) and not isinstance(cell.value, bool)
                expected = pytest.approx(cell.value, rel=1e-6, abs=noise) if is_number else cell.value
                assert again == expected, f"{book.name} {sheet.title}!{cell.coordinate}"
