"""The kinds of break, and a break as a rule finds it, before it has opened."""

from hashlib import blake2b
from typing import Literal, NamedTuple

from gateway.domain.legs import Leg

# Figures that are `questioned` are booked only if an admin accepts them. Those that are `impossible` never are.
Figures = Literal["questioned", "impossible"]

# Every kind of break, and whether it opens at once.
KINDS = {
    "unreadable_message": True,
    "traded_outright": True,
    "cancel_after_fill": True,
    "flagged_as_exchange": True,
    "overfill": True,
    "wrong_fill": True,
    "wrong_account": True,
    "invalid_cusip": True,
    "wrong_cusip": True,
    "invalid_price": True,
    "unknown_product": True,
    "repair_contradicted": True,
    "too_many_messages": True,
    "reconciliation": True,
    "signed_day_changed": True,
    "stale_order": True,
    "delivery_in_doubt": True,
    "stp_misfit": True,
    "stp_file": True,
    "sequence_gap": True,
    "sequence_number": True,
    "restored_backup": True,
    "internal_error": True,
    "cme_source": True,
    "cme_subscription": True,
    "untied_message": False,
    "missing_report": False,
    "unknown_order": False,
    "wrong_tie": False,
    "face_mismatch": False,
    "allocation_mismatch": False,
    "float_mismatch": False,
    "cash_mismatch": False,
    "trade_capture_mismatch": False,
    "one_leg_dead": False,
}


class PendingBreak(NamedTuple):
    kind: str
    cause: tuple[object, ...] | str  # a name and values, or an alarm's subject. Stored keys depend on it.
    detail: str  # free to be reworded
    parent_id: str | None = None  # its exchange or order
    leg: Leg | None = None
    figures: Figures | None = None  # set if resolving it would book figures, accounts or a tie that are in doubt
    urgent: bool = False  # it opens at once, whatever its kind
    message: int | None = None  # the journal id of the report that an admin would accept
    holds_rows: bool = True  # a break with `figures` keeps its leg from the STP file, unless the block is not in doubt

    @property
    def key(self) -> str:
        """A resolution holds for this key alone, so a new cause opens a new break."""
        cause = self.cause if isinstance(self.cause, str) else "|".join(map(str, self.cause)).replace(",", "")
        parent_id = None if self.kind == "unknown_order" else self.parent_id  # its cause names the order already
        text = f"{parent_id}|{cause}"
        return f"{self.kind}:{blake2b(text.encode(), digest_size=8).hexdigest()}"

    @property
    def at_once(self) -> bool:
        return self.urgent or KINDS.get(self.kind, True)
