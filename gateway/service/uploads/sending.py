"""Sends an upload's new exchanges, one list to a transaction. Sending it again finishes it, or changes nothing."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import count

import msgspec

from gateway.domain.facts import ExchangeRequest
from gateway.errors import ConflictError, InvalidError
from gateway.service.approvals.holding import MOST_WARNINGS, UploadRef, never_approved
from gateway.service.booking.unit_of_work import unit_of_work
from gateway.service.gateway import Gateway
from gateway.service.trading import repeats
from gateway.service.trading.plan import Plan, planning
from gateway.service.trading.requests import ListItem, Pairs, pairs_about, parse
from gateway.service.trading.submit import messages_for, plan_submission, requests_for, stored_requests
from gateway.service.uploads.checking import HALT, Payload, differences, in_lists
from gateway.service.uploads.results import Checked, Confirmed, Options, RefusedError, SentList
from gateway.service.uploads.stored import (
    CANCELLED,
    PREVIEWED,
    SENDING,
    SENT,
    Source,
    plain,
    planned,
    read_upload,
    source_of,
    store,
    stored_preview,
)
from gateway.store import counters, scope, uploads
from gateway.store.blotters import reader
from gateway.store.outbox import HALTED
from gateway.store.trading import lists
from gateway.store.uploads import Upload

Progress = Callable[[int, int], object]


def store_and_send(
    gateway: Gateway,
    source: Source,
    options: Options,
    actor: str,
    *,
    skip_errors: bool = False,
    progress: Progress | None = None,
    digest: str | None = None,
) -> Confirmed:
    """Check, store and send an upload. Raises RefusedError if it has errors.

    `progress` is told how many exchanges are done, and of how many. `digest` is that of a preview which the person has
    agreed to.
    """
    checked = source.check(gateway, options)
    _require_sendable(checked, skip_errors)
    checked = store(gateway, source, options, checked, actor, sending=True)
    return _send(gateway, checked, options, actor, digest or checked.digest, skip_errors, progress)


def send_upload(
    gateway: Gateway, upload: str, actor: str, *, skip_errors: bool = False, digest: str | None = None
) -> Confirmed:
    """Send a stored upload, if it is still what its preview showed."""
    source, options = source_of(gateway, upload)
    checked = replace(source.check(gateway, options), id=upload)
    return _send(gateway, checked, options, actor, digest, skip_errors, None)


def _require_sendable(checked: Checked, skip_errors: bool) -> None:
    if checked.refuses(skip_errors):
        raise RefusedError(checked)
    if checked.halted and checked.totals.new:
        raise ConflictError(HALT)


@dataclass(frozen=True)
class _Agreed:
    """What the person who sent the upload saw and agreed to."""

    upload: Upload
    options: Options
    ref: UploadRef
    sent_again_from: dict[str, str]
    repeats: set[str]  # references
    known: set[str]  # the references and ids of the exchanges that those were known to repeat, and the upload's own


def _send(
    gateway: Gateway,
    checked: Checked,
    options: Options,
    actor: str,
    digest: str | None,
    skip_errors: bool,
    progress: Progress | None,
) -> Confirmed:
    for payload in checked.new()[:1]:  # the venue profile may need something, such as metadata, that every row lacks
        messages_for(gateway, requests_for([parse(ListItem, payload)], "list", gateway.clock(), Pairs()))
    upload, preview = _begin(gateway, checked, actor, digest, skip_errors)
    sent: list[SentList] = []
    if upload.status == SENDING:
        try:
            sent = _send_lists(gateway, _agreed(gateway, upload, options, preview), preview, checked, actor, progress)
        except (ConflictError, InvalidError):
            _end(gateway, upload.id, unless_halted=True)
            raise
        _end(gateway, upload.id)
    created, view = sum(taken.exchanges for taken in sent), read_upload(gateway, upload.id)
    return Confirmed(sent, created, len(checked.exchanges) - created, checked, view.id, view.status, view)


def _send_lists(
    gateway: Gateway, agreed: _Agreed, preview: Checked, checked: Checked, actor: str, progress: Progress | None
) -> list[SentList]:
    """Send the exchanges that are new both in the preview and in today's check."""
    _require_sendable(replace(checked, errors=checked.errors * checked.blocked), skip_errors=False)
    wanted, sent, lost, done = {payload["reference"]: payload for payload in preview.new()}, [], [], 0
    new = [payload for payload in checked.new() if wanted.get(payload["reference"]) == payload]
    for payloads in in_lists(gateway, new):
        taken, overtaken = _send_list(gateway, agreed, payloads, actor)
        sent += [taken] if taken else []
        lost += overtaken
        done += len(payloads)
        if progress:
            progress(done, len(new))
    if lost:
        raise ConflictError(
            f"another submission has just sold the pool or taken the reference of {', '.join(lost[:5])}"
            f"{' and more' * (len(lost) > 5)}. The upload {agreed.upload.id} has left out {len(lost):,} of its "
            f"{len(new):,} exchanges, and sent the rest: check the file again"
        )
    return sent


def _end(gateway: Gateway, upload: str, *, unless_halted: bool = False) -> None:
    """Take an upload out of `sending`. One that sent nothing is a preview again. A halt only pauses it."""
    with unit_of_work(gateway, scoped=True) as work:
        if uploads.require(work.tx, upload).status != SENDING:
            return
        if not uploads.members(work.tx, upload):
            uploads.change(work.tx, upload, status=PREVIEWED, sent_by=None, sent_at=None)
        elif not (unless_halted and counters.value(work.tx, HALTED)):
            uploads.change(work.tx, upload, status=SENT)


def _begin(
    gateway: Gateway, checked: Checked, actor: str, digest: str | None, skip_errors: bool
) -> tuple[Upload, Checked]:
    """Mark an upload as sending, and return it with the preview that is to be sent.

    The first caller fixes what the upload sends. A later one only helps to finish that.
    """
    with unit_of_work(gateway, scoped=True) as work:
        upload = uploads.require(work.tx, checked.id or "")
        if upload.status == CANCELLED and not upload.sent_at:
            raise ConflictError(f"the upload {upload.id} was cancelled")
        if upload.status == SENDING:
            return upload, stored_preview(work.tx, upload.id)
        if upload.status != PREVIEWED:
            return upload, checked
        _require_sendable(checked, skip_errors)
        if not checked.totals.new:
            return upload, checked
        if checked.digest != (digest or stored_preview(work.tx, upload.id).digest):
            raise ConflictError("what would be sent has changed since the preview, so nothing was sent: check it again")
        uploads.change(work.tx, upload.id, status=SENDING, sent_by=actor, sent_at=work.now, **planned(checked))
        totals, origin = checked.totals, f"SHA-256 {upload.sha256}" if upload.sha256 else "sent again"
        work.act(actor, "import.send", upload.id, reason=f"{totals.new:,} exchanges for {totals.new_face:,}; {origin}")
        return uploads.require(work.tx, upload.id), checked


def _agreed(gateway: Gateway, upload: Upload, options: Options, preview: Checked) -> _Agreed:
    totals, repeated = preview.totals, {repeat.detail for repeat in preview.repeats}
    notes = [f"{totals.held_back:,} exchanges, for {totals.held_back_face:,}, are left out."] * bool(totals.held_back)
    notes += [f"{w.place().capitalize()}: {w.detail}." for w in preview.warnings if w.detail not in repeated]
    earlier = {repeat.earlier or "" for repeat in preview.repeats}
    with gateway.database.read(scoped=True) as tx:
        scope.unscoped(tx)
        unapproved = never_approved(tx, list(preview.sent_again_from.values()))
    warnings = (unapproved + notes)[: MOST_WARNINGS // 2]
    ref = UploadRef(upload.id, totals.new_face, warnings, totals.new, unapproved=bool(unapproved))
    known = earlier | {payload["reference"] for payload in preview.exchanges}
    return _Agreed(
        upload, options, ref, preview.sent_again_from, {repeat.reference for repeat in preview.repeats}, known
    )


def _send_list(
    gateway: Gateway, agreed: _Agreed, payloads: list[Payload], actor: str
) -> tuple[SentList | None, list[str]]:
    """Send one list. Return it, with the references that another submission has taken or repeated since the preview."""
    items, upload = {payload["reference"]: parse(ListItem, payload) for payload in payloads}, agreed.upload
    with planning(gateway, actor, scoped=True) as plan:
        # Decided again under the lock, since someone else may be sending the same file, or cancelling this upload.
        if uploads.require(plan.tx, upload.id).status != SENDING:
            return None, []
        known = {name: row.id for name, row in reader.by_reference(plan.tx, "exchange", items).items()}
        stored = stored_requests(plan.tx, list(known.values()))
        taken = (payload for payload in payloads if payload["reference"] in known)
        lost = [each["reference"] for each in taken if differences(each, stored[known[each["reference"]]])]
        sources = {name: source for name in items if (source := agreed.sent_again_from.get(name))}
        gone = uploads.successors(plan.tx, list(sources.values()))
        new = [item for name, item in items.items() if name not in known and sources.get(name) not in gone]
        used = lists.names(plan.tx, upload.name)
        list_name = next(name for number in count(1) if (name := f"{upload.name}-{number}") not in used)
        pairs = pairs_about(plan.tx, [item.sell_cusip for item in new])
        requests, unforeseen = _screened(plan, agreed, requests_for(new, list_name, plan.now, pairs))
        lost += [] if agreed.options.hold_repeats else unforeseen
        if not requests:
            return None, lost
        if sources:
            requests = [msgspec.structs.replace(r, sent_again_from=sources[r.reference]) for r in requests]
            uploads.link(plan.tx, {sources[request.reference]: request.id for request in requests})
            for request in requests:
                plan.record("send_again", sources[request.reference], reason=f"as {request.reference}, {request.id}")
        plan.upload = agreed.ref
        plan_submission(plan, requests, messages_for(gateway, requests))
        uploads.add_list(plan.tx, upload.id, list_name)
        plan.record("import", list_name, reason=f"from {plain(upload.filename) or 'an upload'}")
    return SentList(list_name, len(requests), sum((request.face for request in requests), Decimal(0))), lost


def _screened(plan: Plan, agreed: _Agreed, requests: list[ExchangeRequest]) -> tuple[list[ExchangeRequest], list[str]]:
    """Return the requests that may go, and the references of those that repeat something the preview did not show."""
    found, unforeseen = repeats.in_plan(plan, requests), []
    for name, (repeat, _) in found.items():
        named = {repeat.earlier, repeat.earlier_reference} - {None}  # nothing, if the caller may not see it
        if not (agreed.options.allow_repeat and name in agreed.repeats and (not named or named & agreed.known)):
            unforeseen.append(name)
    left_out = set(unforeseen)
    kept = [request for request in requests if request.reference not in left_out]
    return repeats.let_through(plan, kept, found, found, refuse=True), unforeseen
