"""Messages under layouts other than the shipped one, and the mistakes that a profile can hold."""

import re
import tomllib
from xml.etree import ElementTree

import pytest

from gateway.errors import ConfigurationError
from gateway.fix.dictionary import Dictionary
from gateway.fix.templates import overlay
from gateway.resources import CONFIG, DEFAULT_DICTIONARY
from gateway.tradeweb.conformance import differences
from gateway.tradeweb.profile import Profile, load_profile
from gateway.tradeweb.profile_fixes import proposal
from gateway.tradeweb.sources import SENT_TYPES, SOURCES
from tests.service.booking.helpers import allocate, cancel, edited, on_terms
from tests.support.desk import order, shares
from tests.support.orders import ON, Placed, body
from tests.support.venue import begin, legs_for

GROUPED = {"profile": CONFIG / "examples/grouped.toml", "dictionary": CONFIG / "examples/grouped.xml"}
BOOK = {"book": "RATES"}


def values(text):
    return {name: entry["value"] for name, entry in tomllib.loads(text).items()}


def refused(desk, path, request):
    return {fault["field"]: fault["detail"] for fault in desk.call("POST", path, request, 422)["errors"]}


@pytest.mark.parametrize(
    ("entry", "fault"),
    [
        ('layouts.value.order.1 = { from = "request.book" }', "layouts.order.1: request.book is not known here"),
        ('layouts.value.H.44 = { from = "order.price" }', "layouts.H.44: order.price is not known here"),
        ('layouts.value.D.79 = { from = "account.name" }', "layouts.D.79: account.name is not known here"),
        ('layouts.value.D.55 = { from = "profile.ticker" }', "layouts.D.55: profile.ticker names no text"),
        ('layouts.value.D.58 = "a\\u000144=1"', "layouts.D.58: a value must be text"),
        ("layouts.value.D.44 = 1.5", "layouts.D.44: a value must be text"),
        ('layouts.value.D.1 = { from = "metadata.a", requird = true }', "layouts.D.1: requird is not one of"),
        ('layouts.value.D.Account = "A"', "layouts.D.Account: is not a tag's number"),
        ('layouts.value.D.header.34 = "1"', "layouts.D.header.34: is set by the session"),
        ('layouts.value.D.354 = { from = "metadata.length" }', "layouts.D.354: cannot be a data field"),
        ('layouts.value.D.232 = { 233 = "A" }', "layouts.D.232.233: a group has named entries"),
        ('layouts.value.D.232.a = { each = "leg", 233 = "A" }', "layouts.D.232.a.each: may be account here"),
        ('layouts.value.orders.1 = "A"', "layouts.orders: is not one of the MsgTypes"),
        ('layouts.value.F.use = ["parties"]', "layouts.F.use: there is no part named parties"),
        ('layouts.value.trader.use = ["order"]', "would use itself"),
        ("layouts.value.AB.78 = false", "layouts.AB: must send account.face, account.name somewhere"),
        ("layouts.value.D.22632 = false", "layouts.D: must send flag.instruction somewhere"),
        ('layouts.value.D.11 = { from = "request.reference" }', "layouts.D: must have 11 ="),
        ("read_layouts.value.8.Order = 1", "read_layouts.8.Order: is not one of"),
        ("read_layouts.value.8.OrderID = 17", "read_layouts.8.OrderID: has the same place as ExecID"),
        ("read_layouts.value.AS.ExchangeID = { group = 9, tag = 1 }", "AS.ExchangeID: must be in the group 78, or"),
        ("read_layouts.value.8.OrderID = { group = 9, tag = 1, account = 2 }", "8.OrderID: `account` is for"),
    ],
)
def test_a_mistake_in_a_layout_is_named(tmp_path, entry, fault):
    (tmp_path / "ours.toml").write_text(entry)
    with pytest.raises(ConfigurationError, match=re.escape(fault)):
        load_profile(tmp_path / "ours.toml")


def test_metadata_is_stored_required_and_stays_text(make_desk):
    desk = make_desk(venue=GROUPED, **ON)
    assert "Account(1)" in refused(desk, "/v1/exchanges", order())["metadata.book"]
    assert list(refused(desk, "/v1/orders", body(metadata={"book": ""}))) == ["metadata.book"]
    items = [order("A", metadata=BOOK), order("B")]
    assert list(refused(desk, "/v1/lists", {"name": "L", "exchanges": items})) == ["exchanges[1].metadata.book"]
    for wrong in ({"book": "A\x0144=1"}, {"book": "é"}, {"book": 7}, BOOK | {str(n): "" for n in range(20)}):
        assert next(iter(refused(desk, "/v1/exchanges", order(metadata=wrong)))).startswith("metadata")
    assert desk.send() == []

    given = {"book": "A=B 44=1", "note": "café"}
    exchange = desk.submit(metadata=given)
    assert desk.get(exchange)["metadata"] == given
    assert "metadata" in desk.call("POST", "/v1/exchanges", order(metadata=BOOK), 409)["detail"]
    desk.call("POST", "/v1/lists", {"name": "L", "exchanges": items, "metadata": {"book": "ALL"}}, 201)
    multileg, listed = desk.send()
    assert (multileg.all(1), multileg[44], multileg.all(671)) == (["A=B 44=1"], None, ["GROWTH", "INCOME"] * 2)
    assert listed.all(1) == ["RATES", "RATES", "ALL", "ALL"]
    assert Placed(desk, metadata=BOOK).shows("metadata") == (BOOK,)


LATER = """
[layouts.value]
every_message.header = { 50 = { from = "request.trader" }, 128 = "POOLS" }
trader.453.trader.802.desk = { 523 = { from = "metadata.desk", default = "MAIN" }, 803 = "9" }
F.use = ["trader"]
H.use = ["trader"]
J = { use = ["trader"], 58 = { from = "metadata.ticket", required = true } }
E.69 = { from = "metadata.batch" }
"""


def test_later_messages_have_the_header_the_parties_and_the_requests_values(make_desk):
    desk = make_desk(profile=values(LATER), fix={"sender_sub_id": "DESK", "target_sub_id": "MBS"})
    assert list(refused(desk, "/v1/exchanges", order())) == ["metadata.ticket"]
    items = [order(name, metadata={"ticket": "T", "batch": name}) for name in "AB"]
    assert list(refused(desk, "/v1/lists", {"name": "L", "exchanges": items})) == ["metadata.batch"]
    request = order(trader="ann", metadata={"ticket": "T"})
    [preview] = desk.call("POST", "/v1/exchanges?dry_run=true", request)["messages"]
    assert re.search(
        r"\|35=AB\|57=MBS\|34=1\|49=\w+\|50=ann\|52=[^|]+\|56=\w+\|128=POOLS\|11=", preview["raw"].replace("\x01", "|")
    )

    exchange, _, _ = on_terms(desk, trader="ann", metadata={"ticket": "T1", "desk": "NY"})
    desk.call("POST", f"/v1/exchanges/{exchange['id']}/status-request", {}, 202)
    sent = allocate(desk, exchange) + cancel(desk, exchange)
    assert [(m[35], m[50], m[128], m[448], m[523], m[803]) for m in sent] == [
        (msg_type, "ann", "POOLS", "ann", "NY", "9") for msg_type in "HJJF"
    ]
    assert sent[1][58] == "T1"

    desk.receive(*(leg.terms() for leg in legs_for([])))
    [begun] = desk.items("/v1/exchanges?origin=venue")
    path, request = f"/v1/exchanges/{begun['id']}/allocations", {"allocations": shares()}
    assert list(refused(desk, path, request)) == ["metadata.ticket"]
    assert desk.call("POST", path, request | {"metadata": {"ticket": "T2"}}, 202)["metadata"] == {"ticket": "T2"}
    assert [(m[58], m[453]) for m in desk.send()] == [("T2", None)] * 2


@pytest.mark.parametrize(
    ("size", "faces", "types"), [("swap_type", ["1000000"], ["1"]), ("both", ["1000000"] * 2, ["1"] * 2)]
)
def test_a_leg_may_have_a_swap_type_in_place_of_its_quantity(make_desk, size, faces, types):
    (desk := make_desk(profile={"leg_size": size})).submit()
    [sent] = desk.send()
    assert (sent.all(687), sent.all(690)) == (faces, types)


def test_a_field_that_the_dictionary_does_not_allow_is_left_out(make_desk, tmp_path):
    text = DEFAULT_DICTIONARY.read_text().replace("<field name='TradeDate' required='N' />", "")
    (tmp_path / "theirs.xml").write_text(text.replace("<value enum='6' description='FUTURE' />", ""))
    desk = make_desk(venue={"dictionary": tmp_path / "theirs.xml"}, **ON)
    sent = Placed(desk, order_type="limit", limit_price="101").sent
    assert (sent[63], sent[75], sent[423], sent[64]) == (None, None, "1", "20270115")


def apart(leg, entries):
    kind, text = leg.allocated(ids=False)
    return kind, f"{text}23504={len(entries)}|" + "".join(f"23505={name}|23506={it}|" for name, it in entries)


@pytest.mark.parametrize(
    ("venue", "entries", "ids"),
    [
        (GROUPED, [("INCOME", "2"), ("GROWTH", "1")], ["1", "2"]),
        (GROUPED, [("INCOME", "2"), ("OTHER", "1")], None),
        (GROUPED, [("INCOME", "2"), ("GROWTH", "1"), ("INCOME", "3")], None),
        ({}, [("GROWTH", "1"), ("INCOME", "2")], None),
        ({}, [("GROWTH", "1")], None),
    ],
)
def test_a_group_apart_is_joined_by_account_or_is_a_break(make_desk, venue, entries, ids):
    desk = make_desk(venue=venue)
    exchange, sell, buy = begin(desk, metadata=BOOK)
    desk.receive(sell.accepted(), buy.accepted(), apart(sell, entries), apart(buy, entries))
    assert [account["exchange_id"] for account in desk.get(exchange)["allocations"]] == (ids or [None, None])
    assert desk.breaks() == ([] if ids else ["unreadable_message"] * 2)


MOVED = """
[read_layouts.value.8]
CumQty = 9014
SecondaryOrderID = { group = 453, tag = 448, where = { 452 = "24" } }
[read_layouts.value.AS]
AllocAccount = { group = 9078, tag = 9079 }
FloatCompensation = { group = 9100, tag = 9102, account = 9101 }
"""


def test_values_are_read_and_verified_where_the_profile_puts_them(make_desk):
    desk = make_desk(profile=values(MOVED))
    exchange, sell, buy = begin(desk, buy_cusip=None)
    for leg in (sell, buy):
        parties = f"453=2|448=DEALER|452=1|448={leg.tie}|452=24|"
        kind, text = leg.accepted({198: "NOT-IT", 14: 5, 9014: 1_000_000})
        desk.receive((kind, text + parties))
        kind, text = edited(edited(leg.allocated(), "|78=", "|9078="), "|79=", "|9079=")
        floats = "9100=2|9101=INCOME|9102=125.00|9101=GROWTH|9102=187.50|" * (leg is buy)
        desk.receive((kind, re.sub(r"23521=[0-9.]+", "23521=9", text) + floats))
    view = desk.get(exchange)
    assert (view["status"], view["secondary_order_id"], view["sell"]["original_face"]) == (
        "completed",
        sell.tie,
        "1000000",
    )
    assert [(a["account"], a["float_compensation"]) for a in view["allocations"]] == [
        ("GROWTH", "187.50"),
        ("INCOME", "125.00"),
    ]
    assert "2 trades agree" in str(desk.verify())


def test_what_dictionary_check_proposes_mends_what_it_finds():
    ours, profile = Dictionary.load(DEFAULT_DICTIONARY), load_profile()
    text = GROUPED["dictionary"].read_text().replace("number='22632'", "number='9632'")
    text = text.replace("name='DeliverToCompID' required='N'", "name='DeliverToCompID' required='Y'")
    theirs = Dictionary(ElementTree.fromstring(text.replace("enum='MBS'", "enum='POOL'")))
    found = differences(profile, ours, theirs, orders=True)
    assert "They require DeliverToCompID(128) in the header, and we do not always send it." in {m.detail for m in found}
    mended = Profile(**overlay(profile.model_dump(), values(proposal(profile, found.values()))))
    assert (mended.instruction_tag, differences(mended, ours, theirs, orders=True)) == (9632, {})
    assert (mended.security_type, mended.stp_products["POOL"].type) == ("POOL", "MBSSPL")


def test_the_example_agrees_with_its_dictionary():
    ours, theirs = Dictionary.load(DEFAULT_DICTIONARY), Dictionary.load(GROUPED["dictionary"])
    assert differences(load_profile(GROUPED["profile"]), ours, theirs, orders=True) == {}


def test_the_manual_names_every_source():
    manual = (CONFIG.parent / "docs/onboarding.md").read_text()
    assert [name for name in (*SOURCES, *SENT_TYPES) if f"`{name}`" not in manual] == []
