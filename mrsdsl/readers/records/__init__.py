"""Reads accelerograms, in the agencies' formats or as plain columns."""

from mrsdsl.errors import InputError
from mrsdsl.readers.files import LoadedFile
from mrsdsl.readers.records import agencies, columns
from mrsdsl.readers.records.raw import RawRecord, Selection
from mrsdsl.readers.text import decode
from mrsdsl.readers.workbook import is_workbook

__all__ = ["RawRecord", "Selection", "read_record"]


def read_record(file: LoadedFile, selection: Selection) -> RawRecord:
    """Reads a record, telling its format from the content and not from the file's name."""
    record = None if is_workbook(file) else agencies.read(decode(file).text, file.shown, selection)
    if record is None:
        if selection.channel is not None:
            cause = f"{file.shown} has columns, not channels"
            raise InputError(cause, f"Write column = {selection.channel} instead.", argument="channel")
        return columns.read(file, selection)
    for name in ("column", "displacement_column", "sheet", "cells"):
        if getattr(selection, name) is not None:
            cause = f"{file.shown} is a {record.format} file, to which '{name}' does not apply"
            raise InputError(cause, "Leave it out.", argument=name)
    return record
