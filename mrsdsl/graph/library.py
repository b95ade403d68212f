"""The code checks that ship with the package, written in the language itself."""

from collections.abc import Iterator
from pathlib import Path

from mrsdsl.language import syntax
from mrsdsl.language.parser import parse
from mrsdsl.language.source import Source

_FOLDER = Path(__file__).resolve().parents[1] / "library"


def paths() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_FOLDER.glob("*.mrs"))}


def functions() -> Iterator[tuple[str, syntax.Function]]:
    """Yields each function of the libraries, with the name of its library."""
    for name, path in paths().items():
        statements, _ = parse(Source(name, path.read_text("utf-8"), _FOLDER))
        yield from ((name, statement) for statement in statements if isinstance(statement, syntax.Function))


def holding(function: str) -> str | None:
    return next((name for name, each in functions() if each.name.name == function), None)
