"""A break as a rule finds it, before it has opened."""

from hashlib import blake2b
from typing import Literal, NamedTuple

from gateway.domain.breaks.kinds import KINDS
from gateway.domain.legs import Leg

# Figures that are `questioned` are booked only if an admin accepts them. Those that are `impossible` never are.
Figures = Literal["questioned", "impossible"]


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
        return self.urgent or self.kind not in KINDS or KINDS[self.kind].at_once
