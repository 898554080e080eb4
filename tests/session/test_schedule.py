from datetime import datetime, timedelta

import pytest

from gateway.session.schedule import is_open, open_longer_than, reset_due
from gateway.settings import ScheduleSettings

DAY = ScheduleSettings(start="07:00", end="17:30", closed_dates=["2027-01-20"])
OVERNIGHT = ScheduleSettings(start="19:00", end="17:30")
ALL_DAY = ScheduleSettings(start="17:00", end="17:00")
WEEKLY = ScheduleSettings(start="07:00", end="17:30", reset="weekly")
NEVER = ScheduleSettings(start="07:00", end="17:30", reset="never")


def utc(text):
    return datetime.fromisoformat(text + "Z")


@pytest.mark.parametrize(
    ("schedule", "now", "expected"),
    [
        pytest.param(None, "2027-01-16 03:00", True, id="no schedule"),
        pytest.param(DAY, "2027-01-15 11:59", False, id="before the start"),
        pytest.param(DAY, "2027-01-15 12:00", True, id="at the start"),
        pytest.param(DAY, "2027-01-15 22:30", False, id="at the end"),
        pytest.param(DAY, "2027-01-16 15:00", False, id="Saturday"),
        pytest.param(DAY, "2027-10-11 15:00", False, id="Columbus Day closes bonds"),
        pytest.param(DAY, "2027-01-20 15:00", False, id="a closed date"),
        pytest.param(DAY, "2027-03-12 11:00", False, id="Friday before daylight saving"),
        pytest.param(DAY, "2027-03-15 11:00", True, id="Monday in daylight saving"),
        pytest.param(DAY, "2027-11-08 22:00", True, id="Monday after daylight saving"),
        pytest.param(OVERNIGHT, "2027-03-14 23:00", True, id="Sunday evening as the clocks change"),
        pytest.param(OVERNIGHT, "2027-01-16 01:00", False, id="Friday evening"),
        pytest.param(OVERNIGHT, "2027-01-18 01:00", False, id="the eve of a holiday"),
        pytest.param(OVERNIGHT, "2027-01-19 01:00", True, id="the evening of a holiday"),
        pytest.param(ALL_DAY, "2027-01-13 22:00", True, id="round the clock"),
    ],
)
def test_the_session_is_open(schedule, now, expected):
    assert is_open(schedule, utc(now)) is expected


@pytest.mark.parametrize(
    ("schedule", "started", "now", "expected"),
    [
        pytest.param(DAY, "2027-01-14 12:00", "2027-01-14 20:00", False, id="the same day"),
        pytest.param(DAY, "2027-01-14 12:00", "2027-01-15 11:00", False, id="not while closed"),
        pytest.param(DAY, "2027-01-14 12:00", "2027-01-15 12:00", True, id="the next day"),
        pytest.param(OVERNIGHT, "2027-01-14 00:00", "2027-01-14 06:00", False, id="not at midnight"),
        pytest.param(ALL_DAY, "2027-01-12 22:00", "2027-01-13 22:00", True, id="as one day meets the next"),
        pytest.param(WEEKLY, "2027-01-11 12:00", "2027-01-15 12:00", False, id="the same week"),
        pytest.param(WEEKLY, "2027-01-18 15:00", "2027-01-19 12:00", True, id="Tuesday after a holiday"),
        pytest.param(WEEKLY, "2027-01-04 12:00", "2027-01-13 12:00", True, id="a missed Monday"),
        pytest.param(WEEKLY, "2027-03-15 11:00", "2027-03-16 11:00", False, id="once as the clocks change"),
        pytest.param(NEVER, "2026-01-05 12:00", "2027-01-15 12:00", False, id="never"),
    ],
)
def test_a_reset_is_due(schedule, started, now, expected):
    assert reset_due(schedule, utc(started), utc(now)) is expected


@pytest.mark.parametrize(
    ("schedule", "since", "until", "minutes"),
    [
        pytest.param(None, "2027-01-16 03:00", "2027-01-16 03:10", 10, id="no schedule"),
        pytest.param(DAY, "2027-01-15 22:29", "2027-01-19 12:02", 3, id="around a long weekend"),
        pytest.param(DAY, "2027-01-13 23:00", "2027-01-15 11:00", 630, id="a whole day between two nights"),
        pytest.param(OVERNIGHT, "2027-01-13 23:00", "2027-01-14 00:05", 5, id="opening on the evening before"),
    ],
)
def test_only_the_time_when_the_session_is_open_counts(schedule, since, until, minutes):
    lengths = timedelta(minutes=minutes, seconds=-1), timedelta(minutes=minutes)
    assert [open_longer_than(schedule, utc(since), utc(until), length) for length in lengths] == [True, False]
