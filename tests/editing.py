"""Edits workbooks in tests, as a reviewer or a forger might."""

import zipfile

import openpyxl


def cell_named(book, name):
    [(sheet, address)] = book.defined_names[name].destinations
    return book[sheet][address.replace("$", "").partition(":")[0]]


def cell_holding(book, sheet, test):
    return next(cell for row in book[sheet].iter_rows() for cell in row if test(cell.value))


def edited(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)
    return path


def setting(name, value):
    return lambda book: setattr(cell_named(book, name), "value", value)


def rewritten(path, part, old, new):
    """As no spreadsheet program would: the stored results stay."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for name, content in parts.items() if part in name)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(old, new) if part in name else content)
