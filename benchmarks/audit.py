"""Compares the requests, the venue's book, the gateway's exchanges and its STP files. It uses no gateway code."""

import csv
from collections import Counter, defaultdict
from decimal import Decimal
from typing import NamedTuple

# Positions in a comma-delimited row of Release 46.
DATE, NUMBER, STATE, CUSIP, ACCOUNT, SIDE, QUANTITY, BREAKDOWN, REFERENCE = 2, 3, 5, 6, 9, 11, 12, 20, 32
EXCHANGE_ID, FLOAT = 241, 242
FACE_PER_BOND = 1000


class Line(NamedTuple):
    """One account's share of one leg, or a whole leg that is not allocated."""

    side: str
    cusip: str
    account: str | None
    face: Decimal
    exchange_id: str | None
    float_compensation: Decimal | None


def line(side, cusip, account, face, exchange_id, paid):
    return Line(side, cusip, account or None, Decimal(face), exchange_id or None, Decimal(paid) if paid else None)


def lines_of(record, legs, face):
    """The venue's items and our exchanges name their allocations' fields alike, except for the face."""
    return Counter(
        line(
            side,
            leg["cusip"],
            share.get("account"),
            share.get(face, leg[face]),
            share["exchange_id"],
            share["float_compensation"] if side == "buy" else None,
        )
        for side, leg in legs.items()
        for share in record["allocations"] or [record]
    )


def read_stp(directory):
    rows = []
    for path in sorted(directory.glob("TWTRD*C.TXT")):
        with path.open(newline="", encoding="ascii") as file:
            rows += csv.reader(file)
    return rows


def net(rows):
    """The live lines by reference, and the references with a row that was booked or cancelled twice."""
    live, booked, twice = defaultdict(Counter), Counter(), set()
    for row in rows:
        change, key = 1 if row[STATE] == "Accepted" else -1, (row[DATE], row[NUMBER], row[BREAKDOWN])
        booked[key] += change
        if booked[key] not in (0, 1):
            twice.add(row[REFERENCE])
        face = Decimal(row[QUANTITY]) * FACE_PER_BOND
        booking = line(row[SIDE].lower(), row[CUSIP], row[ACCOUNT], face, row[EXCHANGE_ID], row[FLOAT])
        live[row[REFERENCE]][booking] += change
    return {reference: +lines for reference, lines in live.items()}, twice


def compare(requests, ids, book, exchanges, rows):
    """What is lost, doubled and mis-tied, as reference -> why. `ids` are those that the API answered with."""
    lost, doubled, mistied = {}, {}, {}
    references = {given: reference for reference, given in ids.items()}
    theirs, ours, (filed, twice) = defaultdict(list), defaultdict(list), net(rows)
    for item in book["exchanges"] + book["trades"]:
        for owner in {cl_ord_id.rpartition("-")[0] for cl_ord_id in item["cl_ord_ids"]} or {item["id"]}:
            theirs[references.get(owner, owner)].append(item)
    for exchange in exchanges:
        ours[exchange["reference"] or exchange["id"]].append(exchange)
    for where, held in (("the venue", theirs), ("the gateway", ours), ("the STP file", filed)):
        doubled |= dict.fromkeys(held.keys() - requests.keys(), f"{where} holds it, but nobody asked for it")
    doubled |= {again["value"]: "the venue received it twice" for again in book["duplicates"]}
    doubled |= dict.fromkeys(twice, "an STP row is repeated")
    for reference, request in requests.items():
        items, views = theirs[reference], ours[reference]
        if len(items) > 1 or len(views) > 1:
            doubled[reference] = f"the venue holds it {len(items)} times, and the gateway {len(views)}"
        elif not (items and views):
            lost[reference] = f"{'the gateway' if items else 'the venue'} does not hold it"
        elif (states := (items[0]["state"], views[0]["status"])) != ("completed", "completed"):
            lost[reference] = "it is {} at the venue, and {} in the gateway".format(*states)
        elif why := _crossed(request, items[0], views[0]):
            mistied[reference] = why
        else:
            true, found = _venue_lines(items[0]), filed.get(reference, Counter())
            if found != true:
                kind = lost if found < true else doubled if found > true else mistied
                kind[reference] = f"the STP file lacks {list(true - found)} and adds {list(found - true)}"
    return {"lost": lost, "doubled": doubled, "mis-tied": mistied}


def _venue_lines(item):
    return lines_of(item, {leg["side"]: leg for leg in item["legs"]}, "face")


def _crossed(request, item, exchange):
    if item["screen"] != "exchange":
        return "it traded outright"
    (sell, buy), legs = item["legs"], {side: exchange[side] for side in ("sell", "buy")}
    asked = (request["sell_cusip"], request.get("buy_cusip", buy["cusip"]), Decimal(request["original_face"]))
    if (traded := (sell["cusip"], buy["cusip"], Decimal(sell["face"]))) != asked:
        return f"we asked for {asked}, and the venue traded {traded}"
    tied = (legs["sell"]["order_id"], legs["buy"]["order_id"], exchange["secondary_order_id"])
    if tied != (true := (sell["order_id"], buy["order_id"], item["secondary_order_id"])):
        return f"the gateway ties {tied}, and the venue {true}"
    if (lines := lines_of(exchange, legs, "original_face")) != _venue_lines(item):
        return f"the gateway holds {list(lines)}, and the venue {list(_venue_lines(item))}"
    return None
