"""What has arrived beyond a gap, or damaged. It outlives a connection, because the next one may begin with a reset."""

from gateway.fix.codec import SESSION_TYPES
from gateway.session.ports import IN, Record
from gateway.session.reader import Incoming

MOST_HELD = 100_000  # the rest are asked for again


class Gap:
    def __init__(self) -> None:
        self.epoch = 0
        self.held: dict[int, Incoming] = {}
        self.damaged: dict[int, Incoming] = {}  # seen once, and not yet given up on
        self.given_up: set[int] = set()

    def hold(self, message: Incoming) -> None:
        known = self.held.get(message.seq_num)
        if known.fault if known else len(self.held) < MOST_HELD:
            self.held[message.seq_num] = message

    def suspect(self, message: Incoming) -> None:
        if len(self.damaged) < MOST_HELD:
            self.damaged[message.seq_num] = message

    def release(self, first: int = 0, stop: int | None = None) -> list[Record]:
        """Journal entries for the application messages in a range that will not be sent again."""
        if stop is not None and stop - first < len(self.held):
            numbers = list(range(first, stop))
        else:
            numbers = sorted(n for n in {*self.held, *self.damaged} if n >= first and (stop is None or n < stop))
        records = []
        for number in numbers:
            damaged = self.damaged.pop(number, None)
            message = self.held.pop(number, damaged)
            # A lost Reject may be an order's only answer. One that could be read was journalled on arrival.
            if message and (message.msg_type not in SESSION_TYPES or (message.fault and message.msg_type == "3")):
                records.append(Record(self.epoch, IN, number, message.msg_type, message.raw, message.fault))
        return records

    def resume(self, epoch: int, next_in: int) -> list[Record]:
        """Carry on from these numbers, and release what they leave behind."""
        records = self.release(stop=next_in if epoch == self.epoch else None)
        self.held = {number: kept for number, kept in self.held.items() if kept.msg_type not in SESSION_TYPES}
        if epoch != self.epoch:
            self.epoch, self.given_up = epoch, set()
        return records
