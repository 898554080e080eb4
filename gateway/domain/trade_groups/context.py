"""What every step of `advance` is given: the settings, and the trades that a group's facts prove."""

from collections.abc import Callable, Container, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from gateway.domain.booking import FoundRow, StaticFields, StpRow
from gateway.domain.correlation.correlator import Correlation
from gateway.domain.facts import Resolution, to_json
from gateway.domain.legs import Leg
from gateway.domain.trade_groups.changes import digest_of
from gateway.domain.trade_groups.group import TradeGroup, TradeRecord
from gateway.domain.trade_groups.numbers import Numbers
from gateway.domain.trade_groups.restored import Restore
from gateway.domain.trades import Products, Trade


class Context(NamedTuple):
    """All that the core needs besides the facts."""

    now: datetime
    grace: timedelta
    static: StaticFields
    products: Products
    numbers: Numbers
    render: Callable[[Sequence[StpRow | FoundRow]], bytes]  # a pure function, which raises MisfitError
    upgrading: bool = False  # every booking action and STP row is held for an operator
    accounts: Container[str] | None = None  # the only accounts that may be booked, if there is such a limit
    exchange_has_price: bool = True
    restore: Restore = Restore()
    same_row: Callable[[FoundRow, StpRow], bool] = lambda _found, _row: False

    @property
    def recovering(self) -> bool:
        """Whether the venue is still resending after a restore. Nothing is booked or written until it has finished."""
        return bool(self.restore.recovering_from)


class Tied(NamedTuple):
    """A trade group as it was stored, with the trades that its facts now prove."""

    before: TradeGroup
    context: Context
    correlation: Correlation
    trades: dict[str, Trade]  # by a key that stays the same as reports come in
    records: dict[str, TradeRecord]  # what was last published of each of them, under the same key
    ids: dict[Leg, str]
    resolutions: dict[str, Resolution]  # by the key of the break

    def dropped(self) -> dict[str, TradeRecord]:
        """Return the records of former trades whose reports have turned out to be another leg's."""
        return {key: record for key, record in self.before.trades.items() if key not in self.trades}

    def hold(self, key: str, target: object) -> str | None:
        """Return the digest under which a booking action or STP rows wait for `rebook`, or None if they may leave.

        The wait ends when the venue changes the trade, because that change is not the upgrade's doing.
        """
        if not (self.context.upgrading or key in self.before.awaiting_rebook):
            return None
        digest = digest_of(to_json(target))
        return digest if self.context.upgrading or self.before.awaiting_rebook[key] == digest else None
