"""Stored uploads, their lists, and which exchange was sent again as which."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, delete, insert, select, update

from gateway.errors import NotFoundError
from gateway.store import scope
from gateway.store.database import Tx, among, fetch_among
from gateway.store.paging import Page, PageRequest, read_page
from gateway.store.tables import BLOCK_LINE, lines, records, sent_again, upload_lists, uploads


class Upload(NamedTuple):
    number: int
    id: str
    name: str
    filename: str
    sha256: str | None
    options: str
    status: str
    day: date
    uploaded_by: str
    uploaded_at: datetime
    sent_by: str | None
    sent_at: datetime | None
    exchanges: int
    face: Decimal


class Member(NamedTuple):
    id: str
    list_name: str
    status: str
    face: Decimal


_UPLOADS = select(*(uploads.c[name] for name in Upload._fields))


def add(tx: Tx, **values: object) -> None:
    tx.execute(insert(uploads).values(values | {"limited_to": scope.key_of(tx)}))


def change(tx: Tx, upload: str, **values: object) -> None:
    if "preview" in values:  # it shows what its maker may see
        values["limited_to"] = scope.key_of(tx)
    tx.execute(update(uploads).where(uploads.c.id == upload).values(values))


def find(tx: Tx, upload: str) -> Upload | None:
    row = tx.execute(_UPLOADS.where(uploads.c.id == upload, *scope.on_uploads(tx))).first()
    return Upload(*row) if row else None


def require(tx: Tx, upload: str) -> Upload:
    if not (found := find(tx, upload)):
        raise NotFoundError(f"there is no upload {upload}")
    return found


def large_value(tx: Tx, upload: str, column: str) -> Any:
    return tx.scalar(select(uploads.c[column]).where(uploads.c.id == upload, *scope.on_uploads(tx)))


def matching(tx: Tx, page_request: PageRequest, **wanted: object) -> Page[Upload]:
    conditions: list[ColumnElement[bool]] = [uploads.c[name] == value for name, value in wanted.items() if value]
    query = _UPLOADS.where(*conditions, *scope.on_uploads(tx))
    return read_page(tx, query, uploads.c.number, page_request, Upload._make)


def drop_unsent(tx: Tx, person: str, keep: int) -> None:
    """All but the newest of the previews that one person never sent."""
    theirs = select(uploads.c.number).where(uploads.c.uploaded_by == person, uploads.c.sent_at.is_(None))
    if old := list(tx.scalars(theirs.order_by(uploads.c.number.desc()).offset(keep))):
        tx.execute(delete(uploads).where(uploads.c.number.in_(old), uploads.c.sent_at.is_(None)))


def add_list(tx: Tx, upload: str, list_name: str) -> None:
    tx.execute(insert(upload_lists).values(list_name=list_name, upload=upload))


def members(tx: Tx, upload: str) -> list[Member]:
    """Return an upload's exchanges, in order."""
    names = select(upload_lists.c.list_name).where(upload_lists.c.upload == upload)
    row = records.c
    query = select(row.id, row.list_name, row.status, lines.c.original_face).outerjoin(lines, BLOCK_LINE)
    # The sum keeps the planner from walking the primary key for its order.
    query = query.where(row.kind == "exchange", row.list_name.in_(names)).order_by(row.number + 0)
    return list(map(Member._make, tx.execute(query)))


def link(tx: Tx, later_of: dict[str, str]) -> None:
    tx.execute(insert(sent_again), [{"earlier": earlier, "later": later} for earlier, later in later_of.items()])


def sent_again_as(tx: Tx, upload: str) -> list[Upload]:
    """Return the uploads in which any of this one's exchanges were sent again."""
    names = select(upload_lists.c.list_name).where(upload_lists.c.upload == upload)
    ours = select(records.c.id).where(records.c.kind == "exchange", records.c.list_name.in_(names))
    later = records.alias().c
    lists = select(later.list_name).where(
        later.id.in_(select(sent_again.c.later).where(sent_again.c.earlier.in_(ours)))
    )
    ids = select(upload_lists.c.upload).where(upload_lists.c.list_name.in_(lists))
    return sorted(map(Upload._make, tx.execute(_UPLOADS.where(uploads.c.id.in_(ids), *scope.on_uploads(tx)))))


def successors(tx: Tx, ids: Sequence[str]) -> dict[str, str]:
    """The exchange that each of these was sent again as, where there is one."""
    return dict(fetch_among(tx, select(sent_again).where(among(sent_again.c.earlier)), ids))
