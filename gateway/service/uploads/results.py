"""The options of an upload, and the results of checking and sending it."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Literal

from gateway.domain.views.approval import ApprovalView
from gateway.errors import Fault, InvalidError
from gateway.service.trading.repeats import Repeat
from gateway.sheets.cells import DateOrder, HiddenRows
from gateway.sheets.values import DecimalMark

FaceUnit = Literal[1, 1000, 1000000]
UploadStatus = Literal["previewed", "sending", "awaiting_approval", "sent", "declined", "expired", "cancelled"]


@dataclass(frozen=True)
class Options:
    list_prefix: str | None = None  # the file's name by default
    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    fill_mirror: bool = False
    trader: str | None = None
    sheet: str | None = None
    columns: dict[str, str] = field(default_factory=dict, hash=False)  # a column's heading, or "" for none
    ignore: tuple[str, ...] = ()  # headings
    settlement_date: date | None = None  # for rows without one
    allocate_later: bool = False
    allow_repeat: bool = False
    hold_repeats: bool = False  # leave out the repeats that have not been allowed, which are otherwise errors
    metadata: dict[str, str] = field(default_factory=dict, hash=False)  # for every exchange
    hidden_rows: HiddenRows | None = None
    face_unit: FaceUnit | None = None  # the dollars that 1 in the face column stands for
    allow_unverified: bool = False  # send pairs that the mirror map lacks, or whose sides look swapped
    leave_out: tuple[str, ...] = ()  # the ids or references of exchanges that are not to be sent again


@dataclass(frozen=True)
class RowProblem:
    """An error or a warning about an upload. `row` is as a spreadsheet shows it, or null for the whole file."""

    row: int | None
    column: str | None
    detail: str

    def standing_alone(self) -> "RowProblem":
        """Return the problem with its column named in the detail, for a reader who sees only the detail."""
        named = not self.column or self.column in self.detail
        return self if named else replace(self, detail=f"{self.column}: {self.detail}")

    def place(self) -> str:
        return ", ".join(filter(None, (f"row {self.row}" if self.row else None, self.column))) or "file"


@dataclass(frozen=True)
class Totals:
    """The totals of an upload.

    `rows` and `file_face` cover the whole file, and `held_back` the exchanges that are left out of it. `repeats` counts
    those held back too. The rest cover the clean exchanges, and `lists` the new ones.
    """

    rows: int = 0
    file_face: Decimal = Decimal(0)
    exchanges: int = 0
    accounts: int = 0
    face: Decimal = Decimal(0)
    face_by_account: dict[str, Decimal] = field(default_factory=dict)
    new: int = 0
    new_face: Decimal = Decimal(0)
    already_submitted: int = 0
    held_back: int = 0
    lists: int = 0
    held_back_face: Decimal = Decimal(0)
    repeats: int = 0


@dataclass(frozen=True)
class HeldBack:
    """An exchange that is left out. Its face is that of the rows whose face can be read."""

    reference: str | None
    sell_cusip: str | None
    rows: list[int]
    face: Decimal
    cause: Literal["error", "repeat", "choice"]


@dataclass(frozen=True)
class Checked:
    """The result of checking an upload.

    `exchanges` are the clean ones, new or not, and `blocked` means that not even those can be sent.
    """

    exchanges: list[dict[str, Any]]
    errors: list[RowProblem]
    warnings: list[RowProblem]
    totals: Totals
    blocked: bool = False
    already_submitted: list[str] = field(default_factory=list)  # references
    columns: dict[str, str] = field(default_factory=dict)  # the heading that was taken for each
    ignored: list[str] = field(default_factory=list)  # the other headings
    held_back: list[HeldBack] = field(default_factory=list)
    repeats: list[Repeat] = field(default_factory=list)
    sent_again_from: dict[str, str] = field(default_factory=dict)  # an ended exchange's id, by the new reference
    choices: list[str] = field(default_factory=list)  # the options that errors ask for
    halted: bool = False
    id: str | None = None  # of the upload, once it is stored
    digest: str = ""  # of what would be sent

    def new(self) -> list[dict[str, Any]]:
        stored = set(self.already_submitted)
        return [payload for payload in self.exchanges if payload["reference"] not in stored]

    def refuses(self, skip_errors: bool) -> bool:
        return self.blocked or bool(self.errors and not (skip_errors and self.exchanges))


@dataclass(frozen=True)
class SentList:
    name: str
    exchanges: int
    face: Decimal


@dataclass(frozen=True)
class UploadView:
    """A stored upload. `exchanges` and `face` are what has gone so far, out of `planned` and `planned_face`."""

    id: str
    name: str
    status: UploadStatus
    filename: str
    sha256: str | None
    options: Options
    uploaded_by: str
    uploaded_at: datetime
    sent_by: str | None
    sent_at: datetime | None
    planned: int
    planned_face: Decimal
    exchanges: int
    face: Decimal
    statuses: dict[str, int]
    lists: list[SentList]
    approval: ApprovalView | None
    preview: Checked | None = None  # left out of a listing


@dataclass(frozen=True)
class Confirmed:
    """The result of sending an upload.

    `lists` and `created` are what this call added, and `upload` is the whole outcome, whichever call sent it.
    """

    lists: list[SentList]
    created: int
    repeats: int
    checked: Checked
    id: str | None = None
    status: UploadStatus | None = None
    upload: UploadView | None = None


class RefusedError(InvalidError):
    """The file has errors, and nothing was sent."""

    def __init__(self, checked: Checked) -> None:
        super().__init__([Fault(error.place(), error.detail) for error in checked.errors])
        self.checked = checked
