"""A profile entry that a venue's log and STP file suggest. They give values and not meanings, so it is `assumed`."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from gateway.fix.dictionary import Dictionary
from gateway.fix.places import Place
from gateway.stp.layout import BY_NAME

T = TypeVar("T")


@dataclass
class Finding:
    path: tuple[str, ...]  # a profile entry, and the keys within its value
    value: Any
    reason: str
    trades: int  # that show it
    alternatives: list[str] = field(default_factory=list)  # that fit equally


def only(values: Iterable[T]) -> T | None:
    """Return the value, if there is at least one and all are the same."""
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else None


def title(column: str) -> str:
    return f"the file's {BY_NAME[column].title}"


def label(dictionary: Dictionary, place: Place) -> str:
    return dictionary.label(place.tag) + "".join(
        f" where {dictionary.label(tag)} is {text}" for tag, text in place.where
    )
