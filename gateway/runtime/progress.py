"""How far a long operation has come, for a terminal or the console to show."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
Listener = Callable[[str], object]  # is given an empty text when a step ends
SECONDS = 0.25  # between reports
_listeners: ContextVar[tuple[Listener, ...]] = ContextVar("progress", default=())


@contextmanager
def reported_to(listener: Listener) -> Iterator[None]:
    token = _listeners.set((*_listeners.get(), listener))
    try:
        yield
    finally:
        _listeners.reset(token)


def counted(items: Iterable[T], step: str, total: int | None = None) -> Iterator[T]:
    """Yield the items, and report how many have been taken."""
    listeners, due = _listeners.get(), time.monotonic() + SECONDS
    try:
        for count, item in enumerate(items, 1):
            if listeners and time.monotonic() >= due:
                due = time.monotonic() + SECONDS
                for listener in listeners:
                    listener(f"{step}: {count:,}{f' of {total:,}' if total else ''}")
            yield item
    finally:
        for listener in listeners:
            listener("")
