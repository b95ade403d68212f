"""Finds a file by its name and loads its bytes."""

import difflib
import hashlib
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from mrsdsl.errors import InputError

MAX_BYTES = 200_000_000
_NEIGHBOURS_COMPARED = 2000

Stamp = tuple[int, int, int] | None
_READS: ContextVar[dict[Path, Stamp] | None] = ContextVar("reads", default=None)


@dataclass(frozen=True)
class LoadedFile:
    """The content of a file. `shown` is its name as the user typed it, for messages."""

    path: Path
    shown: str
    content: bytes = field(repr=False)
    sha256: str


def stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


@contextmanager
def noting_reads() -> Iterator[dict[Path, Stamp]]:
    """Notes every file that is asked for, even a missing one, with the state that it had just before."""
    reads: dict[Path, Stamp] = {}
    token = _READS.set(reads)
    try:
        yield reads
    finally:
        _READS.reset(token)
        if (outer := _READS.get()) is not None:
            outer.update(reads | outer)


def load(path: Path, shown: str) -> LoadedFile:
    """Reads the whole of an ordinary file."""
    if (reads := _READS.get()) is not None:
        reads.setdefault(path, stamp(path))
    try:
        content = _content(path, shown)
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"there is no file {shown}", _cure_for_missing(path)) from None
    except PermissionError:
        raise InputError(
            f"there is no permission to read {shown}",
            "Close any program that holds it open, or change its permissions.",
        ) from None
    except OSError as error:
        raise InputError(f"{shown} cannot be read: {error.strerror}", "Check the name and the folder.") from None
    except ValueError:
        raise InputError(
            f"the file name {shown!r} holds a character that no file name can have", "Type the name again."
        ) from None
    return LoadedFile(path, shown, content, hashlib.sha256(content).hexdigest())


def _content(path: Path, shown: str) -> bytes:
    # Look before opening: opening a pipe waits for a writer.
    status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        raise InputError(f"{shown} is a folder, not a file", "Name a file inside it.")
    if not stat.S_ISREG(status.st_mode):
        raise InputError(f"{shown} is a device or a pipe, not a file", "Save its content to a file, and name that.")
    if status.st_size <= MAX_BYTES:
        with path.open("rb") as stream:
            content = stream.read(MAX_BYTES + 1)
        if len(content) <= MAX_BYTES:
            return content
    raise InputError(
        f"{shown} is larger than the limit of {MAX_BYTES / 1e6:g} MB", "Keep only the part that the calculation needs."
    )


def _cure_for_missing(path: Path) -> str:
    try:
        names = {entry.name.casefold(): entry.name for entry in islice(path.parent.iterdir(), _NEIGHBOURS_COMPARED)}
    except OSError:
        return f"Check the folder: {path.parent} cannot be opened."
    names = {folded: name for folded, name in names.items() if name != path.name}
    near = difflib.get_close_matches(path.name.casefold(), names, n=1, cutoff=0.7)
    if near:
        return f"Did you mean {names[near[0]]}?"
    return f"Check the name. It was looked for in {path.parent.absolute()}."
