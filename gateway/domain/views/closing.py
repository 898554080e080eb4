"""Reconciliations and sign-offs as users see them."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal


@dataclass(slots=True)
class DifferenceView:
    kind: str
    trade: str
    column: str | None
    detail: str
    values: str  # ours and theirs, for a cell that differs
    day: date | None = None  # the trade date
    digest: str | None = None  # the same in every run that finds this difference


@dataclass(slots=True)
class ReconciliationView:
    """One comparison with Tradeweb's STP files. `days` has a digest of our trades of each day that they cover."""

    id: str
    at: datetime
    by: str
    files: dict[str, str]  # each name, and its SHA-256
    days: dict[date, str]
    matched: int
    difference_count: int
    differences: list[DifferenceView]  # the first 1,000
    notes: list[str]


@dataclass(slots=True)
class DayTotals:
    """Of the trades that stand. The money leaves out the trades whose cash is unknown."""

    trades: int
    sold_face: Decimal
    bought_face: Decimal
    sold_money: Decimal
    bought_money: Decimal
    float_compensation: Decimal
    trades_without_cash: int


@dataclass(slots=True)
class SignOffView:
    day: date
    version: int
    at: datetime
    by: str
    note: str | None
    totals: DayTotals
    digest: str  # of the day's trades
    journal_id: int
    journal_hash: str
    reconciliation: str
    verified: list[str]
    carried_over: dict[str, str]  # each open break's id, and the reason
    bundle_sha256: str | None = None  # null inside the bundle itself
    previous_sha256: str | None = None  # of the bundle of the sign-off that was made before it, of whatever day
    checked_to: dict[str, int] = field(default_factory=dict)  # the last journal entry, action, event and so on


@dataclass(slots=True)
class DayView:
    """`obstacles` are what stands between the day and its sign-off, apart from the check that runs only then."""

    day: date
    totals: DayTotals
    reconciliation: ReconciliationView | None
    open_breaks: list[str]
    obstacles: list[str]
    sign_offs: list[SignOffView]
    changed_since_sign_off: bool  # its trades have changed, or a later reconciliation has found other differences
    trades_held_back: int  # by a break, so that the totals leave them out
    trades_with_derived_shares: int  # the totals include accounts' parts that the gateway worked out
