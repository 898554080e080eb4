"""Uploads of exchanges, and the mirror map. A file is the body of its request."""

from datetime import date
from typing import Annotated, Any, Literal

from fastapi import Query
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field
from starlette.responses import Response

from gateway.api.inputs import (
    AS_READER,
    PRINTABLE,
    Admin,
    Filter,
    Identifier,
    OptionalReason,
    Paging,
    TheGateway,
    Trader,
    file_of,
    path_to,
)
from gateway.api.openapi import A_FILE, FILE_BODY, Router
from gateway.api.outputs import Listing, attached, encoded, outcomes, paged
from gateway.api.problems import documented
from gateway.service.gateway import Gateway
from gateway.service.trading.lists import Outcome
from gateway.service.uploads import mirrors, sending, stored
from gateway.service.uploads.headings import chosen_columns, chosen_metadata
from gateway.service.uploads.results import Checked, Confirmed, FaceUnit, Options, UploadView
from gateway.sheets.cells import MAX_BYTES, DateOrder, HiddenRows
from gateway.sheets.values import DecimalMark

router = Router(tags=["Import"])
Line = Annotated[str, Field(pattern=PRINTABLE)]
File = Annotated[bytes, file_of(MAX_BYTES)]


class Parameters(BaseModel):
    """Query parameters that refuse an unknown name, since a misspelt option would change how a file is read."""

    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)


class SendParameters(Parameters):
    skip_errors: bool = False
    """Send the clean exchanges of an upload that has errors."""
    digest: Filter = None
    """That of the preview which you saw. The default is the stored preview's."""


class UploadParameters(Parameters):
    confirm: bool = False
    """Send the exchanges. Without it the upload is only checked and stored."""
    skip_errors: bool = False
    """Send the clean exchanges of an upload that has errors."""
    list_prefix: Filter = None
    trader: Filter = None
    settlement_date: date | None = None
    """For a file's rows that have none, or for all that is sent again."""
    allow_repeat: bool = False
    """Sell pools that live or completed exchanges already sell. This is recorded."""
    hold_repeats: bool = False
    """Leave possible repeats out, and send the rest. Otherwise they are errors."""
    allow_unverified: bool = False
    """Send pairs that the mirror map lacks, or whose sides look swapped."""
    metadata: list[Line] = []
    """`NAME=VALUE`, for every exchange."""


class AgainParameters(UploadParameters):
    leave_out: list[Line] = []
    """The id or reference of an exchange that is not to be sent again."""


class ImportParameters(UploadParameters):
    filename: Filter = None
    """Recorded with the import, and the default for `list_prefix`."""
    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    fill_mirror: bool = False
    """Take each missing 55 from the mirror map."""
    sheet: Filter = None
    column: list[Line] = []
    """`NAME=HEADING` reads a column from that heading, and `NAME=` leaves it out."""
    ignore: list[Line] = []
    """A heading that is known to mean nothing here."""
    allocate_later: bool = False
    """Send no accounts."""
    hidden_rows: HiddenRows | None = None
    """Needed when the table has a hidden, filtered-out, zero-height or struck-out row."""
    face_unit: Annotated[FaceUnit, BeforeValidator(int)] | None = None
    """The dollars that 1 in the face column stands for. Needed when the file speaks of thousands or millions."""


class MirrorParameters(Parameters):
    gold_column: Filter = None
    mirror_column: Filter = None
    hidden_rows: HiddenRows | None = None


_Result = Checked | Confirmed
_SENDS: dict[int | str, dict[str, Any]] = {201: {"model": Confirmed, "description": "Lists were sent."}}


def _sent(result: Confirmed) -> Response:
    return encoded(result, 201 if result.created else 200)


def _preview_or_send(gateway: Gateway, source: stored.Source, asked: UploadParameters, actor: str) -> Response:
    given = asked.model_dump(exclude={"confirm", "skip_errors", "filename"})
    given["metadata"] = chosen_metadata(asked.metadata)
    columns, ignore = chosen_columns(given.pop("column", ())), tuple(given.pop("ignore", ()))
    leave_out = tuple(sorted(given.pop("leave_out", ())))
    options = Options(**given, columns=columns, ignore=ignore, leave_out=leave_out)
    if not asked.confirm:
        return encoded(stored.preview(gateway, source, options, actor))
    return _sent(sending.store_and_send(gateway, source, options, actor, skip_errors=asked.skip_errors))


@router.post("/imports", response_model=_Result, responses=_SENDS | documented(409, 413), openapi_extra=FILE_BODY)
def import_file(
    gateway: TheGateway, caller: Trader, asked: Annotated[ImportParameters, Query()], data: File
) -> Response:
    """Check and store a CSV or xlsx file, which answers 200 even if it has errors. With `confirm`, send what is new."""
    return _preview_or_send(gateway, stored.Source(data, asked.filename or ""), asked, caller.name)


@router.get("/imports", dependencies=[AS_READER], response_model=Listing[UploadView])
def list_imports(
    gateway: TheGateway,
    page_request: Paging,
    name: Filter = None,
    sha256: Filter = None,
    sent_by: Filter = None,
    day: Annotated[date | None, Query(description="In New York, of the upload.")] = None,
) -> Response:
    """List the uploads."""
    return paged(stored.list_uploads(gateway, page_request, name=name, sha256=sha256, sent_by=sent_by, day=day))


@router.get("/imports/{id}", dependencies=[AS_READER], response_model=UploadView, responses=documented(404))
def get_import(gateway: TheGateway, id: Identifier) -> Response:
    """Return the upload, its preview, its lists, and how many of its exchanges have each status."""
    return encoded(stored.read_upload(gateway, id, with_preview=True))


@router.get(
    "/imports/{id}/file", dependencies=[AS_READER], response_class=Response, responses={200: A_FILE, **documented(404)}
)
def get_import_file(gateway: TheGateway, id: Identifier) -> Response:
    """Download the file as it was uploaded."""
    return attached(stored.original_file(gateway, id))


@router.post("/imports/{id}/send", response_model=Confirmed, responses=_SENDS | documented(404, 409))
def send_import(
    gateway: TheGateway, caller: Trader, id: Identifier, asked: Annotated[SendParameters, Query()]
) -> Response:
    """Send what the preview showed, or finish doing so. If that has changed since the preview, it answers 409.

    A second call sends nothing, and gives the same `upload`.
    """
    return _sent(sending.send_upload(gateway, id, caller.name, skip_errors=asked.skip_errors, digest=asked.digest))


@router.post("/imports/{id}/cancel", status_code=202, response_model=Listing[Outcome], responses=documented(404, 409))
def cancel_import(
    gateway: TheGateway, caller: Trader, id: Identifier, reason: OptionalReason, _none: Annotated[Parameters, Query()]
) -> Response:
    """Stop the lists that have not gone, and withdraw or cancel every exchange that is live."""
    return outcomes(stored.cancel_upload(gateway, id, caller.name, reason))


def _add_send_again(kind: Literal["import", "list", "exchange"]) -> None:
    path, in_path = path_to(kind)

    @router.post(
        f"{path}/send-again", name=f"send_{kind}_again", response_model=_Result, responses=_SENDS | documented(404, 409)
    )
    def send_again(
        gateway: TheGateway, caller: Trader, name: Annotated[str, in_path], asked: Annotated[AgainParameters, Query()]
    ) -> Response:
        """Make a new upload of what was rejected, cancelled or expired. With `confirm`, send it."""
        return _preview_or_send(gateway, stored.ended_in(gateway, kind, name), asked, caller.name)


_add_send_again("import")
_add_send_again("list")
_add_send_again("exchange")


@router.put("/mirrors", response_model=mirrors.MirrorMap, responses=documented(413), openapi_extra=FILE_BODY)
def load_mirrors(
    gateway: TheGateway, caller: Admin, asked: Annotated[MirrorParameters, Query()], data: File
) -> Response:
    """Replace the map of 45-day Gold PCs to their 55-day mirrors."""
    return encoded(mirrors.load(gateway, data, caller.name, **asked.model_dump()))


@router.get("/mirrors", dependencies=[AS_READER], response_model=mirrors.MirrorMap)
def show_mirrors(gateway: TheGateway, cusip: Filter = None) -> Response:
    """Return the map's size and origin, and the pair that holds `cusip` on either side."""
    return encoded(mirrors.describe(gateway, [cusip] if cusip else []))
