"""Upload, preview, send and watch. Each step leads to the stored upload's own address, so a reload repeats nothing."""

from dataclasses import replace
from typing import Annotated, Any, get_args

from fastapi import APIRouter
from starlette.responses import Response

from gateway.console.inputs import FORM_BYTES, Form, Identifier, PageContext, Posted, Reader, Trader, posted, read_day
from gateway.console.pages import attached, attempt, go, page
from gateway.console.trading.changes import is_live
from gateway.console.trading.lists import outcome_key, selected_rows
from gateway.console.words import counted
from gateway.domain.views.resources import ExchangeView
from gateway.errors import ConflictError, InvalidError
from gateway.service.blotters import blotter
from gateway.service.blotters.records import PageRequest, RecordFilter, Records
from gateway.service.trading.lists import MOST_SELECTED
from gateway.service.uploads import sending, stored
from gateway.service.uploads.checking import MAX_IGNORED
from gateway.service.uploads.headings import NAMES
from gateway.service.uploads.results import FaceUnit, Options, RefusedError, UploadView
from gateway.sheets.cells import MAX_BYTES, DateOrder, HiddenRows, quoted
from gateway.sheets.values import DecimalMark

router = APIRouter()
WithFile = Annotated[Form, posted(MAX_BYTES + FORM_BYTES)]
MOST_SHOWN = 500
_DEFAULTS = Options(hold_repeats=True)


def _one_line(text: str) -> str:
    """Return the text on one line, because a browser does not give line breaks back as they were."""
    return " ".join("".join(c if c.isprintable() else " " for c in text[:256]).split())


def _options(form: Form) -> Options:
    given: dict[str, Any] = {name: form[name].strip()[:256] or None for name in ("list_prefix", "trader", "sheet")}
    kinds = {"date_order": DateOrder, "decimal_mark": DecimalMark, "hidden_rows": HiddenRows, "face_unit": FaceUnit}
    for name, kind in kinds.items():
        given[name] = next((choice for choice in get_args(kind) if str(choice) == form[name]), None)
    given |= {name: bool(form[name]) for name in ("fill_mirror", "allocate_later", "allow_repeat", "allow_unverified")}
    given["leave_out"] = tuple(sorted(_one_line(form[name]) for name in form if name.startswith("leave_out_")))
    day = read_day(form["settlement_date"], "settlement date")
    # A choice is "=" and then the heading, so that no heading can be taken for no choice.
    columns = {name: _one_line(choice[1:]) for name in sorted(NAMES) if (choice := form[f"column_{name}"])}
    ignore = tuple(heading for number in range(MAX_IGNORED) if (heading := _one_line(form[f"ignore_{number}"])))
    given["metadata"] = form.metadata()
    return replace(_DEFAULTS, **given, settlement_date=day, columns=columns, ignore=ignore)


def _preview(
    context: PageContext, source: stored.Source, options: Options, replaces: str | None = None, **query: object
) -> Response:
    upload = stored.preview(context.gateway, source, options, context.caller.name, replaces).id or ""
    sent = stored.read_upload(context.gateway, upload).sent_at
    return go(f"/imports/{upload}", **({"before": "yes"} if sent else query))


@router.get("/upload")
def upload_form(context: Trader) -> Response:
    return page(context, "upload.html", options=_DEFAULTS)


@router.post("/upload")
def take_file(context: Trader, form: WithFile) -> Response:
    if not form.upload:
        return page(context, "upload.html", 422, options=_options(form), errors=["Choose a file."])
    return _preview(context, stored.Source(form.upload[1], form.upload[0]), _options(form))


@router.get("/imports")
def table(context: Reader) -> Response:
    """A preview is left out once the same person has uploaded a mended file under its name."""
    found = stored.list_uploads(context.gateway, context.page_request())
    newest = {(view.name, view.uploaded_by): view.id for view in reversed(found.items)}
    found.items[:] = [u for u in found.items if u.status != stored.PREVIEWED or newest[u.name, u.uploaded_by] == u.id]
    return page(context, "uploads.html", page=found)


@router.get("/imports/{id}")
def show(context: Reader, id: Identifier) -> Response:
    changed = "The file or the options changed after the preview, so nothing was sent. This is the new preview."
    return _page(context, id, 200, [changed] if context.query("changed") else [])


def _counts(context: PageContext, upload: str) -> dict[str, int]:
    return blotter.bucket_counts(context.gateway, RecordFilter("exchange", upload=upload))


def _sent_before(context: PageContext, view: UploadView) -> list[UploadView]:
    if not view.sha256:
        return []
    alike = stored.list_uploads(context.gateway, PageRequest(20, newest_first=True), sha256=view.sha256).items
    return [other for other in alike if other.exchanges]


def _page(context: PageContext, upload: str, status: int, errors: list[str]) -> Response:
    view = stored.read_upload(context.gateway, upload, with_preview=True)
    values = {"u": view, "errors": errors, "most": MOST_SHOWN}
    if view.status != stored.PREVIEWED:
        values["again"] = stored.still_to_send_again(context.gateway, upload)
        values |= {"later": stored.sent_again_as(context.gateway, upload), "before": context.query("before")}
        return page(context, "sent.html", status, counts=_counts(context, upload), **values)
    source, options = stored.source_of(context.gateway, upload)
    checked = source.check(context.gateway, options)  # as things stand now
    headings = list(
        dict.fromkeys(map(_one_line, (*checked.columns.values(), *checked.ignored, *options.columns.values())))
    )
    of_the_file = [error.detail for error in checked.errors[:50] if not error.column]
    named = [h for h in checked.ignored if any(f"column {quoted(h)}" in detail for detail in of_the_file)]
    values |= {
        "checked": checked,
        "names": NAMES,
        "headings": [heading for heading in headings if heading][:MOST_SHOWN],
        "ignorable": [*options.ignore, *map(_one_line, named)][:MAX_IGNORED],
        "before": _sent_before(context, view),
    }
    return page(context, "preview.html", status, **values)


@router.post("/imports/{id}")
def check_or_send(context: Trader, id: Identifier, form: WithFile) -> Response:
    view = stored.read_upload(context.gateway, id)
    source, options = stored.source_of(context.gateway, id)
    if not (form["confirm"] and view.sent_at):
        asked = _options(form)
        if form.upload:  # these were chosen for the rows of the other file
            source = stored.Source(form.upload[1], form.upload[0])
            asked = replace(asked, allow_repeat=False, allow_unverified=False, hidden_rows=None, face_unit=None)
        if form.upload or asked != options or not form["confirm"]:
            return _preview(context, source, asked, id, changed="yes" if form["confirm"] else None)
    try:
        arguments = (context.gateway, id, context.caller.name)
        sent = sending.send_upload(*arguments, skip_errors=bool(form["skip_errors"]), digest=form["confirm"])
    except (ConflictError, InvalidError) as error:
        refused, partly = isinstance(error, RefusedError), stored.read_upload(context.gateway, id).exchanges
        said = f"{'Sending stopped' if partly else 'Nothing was sent'}: {error}.".replace(", so nothing was sent", "")
        if isinstance(error, RefusedError) and not partly:
            said = f"Nothing was sent, because it has {counted(len(error.faults), 'error')}."
        return _page(context, id, 422 if refused else 409, [said])
    if sent.status == stored.PREVIEWED and not sent.checked.held_back and (before := _sent_before(context, view)):
        return go(f"/imports/{before[0].id}", before="yes")  # another tab sent the same file
    return go(f"/imports/{id}")


@router.post("/imports/{id}/check")
def check_again(context: Trader, id: Identifier, _form: Posted) -> Response:
    """Preview a sent upload's file again, so that the rows which were left out can be sent."""
    source, options = stored.source_of(context.gateway, id)
    return _preview(context, source, replace(options, allow_repeat=False, hold_repeats=True, leave_out=()))


@router.get("/imports/{id}/file")
def download_file(context: Reader, id: Identifier) -> Response:
    return attached(stored.original_file(context.gateway, id))


@router.get("/imports/{id}/cancel")
def cancel_form(context: Trader, id: Identifier) -> Response:
    return page(context, "upload_cancel.html", reason="", key=outcome_key(None), **_to_cancel(context, id))


def _to_cancel(context: PageContext, upload: str) -> dict[str, Any]:
    found = Records(context.gateway).page(RecordFilter("exchange", upload=upload), PageRequest(MOST_SELECTED))
    live = [view for view in blotter.views(ExchangeView, found.items) if is_live(view)]
    view = stored.read_upload(context.gateway, upload)
    return {"u": view, "counts": _counts(context, upload), "rows": live, "more": found.next_cursor}


@router.post("/imports/{id}/cancel")
def cancel(context: Trader, id: Identifier, form: Posted) -> Response:
    key = outcome_key(form)

    def send() -> Response:
        stored.cancel_whole_upload(context.gateway, id, key, context.caller.name, form.reason())
        return go(f"/outcomes/{key}")

    return attempt(send, context, "upload_cancel.html", reason=form["reason"], key=key, **_to_cancel(context, id))


@router.post("/imports/{id}/send-again")
def send_upload_again(context: Trader, id: Identifier, _form: Posted) -> Response:
    return _preview(context, stored.ended_in(context.gateway, "import", id), _DEFAULTS)


@router.post("/exchanges/{id}/send-again")
def send_exchange_again(context: Trader, id: Identifier, _form: Posted) -> Response:
    return _preview(context, stored.ended_in(context.gateway, "exchange", id), _DEFAULTS)


@router.post("/list/send-again")
def send_list_again(context: Trader, _form: Posted) -> Response:
    """Preview those of a list's ended exchanges that the blotter's filter finds."""
    name, shown = context.filter("name") or context.filter("list_name"), {row.id for row in selected_rows(context, [])}
    return _preview(context, stored.ended_in(context.gateway, "list", name or "", shown), _DEFAULTS)
