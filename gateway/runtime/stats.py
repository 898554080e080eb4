"""Counts that are committed with the work that they count, so that any process can report them."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping

PREFIX = "metric|"
BUCKETS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 60.0, 600.0)

MESSAGES = "messages"  # by session, direction and MsgType
LOGONS = "logons"  # by session
EXCHANGES = "exchanges"  # by status
ORDERS = "orders"  # ordinary ones, by status
BREAKS = "breaks"  # open ones, by kind
APPROVALS = "approvals"  # those that have ended, by status
STP_ROWS = "stp_rows"
SEND_LATENCY = "send_latency"  # from a request's commit to its message's
APPLY_LATENCY = "apply_latency"  # from a message's commit to that of the state it changes
STP_LATENCY = "stp_latency"  # from a row's commit to its sync in the file


def key(name: str, *labels: str) -> str:
    return "|".join((PREFIX + name, *labels))


def labelled(totals: Mapping[str, int], name: str) -> dict[str, int]:
    """Return one metric's totals, by label."""
    prefix = key(name, "")
    return {found.removeprefix(prefix): total for found, total in totals.items() if found.startswith(prefix)}


class Counters(Counter[str]):
    def count(self, name: str, *labels: str, by: int = 1) -> None:
        self[key(name, *labels)] += by

    def observe(self, name: str, seconds: float, times: int = 1) -> None:
        self.count(name, str(bisect_left(BUCKETS, seconds)), by=times)
        self.count(name, "microseconds", by=max(0, round(seconds * 1e6)) * times)
