"""Stores an upload with its preview, and reads, cancels or resubmits it as a whole. `sending.py` sends it."""

import re
import unicodedata
import zlib
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from hashlib import sha256
from itertools import count
from pathlib import PureWindowsPath
from typing import Literal, NamedTuple

import msgspec

from gateway.domain.calendar import new_york_date
from gateway.domain.facts import AWAITING, ExchangeRequest, to_json
from gateway.domain.ids import new_ids
from gateway.errors import ConflictError, ForbiddenError, NotFoundError
from gateway.service.access.accounts import own_list, require_own
from gateway.service.blotters.records import find, holder_of
from gateway.service.booking.unit_of_work import unit_of_work
from gateway.service.gateway import Gateway
from gateway.service.reports.results import Download
from gateway.service.trading.lists import Outcome, StoredOutcome, cancel_each
from gateway.service.trading.plan import planning
from gateway.service.trading.submit import stored_requests
from gateway.service.uploads.checking import DEAD, MAX_PREFIX, Payload, check_file, check_rows, option_errors
from gateway.service.uploads.headings import DATE
from gateway.service.uploads.results import (
    Checked,
    HeldBack,
    Options,
    RowProblem,
    SentList,
    Totals,
    UploadStatus,
    UploadView,
)
from gateway.service.uploads.rows import FileLine, ParsedFile
from gateway.sheets.cells import MAX_BYTES, quoted
from gateway.store import actions, approvals, scope, uploads
from gateway.store.blotters import reader
from gateway.store.database import Tx
from gateway.store.paging import Page, PageRequest
from gateway.store.trading import outcomes
from gateway.store.uploads import Upload

MOST_UNSENT = 50  # previews that are kept for each person
PREVIEWED, SENDING, SENT, CANCELLED = "previewed", "sending", "sent", "cancelled"
_WITH_APPROVAL = {AWAITING: AWAITING, "declined": "declined", "expired": "expired", "withdrawn": CANCELLED}


class Source(NamedTuple):
    """What an upload is made from: a file, or else the ids of exchanges to send again, as JSON."""

    data: bytes
    filename: str
    is_file: bool = True

    def check(self, gateway: Gateway, options: Options) -> Checked:
        if errors := list(option_errors(options)):
            return Checked([], errors, [], Totals(), blocked=True)
        if self.is_file:
            return check_file(gateway, self.data, options)
        return _check_resubmission(gateway, msgspec.json.decode(self.data), options)


def plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.sub(r"[^\w.-]+", " ", letters)[:MAX_PREFIX].strip()


def _options_of(upload: Upload) -> Options:
    return msgspec.json.decode(upload.options, type=Options)


def source_of(gateway: Gateway, upload: str) -> tuple[Source, Options]:
    with gateway.database.snapshot(scoped=True) as tx:
        found = uploads.require(tx, upload)
        data = zlib.decompress(uploads.large_value(tx, upload, "file"))
    return Source(data, found.filename, bool(found.sha256)), _options_of(found)


def stored_preview(tx: Tx, upload: str) -> Checked:
    return msgspec.json.decode(uploads.large_value(tx, upload, "preview"), type=Checked)


def preview(gateway: Gateway, source: Source, options: Options, actor: str, replaces: str | None = None) -> Checked:
    """Check an upload and store it with its preview, in place of the one that it `replaces`. Nothing is sent."""
    return store(gateway, source, options, source.check(gateway, options), actor, replaces=replaces)


def store(
    gateway: Gateway,
    source: Source,
    options: Options,
    checked: Checked,
    actor: str,
    *,
    sending: bool = False,
    replaces: str | None = None,
) -> Checked:
    """Store an upload, and return its preview with the upload's id.

    The same file with the same options is the same upload, until that has been sent.
    """
    path = PureWindowsPath("".join(filter(str.isprintable, source.filename))[-256:])  # splits at either kind of slash
    name = options.list_prefix or (plain(path.stem) if source.is_file else source.filename) or "import"
    name = "".join(filter(str.isprintable, name))[:256]
    digest = sha256(source.data).hexdigest() if source.is_file else None
    packed = zlib.compress(source.data if len(source.data) <= MAX_BYTES or not digest else b"", 1)
    fresh = replace(checked, id=new_ids("U", gateway.clock(), 1)[0])
    with unit_of_work(gateway, scoped=True) as work:
        alike = uploads.matching(
            work.tx, PageRequest(20, newest_first=True), sha256=digest, name=None if digest else name
        )
        for other in alike.items:
            if not digest and uploads.large_value(work.tx, other.id, "file") != packed:
                continue
            same = (other.name, _options_of(other)) == (name, options)
            if same and other.status == PREVIEWED:
                checked = replace(checked, id=other.id)
                uploads.change(work.tx, other.id, **planned(checked))
                if actor != other.uploaded_by:
                    work.act(actor, approvals.UPLOADED_TOO, other.id)
                return checked
            # A person who previews it again may want what was left out.
            nothing_new = not checked.totals.new and ((sending and same) or not (checked.errors or checked.held_back))
            if (same and other.status == SENDING) or (other.sent_at and nothing_new):
                return replace(checked, id=other.id)
            if same and other.status == SENT and _all_stored(work.tx, checked):
                return replace(checked, id=other.id)
        if replaces and _is_own_preview(work.tx, replaces, actor, digest):
            checked = replace(checked, id=replaces)
            uploads.change(work.tx, replaces, name=name, options=to_json(options), **planned(checked))
            return checked
        uploads.add(
            work.tx,
            id=fresh.id,
            name=name,
            filename=path.name if digest else source.filename,
            sha256=digest,
            options=to_json(options),
            status=PREVIEWED,
            day=new_york_date(work.now),
            uploaded_by=actor,
            uploaded_at=work.now,
            file=packed,
            **planned(fresh),
        )
        uploads.drop_unsent(work.tx, actor, MOST_UNSENT)
    return fresh


def _is_own_preview(tx: Tx, upload: str, actor: str, digest: str | None) -> bool:
    """Return whether an upload is an unsent one of this file, which nobody but this person has uploaded."""
    found = uploads.require(tx, upload)
    shared = any(action.kind == approvals.UPLOADED_TOO for action in actions.about(tx, [upload]))
    return (found.status, found.uploaded_by, found.sha256) == (PREVIEWED, actor, digest) and not shared


def _all_stored(tx: Tx, checked: Checked) -> bool:
    """Return whether every exchange that was new at the check has been stored since, as after a double click."""
    references = [payload["reference"] for payload in checked.new()]
    return bool(references) and len(reader.by_reference(tx, "exchange", references)) == len(references)


def planned(checked: Checked) -> dict[str, object]:
    return {"preview": to_json(checked), "exchanges": checked.totals.new, "face": checked.totals.new_face}


def ended_in(
    gateway: Gateway, kind: Literal["import", "list", "exchange"], name: str, only: Collection[str] | None = None
) -> Source:
    """Return the rejected, cancelled and expired exchanges of an upload, list or exchange, as a new upload's source.

    `only` narrows them to some ids.
    """
    with gateway.database.snapshot(scoped=True) as tx:
        scope.unscoped(tx)
        if kind == "import":
            title = uploads.require(tx, name).name
            ids = [member.id for member in uploads.members(tx, name) if member.status in DEAD]
        else:
            if kind == "exchange":
                require_own(gateway, kind, name, find(tx, kind, name).body)
            members = own_list(gateway, tx, name) if kind == "list" else [name]
            views = [find(tx, "exchange", member).view for member in members]
            title = (views[0].reference or name) if kind == "exchange" else name
            ids = [view.id for view in views if view.status in DEAD and view.reference]
        ours = stored_requests(tx, [member for member in ids if only is None or member in only])
        if any(request.metadata and scope.has_others_metadata(tx, member) for member, request in ours.items()):
            raise ForbiddenError(f"{name} has metadata that is withheld from you, so you cannot send it again")
    if lost := [member for member in ids if member in ours and ours[member].recovered]:
        raise ConflictError(f"{lost[0]} was rebuilt from the venue's reports, without its accounts: submit it anew")
    if not (ids := [member for member in ids if member in ours]):
        raise ConflictError(
            f"only our own rejected, cancelled or expired exchanges can be sent again, and {name} has none"
        )
    return Source(msgspec.json.encode(ids), plain(title).removesuffix(" again")[: MAX_PREFIX - 6] + " again", False)


def _view(tx: Tx, upload: Upload) -> UploadView:
    members, approval = uploads.members(tx, upload.id), approvals.latest(tx, "import", upload.id)
    faces: dict[str, list[Decimal]] = defaultdict(list)
    for member in members:
        faces[member.list_name].append(member.face)
    sent = [SentList(name, len(each), sum(each, Decimal(0))) for name, each in faces.items()]
    status = _WITH_APPROVAL.get(approval.status, SENT) if approval and upload.status == SENT else upload.status
    return UploadView(
        id=upload.id,
        name=upload.name,
        status=msgspec.convert(status, UploadStatus),
        filename=upload.filename,
        sha256=upload.sha256,
        options=_options_of(upload),
        uploaded_by=upload.uploaded_by,
        uploaded_at=upload.uploaded_at,
        sent_by=upload.sent_by,
        sent_at=upload.sent_at,
        planned=upload.exchanges,
        planned_face=upload.face,
        exchanges=len(members),
        face=sum((each.face for each in sent), Decimal(0)),
        statuses=dict(Counter(member.status for member in members)),
        lists=sent,
        approval=approval,
    )


def read_upload(gateway: Gateway, upload: str, *, with_preview: bool = False) -> UploadView:
    with gateway.database.snapshot(scoped=True) as tx:
        view = _view(tx, uploads.require(tx, upload))
        return replace(view, preview=stored_preview(tx, upload)) if with_preview else view


def list_uploads(gateway: Gateway, page_request: PageRequest, **wanted: str | date | None) -> Page[UploadView]:
    """Return a page of the uploads whose columns, such as `name` or `day`, have the `wanted` values."""
    with gateway.database.snapshot(scoped=True) as tx:
        found = uploads.matching(tx, page_request, **wanted)
        return Page([_view(tx, upload) for upload in found.items], found.next_cursor)


def still_to_send_again(gateway: Gateway, upload: str) -> int:
    with gateway.database.snapshot(scoped=True) as tx:
        ended = [member.id for member in uploads.members(tx, upload) if member.status in DEAD]
        return len(ended) - len(uploads.successors(tx, ended))


def sent_again_as(gateway: Gateway, upload: str) -> list[Upload]:
    with gateway.database.read(scoped=True) as tx:
        return uploads.sent_again_as(tx, upload)


def successor_of(gateway: Gateway, exchange: str) -> str | None:
    with gateway.database.read(scoped=True) as tx:
        return uploads.successors(tx, [exchange]).get(exchange)


def original_file(gateway: Gateway, upload: str) -> Download:
    source, _ = source_of(gateway, upload)
    if not source.is_file:
        raise NotFoundError(f"the upload {upload} was made from earlier exchanges, and has no file")
    name = plain(source.filename) or f"{upload}.{'xlsx' if source.data.startswith(b'PK') else 'csv'}"
    return Download(name, "application/octet-stream", source.data)


def cancel_upload(gateway: Gateway, upload: str, actor: str, reason: str | None = None) -> list[Outcome]:
    """Stop an upload's unsent lists, and cancel its live exchanges. Doing so again changes nothing."""
    with unit_of_work(gateway, scoped=True) as work:
        found, members = uploads.require(work.tx, upload), uploads.members(work.tx, upload)
        if found.status in (PREVIEWED, SENDING):
            uploads.change(work.tx, upload, status=CANCELLED)
        work.act(actor, "import.cancel", upload, reason=reason)
    # One list to a transaction, except that what awaits approval is withdrawn as a whole.
    together: dict[str | None, list[str]] = defaultdict(list)
    for member in members:
        together[None if member.status == AWAITING else member.list_name].append(member.id)
    outcomes = []
    for ids in together.values():
        with planning(gateway, actor, scoped=True) as plan:
            outcomes += cancel_each(plan, [plan.subject("exchange", name) for name in ids], reason)
    return outcomes


def cancel_whole_upload(gateway: Gateway, upload: str, key: str, actor: str, reason: str | None) -> None:
    """Cancel an upload once for a console form. Its outcome is stored last, since it may take many transactions."""
    with gateway.database.read(scoped=True) as tx:
        if outcomes.find(tx, key):
            return
    found = cancel_upload(gateway, upload, actor, reason)
    stored = StoredOutcome("Cancel", "exchange", {"upload": upload}, actor, gateway.clock(), found, upload)
    with planning(gateway, actor, scoped=True) as plan:
        if outcomes.find(plan.tx, key) is None:
            outcomes.add(plan.tx, key, plan.now, to_json(stored))


def _check_resubmission(gateway: Gateway, ids: Sequence[str], options: Options) -> Checked:
    parsed, sources = ParsedFile(), dict[str, str]()
    given: dict[str, Payload] = {}
    with gateway.database.snapshot(scoped=True) as tx:
        requests, successors = stored_requests(tx, ids), uploads.successors(tx, ids)
        now = reader.by_reference(tx, "exchange", [request.reference for request in requests.values()])
        unwanted, rows = set(options.leave_out), count(1)
        for name in sorted(unwanted - {name for r in requests.values() for name in (r.id, r.reference)}):
            parsed.errors.append(RowProblem(None, None, f"{quoted(name)} cannot be left out: it is not among these"))
            parsed.blocked = True
        for request in (requests[name] for name in ids):
            if later := successors.get(request.id):
                parsed.warnings.append(RowProblem(None, None, f"{request.reference} has been sent again as {later}"))
            elif (status := now[request.reference].status) not in DEAD:  # a late fill revives it
                parsed.warnings.append(RowProblem(None, None, f"{request.reference} is now {status}, and is left out"))
            else:
                reference = _next_reference(tx, request.reference, sources)
                sources[reference], given[reference] = request.id, _beyond_rows(request, options)
                terms = reference, request.sell_cusip, request.buy_cusip
                shares: list[tuple[str | None, Decimal]] = [(a.account, a.face) for a in request.allocations]
                day = options.settlement_date or request.settlement_date
                lines = [FileLine(next(rows), *terms, *share, day) for share in shares or [(None, request.face)]]
                if unwanted.isdisjoint((request.id, request.reference)):
                    parsed.lines += lines
                else:
                    numbers = [line.row for line in lines]
                    parsed.left_out.append(HeldBack(reference, request.sell_cusip, numbers, request.face, "choice"))
    checked = check_rows(gateway, parsed, options, given)
    errors, warnings = (_without_rows(found, parsed.lines) for found in (checked.errors, checked.warnings))
    return replace(checked, errors=errors, warnings=warnings, sent_again_from=sources)


def _without_rows(problems: list[RowProblem], lines: list[FileLine]) -> list[RowProblem]:
    """Name each problem once by its date or its exchange, since what is sent again has no file whose rows to name."""
    by_row, found = {line.row: line for line in lines}, []
    for problem in problems:
        detail = problem.detail
        if (line := by_row.get(problem.row or 0)) and problem.column == DATE:
            detail = f"{detail if str(line.day) in detail else f'{line.day}: {detail}'}. Choose a new settlement date"
        elif line and not detail.startswith(f"{line.reference} "):
            detail = f"{line.reference}: {detail}"
        found.append(RowProblem(None, problem.column, detail))
    return list(dict.fromkeys(found))


def _beyond_rows(request: ExchangeRequest, options: Options) -> Payload:
    kept = {"allocation_mode": request.allocation_mode, "trader": options.trader or request.trader}
    metadata = dict(request.metadata) | options.metadata
    return {name: value for name, value in (kept | {"metadata": metadata}).items() if value}


def _next_reference(tx: Tx, reference: str, taken: dict[str, str]) -> str:
    """Return an unused reference for an exchange that is sent again: OMS-1 becomes OMS-1-R2, and then OMS-1-R3."""
    stem = re.sub(r"-R[0-9]+$", "", reference)
    names = (f"{stem[: 32 - len(end)]}{end}" for end in (f"-R{number}" for number in count(2)))
    return next(name for name in names if not (name in taken or holder_of(tx, name)))
