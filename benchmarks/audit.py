"""Compares the requests, the venue's book, the gateway's API, events and STP files. It uses no gateway code."""

import csv
import re
import sys
from bisect import bisect
from collections import Counter, defaultdict
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from itertools import chain, pairwise
from math import inf
from typing import NamedTuple

# Positions in a comma-delimited row of Release 46.
DATE, NUMBER, STATE, CUSIP, ACCOUNT, SIDE, QUANTITY, BREAKDOWN, REFERENCE = 2, 3, 5, 6, 9, 11, 12, 20, 32
PRICE, PRINCIPAL, NET_MONEY, ACCRUED = 13, 16, 17, 19
SETTLES, EXEC_ID, EXCHANGE_ID, FLOAT = 8, 237, 241, 242
_READ = (DATE, NUMBER, STATE, CUSIP, SETTLES, ACCOUNT, SIDE, QUANTITY, BREAKDOWN, REFERENCE)
_READ += (PRICE, PRINCIPAL, NET_MONEY, ACCRUED, EXEC_ID, EXCHANGE_ID, FLOAT)
RESTORE_JUMP = 1_000_000  # event ids rise by more than this at a restore, and by less between two
NEVER_ARRIVED = "the venue does not hold it"
FACE_PER_BOND = 1000
CASH = ("principal", "accrued_interest", "net_money")
CENT = Decimal("0.01")
SCALING = 5  # dollars by which an account may miss its proportion, once its trade has changed size several times
RECORDS = ("the API", "the events", "the STP file")
_ENDS = (("completed", "completed"), ("busted", "cancelled"))  # at the venue, and in the gateway
_LIVE = {"working", "on_terms", "partially_filled", "queued", "sent", "accepted_on_terms", "part_filled"}  # in either
# What a gateway can see when reports are lost. Figures that contradict each other are not among them.
LOST_REPORTS = {"sequence_gap", "delivery_in_doubt", "missing_report", "untied_message", "unreadable_message"}
LOST_REPORTS |= {"one_leg_dead", "allocation_mismatch", "trade_capture_mismatch"}
# What a lost execution, correction or bust can lead to. After a lost bust, the fill that replaces it is one too many.
_OF_EXECUTIONS = ("missing_report", "untied_message", "trade_capture_mismatch", "face_mismatch", "overfill")
LOST_REQUESTS = {"restored_backup", "sequence_number", "delivery_in_doubt", "unknown_order"}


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
    """Each row's cells by position, without those that the audit does not read."""
    rows = []
    for path in sorted(directory.glob("TWTRD*C.TXT")):
        with path.open(newline="", encoding="ascii") as file:
            rows += ({at: sys.intern(row[at]) for at in _READ} for row in csv.reader(file))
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


def compare(requests, ids, book, exchanges, rows, ordinary=None):
    """What is lost, doubled and mis-tied, as reference -> why. `ids` are those that the API answered with.

    `ordinary` gives the reference of each ordinary order by its id, and "" for each trade by its name on the screen.
    """
    ordinary = ordinary or {}
    lost, doubled, mistied = {}, {}, {}
    references = {given: reference for reference, given in ids.items()}
    theirs, ours, (filed, twice) = defaultdict(list), defaultdict(list), net(rows)
    for item in book["exchanges"] + book["trades"]:
        for owner in _owners(item):
            theirs[references.get(owner, owner)].append(item)
    for exchange in exchanges:
        ours[exchange.get("order") or exchange["reference"] or exchange["id"]].append(exchange)
    for where, held in (("the venue", theirs), ("the gateway", ours), ("the STP file", filed)):
        strangers = held.keys() - {*requests, *ordinary, *ordinary.values()}
        doubled |= dict.fromkeys(strangers, f"{where} holds it, but nobody asked for it")
    for name, reference in ordinary.items():
        if (times := len(theirs[name])) != 1:
            (doubled if times else lost)[reference or name] = (
                f"the venue holds it {times} times" if times else NEVER_ARRIVED
            )
    doubled |= {again["value"]: "the venue received it twice" for again in book["duplicates"]}
    doubled |= dict.fromkeys(twice, "an STP row is repeated")
    exchanged = [(reference, reference, request) for reference, request in requests.items()]
    for name, reference in ordinary.items():  # an order that the trader has moved must have become an exchange
        for sale in [item["legs"][0] for item in theirs[name][:1] if item["screen"] == "exchange"]:
            exchanged.append((name, reference, {"sell_cusip": sale["cusip"], "original_face": sale["face"]}))
    for name, reference, request in exchanged:
        items, views = theirs[name], ours[name]
        if len(items) > 1 or len(views) > 1:
            doubled[reference] = f"the venue holds it {len(items)} times, and the gateway {len(views)}"
        elif not (items and views):
            lost[reference] = "the gateway does not hold it" if items else NEVER_ARRIVED
        elif (states := (items[0]["state"], views[0]["status"])) not in _ENDS:
            lost[reference] = "it is {} at the venue, and {} in the gateway".format(*states)
        elif states[0] == "completed" and (why := _mismatch(request, items[0], views[0])):
            mistied[reference] = why
        else:
            true = _venue_lines(items[0]) if states[0] == "completed" else Counter()
            found = filed.get(reference, Counter())
            if found != true:
                kind = lost if found < true else doubled if found > true else mistied
                kind[reference] = f"the STP file lacks {list(true - found)} and adds {list(found - true)}"
    return {"lost": lost, "doubled": doubled, "mis-tied": mistied}


def _owners(item):
    """The gateway's ids in an item's ClOrdIDs, or else its name on the screen."""
    return {cl_ord_id.rpartition("-")[0] for cl_ord_id in item["cl_ord_ids"]} or {item["id"]}


def compare_instructions(asked, references, book):
    """What the venue holds otherwise than the OMS asked, as reference -> why. `references` are by the gateway's id."""
    found = {}
    for item in book["exchanges"] + book["trades"]:
        for reference in asked.keys() & map(references.get, _owners(item)):
            leg, wanted = item["legs"][0], asked[reference]
            held = leg | {"face": str(Decimal(leg["face"]) + Decimal(leg["declined"]))}
            wrong = {name: held[name] for name in wanted.keys() - {"accounts"} if held[name] != wanted[name]}
            for trade in _trades(leg):
                accounts = {share["account"]: Decimal(share["face"]) for share in trade["accounts"]}
                if not _in_proportion(accounts, wanted["accounts"], exactly=item["screen"] == "exchange"):
                    wrong["accounts"] = accounts
            if wrong:
                found[reference] = f"we asked for {wanted}, and the venue holds {wrong}"
    return found


def _trades(leg):
    """One for each trade date on which the leg has fills."""
    return leg.get("trades", [leg]) if leg["fills"] else []


def _in_proportion(accounts, wanted, exactly):
    if exactly or accounts.keys() != wanted.keys() or not accounts:
        return accounts == wanted
    scale = sum(accounts.values()) / sum(wanted.values())
    return all(abs(face - wanted[account] * scale) <= SCALING for account, face in accounts.items())


def compare_orders(book, orders, terms_lost=()):
    """The orders that the gateway shows as live, or with a face, otherwise than the venue does, as reference -> why.

    An order in `terms_lost` may show the face from before an amendment, which a restore has lost.
    """
    legs, found = {owner: item["legs"][0] for item in book["trades"] for owner in _owners(item)}, {}
    for order in (order for order in orders if order["id"] in legs):
        leg = legs[order["id"]]
        true = leg["state"] in _LIVE, Decimal(leg["face"]), Decimal(leg.get("filled", 0))
        live = true[0] if order["status"] == "broken" else order["status"] in _LIVE
        face = true[1] if order["id"] in terms_lost else Decimal(order["original_face"])
        if (shown := (live, face, Decimal(order["filled_face"] or 0))) != true:
            found[order["reference"]] = f"whether it is live, its face and its fills are {shown}, and truly {true}"
    return found


def planted(named, references, book, moved, captured):
    """The ids of the breaks that the trader caused, by moving an order or by a bust that only a 35=AE reported."""
    return {
        found["id"]
        for kind, names in (("flagged_as_exchange", moved), ("trade_capture_mismatch", captured))
        for item in book["exchanges"] + book["trades"]
        if _owners(item) & names
        for name in _finding_names(item, references)
        for found in named.get(name, ())
        if found["kind"] == kind
    }


def about_lost_executions(named, references, book, messages):
    """The ids of the breaks that a missing report explains, on an item with an execution that is not in `messages`."""
    received = {exec_id for message in messages for exec_id in re.findall(r"[|\x01]17=(\w+)", message["raw"])}
    return {
        found["id"]
        for item in book["exchanges"] + book["trades"]
        if not all(received.issuperset(leg["exec_ids"]) for leg in item["legs"])
        for name in _finding_names(item, references)
        for found in named.get(name, ())
        if found["kind"] in _OF_EXECUTIONS
    }


def cancelled_first(book, messages):
    """The orders for which the cancel of an old OrderID arrived before any report under the one that replaced it."""
    first = {}  # the place of an OrderID's first report, and of its first cancel
    for at, message in enumerate(messages):
        fields = dict(re.findall(r"[|\x01](37|39)=([^|\x01]*)", message["raw"]))
        first.setdefault(fields.get("37"), at)
        first.setdefault((fields.get("37"), fields.get("39")), at)
    return {
        owner
        for item in book["trades"]
        for old, new in pairwise([*item["legs"][0]["former_order_ids"], item["legs"][0]["order_id"]])
        if first.get((old, "4"), inf) < first.get(new, inf)
        for owner in _owners(item)
    }


def without_cause(breaks, resets, restores=False):
    """The breaks that the loss of reports at a reset, or of requests at a restore, cannot explain, as id -> why."""
    return {
        found["id"]: f"{found['kind']}, {found['status']}: {found['detail']}"
        for found in breaks
        if not (resets and found["kind"] in LOST_REPORTS) and not (restores and found["kind"] in LOST_REQUESTS)
    }


def named_by(breaks, references, book, trades):
    """For each name that a finding can have, the breaks that are about it. `trades` are those that the breaks name."""
    about, named, exec_ids = defaultdict(list), defaultdict(list), {trade["id"]: trade["exec_id"] for trade in trades}
    for found in breaks:
        names = {found["exchange"], found["order"], exec_ids.get(found["trade"])}
        # What fits no trade of the gateway's goes by the venue's identifiers.
        if found["kind"] == "untied_message" or (names == {None} and found["kind"] in _OF_EXECUTIONS):
            names.update(re.findall(r"\w+", found["detail"]))
        for name in names - {None}:
            about[name].append(found)
    for name in about.keys() & references.keys():
        named[references[name]] += about[name]
    for item in book["exchanges"] + book["trades"] if about else ():
        for identifier in about.keys() & _identifiers(item):
            for name in _finding_names(item, references):
                named[name] += about[identifier]
    return dict(named)


def _identifiers(item):
    return {
        *_owners(item),
        *(each for leg in item["legs"] for each in (leg["order_id"], *leg["former_order_ids"], *leg["exec_ids"])),
    }


def _finding_names(item, references):
    names = [references.get(owner) or owner for owner in _owners(item)]
    return names + [
        f"{name} in {where}" for name in (*names, *(leg["order_id"] for leg in item["legs"])) for where in RECORDS
    ]


def stated_spans(breaks, established_after):
    """The times that each `sequence_gap` break states, in seconds, with the break."""
    spans = []
    for found in (found for found in breaks if found["kind"] == "sequence_gap"):
        since, until = (datetime.fromisoformat(f"{text}Z") for text in re.findall(r"(\S+ \S+) UTC", found["detail"]))
        until = established_after(until) if "established again" in found["detail"] else until
        spans.append((since.timestamp(), until.timestamp(), found))
    return spans


def in_gaps(spans, unprompted, references, book):
    """What no break can name, as a finding's name -> its item at the venue and the `sequence_gap` break.

    That is a trade done on the screen, a correction or a bust, and only within the times that such a break states.
    """
    within = {}
    for item in book["exchanges"] + book["trades"] if spans else ():
        for begun, ended in (times for owner in _owners(item) for times in unprompted.get(owner, ())):
            for found in (found for since, until, found in spans if since <= ended and begun <= until):
                within |= dict.fromkeys(_finding_names(item, references), (item, found))
    return within


def differences_by_name(differences, exec_ids):
    """Those of `stp reconcile`, by reference or ExecID. `exec_ids` are those of the gateway's trades, by their ids."""
    by_name = {}
    for found in differences:
        ours = found["trade"].rpartition(" ")[0]
        by_name |= dict.fromkeys((exec_ids.get(ours) or ours, *re.findall(r"ExecID (\w+)", found["detail"])), found)
    return by_name


def reconciled(item, by_name, references):
    """A difference that is about an item, if there is one."""
    names = {references.get(name) or name for name in _identifiers(item)}
    return next((by_name[name] for name in sorted(names & by_name.keys())), None)


def _venue_lines(item):
    return lines_of(item, {leg["side"]: leg for leg in item["legs"]}, "face")


def _mismatch(request, item, exchange):
    if item["screen"] != "exchange":
        return "it traded outright"
    (sell, buy), legs = item["legs"], {side: exchange[side] for side in ("sell", "buy")}
    asked = (request["sell_cusip"], request.get("buy_cusip", buy["cusip"]), Decimal(request["original_face"]))
    if (traded := (sell["cusip"], buy["cusip"], Decimal(sell["face"]))) != asked:
        return f"we asked for {asked}, and the venue traded {traded}"
    tied = (legs["sell"]["order_id"], legs["buy"]["order_id"], exchange["secondary_order_id"])
    true = (sell["order_id"], buy["order_id"], item["secondary_order_id"])
    fillers = [item["behaviours"].get(f"filler_{tag}") for tag in (37, 37, 198)]
    if any(ours != theirs and not filler for ours, theirs, filler in zip(tied, true, fillers, strict=True)):
        return f"the gateway ties {tied}, and the venue {true}"
    if (lines := lines_of(exchange, legs, "original_face")) != _venue_lines(item):
        return f"the gateway holds {list(lines)}, and the venue {list(_venue_lines(item))}"
    return None


class Booking(NamedTuple):
    """One leg or trade, as one record has it. `amounts` are the face and the three of CASH.

    An allocated trade has no `amounts` in the STP file, where only its accounts' rows are live.
    """

    exec_id: str
    side: str
    terms: tuple  # side, CUSIP and price
    amounts: tuple
    accounts: dict  # account -> amounts
    details: tuple  # trade date, settlement date, and each account's Exchange ID and float compensation


def compare_bookings(book, trades, events, rows, seemed_ended=frozenset(), restored_at=()):
    """What is mis-priced and mis-booked, as name -> why. Any ExecID that a leg has had finds it at the venue.

    The orders in `seemed_ended` may rightly be booked while they work. `restored_at` has the cursor at each restore.
    """
    legs = [(item, leg) for item in book["exchanges"] + book["trades"] for leg in item["legs"]]
    owners = {exec_id: leg["order_id"] for _, leg in legs for exec_id in leg["exec_ids"]}
    true, leeway = {}, {}
    for item, leg in legs:
        for trade in _trades(leg):
            # An order that has never ended is not yet booked, though an earlier day's trade may be.
            ended = leg["reopened"] or (_owners(item) & seemed_ended)
            if leg["state"] not in _LIVE or ended or "trades" in leg:
                whole = item | {"settlement_date": leg["settlement_date"], "trade_date": trade["trade_date"]}
                key = leg["order_id"], leg["side"], trade["trade_date"]
                true[key], leeway[key] = _booking(leg["side"], leg | trade, "filled", whole), _leeway(item, trade)
    never_reopened = {owner for item, leg in legs if not leg["reopened"] for owner in _owners(item)}
    held, misbooked = follow(events, never_reopened - seemed_ended, restored_at)
    standing = (trade for trade in trades if trade["status"] in ("accepted", "ended_short"))
    records = (chain.from_iterable(map(_bookings, standing)), chain.from_iterable(held.values()), _filed(rows))
    mispriced = {}
    for where, bookings in zip(RECORDS, records, strict=True):
        times = Counter()
        for found in bookings:
            times[key := (owners.get(found.exec_id, found.exec_id), found.side, found.details[0])] += 1
            if key in true and not _agree(found, true[key], leeway[key]):
                mispriced[f"{key[0]} in {where}"] = f"it is {found[2:5]}, and {true[key][2:5]} at the venue"
            elif key in true and found.details != true[key].details:
                misbooked[f"{key[0]} in {where}"] = f"it is {found.details}, and {true[key].details} at the venue"
        for key in true.keys() | times.keys():
            if times[key] != (key in true):
                name, side, day = key
                why = f"its {side} of {day} stands {times[key]} times, and {int(key in true)} at the venue"
                misbooked[f"{name} in {where}"] = why
    return {"mis-priced": mispriced, "mis-booked": misbooked}


def _leeway(item, trade):
    """How far an account's amount may be from the venue's: not at all if that was sent, or a cent for each part.

    There is a figure for each of the face and CASH. An account's principal is never sent, and charges can hide it.
    """
    behaviours, charges = item["behaviours"], sum(bool(Decimal(trade[name])) for name in ("commission", "fees"))
    sent = behaviours.keys() & {"account_amounts", "round_alone"} or (charges and "charges_on" in behaviours)
    return (0, CENT * bool(charges), 0, 0) if sent else (CENT * (2 + charges),) * 4


def follow(events, never_reopened, restored_at=()):
    """The book of an OMS that does what each event's `booking` says, and the events that it should not obey.

    A restored database cannot know what the OMS holds, so its first event for a subject may be of any kind.
    """
    held, senseless, told = {}, {}, set()
    for event in events:
        name, booking = event["subject"], event["booking"]
        restore = bisect(restored_at, event["id"] - RESTORE_JUMP) if restored_at else 0
        knows = not restore or (name, restore) in told
        told.add((name, restore))
        if booking and knows and (name in held) == (booking == "book"):
            senseless[f"event {event['id']}"] = f"{booking} of {name}, which is {'' if name in held else 'not '}booked"
        elif booking == "book" and name in never_reopened and event["data"]["status"] in _LIVE:
            senseless[f"event {event['id']}"] = f"book of {name}, which was working and had never ended"
        if booking == "reverse":
            held.pop(name, None)
        elif booking:
            held[name] = _bookings(event["data"])
    return held, senseless


@lru_cache(1 << 16)
def _number(text):
    return Decimal(text) if text else None


def _details(trade_date, settlement_date, shares):
    """`shares` are each an account, an Exchange ID and a float compensation."""
    exchanged = sorted((account or "", name or "", _number(paid)) for account, name, paid in shares if name or paid)
    return *(day and day.replace("/", "-") for day in (trade_date, settlement_date)), *exchanged


def _booking(side, record, face, whole):
    """`whole` is the exchange or item that `record` is a leg of, or else the record again."""

    def amounts(source, face):
        return tuple([_number(source[name]) for name in (face, *CASH)])

    exec_id = record["fills"][0]["exec_id"] if record.get("fills") else record.get("exec_id")
    listed, share_face = ("accounts", "face") if "accounts" in record else ("allocations", "original_face")
    accounts = {share["account"]: amounts(share, share_face) for share in record[listed]}
    shares = (
        (share.get("account"), share.get("exchange_id"), share.get("float_compensation") if side == "buy" else None)
        for share in whole["allocations"] or [whole]
    )
    details = _details(whole["trade_date"], whole["settlement_date"], shares)
    terms = side, record["cusip"], _number(record["price"])
    # The answer to a status request has no ExecID, and its OrderID may be a filler.
    return Booking(
        exec_id or whole.get("reference") or record["order_id"], side, terms, amounts(record, face), accounts, details
    )


def _bookings(data):
    """Of an exchange, an order or a trade."""
    if "sell" in data:
        return [_booking(side, data[side], "original_face", data) for side in ("sell", "buy")]
    return [_booking(data["side"], data, "filled_face" if "filled_face" in data else "original_face", data)]


def _filed(rows):
    live = defaultdict(dict)
    for row in rows:
        if row[STATE] == "Accepted":
            live[row[DATE], row[NUMBER]][row[BREAKDOWN]] = row
        else:
            live[row[DATE], row[NUMBER]].pop(row[BREAKDOWN], None)
    return (_filed_trade(list(lines.values())) for lines in live.values() if lines)


def _filed_trade(rows):
    amounts = [
        (Decimal(row[QUANTITY]) * FACE_PER_BOND, *(_number(row[at]) for at in (PRINCIPAL, ACCRUED, NET_MONEY)))
        for row in rows
    ]
    accounts = {row[ACCOUNT]: each for row, each in zip(rows, amounts, strict=True) if int(row[BREAKDOWN])}
    terms = {(row[SIDE].lower(), row[CUSIP], _number(row[PRICE])) for row in rows}
    shares = ((row[ACCOUNT], row[EXCHANGE_ID], row[FLOAT]) for row in rows)
    details = _details(rows[0][DATE], " ".join({row[SETTLES] for row in rows}), shares)
    return Booking(
        rows[0][EXEC_ID] or rows[0][REFERENCE],
        rows[0][SIDE].lower(),
        terms.pop() if len(terms) == 1 else tuple(terms),
        None if accounts else amounts[0],
        accounts,
        details,
    )


def _added(amounts):
    return tuple(None if None in column else sum(column) for column in zip(*amounts, strict=True))


def _agree(found, true, leeway):
    """The trade's figures are exact. Its accounts are within `leeway` of the venue's, and add up to them or to it."""
    if (found.terms, found.accounts.keys()) != (true.terms, true.accounts.keys()):
        return False
    if found.amounts not in (None, true.amounts):
        return False
    totals = zip(_added(found.accounts.values()), _added(true.accounts.values()), true.amounts, strict=False)
    if not all(ours in both for ours, *both in totals):
        return False
    rows = (zip(found.accounts[name], amounts, leeway, strict=True) for name, amounts in true.accounts.items())
    return all(abs(ours - theirs) <= most for row in rows for ours, theirs, most in row)
