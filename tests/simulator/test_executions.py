"""What the simulator says of an order as it is replaced, busted and charged for. The figures are worked out by hand."""

import csv
from datetime import timedelta

import msgspec
import pytest

from gateway.resources import DEFAULT_DICTIONARY
from simulator.book import Item, today
from simulator.dialect import read_dialect
from simulator.validation import Validator
from tests.simulator.client import ACCOUNTS, MIRROR, cancel, instruction, multileg, order

STATE = (150, 39, 38, 14, 151)
BUY = order("B", "1", flag="", kind="40=2|44=102|").replace("167=MBS|", "")  # 2.5% for 14 days is 972.22


@pytest.fixture(scope="module")
def strict():
    return Validator(DEFAULT_DICTIONARY, read_dialect({}))


@pytest.fixture
def begin(start, strict):
    """Send an order to a venue with these behaviours. Every report must fit the dictionary."""
    venues = []

    def begin(body=BUY, msg_type="D", **behaviours):
        simulator, client = start(behaviours=behaviours)
        venues.append(simulator.venue)
        client.ask(msg_type, body)
        return simulator, client

    yield begin
    for message in (message for venue in venues for message in venue.messages() if message["direction"] == "out"):
        strict.read(message["raw"].replace("|", "\x01").encode())


def test_a_replace_gives_a_new_order_id_and_less_face_and_cancels_the_old_id(begin):
    simulator, client = begin(replaced_order_id="cancelled", amended_face="less")
    old = simulator.viewer.fill("B", 400_000)["legs"][0]["order_id"]
    _, replaced, cancelled = client.ask("G", "41=B|" + BUY.replace("11=B", "11=B2").replace("1000000", "2000000"))
    assert replaced.pick(11, *STATE) == ("B2", "5", "1", "1600000", "400000", "1200000")
    assert cancelled.pick(11, 37, *STATE) == ("B", old, "4", "4", "1000000", "400000", "0")
    [status] = client.ask("H", "11=B|55=[N/A]|54=1|")
    assert status.pick(*STATE) == ("I", "1", "1600000", "400000", "1200000")
    assert status[37] == replaced[37] != old


@pytest.mark.parametrize(
    ("reopen", "action", "arguments", "state", "answer_to_cancel"),
    [
        (True, "bust", {"fill": 1}, ("H", "1", "1000000", "100000", "900000"), "8"),
        (True, "bust", {}, ("H", "0", "1000000", "0", "1000000"), "8"),
        (True, "correct", {"face": 40_000}, ("G", "1", "1000000", "940000", "60000"), "8"),
        (False, "bust", {"fill": 1}, ("H", "4", "1000000", "100000", "0"), "9"),
        (False, "correct", {"face": 40_000}, ("G", "4", "1000000", "940000", "0"), "9"),
    ],
)
def test_a_bust_or_correction_says_whether_the_order_works(begin, reopen, action, arguments, state, answer_to_cancel):
    simulator, client = begin(reopen=reopen)
    simulator.viewer.fill("B", 900_000)
    simulator.viewer.fill("B")
    getattr(simulator.viewer, action)("B", **arguments)
    assert client.sync()[-1].pick(*STATE) == state
    assert client.ask("F", cancel("C", "B"))[0].pick(35, 39) == (answer_to_cancel, "4")


def test_a_calculated_report_ends_a_part_fill(begin):
    simulator, client = begin(calculated_ends=True)
    simulator.viewer.fill("B", 900_000, 100)
    simulator.viewer.delete("B")
    assert client.sync()[-1].pick(*STATE, 118) == ("B", "B", "1000000", "900000", "0", "900875.00")


def test_fills_on_two_dates_are_two_trades_with_their_own_accounts(begin):
    simulator, client = begin(order("B", "1", ACCOUNTS, flag=""))
    simulator.viewer.fill("B", 400_000, 100)
    simulator.venue.set_trade_date(tomorrow := today() + timedelta(1))
    simulator.viewer.fill("B", price=101)
    first, second, *accounts = client.sync()
    assert second.pick(75, 14, 6) == (f"{tomorrow:%Y%m%d}", "1000000", "100.6")
    assert [(each.pick(71, 75, 17, 6), each.all(80)) for each in accounts] == [
        (("0", first[75], first[17], "100"), ["240000", "160000"]),
        (("0", second[75], second[17], "101"), ["360000", "240000"]),
    ]
    blocks = [next(csv.reader(text.splitlines())) for text in simulator.venue.stp().values()]
    assert [(float(row[12]), row[17]) for row in blocks] == [(400, "400388.89"), (600, "606583.33")]
    replacing = f"71=1|72={accounts[0][755]}|796=1|"
    *_, again = client.ask("J", instruction("J", first, "78=1|79=VALUE|80=400000|", "", replacing))
    assert again.pick(795, 75, 79) == (accounts[0][755], first[75], "VALUE")


@pytest.mark.parametrize(
    ("behaviours", "tags", "net_money"),
    [
        ({"commission": "per_unit"}, {12: "0.00005", 13: "1"}, "1011022.22"),
        ({"commission": "percent"}, {12: "0.0001", 13: "2"}, "1011073.22"),
        ({"commission": "points"}, {12: "0.0078125", 13: "6"}, "1011050.35"),
        ({"commission": "absolute", "fee": "percent"}, {12: "25", 137: "0.00002", 891: "2"}, "1011017.42"),
        ({"fee": "per_unit", "cash": "calculated"}, {137: "10.00", 891: "0"}, "1010982.22"),
    ],
)
def test_charges_are_part_of_net_money(begin, behaviours, tags, net_money):
    simulator, client = begin(**behaviours)
    simulator.viewer.fill("B", price=101)
    assert client.sync()[-1].pick(*tags, 118) == (*tags.values(), net_money)


def test_each_account_of_a_sale_is_rounded_and_charged_alone(begin):
    simulator, client = begin(
        order("S", "2", "78=3|79=A|80=500000|79=B|80=250000|79=C|80=250000|", flag="", cusip=MIRROR),
        round_alone=True,
        commission="per_unit",
        fee="absolute",
        charges_on="accounts",
    )
    simulator.viewer.fill("S", price=100)
    fill, accounts = client.sync()
    assert (fill.pick(159, 118, 12), accounts.pick(159, 118)) == (("972.22", None, None), ("972.22", "1000917.72"))
    assert accounts.all(742) == ["486.11", "243.06", "243.06"]
    assert accounts.all(154) == ["500459.61", "250229.06", "250229.06"]


def test_one_report_prices_both_legs_and_trade_capture_reports_agree(begin):
    simulator, client = begin(multileg("X", ACCOUNTS), "AB", multileg_report=True, trade_capture=True)
    simulator.viewer.release("X")
    sold, bought, both, *rest = client.sync()
    assert (both.pick(442, 54, 31), both.all(637)) == (("3", "B", "0.03125"), ["93.84375", "93.87500"])
    assert [each.pick(35, 17, 31) for each in (sold, bought)] == [("AE", both[17], price) for price in both.all(637)]
    assert [each.pick(54, 381) for each in rest if each[150] == "B"] == [("2", "938437.50"), ("1", "938750.00")]
    simulator.viewer.bust("X", by="trade_capture")
    assert [each.pick(35, 487, 572) for each in client.sync()] == [("AE", "1", it[571]) for it in (sold, bought)]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("124=2|32=900000|17=EXE2|31=101|", "124=1|", "must list 2"),
        ("31=101|", "", "must list 2"),
        ("17=EXE2", "17=EXE1", "EXE1 is repeated, or is not one"),  # the acknowledgement's
        ("31=101", "31=100.9", "is for 900000 at 101"),
    ],
)
def test_an_instruction_must_list_each_execution(begin, old, new, words):
    simulator, client = begin()
    simulator.viewer.fill("B", 900_000, 101)
    simulator.viewer.fill("B", price=100)
    first, second = client.sync()
    [refusal] = client.ask("J", instruction("J", second, link="", earlier=[first]).replace(old, new))
    assert words in refusal[58]


def test_a_stored_fill_without_a_date_has_its_items():
    leg = '"side": "buy", "cusip": "X", "face": 1, "order_id": "O", "settlement_date": "2030-01-02"'
    fills = '"fills": [{"exec_id": "E", "face": 1, "price": 1}]'
    stored = f'{{"id": "I", "screen": "pool", "trade_date": "2030-01-01", "legs": [{{{leg}, {fills}}}]}}'
    assert str(msgspec.json.decode(stored, type=Item).legs[0].fills[0].trade_date) == "2030-01-01"
