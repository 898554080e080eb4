"""New York time and the bond market's days."""

from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo

NEW_YORK = ZoneInfo("America/New_York")


def new_york_date(moment: datetime) -> date:
    return moment.astimezone(NEW_YORK).date()


@cache
def _holidays(year: int) -> dict[date, str]:
    import holidays  # slow to import, and most processes never ask

    return dict(holidays.financial_holidays("USGS", years=year))


def why_closed(day: date) -> str | None:
    """The holiday or weekend day that closes the bond market, or None if it is open."""
    return f"a {day:%A}" if day.weekday() >= 5 else _holidays(day.year).get(day)


def next_market_day(after: date) -> date:
    day = after + timedelta(1)
    while why_closed(day):
        day += timedelta(1)
    return day


def next_occurrence(clock: time, after: datetime) -> datetime:
    """The first moment after `after` at which New York's clocks show this time."""
    today = new_york_date(after)
    moments = (datetime.combine(today + timedelta(days), clock, NEW_YORK).astimezone(UTC) for days in (0, 1))
    return next(moment for moment in moments if moment > after)
