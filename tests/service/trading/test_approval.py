import dataclasses
import io
import json
import zipfile
from datetime import timedelta

import pytest
from sqlalchemy import text
from typer.testing import CliRunner

from gateway.cli import approvals as commands
from gateway.errors import DifferenceError
from gateway.service.access import tokens
from gateway.service.access.people import may_be_same
from gateway.service.approvals import deciding
from gateway.service.operations import backup
from gateway.service.operations.metrics import GatewayCollector
from gateway.service.trading import submit
from gateway.service.uploads.results import Options
from gateway.service.uploads.sending import store_and_send
from gateway.service.uploads.stored import Source
from gateway.settings import LimitSettings
from gateway.store.database import Database
from tests.support import orders
from tests.support.desk import GOLD, MIRROR, order

ON = {"approval": {"above_face": 999_999}} | orders.ON


def person(desk, name, role="trader", **options):
    token = tokens.create_token(desk.gateway, name, tokens.Role(role), "test", **options)

    def post(path, status=200, body=None, **more):
        response = desk.http.post(f"/v1{path}", json=body, headers={"Authorization": f"Bearer {token}"} | more)
        assert response.status_code == status, response.text
        return response.json()

    post.token = token
    return post


def small(reference):
    return order(reference, "post", original_face="600000")


def test_an_exchange_above_the_threshold_leaves_once_when_another_person_approves(make_desk, database_url):
    desk = make_desk(database_url, **ON)
    checker, reader = person(desk, "checker"), person(desk, "reader", "reader")
    assert desk.submit("AT", "post", original_face="999999")["status"] == "queued"
    assert len(desk.send()) == 1
    big = desk.submit("BIG")
    path = f"/exchanges/{big['id']}"
    assert (big["status"], big["next_move"], big["approval"]) == ("awaiting_approval", "approver", "A1")
    assert desk.call("POST", "/v1/exchanges", order("BIG"), 200) == big
    desk.call("POST", "/v1/exchanges", order("BIG", "post"), 409)
    for verb in ("approve", "decline"):
        desk.call("POST", f"/v1{path}/{verb}", None, 403)
    reader(f"{path}/approve", 403)
    checker(f"{path}/approve?dry_run=true", 422)
    checker(f"{path}/approve", 409, {"version": "another"})
    checker("/approvals/A1/withdraw", 403)
    assert desk.send() == []
    desk.verify()

    [waiting] = desk.items("/v1/approvals?status=awaiting_approval")
    assert (waiting["asked_by"], waiting["original_face"]) == (["admin"], "1000000")
    assert {a["account"]: a["original_face"] for a in waiting["accounts"]} == {"GROWTH": "600000", "INCOME": "400000"}
    assert [checker(f"{path}/approve", body={"version": waiting["version"]})["status"] for _ in "12"] == ["queued"] * 2
    checker(f"{path}/decline", 409)
    assert [(sent[35], sent[11]) for sent in desk.send()] == [("AB", f"{big['id']}-M")]

    events = [e["type"] for e in desk.items("/v1/events") if e["subject"] in ("A1", big["id"])]
    assert events == [
        *("approval.requested", "exchange.awaiting_approval", "approval.approved", "exchange.queued", "exchange.sent")
    ]
    assert "checker approved it" in [step["summary"] for step in desk.call("GET", f"/v1{path}/timeline")["items"]]
    with zipfile.ZipFile(io.BytesIO(desk.http.get(f"/v1{path}/evidence").content)) as bundle:
        assert [(a["id"], a["decided_by"]) for a in json.loads(bundle.read("approvals.json"))] == [("A1", "checker")]
    assert "approvals" in [checked.part for checked in desk.verify()]


def test_a_list_is_measured_decided_and_cancelled_only_as_a_whole(make_desk):
    desk = make_desk(**ON)
    checker = person(desk, "checker")

    def send(name):
        body = {"name": name, "exchanges": [small(f"{name}-1"), small(f"{name}-2")]}
        return desk.call("POST", "/v1/lists", body, 201)["exchanges"]

    first, _ = send("Jan/1")
    for verb in ("approve", "decline", "cancel"):
        assert "the list Jan/1" in checker(f"/exchanges/{first['id']}/{verb}", 409)["detail"]
    assert desk.send() == []
    assert [e["status"] for e in checker("/lists/Jan/1/approve")["exchanges"]] == ["queued"] * 2
    assert [(sent[35], sent[66], len(sent.all(11))) for sent in desk.send()] == [("E", "Jan/1", 4)]

    send("Feb")
    declined = checker("/lists/Feb/decline", body={"reason": "Wrong month"})["exchanges"]
    assert [(e["status"], e["reason"]) for e in declined] == [("rejected", "Declined by checker: Wrong month")] * 2
    member, _ = send("Mar")
    desk.call("POST", "/v1/lists/Mar/cancel", None, 202)
    assert (desk.get(member)["status"], desk.get(member)["approval_status"]) == ("cancelled", "withdrawn")
    for name, status in (("Feb", 409), ("Mar", 409), ("Apr", 404)):
        checker(f"/lists/{name}/approve", status)
    assert desk.send() == []
    desk.verify()


def test_the_halt_and_the_limits_are_checked_again_and_the_cut_off_ends_the_wait(make_desk):
    desk = make_desk(limits={"max_daily_face": 1_500_000}, **ON)
    checker = person(desk, "checker")
    desk.submit("ONE")
    late = desk.call("POST", "/v1/orders", orders.body(order_type="limit", limit_price="210.25"), 201)
    assert desk.call("GET", "/v1/approvals/A2")["warnings"] == ["The limit of 210.25 is far from par."]
    desk.call("POST", "/v1/halt", {"reason": "test"})
    checker("/approvals/A1/approve", 409)
    desk.call("POST", "/v1/resume", {})
    for name, limits, fault in (
        ("A1", {"max_order_face": 5}, "ONE.original_face"),
        ("A1", {"accounts": ["GROWTH"]}, "INCOME is not on the list"),
        ("A2", {"max_limit_price": 115}, "above the highest limit"),
    ):
        settings = desk.settings.model_copy(update={"limits": LimitSettings(**limits)})
        with pytest.raises(deciding.InvalidError, match=fault):
            gateway = dataclasses.replace(desk.gateway, settings=settings)
            deciding.decide(gateway, "approval", name, "approved", {}, tokens.Caller("b", tokens.Role.TRADER))
    checker("/approvals/A1/approve")
    assert "daily limit" in checker(f"/orders/{late['id']}/approve", 422)["detail"]
    assert len(desk.send()) == 1

    desk.now = desk.now.replace(hour=4, minute=59, second=0, microsecond=0) + timedelta(days=1)  # 23:59 in New York
    assert not deciding.expire_overdue(desk.gateway, desk.leadership)
    metrics = GatewayCollector(desk.gateway, None).exposition().decode()
    assert "gateway_approvals_waiting 1.0" in metrics
    assert f"gateway_approval_age_seconds {(13 * 60 + 59) * 60}.0" in metrics
    desk.now += timedelta(minutes=1)
    assert "expired" in checker(f"/orders/{late['id']}/approve", 409)["detail"]
    assert desk.call("GET", f"/v1/orders/{late['id']}")["status"] == "expired"
    assert (
        'gateway_approvals_total{outcome="expired"} 1.0' in GatewayCollector(desk.gateway, None).exposition().decode()
    )
    assert desk.send() == []
    desk.verify()


def test_an_upload_of_small_lists_waits_under_one_approval(make_desk):
    desk = make_desk(profile={"max_list_orders": 2}, **ON)
    checker = person(desk, "checker")
    rows = [f"R{n},{GOLD},{MIRROR},A{n},400000,2027-01-15" for n in range(3)]
    sheet = "\n".join(["reference,sell_cusip,buy_cusip,account,original_face,settlement_date", *rows]).encode()

    def interrupt(_done, _total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        store_and_send(desk.gateway, Source(sheet, "feb.csv"), Options(), "admin", progress=interrupt)
    [upload] = desk.items("/v1/imports")
    path = f"/imports/{upload['id']}"
    assert upload["approval"]["summary"].endswith("The whole upload has 3 exchanges, for 1,200,000.")
    assert "stored yet" in checker(f"{path}/approve", 409)["detail"]
    assert desk.call("POST", f"/v1{path}/send", None, 201)["status"] == "awaiting_approval"
    [waiting] = desk.items("/v1/approvals")
    assert (waiting["original_face"], waiting["lists"]) == ("1200000", ["feb-1", "feb-2", "feb-3"])
    for part in ("/lists/feb-2", f"/exchanges/{desk.items('/v1/exchanges')[0]['id']}"):
        for verb in ("approve", "cancel"):
            checker(f"{part}/{verb}", 409)
    desk.call("POST", f"/v1{path}/approve", None, 403)
    checker("/imports/none/approve", 404)
    assert desk.send() == []
    assert [checker(f"{path}/approve")["status"] for _ in "12"] == ["sent"] * 2
    assert [sent[66] for sent in desk.send()] == waiting["lists"]
    desk.verify()


def test_nobody_who_had_a_hand_in_an_upload_can_approve_it(make_desk, database_url):
    desk = make_desk(database_url, **ON)
    people = {name: person(desk, name) for name in ("maker", "copier", "mender", "sender", "again", "checker")}
    sheet = f"sell_cusip,buy_cusip,account,original_face,settlement_date\n{GOLD},{MIRROR},A,2000000,2027-01-15"

    def upload(name, query=""):
        headers = {"Authorization": f"Bearer {people[name].token}"}
        return desk.http.post(f"/v1/imports{query}", content=sheet, headers=headers).json()["id"]

    assert upload("maker") == upload("copier")
    path = f"/imports/{upload('mender', '?list_prefix=Jan')}"
    people["sender"](f"{path}/send", 201)
    upload("checker")  # to look at it, after it was sent
    for name in ("maker", "copier", "mender", "sender"):
        assert people[name](f"{path}/approve", 403)["detail"].startswith(name)
    people["maker"]("/approvals/A1/withdraw")
    people["again"](f"{path}/send-again?confirm=true", 201)
    for name in ("maker", "sender", "again"):
        people[name]("/approvals/A2/approve", 403)
    assert desk.send() == []
    people["checker"]("/approvals/A2/approve")
    assert len(desk.send()) == 1
    desk.verify()


def test_a_token_that_acts_for_others_must_name_the_approver(make_desk):
    desk = make_desk(**ON)
    oms = person(desk, "oms", acts_for_others=True)
    desk.submit()
    assert "On-Behalf-Of" in oms("/approvals/A1/approve", 403)["detail"]
    oms("/approvals/A1/approve", 403, **{"On-Behalf-Of": "FIRM\\Admin"})
    assert oms("/approvals/A1/approve", **{"On-Behalf-Of": "Lee, Ann"})["decided_by"] == "Lee, Ann (via oms)"


def test_an_amendment_waits_and_a_cancel_withdraws_it(make_desk):
    desk = make_desk(**ON)
    checker, placed = person(desk, "checker"), orders.Placed(desk, original_face="500000")
    for _ in range(2):
        assert placed.act("amend", {"original_face": "2000000"})["amendment_approval"]["id"] == "A1"
    placed.act("amend", {"original_face": "3000000"}, 409)
    placed.act("approve", None, 403)
    assert desk.send() == []
    assert "version" in checker(f"/orders/{placed.id}/approve", 409)["detail"]
    checker(f"/orders/{placed.id}/approve", body={"version": desk.call("GET", "/v1/approvals/A1")["version"]})
    assert [(sent[35], sent[38]) for sent in desk.send()] == [("G", "2000000")]

    other = orders.Placed(desk, "OTHER", original_face="500000")
    other.act("amend", {"original_face": "2000000"})
    other.act("cancel")
    assert "withdrawn" in checker("/approvals/A2/approve", 409)["detail"]
    assert [sent[35] for sent in desk.send()] == ["F"]
    desk.verify()


def test_a_repair_waits_whatever_its_face(make_desk):
    desk = make_desk(approval={"above_face": 10**9}, **orders.ON)
    checker, placed = person(desk, "checker", "admin"), orders.Placed(desk, mode="none")
    desk.receive(placed.fill())
    desk.call("POST", "/v1/repairs", {"subject": placed.id, "action": "void", "reason": "Never happened"}, 202)
    placed.act("approve", None, 403)
    assert [booking for booking, _ in placed.bookings()] == ["book"]
    checker(f"/orders/{placed.id}/approve", 409)
    checker("/approvals/A1/approve")
    assert [booking for booking, _ in placed.bookings()] == ["book", "reverse"]
    desk.work()
    desk.verify()


def test_what_waited_in_a_backup_expires_because_it_may_have_been_sent_since(make_desk, tmp_path):
    desk = make_desk(**ON)
    desk.submit()
    backup.back_up(desk.gateway, tmp_path / "backup", "test")
    (tmp_path / "new.db").touch()
    restored = dataclasses.replace(desk.gateway, database=Database(f"sqlite:///{tmp_path}/new.db"))
    backup.restore(restored, tmp_path / "backup", "test")
    assert deciding.read_approval(restored, "A1")[0].status == "expired"
    restored.close()


def test_the_price_band_includes_its_ends(make_desk):
    desk = make_desk(limits={"min_limit_price": "85", "max_limit_price": "115.5"}, **orders.ON)
    for price, status in (("84.999", 422), ("85", 201), ("115.5", 201), ("210.25", 422)):
        desk.call("POST", "/v1/orders", orders.body(price, order_type="limit", limit_price=price), status)


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("ann.lee", "Ann.Lee@example.com", True),
        ("annlee (command line)", "Ann Lee (via oms)", True),
        ("ann.lee (via oms)", "oms", True),
        ("alee (command line)", "ann.lee@example.com", True),
        ("alee", "scripts", True),
        ("FIRM\\Bob", "bob", True),
        ("bob_partner.com#EXT#@firm.onmicrosoft.com", "bob@partner.com", True),
        ("Lee, Ann (Contractor) (via oms)", "scripts", True),
        ("Zoë", "zoe (2)", True),
        ("FIRM\\ann", "FIRM\\bob", False),
        ("Lee, Ann", "Lee, Bob", False),
        ("ann (via oms)", "bob (via oms)", False),
        ("ann (command line)", "bob (command line)", False),
        ("ann@example.com", "bob@example.com", False),
        ("alee", "bob", False),
    ],
)
def test_one_person_is_known_under_each_of_their_names(one, other, same):
    known = {"ann.lee": ["alee", "scripts"], "bob": ["rob"]}
    assert (may_be_same(one, other, known), may_be_same(other, one, known)) == (same, same)


def test_the_command_line_needs_to_know_who_is_deciding(make_desk, monkeypatch, tmp_path):
    desk = make_desk(approval={"above_face": 0, "people": {"carol": ["cjones"]}})
    monkeypatch.setattr(commands, "opened", lambda: desk.gateway)
    for name in ("ann", "bob"):
        (tmp_path / name).write_text(person(desk, name).token + "\n")
    for reference, asker in (("ONE", "ann"), ("TWO", "shared (command line)"), ("THREE", "ann")):
        submit.submit_exchange(desk.gateway, order(reference), asker)

    def run(account, *arguments, token=None):
        monkeypatch.setattr(commands, "actor", lambda: f"{account} (command line)")
        more = ["--token-file", str(tmp_path / token)] if token else []
        result = CliRunner().invoke(commands.approvals_app, [*arguments, *more], input="y\n")
        return str(result.exception or result.output)

    assert "1,000,000" in run("shared", "list")
    assert "--token-file" in run("shared", "approve", "A1")
    assert "a different person" in run("shared", "approve", "A1", token="ann")
    assert "a different person" in run("shared", "approve", "A2", token="bob")
    assert "A1 is approved" in run("shared", "approve", "A1", token="bob")
    assert "A2 is withdrawn" in run("shared", "withdraw", "A2")
    assert "A3 is declined" in run("cjones", "decline", "A3")
    deciders = [found["decided_by"].removesuffix(" (command line)") for found in desk.items("/v1/approvals")]
    assert (deciders, len(desk.send())) == (["bob", "shared", "cjones"], 1)


@pytest.mark.parametrize(
    ("damage", "found"),
    [
        ("UPDATE approvals SET body = replace(body, '\"admin\"', '\"other\"')", "not what was asked for"),
        ("UPDATE approvals SET status = 'approved', body = replace(body, 'awaiting_approval', 'approved')", "record"),
        ("DELETE FROM approval_subjects", "does not cover"),
        ("DELETE FROM approvals", "is not stored"),
    ],
)
def test_verify_finds_an_approval_that_was_tampered_with(make_desk, damage, found):
    desk = make_desk(**ON)
    desk.submit()
    with desk.gateway.database.write() as tx:
        tx.execute(text(damage))
    with pytest.raises(DifferenceError, match=found):
        desk.verify()
