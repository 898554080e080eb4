"""Seeded misbehaviour. Faults strike application messages on their first sending only, never on a resend."""

import random
from collections import Counter
from collections.abc import Mapping

from gateway.fix.codec import Field
from simulator.acceptor import Connection

_OF_THE_LINE = ("disconnect", "drop", "garble", "delay", "sequence_reset", "drop_and_reset", "disconnect_and_reset")
_CUTS, _DROPS = {"disconnect", "disconnect_and_reset"}, {"drop", "drop_and_reset"}
NAMES = ("reorder", "duplicate", "unknown_tags", *_OF_THE_LINE)

Outgoing = tuple[str, list[Field]]

_UNKNOWN_IN_BODY, _UNKNOWN_IN_GROUP = 29901, 29902


class Faults:
    account_tag = 79  # unless the profile has another

    def __init__(self, rates: Mapping[str, float], seed: int, delay_seconds: float) -> None:
        self.rates: dict[str, float] = {}
        self.pending: Counter[str] = Counter()
        self.applied: Counter[str] = Counter()
        self.delay_seconds = delay_seconds
        self._random = random.Random(seed)
        self.set_rates(rates)

    def set_rates(self, rates: Mapping[str, float]) -> None:
        for name, rate in rates.items():
            _check(name)
            if not 0 <= rate <= 1:
                raise ValueError(f"the rate of {name} must be between 0 and 1, not {rate}")
        self.rates = dict(rates)

    def inject(self, name: str, count: int) -> None:
        _check(name)
        self.pending[name] += count

    def strikes(self, name: str) -> bool:
        if self.pending[name]:
            self.pending[name] -= 1
        elif name not in self.rates or self._random.random() >= self.rates[name]:
            return False
        self.applied[name] += 1
        return True

    def disturb(self, batch: list[Outgoing]) -> list[Outgoing]:
        """The faults that come before numbering. The session layer sees nothing wrong with the result."""
        placed: list[tuple[float, Outgoing]] = []
        for at, (msg_type, fields) in enumerate(batch):
            if self.strikes("unknown_tags"):
                fields = _with_unknown_tags(fields, self.account_tag)
            late = at + 1 < len(batch) and not _outdates_cash(batch, at) and self.strikes("reorder")
            place = self._random.uniform(at + 1.1, len(batch)) if late else at
            placed.append((place, (msg_type, fields)))
            if self.strikes("duplicate"):
                placed.append((place, (msg_type, [(97, "Y"), *fields])))
        return [message for _, message in sorted(placed, key=lambda pair: pair[0])]

    def transmit(self, connection: Connection, wire: list[tuple[bytes, bool]]) -> set[str]:
        """Write messages, applying the faults of the line to those marked True. Returns the faults that struck."""
        chunk, struck = bytearray(), set()
        for raw, exposed in wire:
            fault = next(filter(self.strikes, _OF_THE_LINE), "") if exposed else ""
            struck.add(fault)
            if fault in _CUTS:
                break
            if fault == "delay":
                connection.write(bytes(chunk))
                connection.write(raw, self.delay_seconds)
                chunk.clear()
            elif fault not in _DROPS:
                chunk += _garbled(raw) if fault == "garble" else raw
        connection.write(bytes(chunk))
        if struck & _CUTS:
            connection.close()
        return struck


def _outdates_cash(batch: list[Outgoing], at: int) -> bool:
    """Only its place says that a Calculated report allows for the correction or bust before it."""
    return (150, "B") in batch[at + 1][1] and any((150, kind) in batch[at][1] for kind in "GH")


def _garbled(raw: bytes) -> bytes:
    """Spoil CheckSum(10)."""
    return b"%s%03d\x01" % (raw[:-4], (int(raw[-4:-1]) + 1) % 256)


def _with_unknown_tags(fields: list[Field], account_tag: int) -> list[Field]:
    result = []
    for field in fields:
        result.append(field)
        if field[0] == account_tag:
            result.append((_UNKNOWN_IN_GROUP, "UNKNOWN"))
    return [*result, (_UNKNOWN_IN_BODY, "UNKNOWN")]


def _check(name: str) -> None:
    if name not in NAMES:
        raise ValueError(f"there is no fault named {name!r}; choose from {', '.join(NAMES)}")
