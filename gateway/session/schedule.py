"""When the session is open and when its numbers start again, by New York's clocks and the bond market's days."""

from datetime import UTC, date, datetime, time, timedelta
from itertools import accumulate

from gateway.domain.calendar import NEW_YORK, new_york_date, why_closed
from gateway.settings import ScheduleSettings


def is_open(schedule: ScheduleSettings | None, now: datetime) -> bool:
    return schedule is None or _session_day(schedule, now) is not None


def open_longer_than(schedule: ScheduleSettings | None, since: datetime, until: datetime, length: timedelta) -> bool:
    """Return whether the session was due to be open for more than this long, in all, between two times."""
    if schedule is None:
        return until - since > length
    days = (new_york_date(since) + timedelta(ahead) for ahead in range((until - since).days + 3))
    spans = (
        max(min(until, _moment(day, schedule.end)) - max(since, _opens(schedule, day)), timedelta(0))
        for day in days
        if _trades(schedule, day)
    )
    return any(total > length for total in accumulate(spans))


def reset_due(schedule: ScheduleSettings | None, epoch_started_at: datetime, now: datetime) -> bool:
    """Return whether the session is open with sequence numbers that belong to an earlier day or week."""
    if schedule is None or schedule.reset == "never" or (day := _session_day(schedule, now)) is None:
        return False
    if schedule.reset == "weekly":
        week = (day - timedelta(back) for back in range(day.weekday() + 1))
        day = min(each for each in week if _trades(schedule, each))
    return epoch_started_at < _opens(schedule, day)


def _session_day(schedule: ScheduleSettings, now: datetime) -> date | None:
    today = new_york_date(now)
    for day in (today, today + timedelta(1)):
        if _opens(schedule, day) <= now < _moment(day, schedule.end) and _trades(schedule, day):
            return day
    return None


def _trades(schedule: ScheduleSettings, day: date) -> bool:
    return day not in schedule.closed_dates and not why_closed(day)


def _opens(schedule: ScheduleSettings, day: date) -> datetime:
    return _moment(day - timedelta(1) if schedule.end <= schedule.start else day, schedule.start)


def _moment(day: date, clock: time) -> datetime:
    return datetime.combine(day, clock, NEW_YORK).astimezone(UTC)
