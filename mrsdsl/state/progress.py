"""Long work reports how far it is. Whoever runs the calculation decides whether that is shown."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

_Item = TypeVar("_Item")
Display = Callable[[Iterable[Any], int, str], Iterable[Any]]

_DISPLAY: ContextVar[Display | None] = ContextVar("progress", default=None)


@contextmanager
def shown_by(display: Display | None) -> Iterator[None]:
    token = _DISPLAY.set(display)
    try:
        yield
    finally:
        _DISPLAY.reset(token)


def track(items: Iterable[_Item], count: int, label: str) -> Iterable[_Item]:
    display = _DISPLAY.get()
    return display(items, count, label) if display else items
