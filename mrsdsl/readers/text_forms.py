"""Rebuilds a text file's bytes from its text, so that the text can be compared with the hash of the file."""

from __future__ import annotations

import codecs
import hashlib
import re
from collections.abc import Iterator
from itertools import groupby, product

_ENCODINGS = ("UTF-8", "Windows-1252", "UTF-16-LE", "UTF-16-BE", "UTF-32-LE", "UTF-32-BE")
_LINE_ENDS = {"LF": "\n", "CRLF": "\r\n", "CR": "\r", "NEL": "\x85", "LS": "\u2028", "PS": "\u2029"}
_UNSEEN = {**_LINE_ENDS, "BOM": "\ufeff", "EOF": "\x1a"}
_ANY_UNSEEN = re.compile("|".join(sorted(_UNSEEN.values(), key=len, reverse=True)))
_ONE_BYTE_END = " EOF-byte"
_MOST_BYTES_TRIED = 300_000_000


def form_of(content: bytes, text: str) -> str:
    """Describes how a file spells its text, or returns nothing if it does so in a usual way.

    The form gives the encoding, then the marks before the text, its line ends in order, and the marks after it.
    An example is "UTF-8; BOM×1; CRLF×12 LF×3; EOF×1".
    """
    if content in _usual_spellings(text):
        return ""
    for encoding, ending in product(_ENCODINGS, ("", _ONE_BYTE_END)):
        try:
            whole = (content.removesuffix(b"\x1a") if ending else content).decode(encoding)
        except UnicodeDecodeError:
            continue
        body = whole.lstrip("\ufeff")
        ends = re.findall("\r\n|[\n\r\x85\u2028\u2029]", body)[: text.count("\n")]
        tail = body[len(text) + ends.count("\r\n") :]
        parts = (list(whole.removesuffix(body)), ends, _ANY_UNSEEN.findall(tail))
        form = "; ".join([encoding, *map(_counted, parts)]) + ending
        if _spelt(text, form) == content:
            return form
    return ""


def gives_hash(text: str, form: str, sha256: str) -> bool:
    """Tells whether some file with this text has this hash."""
    spellings = [_spelt(text, form)] if form else _unrecorded_spellings(text)
    return any(content is not None and hashlib.sha256(content).hexdigest() == sha256 for content in spellings)


def _counted(characters: list[str]) -> str:
    names = {character: name for name, character in _UNSEEN.items()}
    return " ".join(f"{names[each]}×{len(list(run))}" for each, run in groupby(characters))


def _spelt(text: str, form: str) -> bytes | None:
    """A form can add only characters that are no part of a calculation, so it cannot hide a change to the text."""
    encoding, *parts = (part.strip() for part in form.removesuffix(_ONE_BYTE_END).split(";"))
    runs = [re.findall(r"([A-Z]+)×(\d{1,7})\b", part) for part in parts]
    if encoding not in _ENCODINGS or sum(int(count) for run in runs for _, count in run) > len(text) + 1000:
        return None
    try:
        before, ends, after = ([_UNSEEN[name] for name, count in run for _ in range(int(count))] for run in runs)
        if not set(ends) <= set(_LINE_ENDS.values()):
            return None
        lines = [line + end for line, end in zip(text.split("\n"), [*ends, ""], strict=True)]
        content = "".join([*before, *lines, *after]).encode(encoding)
    except (KeyError, ValueError):
        return None
    return content + b"\x1a" if form.endswith(_ONE_BYTE_END) else content


def _usual_spellings(text: str) -> Iterator[bytes]:
    for encoding, end, mark in product(_ENCODINGS, ("\n", "\r\n", "\r"), ("", "\ufeff")):
        try:
            yield (mark + text.replace("\n", end)).encode(encoding)
        except UnicodeEncodeError:
            continue


def _unrecorded_spellings(text: str) -> Iterator[bytes]:
    """Release 0.1.0 recorded no form, so the likely odd ones are tried too: an end mark, or one change of line end."""
    for content in _usual_spellings(text):
        yield from (content, content + b"\x1a")
    lines = text.encode("utf-8", "replace").split(b"\n")
    for mark, (first, later) in product((b"", codecs.BOM_UTF8), ((b"\r\n", b"\n"), (b"\n", b"\r\n"))):
        for at in range(1, len(lines)) if 8 * len(lines) * len(text) < _MOST_BYTES_TRIED else ():
            yield from (mark + first.join(lines[:at]) + later + end.join(lines[at:]) for end in (later, first))
