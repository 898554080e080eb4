"""Each kind of venue message through the reader."""

from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from gateway.domain.facts import Allocation, Charge, ReportedTerms, Unreadable, VenueResponse
from gateway.domain.lifecycle import ExecType, OrdStatus
from gateway.fix import codec
from gateway.fix.dictionary import Dictionary
from gateway.resources import DEFAULT_DICTIONARY
from gateway.tradeweb.inbound import History, Reader
from gateway.tradeweb.profile import load_profile

NOW = datetime(2027, 1, 12, 15, tzinfo=UTC)
PROFILE, DICTIONARY = load_profile(), Dictionary.load(DEFAULT_DICTIONARY)
READER = Reader(PROFILE, DICTIONARY)
SALE, BUY, OTHER = "X00000000000001-S", "X00000000000001-B", "X00000000000002-S"
FILL = "37=O1|17=E1|150=F|39=2|54=1|48=3132DMKF1|38=1000|14=1000|"
HEAD = "755=R1|71=0|87=0|54=1|"
ACCOUNTS = "78=2|79=A|80=600|79=B|80=400|"


def facts(msg_type, text, reader=READER):
    raw = codec.enclose(f"35={msg_type}|{text}".replace("|", "\x01"))
    history = History(listed=(SALE, OTHER) if reader.refers_to(msg_type, raw) == (None, "L") else ())
    return reader.read(7, NOW, msg_type, raw, history)


def read(msg_type, text, reader=READER):
    (fact,) = facts(msg_type, text, reader)
    return fact


def number(text):
    return None if text is None else Decimal(text)


def test_a_fill_with_everything():
    extra = (
        "32=1000|31=101.5|6=101.25|381=507.5|159=1.25|118=511.5|228=0.5|236=0.0425|223=0.04|541=20500101|157=11|107=POOL|"
        "15=USD|12=2|13=3|136=1|137=0.75|453=1|448=DLRX|447=D|452=1|167=MBS|460=10|"
    )
    assert read("8", FILL + extra).details == ReportedTerms(
        price=Decimal("101.5"), principal=Decimal("507.5"), accrued=Decimal("1.25"), net_money=Decimal("511.5"),
        bond_yield=Decimal("0.0425"), coupon=Decimal("0.04"), maturity=date(2050, 1, 1), accrued_days=11,
        description="POOL", currency="USD", last_qty=Decimal(1000), avg_px=Decimal("101.25"), factor=Decimal("0.5"),
        charges=(Charge(2, "absolute"), Charge(Decimal("0.75"), "absolute", True)),
        dealer="DLRX", security_type="MBS", product="10",
    )  # fmt: skip


@pytest.mark.parametrize(
    ("extra", "expected"),
    [
        ("31=101|6=100|", ("101", "100", None)),
        ("423=1|31=101|669=102|6=0|", ("102", None, None)),
        ("6=100|31=|", (None, "100", None)),
        ("31=0|6=100|", ("0", "100", None)),
        ("31=-1|6=-1|", ("-1", "-1", None)),
        ("423=9|31=0.04|6=0.04|669=99|", ("99", None, "0.04")),
        ("423=9|31=0.04|236=0.041|", (None, None, "0.041")),
        ("423=6|31=25|6=25|", (None, None, None)),
    ],
)
def test_a_price_is_in_percent_of_par(extra, expected):
    details = read("8", FILL + extra).details
    assert (details.price, details.avg_px, details.bond_yield) == tuple(map(number, expected))


def test_a_status_report_with_no_fill_has_no_price_of_zero():
    details = read("8", FILL.replace("150=F", "150=I") + "32=0|31=0|6=100|").details
    assert details == ReportedTerms(avg_px=Decimal(100))


@pytest.mark.parametrize(
    ("extra", "charges"),
    [
        ("", []),
        ("12=5|13=4|", [(5, None)]),
        ("136=2|137=1|891=1|137=9|891=2|138=EUR|12=5|13=6|", [(5, "points"), (1, "per_unit", True), (9, None, True)]),
        ("137=1|12=5|15=EUR|479=EUR|", [(5, "absolute"), (1, "absolute", True)]),
    ],
)
def test_each_charge_is_read_with_its_basis(extra, charges):
    assert read("8", FILL + extra).details.charges == tuple(Charge(*each) for each in charges)


@pytest.mark.parametrize(
    ("parties", "dealer"),
    [
        ("453=2|448=ME|452=3|448=DLRX|452=1|", "DLRX"),
        ("453=3|448=5493001KJTIIGC8Y1R12|447=N|452=1|448=DLRX|447=C|452=1|448=DLRXUS33|447=B|452=1|", "DLRX"),
        ("453=2|448=DLRX|452=1|448=DLRX|452=1|", "DLRX"),
        ("453=2|448=DLRX|452=1|448=DLRY|452=1|", None),
        ("453=1|448=ME|452=3|555=1|600=L|539=1|524=DLRX|538=1|", None),
    ],
)
def test_the_dealer_is_the_executing_firm(parties, dealer):
    assert read("8", parties + FILL).details.dealer == dealer


@pytest.mark.parametrize("tag", [31, 669, 6, 381, 159, 118, 228, 23521, 32, 12, 137])
def test_a_malformed_amount_on_a_fill_is_a_break_but_an_empty_one_is_absent(tag):
    found = read("8", f"{FILL}{tag}=1,000|")
    assert (type(found), found.exec_id) == (Unreadable, "E1")
    assert found.detail.endswith(f"({tag}) is '1,000', which is not a number")
    assert read("8", f"{FILL}{tag}=|") == read("8", FILL)


def test_a_calculated_report_is_for_all_that_has_traded():
    found = read("8", "37=O1|17=E2|150=B|39=1|54=1|38=1000|14=900|381=909|")
    assert (found.exec_type, found.face) == (ExecType.CALCULATED, 900)
    assert found.details == ReportedTerms(principal=Decimal(909))


def test_a_bust_keeps_its_details_and_no_amount_can_stop_it():
    found = read("8", "37=O1|17=E2|19=E1|150=H|39=0|14=0|32=400|31=101|381=?|")
    assert (found.exec_type, found.exec_ref_id) == (ExecType.BUST, "E1")
    assert found.details == ReportedTerms(price=Decimal(101), last_qty=Decimal(400))


@pytest.mark.parametrize(
    "group",
    [
        "555=2|600=A|48=LEG1|54=2|64=20270101|600=B|48=LEG2|54=2|64=20270102|",
        "711=2|311=A|48=U1|54=2|64=20270101|309=a|311=B|48=U2|54=2|64=20270102|309=b|",
    ],
)
def test_a_legs_or_an_underlyings_values_are_not_the_reports(group):
    for text in (group + FILL, FILL + group):
        found = read("8", text)
        assert (found.cusip, found.side, found.settlement_date) == ("3132DMKF1", "buy", None)


@pytest.mark.parametrize(
    ("msg_type", "text", "detail"),
    [
        ("8", FILL + "54=2|", "Side(54) comes twice in one place"),
        ("8", FILL + "23521=1|23521=2|", "FloatCompensation(23521) comes twice in one place"),
        ("AS", HEAD + ACCOUNTS + "80=1|", "AllocQty(80) comes twice in one place"),
        ("AS", HEAD + ACCOUNTS.replace("78=2", "78=3"), "NoAllocs(78) is '3', but the entries number 2"),
        ("AS", HEAD + "79=A|80=1|", "it has no AllocAccount(79) in NoAllocs(78)"),
        ("AS", HEAD + ACCOUNTS + "154=x|", "AllocNetMoney(154) is 'x', which is not a number"),
        ("AS", HEAD + ACCOUNTS + "742=x|", "AllocAccruedInterestAmt(742) is 'x', which is not a number"),
        ("AS", HEAD + ACCOUNTS + "6=x|", "AvgPx(6) is 'x', which is not a number"),
        ("N", f"73=1|11={SALE}|14=x|39=4|", "CumQty(14) is 'x', which is not a number"),
        ("N", f"73=2|11={SALE}|39=4|11={SALE}|39=0|", f"ClOrdID(11) {SALE} comes twice in NoOrders(73)"),
    ],
)
def test_what_is_ambiguous_is_a_break_that_names_the_field(msg_type, text, detail):
    assert read(msg_type, text).detail == detail


def test_a_wrong_count_in_a_group_that_is_not_needed_is_harmless():
    assert read("8", "232=3|233=GEOG|234=CA|" + FILL) == read("8", FILL)


@pytest.mark.parametrize(
    ("ties", "expected"),
    [
        (f"73=1|11={BUY}|37=O1|198=T1|124=2|32=6|17=E1|32=4|17=E2|", ((BUY,), "O1", "T1", ("E1", "E2"))),
        (f"11={BUY}|37=O1|198=T1|17=E1|", ((BUY,), "O1", "T1", ("E1",))),
        (f"73=1|11={BUY}|", ((BUY,), None, None, ())),
        ("73=1|11=MANUAL|37=O1|124=1|17=E1|", ((), "O1", None, ("E1",))),
        (f"73=2|11={SALE}|37=O1|198=T1|11={BUY}|37=O2|198=T1|", ((SALE, BUY), None, "T1", ())),
        (f"73=1|11={BUY}|124=1|32=6|17=E1|75=20270112|31=100|37=O1|", ((BUY,), "O1", None, ("E1",))),
    ],
)
def test_an_allocation_report_names_its_trade_in_groups_or_in_the_body(ties, expected):
    for text in (ties + HEAD + ACCOUNTS, ACCOUNTS + ties + HEAD):
        found = read("AS", text + "48=3132DMKF1|6=100.5|")
        assert (found.refs, found.order_id, found.secondary_order_id, found.exec_ids) == expected
        assert (found.side, found.cusip, found.avg_px, found.refused) == ("buy", "3132DMKF1", Decimal("100.5"), False)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("78=2|79=A|80=6|79=B|80=4|75=20270112|23506=9|23521=10|", [(None, None), (None, None)]),
        ("78=2|79=A|80=6|23506=1|23521=6|79=B|80=4|23506=2|23521=4|23506=9|23521=10|", [("1", 6), ("2", 4)]),
        ("78=2|79=A|80=6|58=a|23506=1|23521=6|79=B|80=4|58=b|23506=2|23521=4|", [("1", 6), ("2", 4)]),
        ("78=2|79=A|80=6|23506=1|23521=6|79=B|80=4|23506=2|75=20270112|23521=10|", [("1", 6), ("2", None)]),
        ("78=1|79=A|80=6|75=20270112|23506=1|23521=6|", [("1", 6)]),
        ("78=1|79=A|80=6|892=2|23506=9|23521=10|", [(None, None)]),
    ],
)
def test_an_account_has_only_its_own_float_and_exchange_id(text, expected):
    found = read("AS", HEAD + text)
    assert ([(it.exchange_id, it.float_compensation) for it in found.allocations], found.text) == (expected, None)


def test_the_profiles_tags_are_placed_though_the_dictionary_lacks_them():
    tags = {"exchange_id_tag": 9001, "float_compensation_tag": 9002, "trade_event_tag": 9003}
    reader = Reader(PROFILE.model_copy(update=tags | {"stp_column_tags": {"baseticks": 9004}}), DICTIONARY)
    found = read("8", FILL + "453=1|448=A|452=1|9003=19|9001=7|9002=1.5|9004=3|", reader)
    assert (found.is_exchange, found.exchange_id, found.float_compensation) == (True, "7", Decimal("1.5"))
    assert found.details.columns == (("baseticks", "3"),)
    text = "78=2|79=A|80=6|136=1|137=1|9001=1|9002=6|154=7|742=1|79=B|80=4|9001=2|9002=4|9002=10|"
    first = Allocation("A", 6, "1", 6, 1, 7, (Charge(1, "absolute", True),))
    assert read("AS", HEAD + text, reader).allocations == (first, Allocation("B", 4, "2", 4))


@pytest.mark.parametrize("status", "125")
@pytest.mark.parametrize("msg_type", ["AS", "P"])
def test_a_refusal_gives_every_reason(msg_type, status):
    text = f"755=R1|70={SALE}J1|87={status}|88=7|78=3|79=A|776=0|161=Closed|79=B|79=C|776=99|58=See accounts|"
    found = read(msg_type, text)
    assert found.refused
    assert found.text == (
        "See accounts; A: IndividualAllocRejCode(776) 0 (unknown account), Closed; C: IndividualAllocRejCode(776) 99"
    )


def test_a_report_that_is_only_received_neither_counts_nor_refuses():
    found = read("AS", HEAD.replace("87=0", "87=3") + ACCOUNTS)
    assert (found.accepted, found.refused, found.allocations) == (False, False, ())


@pytest.mark.parametrize(
    ("status", "refused", "ends"),
    [
        ("4", False, OrdStatus.CANCELLED),
        ("C", False, OrdStatus.EXPIRED),
        ("3", False, OrdStatus.DONE_FOR_DAY),
        ("8", True, OrdStatus.REJECTED),
        ("1", False, OrdStatus.PARTIALLY_FILLED),
    ],
)
def test_a_list_status_speaks_of_each_order_alone(status, refused, ends):
    entry = f"431=3|73=1|11={SALE}|14=250|39={status}|58=Why|"
    answer, report, other = facts("N", "66=L|" + entry)
    assert (answer, other) == (
        VenueResponse(7, NOW, "order", refused, SALE, "Why"),
        VenueResponse(7, NOW, "order", False, OTHER),
    )
    assert (report.ref, report.ord_status, report.cum_qty) == (SALE, ends, 250)
    assert facts("N", "66=UNKNOWN|" + entry) == [answer, report]


def test_a_list_status_that_names_nothing_of_ours():
    assert facts("N", "66=UNKNOWN|431=7|444=No|73=1|11=THEIRS|39=4|") == [
        VenueResponse(7, NOW, "other", True, None, "No")
    ]
