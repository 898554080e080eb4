"""Fills and allocation reports written as "tag=value ...". An empty value takes a tag away."""

from decimal import Decimal

from tests.support.venue import written

CASH = ("principal", "accrued_interest", "net_money")

# 900,000 at 101 and 100,000 at 100, each with accrued interest of 100 on every 100,000.
FIRST = "17=A 39=1 32=900000 14=900000 31=101 6=101 381=909000 159=900 118=909900"
SECOND = "17=B 32=100000 14=1000000 31=100 6=100.9 381=100000 159=100 118=100100"
WHOLE = "17=A 32=1000000 14=1000000 31=101 6=101 381=1010000 159=1000 118=1011000"
AT_102 = "17=C 150=G 19=A 32=1000000 14=1000000 31=102 6=102 381=1020000 159=1000 118=1021000"
NO_CASH = " 381= 159= 118="


def tags(text):
    pairs = (field.split("=") for field in text.split())
    return {int(tag): value or None for tag, value in pairs}


def numbers(values):
    """Return decimals from a list of texts, or from one text in which a dash is a blank."""
    values = values.split() if isinstance(values, str) else values
    return [None if value in (None, "", "-") else Decimal(value) for value in values]


def execution(leg, now, text):
    """Return a fill of the leg at the time `now`, with the tags in `text` in place of its own."""
    message = leg.report("F", "2", {60: f"{now:%Y%m%d-%H:%M:%S.%f}"[:-3]} | tags(text))
    leg.exec_id = tags(text)[17]
    return message


def allocation(leg, *accounts, block="", **options):
    """Return an allocation report. Each account is "name face tag=value ...", and `block` has the report's own tags."""
    msg_type, body = leg.allocated({}, {6: None} | tags(block), **options)
    lines = (account.split() for account in accounts)
    entries = "".join(
        written({79: name, 80: face}) + "".join(written(tags(field)) for field in own) for name, face, *own in lines
    )
    return msg_type, body.replace("78=0|", f"78={len(accounts)}|{entries}")
