import csv
from datetime import timedelta

import pytest

from gateway.errors import InvalidError
from gateway.service.access import audit_trail
from gateway.service.access.tokens import Role, create_token, revoke_token
from gateway.service.operations import doctor
from tests.support.desk import order


def bearer(desk, name, role=Role.TRADER, **limits):
    return {"Authorization": f"Bearer {create_token(desk.gateway, name, role, 'test', **limits)}"}


def recorded(desk, query):
    return [(a["actor"], a["kind"], a["subject"], a["reason"]) for a in desk.items(f"/v1/actions?{query}")]


def test_a_token_expires_and_frees_its_name(any_desk):
    headers = bearer(any_desk, "temp", expires_days=2, accounts=["B", "A"])
    listed = next(token for token in any_desk.items("/v1/tokens") if token["name"] == "temp")
    assert (listed["expires_at"], listed["accounts"]) == ("2027-01-14T15:00:00Z", ["A", "B"])
    any_desk.now += timedelta(days=2, seconds=-1)
    assert any_desk.http.get("/v1/trades", headers=headers).status_code == 200
    any_desk.now += timedelta(seconds=1)
    assert any_desk.http.get("/v1/trades", headers=headers).status_code == 401
    assert any_desk.http.get("/v1/trades", headers=bearer(any_desk, "temp")).status_code == 200
    for role, limits in [("admin", {"accounts": ["A"]}), ("reader", {"accounts": []}), ("reader", {"expires_days": 0})]:
        with pytest.raises(InvalidError):
            bearer(any_desk, "bad", Role(role), **limits)


def test_only_a_token_made_for_it_names_a_person_and_both_are_recorded(make_desk):
    desk = make_desk(approval={"above_face": 1})
    oms, plain = bearer(desk, "oms", acts_for_others=True), bearer(desk, "plain")

    def post(path, headers, person, body=None):
        return desk.http.post(path, json=body, headers=headers | {"On-Behalf-Of": person.encode()})

    assert post("/v1/exchanges", plain, "Zoë", order()).status_code == 403
    assert post("/v1/exchanges", oms, "bob (command line)", order()).status_code == 422
    name = post("/v1/exchanges", oms, "Zoë", order()).json()["id"]
    for person in ("zoë", "oms"):
        assert recorded(desk, f"person={person}&kind=submit") == [("Zoë (via oms)", "submit", name, None)]
    assert [post(f"/v1/exchanges/{name}/approve", oms, person).status_code for person in ("Zoë", "bob")] == [403, 200]


def test_cancels_downloads_and_refusals_are_found_by_person_kind_subject_and_day(any_desk):
    desk, ann = any_desk, bearer(any_desk, "ann")
    name = desk.submit()["id"]
    desk.now += timedelta(hours=13, minutes=59)  # 23:59 in New York, and the next day in UTC
    assert (
        desk.http.post(f"/v1/exchanges/{name}/cancel", json={"reason": "=Wrong pool"}, headers=ann).status_code == 202
    )
    desk.now += timedelta(minutes=1)
    desk.http.get("/v1/results?account=GROWTH", headers=ann)
    desk.http.post("/v1/halt", headers=ann)
    desk.http.post(f"/v1/exchanges/{name}/cancel?dry_run=true", headers=ann)
    desk.http.post(f"/v1/exchanges/{name}/cancel", headers=ann)
    desk.http.get("/v1/lists/a%00b", headers={"Authorization": "Bearer fgw_wrong"})
    assert set(recorded(desk, "person=ann&day=2027-01-12")) == {("ann", "withdraw", name, "=Wrong pool")}
    assert [(kind, subject, reason[:11]) for _, kind, subject, reason in recorded(desk, "day=2027-01-13")] == [
        ("download", "results-20270113-000000.csv", "/v1/results"),
        ("refusal", "POST /v1/halt", "403: This n"),
        ("refusal", f"POST /v1/exchanges/{name}/cancel", "409: no ord"),
        ("refusal", r"GET /v1/lists/a\x00b", "401: The to"),
    ]
    assert recorded(desk, "person=an") == recorded(desk, "person=%25") == recorded(desk, "day=9999-12-31") == []
    rows = list(csv.DictReader(desk.http.get(f"/v1/actions?subject={name}&format=csv&limit=1").text.splitlines()))
    assert {(row["kind"], row["reason"]) for row in rows} == {("submit", ""), ("withdraw", "'=Wrong pool")}
    assert desk.http.get("/v1/actions?format=xlsx").content.startswith(b"PK")
    assert len(recorded(desk, "person=admin&kind=download")) == 2


def test_refusals_are_bounded_for_each_caller_and_day(desk, monkeypatch):
    monkeypatch.setattr(audit_trail, "MOST_REFUSALS", 3)
    for number in range(6):
        desk.http.get(f"/v1/lists/{'x' * 5000}", headers={"Authorization": f"Bearer {number}"})
    found = recorded(desk, "kind=refusal")
    assert (len(found), len(found[0][2]), "no more are recorded" in found[-1][3]) == (3, 200, True)
    desk.http.post("/v1/halt", headers=bearer(desk, "ann"))
    desk.now += timedelta(days=1)
    desk.http.get("/v1/trades", headers={"Authorization": ""})
    assert len(recorded(desk, "kind=refusal")) == 5


def test_a_request_that_is_not_clearly_a_dry_run_is_never_taken_for_one(desk):
    desk.call("POST", "/v1/exchanges?dry_run=true&dry_run=false", order(), 422)
    desk.call("POST", "/v1/halt?dry_run=true&dry_run=false", {"reason": "A test"}, 422)
    assert (desk.items("/v1/exchanges"), desk.call("GET", "/v1/status")["halted"]) == ([], False)
    for value in ("0", "False", "true"):
        desk.call("POST", f"/v1/exchanges?dry_run={value}", {}, 422)
    assert [subject for _, _, subject, _ in recorded(desk, "kind=refusal")] == ["POST /v1/exchanges"] * 2


def test_doctor_warns_when_every_token_has_expired(desk, monkeypatch):
    def warned():
        return any(check.subject == "tokens" for check in doctor.examine(desk.gateway))

    monkeypatch.setattr(doctor, "probe", lambda _: [])
    bearer(desk, "temp", expires_days=1)
    revoke_token(desk.gateway, "admin", "test")
    assert not warned()
    desk.now += timedelta(days=1)
    assert warned()
