"""A trade done on the screen, whose reports are given as "tag=value ...". An empty value takes a tag away."""

from decimal import Decimal

from tests.support.venue import BUY, VenueLeg, written

CASH = ("principal", "accrued_interest", "net_money")
COLUMNS = ("principal_amount", "accrued_interest_amount", "total_payment")

# 900,000 at 101 and 100,000 at 100, each with accrued interest of 100 on every 100,000.
FIRST = "17=A 39=1 32=900000 14=900000 31=101 6=101 381=909000 159=900 118=909900"
SECOND = "17=B 32=100000 14=1000000 31=100 6=100.9 381=100000 159=100 118=100100"
WHOLE = "17=A 32=1000000 14=1000000 31=101 6=101 381=1010000 159=1000 118=1011000"
NO_CASH = " 381= 159= 118="


def tags(text):
    pairs = (field.split("=") for field in text.split())
    return {int(tag): value or None for tag, value in pairs}


def numbers(values):
    """From a list of texts, or from one text in which a dash is a blank."""
    values = values.split() if isinstance(values, str) else values
    return [None if value in (None, "", "-") else Decimal(value) for value in values]


def trade(desk, *reports, side=BUY):
    leg = VenueLeg(side, None)
    more(desk, leg, *reports)
    return leg


def more(desk, leg, *reports):
    for report in reports:
        desk.receive(leg.report("F", "2", {60: f"{desk.now:%Y%m%d-%H:%M:%S.%f}"[:-3]} | tags(report)))
        leg.exec_id = tags(report)[17]


def allocation(leg, *accounts, **options):
    """Each account is "name face tag=value ..."."""
    msg_type, body = leg.allocated({}, {6: None}, **options)
    lines = (account.split() for account in accounts)
    entries = "".join(
        written({79: name, 80: face}) + "".join(written(tags(field)) for field in own) for name, face, *own in lines
    )
    return msg_type, body.replace("78=0|", f"78={len(accounts)}|{entries}")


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
