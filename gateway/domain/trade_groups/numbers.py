"""The counters that number trade groups, exchanges, orders, trades, breaks and STP trades."""

from datetime import date, datetime

from gateway.domain.calendar import new_york_date
from gateway.domain.ids import serial_at

EVENTS = "event"


def trade_numbers_of(day: date) -> str:
    """Return the name of the counter behind the STP file's Trade Number."""
    return f"trade_number {day.isoformat()}"


def sign_offs_of(day: date) -> str:
    return f"sign_offs {day.isoformat()}"


def face_counter(moment: datetime) -> str:
    """Return the name of the counter that holds the face submitted on this day."""
    return f"face {new_york_date(moment)}"


class Numbers(dict[str, int]):
    """The last number given under each name. The caller reads these from the database, and writes them back."""

    def next(self, name: str) -> int:
        self[name] += 1
        return self[name]

    def next_event(self, now: datetime) -> int:
        """Return an event's id. It follows the clock, so that even an unannounced restore reuses none."""
        self[EVENTS] = max(self[EVENTS], serial_at(now))
        return self.next(EVENTS)
