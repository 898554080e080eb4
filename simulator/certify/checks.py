"""The steps that expect something. Each runs once both sides are at rest, and returns what it saw, in words."""

import time
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, NonNegativeInt

from gateway.fix.view import message_name
from simulator.book import SIDE_CODES
from simulator.certify.bench import POLL_SECONDS, Profile
from simulator.certify.matching import (
    ABSENT,
    CaseFailedError,
    Including,
    MismatchError,
    StuckError,
    compare,
    matches,
    show,
)
from simulator.certify.scene import Actor, Message, Scene, Tags, tags_of
from simulator.dialect import GRID_COLUMNS, load_profile

_PARTIES = 453
_TAG_NAMES = [name for name in load_profile() if name.endswith("_tag")]


def subject(kind: Literal["exchange", "order"]) -> Callable[..., str]:
    def check(scene: Scene, **fields: Any) -> str:
        actual = scene.bench.get(scene.path())
        name = f"{kind} {scene.on}" if len(scene.subjects) > 1 else kind
        compare(fields, actual, f"the gateway's {name}")
        if "status" in fields:
            scene.note("gateway", "oms", f"{name.capitalize()} is {actual['status'].replace('_', ' ')}")
        return f"The gateway's {name} has {show(fields)}."

    return check


def reason(scene: Scene, words: str) -> str:
    given = scene.bench.get(scene.path())["reason"]
    if words not in (given or ""):
        raise MismatchError("the gateway", "the reason", f"a text with the words {words}", show(given))
    return f"The gateway's reason is: {given}"


def exchanges(scene: Scene, count: NonNegativeInt) -> str:
    compare(count, scene.exchange_count() - scene.earlier_exchanges, "the gateway", field="the number of new exchanges")
    return f"New exchanges in the gateway: {count}."


def trade(scene: Scene, side: Literal["buy", "sell"], **fields: Any) -> str:
    legs = [leg for leg in scene.screen()["legs"] if leg["side"] == side]
    found = [
        each
        for each in scene.bench.get("/v1/trades", order="newest")["items"]
        if any(each["order_id"] == leg["order_id"] or each["exec_id"] in leg["exec_ids"] for leg in legs)
    ]
    compare(1, len(found), "the gateway", field=f"the number of trades for the {side} order")
    compare({"side": side, **fields}, found[0], f"the gateway's {side} trade")
    scene.note("gateway", "oms", f"Trade is {found[0]['kind']}, {found[0]['status']}")
    return f"The gateway's {side} trade has {show(fields)}."


def screen(scene: Scene, **fields: Any) -> str:
    compare(fields, scene.screen(), "the item on the trader's screen")
    return f"The item on the trader's screen has {show(fields)}."


def _well_keyed(tags: dict[str, Any]) -> dict[str, Any]:
    for key, value in tags.items():
        if not (key.isdecimal() or key in (*_TAG_NAMES, "flagged")):
            raise ValueError(f"{key} is not a tag's number, flagged, or one of {', '.join(_TAG_NAMES)}")
        for entry in value if isinstance(value, list) else []:
            if not isinstance(entry, dict):
                raise ValueError(f"each entry of group {key} must be a table of tags")
            _well_keyed(entry)
    return tags


Written = Annotated[dict[str, Any], AfterValidator(_well_keyed)]


def messages(source: Actor) -> Callable[..., str]:
    def check(
        scene: Scene,
        type: str,
        tags: Written | None = None,
        where: Written | None = None,
        count: NonNegativeInt | None = None,
        as_sent: bool = False,
    ) -> str:
        def seen(message: Message) -> Tags:
            return tags_of(message.decoded.fields) if as_sent else message.tags

        profile, label = scene.bench.setup.profile, scene.bench.dictionary.label
        wanted, chosen = _by_number(tags or {}, profile), _by_number(where or {}, profile)
        wanted = scene.bench.places.as_rounded(type, wanted) if source == "venue" else wanted
        scene.excused.add(f"{source} {type}")
        found: dict[tuple[int, int], Message] = {}  # a resend is not a second message
        for message in scene.messages:
            if (message.source, message.msg_type) == (source, type) and matches(chosen, seen(message)):
                found.setdefault((message.epoch, message.seq_num), message)
        name = f"{message_name(scene.bench.dictionary, type)} (35={type})"
        kind = name + (f" with {show(chosen, label)}" if chosen else "")
        if not found if count is None else len(found) != count:
            expected = "at least 1" if count is None else str(count)
            raise MismatchError(f"what the {source} sent", f"the number of {kind}", expected, str(len(found)))
        for message in found.values():
            compare(wanted, seen(message), f"the {source}'s {message.label} (35={type}, 34={message.seq_num})", label)
        return f"The {source} sent {len(found) or 'no'} {kind}" + (f": {show(wanted, label)}." if wanted else ".")

    return check


def _by_number(written: Mapping[str, Any], profile: Profile) -> Tags:
    tags: Tags = {}
    for key, value in written.items():
        if key != "flagged":
            tag = int(profile[key] if key in _TAG_NAMES else key)
            entries = Including if tag == _PARTIES else list  # the profile may add parties of its own
            tags[tag] = entries(_by_number(entry, profile) for entry in value) if isinstance(value, list) else value
    if "flagged" in written:
        way = profile["exchange_flag"] if written["flagged"] else None
        tags[profile["instruction_tag"]] = profile["instruction_value"] if way == "instruction" else ABSENT
        if way == "broker_code":
            broker = profile["broker_party"]
            tags.setdefault(_PARTIES, Including()).append(
                {448: broker["id"], 447: broker["source"], 452: broker["role"]}
            )
    return tags


def stp(scene: Scene, rows: list[dict[str, Any]], side: Literal["buy", "sell"] | None = None, **columns: Any) -> str:
    """Every row that the case has added for a side, in order. `columns` apply to each."""
    return _compare_rows(scene, scene.bench.gateway.stp_rows(scene.bench.last_row), "rows", rows, side, columns)


def live_stp(
    scene: Scene, rows: list[dict[str, Any]], side: Literal["buy", "sell"] | None = None, **columns: Any
) -> str:
    """As `stp`, without the cancellations and the rows that they cancel."""
    live: dict[tuple[Any, ...], list[dict[str, Any]]] = {}
    for row in scene.bench.gateway.stp_rows(scene.bench.last_row):
        same = live.setdefault((row["trade_date"], row["trade_number"], row["breakdown_number"]), [])
        if row["trade_state"] != "Accepted" and same:
            same.pop()
        else:
            same.append(row)
    return _compare_rows(scene, [row for key in sorted(live) for row in live[key]], "live rows", rows, side, columns)


def _compare_rows(
    scene: Scene,
    found: list[dict[str, Any]],
    kind: str,
    rows: list[dict[str, Any]],
    side: str | None,
    columns: dict[str, Any],
) -> str:
    found = [row for row in found if not side or row["buy_sell"] == side.upper()]
    kind = f"{side} {kind}" if side else kind
    compare(len(rows), len(found), "the STP file", field=f"the number of {kind}")
    expected = [_columns(scene, columns | row, side) for row in rows]
    for number, (row, actual) in enumerate(zip(expected, found, strict=True), 1):
        compare(row, actual, f"the STP file's {kind[:-1]} {number}", lambda column: f"column {column}")
    return f"The STP file has {len(rows) or 'no'} new {kind}" + (f": {show(expected)}." if rows else ".")


def _columns(scene: Scene, row: dict[str, Any], side: str | None) -> dict[str, Any]:
    profile = scene.bench.setup.profile
    if "face" in row:
        row["quantity"] = Decimal(str(row.pop("face"))) / profile["stp_quantity_unit"]
    if row.pop("grid", False):
        reports = [each.tags for each in scene.messages if each.msg_type == "8"]
        latest = next((tags for tags in reversed(reports) if not side or tags.get(54) == SIDE_CODES[side]), {})
        row |= {column: latest.get(profile["stp_column_tags"].get(column)) for column in GRID_COLUMNS}
    return row


def booked(scene: Scene, records: list[dict[str, Any]]) -> str:
    """What an OMS that follows this case's `booking` events, and nothing else, now holds, in the order first booked."""
    book: dict[str, Any] = {}
    for event in scene.bench.events():
        name, booking = event["subject"], event["booking"]
        if booking and (name in book) == (booking == "book"):
            raise CaseFailedError(
                f"Event {event['id']} says {booking}, but {name} is {'' if name in book else 'not '}booked."
            )
        if booking == "reverse":
            del book[name]
        elif booking:
            book[name] = event["data"]
    compare(records, list(book.values()), "the book that the events give", field="bookings")
    scene.note("gateway", "oms", f"Booked by events: {len(book) or 'nothing'}")
    return f"The events leave {show(records) if records else 'nothing'} booked."


def bookings(scene: Scene, events: list[Literal["book", "rebook", "reverse"]]) -> str:
    found = [event["booking"] for event in scene.bench.events() if event["booking"]]
    if found != events:
        raise MismatchError("the event feed", "the bookings", show(events), show(found))
    return f"The feed's bookings are {show(events)}." if events else "The feed has no booking."


def a_break(scene: Scene, kind: str, status: Literal["open", "explained"] = "open") -> str:
    """The one check that waits: some breaks open only after a grace period."""
    deadline = time.monotonic() + scene.bench.setup.patience
    while kind not in (kinds := [each["kind"] for each in scene.bench.get("/v1/breaks", status=status)["items"]]):
        if time.monotonic() > deadline:
            raise StuckError(
                f"A break of kind {kind} should be {status}. Those that are: {', '.join(kinds) or 'none'}."
            )
        time.sleep(POLL_SECONDS)
    scene.listen()
    scene.excused.add(f"break {kind}")
    scene.note("gateway", "oms", f"Break {status}: {kind}")
    return f"A break of kind {kind} is {status}."


def nothing_amiss(scene: Scene) -> None:
    """What every case expects, unless it has asked for the reject or the break."""
    for message in scene.messages:
        if message.msg_type in ("3", "j") and f"{message.source} {message.msg_type}" not in scene.excused:
            raise CaseFailedError(refusal(scene, message))
    for repeated in scene.bench.simulator.venue.status()["duplicates"]:
        raise CaseFailedError(f"The venue was sent {repeated['field']} {repeated['value']} twice.")
    for found in scene.bench.get("/v1/breaks")["items"]:
        if f"break {found['kind']}" not in scene.excused:
            raise CaseFailedError(f"The gateway opened a break of kind {found['kind']}: {found['detail']}")


def refusal(scene: Scene, message: Message) -> str:
    tag = message.tags.get(371, "")
    about = f" about {scene.bench.dictionary.label(int(tag))}" if tag.isdecimal() else ""
    why = message.tags.get(58) or message.tags.get(444) or "no reason given"
    return f"The {message.source} sent a refusal (35={message.msg_type}){about}: {why}."
