"""Sign-offs on several days: what each one checks, what takes its green away, and what may be archived."""

import io
import zipfile
from datetime import timedelta
from hashlib import sha256

import pytest
from sqlalchemy import text

from gateway.errors import DifferenceError
from gateway.service.booking.unit_of_work import unit_of_work
from gateway.service.closing import sign_off
from gateway.service.closing.bundle import check_bundle
from tests.support.orders import PLAIN
from tests.support.venue import BUY, VenueLeg, complete

FIRST, SECOND = "2027-01-12", "2027-01-13"


def reconcile(desk, day, rows=slice(None)):
    """With our rows of the day's file, under other trade numbers."""
    name = f"TWTRD{day.replace('-', '')}C.TXT"
    ours = [line.split(b",") for line in (desk.settings.stp_directory / name).read_bytes().splitlines(keepends=True)]
    theirs = b"".join(b",".join([*row[:3], b"%d" % (500 + int(row[3])), *row[4:]]) for row in ours[rows])
    response = desk.http.post(f"/v1/reconciliations?filename={name}", content=theirs)
    assert response.status_code == 201, response.text


def sign(desk, day, status=200, **body):
    return desk.call("POST", f"/v1/days/{day}/sign-off", body, status)


def is_green(desk, day=FIRST):
    return not desk.call("GET", f"/v1/days/{day}")["changed_since_sign_off"]


def next_day(desk):
    """Sign a day of three exchanges, and reconcile an empty one after it. Returns the sign-off, and a leg."""
    legs = [complete(desk, f"OLD-{number}")[1] for number in range(3)]
    reconcile(desk, FIRST)
    signed = sign(desk, FIRST)
    desk.now += timedelta(days=1)
    assert desk.http.post("/v1/reconciliations?filename=TWTRD20270113C.TXT", content=b"\r\n").status_code == 201
    return signed, legs[0]


def carried(desk):
    return {found["id"]: "Known" for found in desk.items("/v1/breaks")}


def test_a_sign_off_checks_only_what_has_changed_and_needs_no_signed_file(make_desk, database_url, tmp_path):
    desk = make_desk(database_url)
    first, leg = next_day(desk)
    assert "state: 3 exchanges and 6 trades" in first["verified"]
    (desk.settings.stp_directory / "TWTRD20270112C.TXT").unlink()
    desk.receive(leg.corrected({31: "99", 6: "99"}))
    desk.wait()
    second = sign(desk, SECOND, carry_over=carried(desk))
    journal, replay, state, _, totals, _ = second["verified"]
    assert journal.startswith(f"journal: 1 entries after entry {first['journal_id']}")
    assert (state, totals[:9]) == ("state: 1 exchanges and 2 trades", "totals: 2")
    assert int(replay.split()[1]) < int(first["verified"][1].split()[1]) / 2
    assert second["previous_sha256"] == sha256(desk.http.get(f"/v1/days/{FIRST}/bundle").content).hexdigest()
    (bundle := tmp_path / "day.zip").write_bytes(desk.http.get(f"/v1/days/{SECOND}/bundle").content)
    assert "The day's 1 journal entries are chained without a gap." in check_bundle(bundle)
    desk.verify()
    (desk.settings.stp_directory / "TWTRD20270113C.TXT").unlink()
    desk.work()
    assert "stp_file" not in desk.breaks()


@pytest.mark.parametrize(
    ("damage", "found"),
    [
        ("UPDATE lines SET original_face = '7' WHERE kind = 'trade' AND number = 1", "original_face '7'"),
        ("UPDATE sign_offs SET body = json_set(body, '$.journal_hash', '00')", "hash that was last signed off"),
        ("UPDATE identifiers SET trade_group = 2 WHERE trade_group = 1", "does not lead to its trade group"),
        ("DELETE FROM records WHERE kind = 'trade' AND number = 2", "is not stored"),
        ("UPDATE bookings SET price = '1'", "report_bookings does not have"),
        ("UPDATE breaks SET status = 'resolved'", "B1 is stored as resolved"),
        ("DELETE FROM breaks", "B1 is not stored"),
        ("UPDATE sign_offs SET body = json_set(body, '$.totals.sold_face', '1')", "not the one in its bundle"),
        ("UPDATE sign_offs SET bundle = x'00'", "SHA-256 that was signed"),
        ("DELETE FROM sign_offs", "sign-off of 2027-01-12 is missing"),
        (None, "TWTRD20270113C.TXT is not in"),
    ],
)
def test_damage_to_what_has_changed_stops_the_next_sign_off(make_desk, damage, found):
    desk = make_desk()
    _, leg = next_day(desk)
    desk.receive(leg.corrected({31: "99", 6: "99"}))
    desk.wait()
    if damage:
        with desk.gateway.database.write() as tx:
            for (name,) in tx.execute(text("SELECT name FROM sqlite_master WHERE type = 'trigger'")).all():
                tx.execute(text(f"DROP TRIGGER {name}"))
            tx.execute(text(damage))
    else:
        (desk.settings.stp_directory / "TWTRD20270113C.TXT").unlink()
    with pytest.raises(DifferenceError):
        desk.verify()
    assert found in sign(desk, SECOND, 409, carry_over=carried(desk))["detail"]


def test_a_day_signed_with_a_faulty_file_is_signed_again_and_differences_take_the_green_away(desk):
    complete(desk, "ONE"), complete(desk, "TWO")
    reconcile(desk, FIRST, slice(-2))
    assert sign(desk, FIRST, carry_over=carried(desk))["version"] == 1
    reconcile(desk, FIRST)
    assert (is_green(desk), sign(desk, FIRST)["version"], sign(desk, FIRST)["version"]) == (True, 2, 2)
    bundle = zipfile.ZipFile(io.BytesIO(desk.http.get(f"/v1/days/{FIRST}/bundle").content))
    assert bundle.read("venue/TWTRD20270112C.TXT").count(b"\n") == len(desk.stp())
    reconcile(desk, FIRST, slice(-2))
    assert not is_green(desk)
    assert "carry each over" in sign(desk, FIRST, 409)["detail"]


def test_late_trades_open_one_break_which_the_next_sign_off_closes(desk):
    complete(desk, "EARLY")
    reconcile(desk, FIRST)
    for version in (1, 2):
        assert (sign(desk, FIRST)["version"], desk.breaks(), is_green(desk)) == (version, [], True)
        complete(desk, f"LATE-{version}"), complete(desk, f"LATER-{version}")
        assert (desk.breaks(), is_green(desk)) == (["signed_day_changed"], False)
        reconcile(desk, FIRST)
    desk.call("POST", "/v1/breaks/resolve", {"ids": list(carried(desk)), "reason": "The back office knows"})
    complete(desk, "LATEST")
    assert desk.breaks() == ["signed_day_changed"]
    desk.verify()


@pytest.mark.parametrize("step", ["make_bundle", "unit_of_work"])
def test_a_trade_that_arrives_during_the_sign_off_stops_it(desk, monkeypatch, step):
    complete(desk, "EARLY")
    reconcile(desk, FIRST)
    real = getattr(sign_off, step)
    monkeypatch.setattr(sign_off, step, lambda *given: complete(desk, "MEANWHILE") and real(*given))
    assert "changed while it was being signed off" in sign(desk, FIRST, 409)["detail"]


def test_a_day_stays_changed_although_its_break_is_resolved(desk):
    leg = VenueLeg(BUY, None)
    desk.receive(leg.accepted(PLAIN))
    reconcile(desk, FIRST)
    sign(desk, FIRST)
    for price in ("99", "101.5"):  # and back again
        desk.receive(leg.corrected(PLAIN | {31: price, 6: price}))
    desk.call("POST", "/v1/breaks/resolve", {"ids": list(carried(desk)), "reason": "Seen"})
    assert (is_green(desk), sign(desk, FIRST)["version"], is_green(desk)) == (False, 2, True)
    desk.receive(leg.busted(PLAIN))
    assert desk.breaks() == ["signed_day_changed"]


def test_a_day_that_a_release_signed_again_with_its_own_break_carried_over_is_signed(desk):
    complete(desk)
    reconcile(desk, FIRST)
    sign(desk, FIRST)
    with unit_of_work(desk.gateway) as work:
        work.alarm("signed_day_changed", f"{FIRST} T1", f"Trade T1 has changed since {FIRST} was signed off.")
    assert not is_green(desk)
    with desk.gateway.database.write() as tx:
        tx.execute(text("UPDATE sign_offs SET body = json_set(body, '$.carried_over.B1', 'Known')"))
    assert is_green(desk)
