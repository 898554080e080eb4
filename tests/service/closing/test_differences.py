"""Stored reconciliations: which differences are real, how they become breaks, and which files are refused."""

import gzip
import re
from datetime import date, timedelta

import pytest

from gateway.service.booking.unit_of_work import unit_of_work
from gateway.stp.layout import COLUMNS
from tests.support.orders import PLAIN
from tests.support.venue import BUY, VenueLeg

FIRST, SECOND, THIRD = (f"TWTRD202701{day}C.TXT" for day in (12, 13, 14))
AT = {column.name: index for index, column in enumerate(COLUMNS)}
CASH = {31: "100", 6: "100", 381: "3000000", 159: "100", 118: "3000100"}


def changed(line, **cells):
    row = line.split(b",")
    for name, value in cells.items():
        row[AT[name]] = str(value).encode()
    return b",".join(row)


def send(desk, lines, name=FIRST, status=201):
    response = desk.http.post(f"/v1/reconciliations?filename={name}", content=b"".join(lines))
    assert response.status_code == status, response.text
    return response.json()


def shared(desk, accounts="ABC"):
    """A trade of 3,000,000 whose 100.00 of accrued interest the gateway shares out. Returns the venue's rows."""
    leg = VenueLeg(BUY, None, face=3_000_000)
    kind, body = leg.allocated(dict.fromkeys(accounts, 3_000_000 // len(accounts)), ids=False)
    body = "|".join(field for field in body.split("|") if not field.startswith("23521="))
    desk.receive(leg.accepted(PLAIN | CASH), (kind, body))
    return desk.venue_rows(FIRST)


def trade(desk, day=12):
    leg = VenueLeg(BUY, None, face=5_000_000)
    desk.receive(leg.accepted(PLAIN | {75: f"202701{day}"}))
    return leg


@pytest.mark.parametrize("in_our_file", [True, False])
def test_a_derived_share_agrees_within_rounding_if_the_total_does(make_desk, in_our_file):
    desk = make_desk(stp={"derived_amounts": in_our_file})
    block, cancel, *accounts = shared(desk)
    assert desk.call("GET", "/v1/days/2027-01-12")["trades_with_derived_shares"] == 1
    assert [line["trades_with_derived_shares"] for line in desk.call("GET", "/v1/cash")["items"]] == [1, 1, 1]
    for accrued, differing in (
        ("33.33 33.33 33.34", ""),
        ("33.33 33.33 33.33", ""),  # each rounded alone
        ("33.34 33.34 33.33", "B"),  # a cent too much in all
        ("33.29 33.38 33.33", "AB"),
        ("33.33 33.34 38.33", "C"),  # the odd cent does not hide it
    ):
        amounts = zip(accounts, accrued.split(), strict=True)
        rows = [changed(row, accrued_interest_amount=it, total_payment=f"10000{it}") for row, it in amounts]
        found = send(desk, [block, cancel, *rows])["differences"]
        assert {d["detail"][:9] for d in found} == {f"Account {name}" for name in differing}, accrued


def test_a_figure_that_the_venue_sent_must_match_exactly(desk):
    desk.receive(VenueLeg(BUY, None, face=3_000_000).accepted(PLAIN | CASH | {15: "USD"}))
    [block] = desk.venue_rows(FIRST)
    found = send(desk, [changed(block, accrued_interest_amount="100.01", currency="EUR")])["differences"]
    assert [d["column"] for d in found] == ["accrued_interest_amount", "currency"]


def test_another_difference_on_the_same_line_changes_a_signed_day(desk):
    trade(desk)
    [ours] = desk.venue_rows(FIRST)
    small, large = (changed(ours, trade_number=9, exec_id="UNKNOWN", quantity=face) for face in (1, 90_000))
    send(desk, [ours, small])
    desk.call("POST", "/v1/days/2027-01-12/sign-off", {"carry_over": {"B1": "Only 1,000"}})
    for lines, is_changed in (([small, ours], False), ([ours, large], True)):
        send(desk, lines)
        assert desk.call("GET", "/v1/days/2027-01-12")["changed_since_sign_off"] == is_changed


def test_a_bust_in_a_file_without_a_date_outlasts_the_earlier_file_given_again(desk):
    trade(desk)
    [ours] = desk.venue_rows(FIRST)
    bust = changed(ours, trade_state="Cancel")
    runs = [send(desk, lines, "theirs.txt") for lines in ([ours], [bust], [ours], [ours, bust])]
    assert [[d["kind"] for d in run["differences"]] for run in runs] == [[], *[["missing_in_theirs"]] * 3]


def test_a_trade_has_one_break_that_names_every_account_and_gives_faces_in_dollars(desk):
    names = [f"FUND{number:02}" for number in range(12)]
    block, cancel, *accounts = shared(desk, names)
    trade(desk)
    send(desk, [block, cancel, *(changed(row, price=101) for row in accounts)])
    differing, missing = (found["detail"] for found in desk.items("/v1/breaks"))
    assert [name for name in names if f"ccount {name}" not in differing] == []
    assert "BUY $5,000,000 of" in missing


@pytest.mark.parametrize("names", [(FIRST, SECOND, THIRD), ("theirs.txt",) * 3])
def test_each_days_file_corrects_the_day_before_and_is_reconciled_alone(desk, names):
    leg = None
    for day, name in enumerate(names, 12):
        if leg:
            desk.receive(leg.corrected(PLAIN | {31: "99", 6: "99", 75: f"202701{day - 1}"}))
        leg, _ = trade(desk, day), trade(desk, day)
        for _ in range(2):
            run = send(desk, desk.venue_rows(f"TWTRD202701{day}C.TXT"), name)
            assert (run["differences"], min(run["days"])) == ([], f"2027-01-{max(day - 1, 12)}")
        desk.now += timedelta(1)
    assert re.search(r"stored rows of \S+ were used", run["notes"][-1])
    assert send(desk, desk.venue_rows(FIRST), names[0])["differences"] == []


def test_a_day_that_is_reconciled_after_its_correction_clears_the_corrections_break(desk):
    leg = trade(desk)
    desk.now += timedelta(1)
    desk.receive(leg.corrected(PLAIN | {31: "99", 6: "99"}))
    assert [d["kind"] for d in send(desk, desk.venue_rows(SECOND), SECOND)["differences"]] == ["bad_row"]
    assert (send(desk, desk.venue_rows(FIRST))["differences"], desk.breaks()) == ([], [])
    assert "stored file of 2027-01-12" in send(desk, desk.venue_rows(FIRST), THIRD, 422)["detail"]


def test_a_difference_that_was_resolved_before_the_upgrade_stays_resolved(desk):
    trade(desk)
    with unit_of_work(desk.gateway) as work:
        work.alarm("reconciliation", f"2027-01-12 differs {desk.trade(1)} buy price 101.5|99", "It differs.")
    desk.call("POST", "/v1/breaks/B1/resolve", {"reason": "Tradeweb's mistake"})
    run = send(desk, [changed(*desk.venue_rows(FIRST), price=99)])
    assert (run["difference_count"], desk.breaks()) == (1, [])


def test_a_resolved_difference_stays_resolved_when_days_are_reconciled_together(desk):
    trade(desk)
    [ours] = desk.venue_rows(FIRST)
    first = [changed(ours, price=99), changed(ours, trade_number=9, exec_id="UNKNOWN")]
    send(desk, first)
    ids = [found["id"] for found in desk.items("/v1/breaks")]
    desk.call("POST", "/v1/breaks/resolve", {"ids": ids, "reason": "Tradeweb's mistake"})
    desk.now += timedelta(1)
    trade(desk, 13)
    together = send(desk, [*desk.venue_rows(SECOND), *first], "both.txt")
    assert (len(ids), together["difference_count"], desk.breaks()) == (2, 2, [])
    assert (send(desk, desk.venue_rows(SECOND), SECOND)["difference_count"], desk.breaks()) == (2, [])
    send(desk, [changed(ours, price=98)])
    assert desk.breaks() == ["reconciliation"]


def test_our_own_file_and_a_wrong_one_are_refused(any_desk):
    desk = any_desk
    rows = shared(desk)
    own = (desk.settings.stp_directory / FIRST).read_bytes()
    days = (date(2026, 1, 1) + timedelta(n) for n in range(300))
    for lines, said in (
        ([own], "gateway's own"),
        ([b"\xef\xbb\xbf", *own.replace(b",", b";").splitlines(True)[:3]], "gateway's own"),
        ([b"x\n" * 200_000], "no row can be read"),
        ([b"\n" * 400_000], "300,000 lines"),
        ([*rows, b"x\n" * 2000], "1,000 rows cannot be read"),
        ([b"Trade Type,Product Group,Trade Date,Trade Number\n" * 290_000], "1,000 headers"),
        ([gzip.compress(own)], "compressed"),
        ([b"x" * 3_000_000], "megabyte"),
        ([changed(rows[0], trade_date=f"{day:%Y/%m/%d}") for day in days], "100 trade dates"),
        ([*rows[:4], changed(rows[4], account="".join(map(str, range(3000))))], "1,000 characters"),
        ([*rows[:4], changed(rows[4], account="A\0B")], "NUL"),
    ):
        assert said in send(desk, lines, status=422)["detail"]
    assert (desk.breaks(), desk.items("/v1/reconciliations")) == ([], [])
