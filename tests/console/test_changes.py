import re

import pytest
from typer.testing import CliRunner

from gateway.cli.main import app
from gateway.console.words import untagged
from gateway.service.access import tokens
from gateway.service.access.audit_trail import kinds_recorded
from tests.console.test_pages import text_of
from tests.support.desk import order, shares
from tests.support.orders import ON, Placed
from tests.support.venue import begin, complete


def test_selected_orders_are_acted_on_once_and_only_as_they_were_checked(make_desk, database_url, visit):
    desk = make_desk(database_url, **ON)
    first, second, left_alone = (Placed(desk, name) for name in "ABC")
    desk.receive(first.fill(), left_alone.fill())
    trader, path = visit(desk, "trader"), f"/list/allocate?kind=order&id={first.id}&id={second.id}"
    typed = {"by": "percent", "split": "NEW 100%"}
    review = trader.post(path, **typed)
    assert "Never used before: NEW" in text_of(review)
    checked = dict(re.findall(r'name="(key|ids|confirm)" value="([^"]*)"', review.text))
    assert "You changed it" in trader.post(path, **checked, by="percent", split="OTHER 100%").text
    desk.receive(second.fill())
    assert trader.post(path, **typed, **checked).status_code == 409
    assert desk.send() == []
    assert "Allocation requested for 2 of 2 orders" in trader.confirm(path, **typed).text
    assert [sent[11] for sent in desk.send()] == [first.cl_ord_id, second.cl_ord_id]
    assert trader.get("/list/cancel", kind="order", account="NEW").status_code == 400


def test_a_sessions_form_is_refused_once_someone_else_has_acted(any_desk, visit):
    admin = visit(any_desk, "admin")
    admin.post("/session", action="logout", reason="To reset")
    seen = re.search(r'id="reset-form".*?name="seen" value="([^"]+)"', admin.get("/session").text, re.DOTALL)[1]
    admin.post("/session", action="numbers", next_out="7", reason="Agreed", seen=seen)
    assert admin.post("/session", action="reset", reason="Stale", seen=seen).status_code == 409
    assert "Next number out 7" in text_of(admin.get("/session"))
    assert "Next number out 1" in text_of(admin.post("/session", action="reset", reason="Agreed"))


def test_a_loose_report_is_tied_and_show_names_who_repaired_and_what_is_void(desk, visit):
    exchange, sell, buy = begin(desk)
    buy.tie = buy.cl_ord_id = None
    desk.receive(sell.accepted(), buy.accepted())
    [loose] = [trade["id"] for trade in desk.items("/v1/trades") if not trade["exchange"]]
    admin, voided = visit(desk, "admin"), complete(desk, "VOIDED")[0]
    tied = admin.post(f"/exchanges/{exchange['id']}/repair", action="tie", report=loose, reason="By telephone")
    assert f"The tie to {loose} came from a-admin" in text_of(tied)
    admin.post(f"/exchanges/{voided['id']}/repair", action="void", reason="Never happened")
    settings = {"GATEWAY_DATA_DIR": str(desk.settings.data_dir)}
    shown = " ".join(CliRunner().invoke(app, ["show", "VOIDED", "--brief"], env=settings).output.split())
    assert re.search(r"R1, entered by a-admin at .*?: void\. Never happened", shown)
    assert "GROWTH (void)" in shown and "The venue said" not in shown


def test_a_limited_person_finds_their_own_list_in_any_case_and_learns_nothing_of_anothers(any_desk, visit):
    for name, account in (("MARCH", "THEIRS"), ("March", "MINE"), ("April", "THEIRS")):
        member = order(f"{name}-1", allocations=shares({account: 1_000_000}))
        any_desk.call("POST", "/v1/lists", {"name": name, "exchanges": [member]}, 201)
    trader = visit(any_desk)
    trader.sign_in(tokens.create_token(any_desk.gateway, "lim", tokens.Role.TRADER, "test", accounts=["MINE"]))
    for path, name in (("/exchanges", "list_name"), ("/list/cancel", "name")):
        for typed in ("march", "MARCH"):
            assert "March-1" in trader.get(path, **{name: typed}).text
    assert "April" not in trader.get("/exchanges", list_name="april").text


def test_the_audits_kinds_are_read_only_from_where_they_were_left(any_desk):
    known = kinds_recorded(any_desk.gateway, {})
    assert "token.create" in known and "submit" not in known
    any_desk.submit()
    assert set(kinds_recorded(any_desk.gateway, {"earlier": max(known.values())})) == {"earlier", "submit"}
    assert set(kinds_recorded(any_desk.gateway, {"lost in a restore": 1000})) == {*known, "submit"}


@pytest.mark.parametrize(
    ("stored", "shown"),
    [
        ("after 2027-01-13 02:00:01.250 UTC, and", "after 2027-01-12 21:00:01.250 New York time, and"),
        ("by 2027-07-12 15:00:00 UTC.", "by 2027-07-12 11:00:00 New York time."),
        ("2027-13-45 15:00:00 UTC", "2027-13-45 15:00:00 UTC"),
    ],
)
def test_a_breaks_times_are_shown_as_new_yorks(stored, shown):
    assert untagged(stored) == shown
