"""The day whose STP file takes new rows. It does not follow a clock back: the back office may have taken that file."""

from datetime import date, datetime

from gateway.domain.calendar import new_york_date
from gateway.store import counters
from gateway.store.booking import stp_rows
from gateway.store.database import Tx
from gateway.stp.rows import parse_file_name

DAY_REACHED = "stp day"  # the latest day that the STP writer has seen begin, as an ordinal


def stp_day(tx: Tx, now: datetime) -> date:
    return day_taking_rows(now, counters.value(tx, DAY_REACHED), stp_rows.latest(tx))


def day_taking_rows(now: datetime, reached: int, latest: stp_rows.File | None) -> date:
    day = new_york_date(now)
    # A day that is further ahead, and has no rows, came from a clock that was wrong and has been put right.
    if reached == day.toordinal() + 1:
        day = date.fromordinal(reached)
    parsed = parse_file_name(latest.name) if latest else None
    return max(day, parsed[0]) if parsed else day
