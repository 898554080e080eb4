from decimal import Decimal

import pytest
from stdnum import cusip

from gateway.resources import DEFAULT_DICTIONARY
from simulator.dialect import read_dialect
from simulator.validation import Validator
from tests.simulator.client import ACCOUNTS, GOLD, MIRROR, instruction, multileg, order, order_list

OPTIONS = {
    "A": lambda accounts: [("D", order("S", accounts=accounts))],
    "B": lambda accounts: [("D", order("B", "1", accounts, link="K")), ("D", order("S", "2", accounts, link="K"))],
    "C": lambda accounts: [("AB", multileg("S", accounts))],
    "D": lambda accounts: [("E", order_list("JAN", {"cl_ord_id": "S", "accounts": accounts}))],
    "E": lambda accounts: [
        (
            "E",
            order_list(
                "JAN",
                {"cl_ord_id": "S", "accounts": accounts, "link": "K"},
                {"cl_ord_id": "B", "side": "1", "accounts": accounts, "link": "K"},
            ),
        )
    ],
}
BUY_CL_ORD_ID = {"A": None, "B": "B", "C": "S", "D": None, "E": "B"}


@pytest.fixture(scope="module")
def strict():
    return Validator(DEFAULT_DICTIONARY, read_dialect({}))


@pytest.mark.parametrize("pre_allocated", [True, False])
@pytest.mark.parametrize("option", OPTIONS)
def test_each_workflow_ends_with_an_exchange_id_for_each_account(start, strict, option, pre_allocated):
    simulator, client = start(automatic=True)
    for message in OPTIONS[option](ACCOUNTS if pre_allocated else ""):
        client.send(*message)
    if not pre_allocated:
        terms = client.take(2)
        assert [report.pick(150, 39, 14, 7024) for report in terms] == [("7", "7", "0", "19")] * 2
        for number, report in enumerate(terms):
            client.send("J", instruction(f"J{number}", report))
        assert [answer.pick(35, 87) for answer in client.take(2)] == [("P", "0")] * 2

    sell, buy, sell_accounts, buy_accounts = client.take(4)

    assert sell.pick(11, 54, 48, 150, 39, 7024, 23521) == ("S", "2", GOLD, "F", "2", "19", None)
    assert buy.pick(11, 54, 198, 14, 23521) == (BUY_CL_ORD_ID[option], "1", sell[198], "1000000", "312.50")
    assert cusip.is_valid(buy[48])
    assert Decimal(sell[118]) == Decimal(sell[381]) + Decimal(sell[159])
    assert (sell_accounts[17], buy_accounts[17]) == (sell[17], buy[17])
    assert sell_accounts.all(23506) == buy_accounts.all(23506) == ["7000001", "7000002"]
    assert (sell_accounts.all(23521), buy_accounts.all(23521)) == ([], ["187.50", "125.00"])
    [exchange] = simulator.venue.book()["exchanges"]
    assert (exchange["state"], exchange["list"]) == ("completed", "JAN" if option in "DE" else "OMS Default List")
    for message in simulator.venue.messages():
        strict.read(message["raw"].replace("|", "\x01").encode())


@pytest.mark.parametrize("how", ["screen", "away"])
def test_only_a_report_of_allocations_made_away_lacks_the_exec_id(start, how):
    _, client = start(automatic=True, allocate=how)
    client.send("AB", multileg("X"))
    *_, buy, _, accounts = client.take(6)
    assert accounts.pick(35, 37, 17) == ("AS", buy[37], buy[17] if how == "screen" else None)


def test_a_client_that_does_not_allocate_gets_the_exchange_id_on_the_execution_reports(start):
    _, client = start(automatic=True, allocate="none")
    client.send("D", order("S"))
    assert [report[23506] for report in client.take(4)] == [None, None, "7000001", "7000001"]
    assert client.sync() == []


@pytest.mark.parametrize(
    ("way", "flagged"),
    [
        ("instruction", {}),
        ("broker_code", {"flag": "", "place": "453=1|448=FMEX|447=D|452=1|"}),
        ("channel", {"flag": ""}),
    ],
)
def test_the_profile_chooses_how_an_exchange_is_flagged(start, way, flagged):
    simulator, client = start(profile={"exchange_flag": way})
    client.send("D", order("FLAGGED", **flagged))
    client.ask("D", order("PLAIN", flag=""))
    assert [item["screen"] for item in simulator.viewer.items()] == [
        "exchange",
        "exchange" if way == "channel" else "pool",
    ]


def test_a_single_45_is_paired_from_the_mirror_map(start):
    _, client = start(automatic=True, mirrors={GOLD: MIRROR})
    client.send("D", order("S"))
    assert client.take(2)[1][48] == MIRROR


def test_a_large_allocation_report_comes_in_fragments(start):
    simulator, client = start(fragment_accounts=2)
    simulator.viewer.begin_exchange(GOLD, 3000, accounts={"A": 1000, "B": 1000, "C": 1000})
    first, second = client.take(4)[2:]
    assert (first.pick(892, 893, 78), second.pick(892, 893, 78, 755)) == (("3", "N", "2"), ("3", "Y", "1", first[755]))


def test_another_profile_changes_what_is_sent_and_what_is_demanded(start):
    profile = {
        "instruction_tag": 30001,
        "instruction_value": "SWAP",
        "security_type": "GOLDX",
        "exchange_id_tag": 30002,
        "accepted_on_terms": {"exec_type": "B", "ord_status": "B"},
        "extra_tags": {"D": {"30003": "DESK"}},
        "extra_parties": [{"id": "FIRM", "source": "D", "role": "3"}],
        "acknowledge_allocation_reports": True,
    }
    simulator, client = start(automatic=True, allocate="screen", profile=profile)
    party, flag = "453=1|448=FIRM|447=D|452=3|", "30001=SWAP|30003=DESK|"
    assert client.ask("D", order("1", place=party))[0].pick(35, 371) == ("3", "30003")
    assert client.ask("D", order("2", flag=flag))[0].pick(35, 371) == ("3", "448")
    assert client.ask("D", order("3", place=party, flag=flag))[0].pick(150, 103) == ("8", "1")
    client.send("D", order("4", place=party, flag=flag).replace("=MBS", "=GOLDX"))
    terms, *_, accounts = client.take(6)
    assert (terms.pick(150, 39, 167), accounts[30002]) == (("B", "B", "GOLDX"), "7000001")
    assert client.ask("AT", f"755={accounts[755]}|70=NONE|60={accounts[60]}|87=0|") == []
    assert [leg["report_acknowledged"] for leg in simulator.viewer.show("4")["legs"]] == [False, True]
