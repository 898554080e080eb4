"""A venue's own units, spellings and ways of reporting, as the profile describes them."""

import re
from decimal import Decimal
from itertools import permutations
from xml.etree import ElementTree

import pytest

from gateway.errors import ConfigurationError
from gateway.fix.conversions import Conversion
from gateway.fix.dictionary import Dictionary
from gateway.fix.templates import overlay
from gateway.resources import DEFAULT_DICTIONARY
from gateway.settings import FixSettings
from gateway.tradeweb.conformance import differences
from gateway.tradeweb.profile import Profile, load_profile
from gateway.tradeweb.profile_fixes import proposal
from tests.support.venue import VenueLeg, begin
from tests.tradeweb.test_layouts import values

IN_32NDS = Conversion(in_32nds=True)
PER_ACCOUNT = {"allocation_report_per_account": True}
GROWTH, INCOME = {"GROWTH": 600_000}, {"INCOME": 400_000}
SAME_CODES = {"exec_type": "F", "ord_status": "2"}
CONVERTED = """
quantity_unit.value = 1000
[read_layouts.value.8]
LastPx = { tag = 31, format = "32nds" }
AvgPx = { tag = 6, format = "32nds" }
AccruedInterestAmt = { tag = 159, scale = "0.01" }
FloatCompensation = { group = 136, tag = 137, where = { 139 = "7" }, scale = "-1" }
"""


def faces(desk, exchange):
    return {account["account"]: int(account["original_face"]) for account in desk.get(exchange)["allocations"]}


@pytest.mark.parametrize(
    ("text", "price"),
    [("99-16", "99.5"), ("99-16+", "99.515625"), ("99-162", "99.5078125"), ("-0-01", "-0.03125"), ("0", "0")],
)
def test_a_price_in_32nds(text, price):
    assert (IN_32NDS.read(text), IN_32NDS.write(price)) == (price, text)


@pytest.mark.parametrize("text", ["99-32", "99-1", "99-168", "99-16++", "99.16", "99-", "par"])
def test_what_is_not_in_32nds_is_refused(text):
    with pytest.raises(ValueError, match="is not a price in 32nds"):
        IN_32NDS.read(text)


@pytest.mark.parametrize(
    ("entry", "fault"),
    [
        ("quantity_unit.value = 3", "must be a power of ten"),
        ('read_layouts.value.8.LastPx = { tag = 31, scale = "0" }', "8.LastPx: `scale` is a number in quotes"),
        ('read_layouts.value.8.LastPx = { tag = 31, scale = "1/32" }', "8.LastPx: `scale` is a number in quotes"),
        ('read_layouts.value.8.OrderID = { tag = 37, scale = "2" }', "8.OrderID: `scale` is for a quantity"),
        ('read_layouts.value.8.LastPx = { tag = 31, format = "64ths" }', 'the only `format` is "32nds"'),
        ('read_layouts.value.8.CumQty = { tag = 14, format = "32nds" }', "`format` is for a price"),
        ('accepted_on_terms.value = { exec_type = "F", ord_status = "2" }', "must differ in their codes, or by"),
        ('layouts.value.A.554 = "secret"', "layouts.A.554: is set by the session"),
        ('layouts.value.session.1 = { from = "request.id" }', "layouts.session.1: a session message belongs to no"),
    ],
)
def test_a_mistake_is_named_on_loading(tmp_path, entry, fault):
    (tmp_path / "ours.toml").write_text(entry)
    with pytest.raises(ConfigurationError, match=re.escape(fault)):
        load_profile(tmp_path / "ours.toml")


@pytest.mark.parametrize("price", ["99-16+", "99.16"])
def test_values_are_converted_and_verified_or_are_a_break(make_desk, price):
    desk = make_desk(profile=values(CONVERTED))
    exchange, sell, buy = begin(desk, mode="none")
    tags = {38: 1000, 32: 1000, 14: 1000, 31: price, 6: price, 381: "995156.25", 159: 100000, 23506: 7, 23521: None}
    kind, text = buy.accepted(tags)
    desk.receive(sell.accepted(tags), (kind, text + "136=2|137=0.0015|139=4|891=1|137=-312.50|138=EUR|139=7|"))
    view = desk.get(exchange)
    if price == "99.16":
        assert (desk.breaks(), desk.stp()) == (["unreadable_message"] * 2, [])
        return
    found = [view["float_compensation"], *(view["buy"][name] for name in ("original_face", "price", "net_money"))]
    assert list(map(Decimal, found)) == [Decimal("312.5"), 1_000_000, Decimal("99.515625"), Decimal("996157.75")]
    assert (desk.breaks(), "2 trades agree" in str(desk.verify())) == ([], True)


def test_terms_are_told_by_a_tag_of_the_venues_own(make_desk):
    codes = {"accepted_on_terms": SAME_CODES | {"where": {"20400": "T"}}}
    desk = make_desk(profile=codes | {"accepted": SAME_CODES | {"where": {"20400": "A"}}})
    exchange, *legs = begin(desk, mode="none")
    desk.receive(*(leg.accepted({20400: "T"}) for leg in legs))
    assert (desk.get(exchange)["status"], desk.stp()) == ("accepted_on_terms", [])
    desk.verify()
    desk.receive(*(leg.accepted({20400: "A", 23506: 7}) for leg in legs))
    assert (desk.get(exchange)["status"], "2 trades agree" in str(desk.verify())) == ("completed", True)
    _, sell, _ = begin(desk, "OMS-2", mode="none", original_face=2_000_000)
    desk.receive(sell.accepted({20400: "?"}))
    assert (desk.breaks(), len(desk.stp())) == (["unreadable_message"], 2)


@pytest.mark.parametrize("tags", [{}, {892: 2}, {892: 2, 755: "SAME"}, {755: "SAME"}])
def test_each_account_may_have_a_report_of_its_own(make_desk, tags):
    desk = make_desk(profile=PER_ACCOUNT)
    exchange, *legs = begin(desk)
    own = [{53: 600_000, 381: 304_500, 159: 60, 118: 304_560}, {53: 400_000, 381: 203_000, 159: 40, 118: 203_040}]
    desk.receive(*(leg.accepted() for leg in legs), *(leg.allocated(GROWTH, tags | own[0]) for leg in legs))
    assert (desk.get(exchange)["status"], len(desk.stp())) == ("accepted", 2)
    desk.receive(*(leg.allocated(INCOME, tags | own[1]) for leg in legs))
    view = desk.get(exchange)
    assert (view["status"], faces(desk, exchange), desk.breaks()) == ("completed", GROWTH | INCOME, [])
    assert [Decimal(view["buy"][name]) for name in ("principal", "net_money")] == [507_500, 507_600]
    assert "2 trades agree" in str(desk.verify())


@pytest.mark.parametrize("order", list(permutations(range(4)))[::5])
def test_accounts_that_are_replaced_one_by_one_are_rebooked_once(make_desk, order):
    desk = make_desk(profile=PER_ACCOUNT)
    exchange, *legs = begin(desk)
    names = [(leg, account, f"{leg.side}{account}") for leg in legs for account in ("GROWTH", "INCOME")]
    first = [leg.allocated({account: (GROWTH | INCOME)[account]}, {755: name}) for leg, account, name in names]
    desk.receive(*(leg.accepted() for leg in legs), *first)
    for leg, account, name in (names[at] for at in order):
        desk.receive(leg.allocated({account: 500_000}, {71: 1, 795: name}), first[0])
        assert sum(faces(desk, exchange).values()) == 1_000_000
    assert (faces(desk, exchange), desk.breaks()) == ({"GROWTH": 500_000, "INCOME": 500_000}, [])
    assert [row["trade_state"] for row in desk.stp()].count("Cancel") == 4
    assert "2 trades agree" in str(desk.verify())


def test_an_account_whose_report_never_comes_is_a_break(make_desk):
    desk = make_desk(profile=PER_ACCOUNT)
    exchange, sell, buy = begin(desk)
    desk.receive(sell.accepted(), buy.accepted(), sell.allocated(GROWTH), sell.allocated(INCOME), buy.allocated(GROWTH))
    desk.wait(3600)
    assert (desk.breaks(), desk.get(exchange)["status"] == "completed") == (["missing_report"], False)


@pytest.mark.parametrize(("style", "breaks"), [("comma", []), ("fixed", ["stp_misfit"] * 2)])
def test_a_long_exchange_id_needs_a_comma_file(make_desk, style, breaks):
    desk = make_desk(stp={"format": style})
    _, *legs = begin(desk, mode="none")
    desk.receive(*(leg.accepted({23506: "EX-2027-0000000000012345"}) for leg in legs))
    assert desk.breaks() == breaks
    assert [row["exchangeid"] for row in desk.stp()] == ["EX-2027-0000000000012345"] * (2 - len(breaks))
    desk.verify()


def test_dictionary_check_judges_the_logon_and_the_other_session_messages():
    ours, root = Dictionary.load(DEFAULT_DICTIONARY), ElementTree.parse(DEFAULT_DICTIONARY).getroot()
    for name in ("Username", "TestMessageIndicator"):
        root.find(f"messages/message[@msgtype='A']/field[@name='{name}']").set("required", "Y")
    root.find("header/field[@name='DeliverToCompID']").set("required", "Y")
    layouts = {"A": {"20002": "MBS"}, "every_message": {"header": {"128": "POOLS"}}}
    profile, theirs = Profile(**overlay(load_profile().model_dump(), {"layouts": layouts})), Dictionary(root)
    found = differences(profile, profile.declare(ours), theirs)
    assert sorted(re.search(r"[0-9]+", each.detail)[0] for each in found) == ["128", "20002", "464", "553"]
    mended = Profile(**overlay(profile.model_dump(), values(proposal(profile, found.values()))))
    assert differences(mended, ours, theirs, fix=FixSettings(username="US")) == {}
    [new] = differences(mended, ours, theirs, fix=FixSettings(username="US", new_password_file="new"))
    assert (new.message, "NewPassword(925)" in new.detail) == ("Logon (35=A)", True)


@pytest.mark.parametrize(("average", "breaks"), [("100-286", []), ("100-30", ["cash_mismatch"])])
def test_an_average_in_32nds_is_rounded_so_the_fills_own_is_booked(make_desk, average, breaks):
    desk = make_desk(profile=values(CONVERTED))
    leg, ordinary = VenueLeg("1", "TIE"), {38: 1000, 7024: None, 23521: None}
    first = leg.traded("F", "1", ordinary | {32: 900, 14: 900, 151: 100, 31: "101-00", 6: "101-00"})
    desk.receive(first, leg.accepted(ordinary | {32: 100, 14: 1000, 31: "100-00", 6: average}))
    desk.wait(3600)
    assert (desk.breaks(), [row["price"] for row in desk.stp()]) == (breaks, [] if breaks else ["100.9"])
    desk.verify()
