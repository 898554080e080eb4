"""Approvals, and the index from each exchange, order, list or upload to those that cover it."""

from collections.abc import Iterator, Sequence
from datetime import datetime

import msgspec
from sqlalchemy import bindparam, exists, func, select

from gateway.domain.facts import AWAITING, to_json
from gateway.domain.views.approval import ApprovalView
from gateway.domain.views.share import without_text
from gateway.store import actions, bulk, restored, scope
from gateway.store.database import Tx, among, fetch_among, in_pages
from gateway.store.paging import Page, PageRequest, read_page
from gateway.store.tables import approval_subjects as subjects
from gateway.store.tables import approvals, records, sent_again, upload_lists, uploads

UPLOADED_TOO = "import.upload"  # the action of someone who uploads a file that another has uploaded and not yet sent

_ALL = select(approvals.c.number, approvals.c.body)
_WAITS = approvals.c.status == AWAITING
_WAITING = _ALL.where(_WAITS).order_by(approvals.c.number)
_DUE = _WAITING.where(approvals.c.expires_at <= bindparam("due_by"))
_COVERING = _ALL.join(subjects, subjects.c.approval == approvals.c.number)


def _decode(tx: Tx, body: str) -> ApprovalView:
    view = msgspec.json.decode(body, type=ApprovalView)
    return view if scope.accounts_of(tx) is None else without_text(view)


def _number(view: ApprovalView) -> int:
    return int(view.id[1:])


def next_id(tx: Tx) -> str:
    return f"A{restored.number_after(tx, tx.scalar(select(func.max(approvals.c.number))))}"


def save(tx: Tx, view: ApprovalView, covers: Sequence[tuple[str, str]] = ()) -> None:
    """`covers` are further subjects, each as its kind and name."""
    row = {"number": _number(view), "status": view.status, "asked_at": view.asked_at, "expires_at": view.expires_at}
    bulk.upsert(tx, approvals, [row | {"body": to_json(view)}], ("status", "body"))
    bulk.insert(tx, subjects, [{"name": name, "kind": kind, "approval": _number(view)} for kind, name in covers])


def by_number(tx: Tx, number: int) -> ApprovalView | None:
    row = tx.execute(_ALL.where(approvals.c.number == number)).first()
    return _decode(tx, row.body) if row else None


def latest(tx: Tx, kind: str, name: str) -> ApprovalView | None:
    query = _COVERING.where(subjects.c.name == name, subjects.c.kind == kind).order_by(approvals.c.number.desc())
    row = tx.execute(query.limit(1)).first()
    return _decode(tx, row.body) if row else None


def about(tx: Tx, names: Sequence[str]) -> list[ApprovalView]:
    """All that have covered any of these exchanges, orders or trades."""
    query = select(subjects.c.approval).where(among(subjects.c.name), subjects.c.kind.not_in(("list", "import")))
    numbers = {row.approval for row in fetch_among(tx, query, names)}
    rows = fetch_among(tx, _ALL.where(among(approvals.c.number)), list(numbers))
    return [_decode(tx, row.body) for row in sorted(rows)]


def members(tx: Tx, view: ApprovalView) -> list[str]:
    """The ids of the exchanges or orders that it covers, in the order of their submission."""
    query = select(subjects.c.name).where(subjects.c.approval == _number(view))
    return sorted(tx.scalars(query.where(subjects.c.kind.in_(("exchange", "order")))))


def uploaders(tx: Tx, upload: str) -> list[str]:
    """Return who sent an upload, and all who had uploaded its file by then, with whatever options."""
    this = tx.execute(select(uploads.c.number, uploads.c.sha256, uploads.c.sent_by).filter_by(id=upload)).one()
    same = uploads.c.sha256 == this.sha256 if this.sha256 else uploads.c.id == upload
    found = tx.execute(select(uploads.c.id, uploads.c.uploaded_by).where(same, uploads.c.number <= this.number)).all()
    later = (action.actor for action in actions.about(tx, [row.id for row in found]) if action.kind == UPLOADED_TOO)
    return [name for name in (this.sent_by, *(row.uploaded_by for row in found), *later) if name]


def sent_again_by(tx: Tx, upload: str) -> list[ApprovalView]:
    """Return the approvals of the exchanges that an upload sends again."""
    names = select(upload_lists.c.list_name).where(upload_lists.c.upload == upload)
    members = select(records.c.id).where(records.c.kind == "exchange", records.c.list_name.in_(names))
    earlier = tx.scalars(select(sent_again.c.earlier).where(sent_again.c.later.in_(members))).all()
    return [view for view in about(tx, earlier) if view.action == "submit"]


def waiting(tx: Tx, due_by: datetime | None = None) -> list[ApprovalView]:
    return [_decode(tx, row.body) for row in tx.execute(_DUE if due_by else _WAITING, {"due_by": due_by})]


def waiting_on(tx: Tx, kind: str) -> list[ApprovalView]:
    """Those that wait, and whose subject is of this kind."""
    covers = exists().where(subjects.c.approval == approvals.c.number, subjects.c.kind == kind)
    return [_decode(tx, row.body) for row in tx.execute(_ALL.where(_WAITS, covers))]


def backlog(tx: Tx) -> tuple[int, datetime | None]:
    """How many wait, and since when the oldest has."""
    count, since = tx.execute(select(func.count(), func.min(approvals.c.asked_at)).where(_WAITS)).one()
    return count, since


def listed(tx: Tx, status: str | None, page_request: PageRequest) -> Page[ApprovalView]:
    query = _ALL.where(approvals.c.status == status) if status else _ALL
    return read_page(tx, query, approvals.c.number, page_request, lambda row: _decode(tx, row.body))


def everything(tx: Tx, numbers: set[int] | None = None) -> Iterator[tuple[ApprovalView, str, datetime]]:
    """Each, or each with one of these numbers, with the status and the expiry in its own columns."""
    query, key = _ALL.add_columns(approvals.c.status, approvals.c.expires_at), approvals.c.number
    rows = in_pages(tx, query, key) if numbers is None else fetch_among(tx, query.where(among(key)), numbers)
    return ((_decode(tx, row.body), row.status, row.expires_at) for row in rows)
