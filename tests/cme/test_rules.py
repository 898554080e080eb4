from itertools import permutations

import pytest

from gateway.cme.profile import CmeProfile
from gateway.cme.trades import read_report, work_out
from tests.cme.wire import EU, UK, USUAL, ae, ba, raw


def trade(*messages, **profile):
    """The same in every order of arrival."""
    reports = [read_report(message[0], raw(message), CmeProfile(**profile)) for message in messages]
    first, *others = (work_out(order) for order in permutations(reports))
    assert all(other == first for other in others)
    return first


def ids(found):
    return found.tvtic, found.uti, found.rtn, found.uti_or_rtn, found.lch_uti


@pytest.mark.parametrize(("venue", "source"), [("BTAM", EU), ("BTEE", UK)])
@pytest.mark.parametrize(
    ("cleared", "expected"), [(0, ("ID1", None, None)), (1, (None, "ID1", None)), (2, (None, None, "ID1"))]
)
def test_the_cleared_indicator_tells_a_uti_from_an_rtn(venue, source, cleared, expected):
    found = trade(ae(ids=[("TV1", source, 5), ("ID1", source, 0)], venue=venue, cleared=cleared))
    assert (ids(found), found.venue, found.status, found.problem) == (("TV1", *expected, None), venue, "live", None)


def test_the_clearers_uti_is_kept_apart():
    assert ids(trade(ae(ids=[("L1", "LCH", 0), *USUAL], cleared=1))) == ("TV1", None, "ID1", None, "L1")


def test_a_collateral_reports_identifier_is_not_guessed_before_its_trade_report():
    alone = trade(ba())
    assert (ids(alone), alone.status) == (("TV1", None, None, "ID1", None), "awaiting_trade_report")
    assert ids(trade(ba(), ae(ids=[], cleared=1))) == ("TV1", None, "ID1", None, None)


def test_each_piece_of_collateral_keeps_its_own_identifiers():
    found = trade(
        ae(ids=[("TV1", EU, 5)]),
        ba(ids=[("U1", EU, 0)], extra="20048=A1|910=3|"),
        ba(ids=[], extra="20048=A1|910=1001|", time=5),
        ba(ids=[("U2", EU, 0)], extra="20048=A2|910=3|", time=5),
    )
    assert ids(found) == ("TV1", None, None, None, None)
    parts = [(part.allocation_id, part.status, part.uti) for part in found.collateral]
    assert parts == [("A1", "substituted", "U1"), ("A2", "assigned", "U2")]


def test_a_cancel_stands_and_keeps_the_identifiers():
    found = trade(ae(time=9), ae(ids=[], extra="487=1|", time=5), ba())
    assert (found.status, found.tvtic, found.uti) == ("cancelled", "TV1", "ID1")


@pytest.mark.parametrize("later", [{"time": 1}, {"extra": "487=2|"}])
def test_a_later_report_replaces_an_earlier_one(later):
    assert trade(ae(), ae(ids=[("TV2", EU, 5)], **later)).tvtic == "TV2"


@pytest.mark.parametrize(
    ("messages", "problem"),
    [
        ([ae(ids=[("X", UK, 5)])], f"35=AE gives X the source {UK}, but that of BTAM is {EU}"),
        ([ae(ids=[("X", "LCH", 5)])], f"35=AE gives X the source LCH, but that of BTAM is {EU}"),
        ([ae(ids=[("X", EU, 0)], venue="XXXX")], f"35=AE gives X the source {EU}, but LastMkt(30) is XXXX"),
        (
            [ae(ids=[]), ba(ids=[("X", UK, 0)], venue="BTEE")],
            f"35=BA gives X the source {UK} on BTEE, but the trade is on BTAM",
        ),
        ([ae(ids=[], venue="XXXX")], None),
    ],
)
def test_an_identifier_whose_source_does_not_fit_is_withheld(messages, problem):
    found = trade(*messages)
    assert (ids(found), found.problem) == ((None,) * 5, problem)


def test_unknown_tags_other_types_and_another_order_of_members_are_harmless():
    entries = (f"10030={kind}|29902=?|10029=0|10027={value}|10028={EU}|" for value, kind in ("A5", "B0", "C3"))
    assert ids(trade(("AE", f"1040=T|30=BTAM|1832=0|10034=3|{''.join(entries)}"))) == ("A", "B", None, None, None)


def test_two_sides_may_each_have_an_identifier():
    second = f"54=2|10034=2|10027=TV1|10028={EU}|10029=0|10030=5|10027=ID2|10028={EU}|10029=0|10030=0|"
    assert ids(trade(("AE", ae()[1] + second)))[:2] == ("TV1", "ID1 ID2")


def test_the_count_tag_can_be_changed():
    message = ("AE", ae()[1].replace("10034=2", "10026=3"))
    assert trade(message).tvtic == "TV1"
    with pytest.raises(ValueError, match="tag 10026 is '3', but the entries number 2"):
        trade(message, side_count_tag=10026)


@pytest.mark.parametrize(("extra", "status"), [("487=4|", "cancelled"), ("20012=6|", "cancelled"), ("487=2|", "live")])
def test_a_reversal_or_a_cancelled_status_ends_a_trade_and_a_replacement_does_not(extra, status):
    found = trade(ae(), ae(time=5, extra=extra))
    assert (found.status, found.tvtic) == (status, "TV1")


def test_an_identifier_without_a_type_is_the_current_one():
    kind, body = ae()
    assert ids(trade((kind, body.replace("10030=0|", "")))) == ("TV1", "ID1", None, None, None)
