"""Cuts a query's rows into pages by key, so that the last page is as quick as the first."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any, Generic, NamedTuple, TypeVar

from sqlalchemy import ColumnElement, Select, literal, select, tuple_

from gateway.store.database import Tx

T = TypeVar("T")
AnySelect = Select[*tuple[Any, ...]]
BY_ENTRY = "entered"


class PageRequest(NamedTuple):
    """Asks for the rows that follow the row numbered `cursor`, or those that come before it when going `back`."""

    limit: int = 100
    cursor: int | None = None
    newest_first: bool = False  # or, with a `sort`, the largest first
    sort: str = BY_ENTRY
    back: bool = False


@dataclass(frozen=True)
class Page(Generic[T]):
    items: list[T]
    next_cursor: int | None
    previous_cursor: int | None = None

    def of(self, convert: Callable[[T], Any]) -> "Page[Any]":
        """Return the same page with each item converted."""
        return Page(list(map(convert, self.items)), self.next_cursor, self.previous_cursor)


def between(column: ColumnElement[Any], first: date | None, last: date | None) -> list[ColumnElement[bool]]:
    return [*([column >= first] if first else []), *([column <= last] if last else [])]


def ordered(query: AnySelect, key: ColumnElement[int], request: PageRequest, sort: Any = None) -> AnySelect:
    """Put a query in the order of travel. Rows without a value to `sort` by come last, whichever way it sorts."""
    down = request.newest_first != request.back
    if sort is not None:
        by_value = sort.desc() if down else sort.asc()
        query = query.order_by(by_value.nulls_first() if request.back else by_value.nulls_last())
    return query.order_by(key.desc() if down else key)


def _beyond(tx: Tx, key: ColumnElement[int], request: PageRequest, sort: Any, row: Any) -> ColumnElement[bool]:
    """Return the condition for the rows after the cursor's, in the order of travel."""

    def after(ours: Any, theirs: Any) -> Any:
        return ours < theirs if request.newest_first != request.back else ours > theirs

    if sort is None:
        condition = after(key, request.cursor)
    elif (value := tx.scalar(select(sort).where(row(request.cursor)))) is None:
        blank = sort.is_(None) & after(key, request.cursor)
        condition = blank | sort.is_not(None) if request.back else blank
    else:
        valued = after(tuple_(sort, key), tuple_(literal(value, sort.type), literal(request.cursor, key.type)))
        condition = valued if request.back else valued | sort.is_(None)
    return condition  # type: ignore[no-any-return]


def read_page(
    tx: Tx,
    query: AnySelect,
    key: ColumnElement[int],
    request: PageRequest,
    show: Callable[[Any], T | None],
    sort: ColumnElement[Any] | None = None,
    row_at: Callable[[int], ColumnElement[bool]] | None = None,
) -> Page[T]:
    """Return one page of a query whose first column is `key`.

    `show` makes an item of a row, or returns None to hide it. Hidden rows never make a page short. A `sort` needs
    `row_at`, which gives the condition for the row with a key.
    """
    found, ahead = dict[int, T](), request
    query = ordered(query, key, request, sort).limit(request.limit + 1)
    while len(found) <= request.limit:
        rows = tx.execute(query if ahead.cursor is None else query.where(_beyond(tx, key, ahead, sort, row_at))).all()
        found |= {row[0]: item for row in rows if (item := show(row)) is not None}
        if len(rows) <= request.limit:
            break
        ahead = ahead._replace(cursor=rows[-1][0])
    if request.back and len(found) <= request.limit:  # the first page is always a full one
        return read_page(tx, query.order_by(None), key, request._replace(cursor=None, back=False), show, sort, row_at)
    return page_of(found, request)


def page_of(found: dict[int, T], request: PageRequest) -> Page[T]:
    """Make a page of items by their keys, in the order of travel. One beyond the limit shows that there are more."""
    keys = list(found)[: request.limit]
    onward = keys[-1] if len(found) > request.limit else None
    behind = keys[0] if keys and request.cursor is not None else None
    items = [found[key] for key in keys]
    return Page(items[::-1], behind, onward) if request.back else Page(items, onward, behind)


def every(page_at: Callable[[PageRequest], Page[T]]) -> Iterator[T]:
    """Yield the items of every page."""
    page = page_at(PageRequest(500))
    yield from page.items
    while page.next_cursor is not None:
        yield from (page := page_at(PageRequest(500, page.next_cursor))).items
