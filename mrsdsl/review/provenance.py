"""Checks what a workbook says of its own origin: the versions, the hashes of its sources, and its libraries."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from mrsdsl import releases
from mrsdsl.errors import InputError
from mrsdsl.graph.stored import StoredSource
from mrsdsl.language.source import Source
from mrsdsl.readers.files import load
from mrsdsl.readers.text import decode
from mrsdsl.readers.text_forms import gives_hash
from mrsdsl.review.findings import Difference
from mrsdsl.review.workbook.returned import Returned, text_of
from mrsdsl.review.workbook.sheets import address

_VERSION = re.compile(r"\d+(\.\d+)*((a|b|rc)\d+)?(\.post\d+)?(\.dev\d+)?(\+(g(it)?[\d.a-f]+|mkl)?)?", re.ASCII)
_PROGRAM = re.compile(r"Report format|Python|[a-z][a-z\d-]*")
_HASH = re.compile(r"\b[0-9a-fA-F]{64}\b")
_RUN_WITH = re.compile(r", run with mrsdsl (.*)$", re.DOTALL)
_FIRST_RELEASE = "0.1.0"


def versions(book: Returned) -> Iterator[Difference]:
    for row in book.rows("workbook_versions"):
        program, version = (text_of(book.values.get(place)) for place in (row[0], row[-1]))
        is_release = version in releases.known() or releases.is_later(version)
        if not (_PROGRAM.fullmatch(program) and (is_release if program == "mrsdsl" else _VERSION.fullmatch(version))):
            sentence = f"The version of {program} ({address(row[-1])}) reads {version!r}, which is not one of its own"
            yield Difference("version", sentence, row[-1])
    for place, text in book.values.items():
        stated = _RUN_WITH.search(text) if place[0] == book.cover and isinstance(text, str) else None
        if stated and stated[1] != book.release:
            sentence = f"{address(place)} names mrsdsl {stated[1]!r}, but the table of versions names {book.release!r}"
            yield Difference("version", sentence, place)


def hashes(book: Returned, folders: Sequence[Path]) -> Iterator[Difference]:
    for source, row in zip(book.sources, book.rows("workbook_files"), strict=False):
        if not (gives_hash(source.text, source.form, source.sha256) or _has_original(book, source, folders)):
            sentence = f"The stored text of {source.name} does not have the hash stated for it ({address(row[-1])})"
            sentence += ", so one of the two has been changed"
            if book.release == _FIRST_RELEASE:
                sentence += "; or else that file has mixed line ends, and verifies once it is put beside the report"
            yield Difference("source", sentence, row[-1])


def _has_original(book: Returned, source: StoredSource, folders: Sequence[Path]) -> bool:
    try:
        files = (load(path, source.name) for path in book.candidates(Path(source.name), folders))
        return any(file.sha256 == source.sha256 and decode(file).text == source.text for file in files)
    except InputError:
        return False


def stray_hashes(book: Returned) -> Iterator[Difference]:
    """A reader compares the hash that is in sight, which need not be the one that the defined name leads to."""
    stated = " ".join([*(digest for _, digest in book.files), *(source.text for source in book.sources)])
    for place, text in book.values.items():
        if isinstance(text, str) and _HASH.fullmatch(text.strip()) and text not in stated:
            yield Difference("source", f"{address(place)} shows a hash that is not of any file listed", place)


def libraries(book: Returned, sources: Sequence[Source]) -> Iterator[Difference]:
    is_known = book.release in releases.known()
    shipped = [releases.libraries_of(each) for each in ([book.release] if is_known else releases.known())]
    for source in (source for source in sources if source.is_library):
        digest = hashlib.sha256(source.text.encode("utf-8", "replace")).hexdigest()
        if all(each.get(Path(source.name).stem) != digest for each in shipped):
            by = f"release {book.release}" if is_known else "any release known here"
            yield Difference("library", f"The stored library {source.name} is not the one that {by} shipped")
