"""A trade done on the screen, on a desk."""

from tests.support.fills import CASH, execution, numbers
from tests.support.venue import BUY, VenueLeg

COLUMNS = ("principal_amount", "accrued_interest_amount", "total_payment")


def trade(desk, *reports, side=BUY):
    leg = VenueLeg(side, None)
    more(desk, leg, *reports)
    return leg


def more(desk, leg, *reports):
    for report in reports:
        desk.receive(execution(leg, desk.now, report))


def stored(desk):
    [view] = desk.items("/v1/trades")
    return view


def live_rows(desk):
    live = {}
    for row in desk.stp():
        key = row["trade_number"], row["breakdown_number"]
        if row["trade_state"] == "Accepted":
            assert key not in live
            live[key] = row
        else:
            assert values(live.pop(key), COLUMNS) == values(row, COLUMNS)
    return list(live.values())


def bookings(desk):
    return [event for event in desk.items("/v1/events") if event["booking"]]


def values(source, names=CASH):
    return numbers([source[name] for name in names])
