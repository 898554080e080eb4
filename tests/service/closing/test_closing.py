"""Results, the cash report and the sign-off, on one day that had a bust, a reallocation and a missing Exchange ID."""

import csv
import io
import zipfile
from dataclasses import replace
from decimal import Decimal
from itertools import count

import pytest
from typer.testing import CliRunner

from gateway.cli.main import app
from gateway.errors import GatewayError
from gateway.service.closing.bundle import check_bundle
from gateway.service.closing.reconciliation import record_reconciliation
from gateway.service.closing.totals import digest_of_day, trades_of
from gateway.service.reports.evidence import zipped
from tests.support.desk import MIRROR
from tests.support.orders import ON, PLAIN, Placed
from tests.support.venue import SELL, VenueLeg, begin, complete

DAY, FILE = "/v1/days/2027-01-12", "TWTRD20270112C.TXT"
CASH = {381: "1015000.00", 159: "1000.01", 118: "1016000.01"}


def play_the_day(desk):
    _, sell, buy = begin(desk, "MOVED")
    desk.receive(sell.accepted(CASH), buy.accepted(CASH), sell.allocated(), buy.allocated())
    desk.receive(*(leg.allocated({"GROWTH": 1_000_000}, replaces=True) for leg in (sell, buy)))
    _, *busted = complete(desk, "BUSTED")
    desk.receive(*(report for leg in busted for report in (leg.busted(), leg.allocated(tags={71: 2}))))
    stuck, *legs = begin(desk, "STUCK", "none")
    desk.receive(*(leg.accepted(CASH) for leg in legs))
    desk.receive(Placed(desk, mode="none").fill(tags=CASH), VenueLeg(SELL, None).accepted(PLAIN | CASH))
    desk.wait()
    return stuck, sell, busted[1]


def table(desk, path):
    return list(csv.DictReader(io.StringIO(desk.http.get(path).content.decode("utf-8-sig"))))


def test_results_and_the_cash_report_count_only_what_is_due(make_desk):
    desk = make_desk(**ON)
    _, moved, busted = play_the_day(desk)
    *rows, total = table(desk, "/v1/results")
    columns = ("reference", "account", "original_face", "requested_face", "due", "exchange_id", "float_compensation")
    assert [tuple(row[name] for name in columns) for row in rows[:4]] == [
        ("MOVED", "GROWTH", "1000000", "600000", "yes", moved.exchange_id("GROWTH"), "312.50"),
        ("MOVED", "INCOME", "0", "400000", "void", moved.exchange_id("INCOME"), ""),
        ("BUSTED", "GROWTH", "600000", "600000", "void", busted.exchange_id("GROWTH"), ""),
        ("BUSTED", "INCOME", "400000", "400000", "void", busted.exchange_id("INCOME"), ""),
    ]
    assert (total["float_compensation"], total["buy_net_money"]) == ("625.00", "2032000.02")
    assert [x["reference"] for x in desk.items("/v1/exchanges?account=INCOME")] == ["MOVED", "BUSTED"]

    report = desk.call("GET", "/v1/cash?settles_from=2027-01-15")
    figures = [(x["account"], x["sold"], x["bought"], x["float_compensation"], x["net"]) for x in report["items"]]
    assert figures == [
        (None, "2032000.02", "2032000.02", "312.50", "312.50"),
        ("GROWTH", "1016000.01", "1016000.01", "312.50", "312.50"),
    ]
    assert [x["trades_with_derived_shares"] for x in report["items"]] == [0, 0]  # a sole account shares nothing
    assert table(desk, "/v1/cash?format=csv")[-1]["float_compensation"] == total["float_compensation"]
    assert [row["net_money"] for row in table(desk, f"/v1/results/orders?cusip={MIRROR}")] == ["1016000.01"] * 2
    assert [t["side"] for t in desk.items("/v1/trades?kind=ordinary&day_to=2027-01-12")] == ["buy", "sell"]
    assert desk.items("/v1/orders?account=GROWTH") == []
    bundle = desk.http.get(f"/v1/trades/{desk.trade(8)}/evidence").content
    assert "trades.json" in zipfile.ZipFile(io.BytesIO(bundle)).namelist()
    for kind in ("", "/orders", "/trades"):  # a bundle adds its totals up as it goes
        bundled = zipfile.ZipFile(io.BytesIO(desk.http.get(f"/v1/evidence{kind}").content)).read("results.csv")
        assert bundled == desk.http.get(f"/v1/results{kind}").content


def test_a_day_is_signed_off_only_when_all_is_accounted_for_and_a_later_change_is_flagged(
    make_desk, database_url, tmp_path
):
    desk = make_desk(database_url, **ON)
    stuck, moved, _ = play_the_day(desk)

    def reconcile(lines):
        response = desk.http.post(f"/v1/reconciliations?filename={FILE}", content=b"".join(lines))
        assert response.status_code == 201, response.text
        return [difference["kind"] for difference in response.json()["differences"]]

    def ours():
        desk.work()
        return desk.venue_rows(FILE)

    assert "not been reconciled" in desk.call("POST", f"{DAY}/sign-off", {}, 409)["detail"]
    assert reconcile(ours()) == []
    repair = {"subject": stuck["id"], "action": "exchange_id", "exchange_id": "7000099", "reason": "By phone"}
    desk.call("POST", "/v1/repairs", repair)
    assert "reconcile it again" in desk.call("POST", f"{DAY}/sign-off", {}, 409)["detail"]
    short = [line for line in ours() if b",SELL," not in line or not line.startswith(b"USGOV")]
    assert reconcile(short) == reconcile(short) == ["missing_in_theirs"]
    [found] = desk.items("/v1/breaks")
    assert found["id"] in desk.call("POST", f"{DAY}/sign-off", {}, 409)["detail"]

    signed = desk.call("POST", f"{DAY}/sign-off", {"carry_over": {found["id"]: "Tradeweb is looking"}})
    assert desk.call("POST", f"{DAY}/sign-off", {}) == signed
    assert (signed["by"], signed["totals"]["trades"], Decimal(signed["totals"]["float_compensation"])) == (
        "admin",
        6,
        625,
    )
    (bundle := tmp_path / "day.zip").write_bytes(desk.http.get(f"{DAY}/bundle").content)
    checked = CliRunner().invoke(app, ["day", "check", str(bundle), "--sha256", signed["bundle_sha256"]])
    assert (checked.exit_code, "as expected" in checked.stdout) == (0, True), checked.exception
    with zipfile.ZipFile(bundle) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    bundle.write_bytes(zipped(files | {"trades.json": files["trades.json"].replace(b"312.50", b"412.50")}))
    with pytest.raises(GatewayError, match=r"trades\.json has been changed"):
        list(check_bundle(bundle))

    assert (reconcile(ours()), desk.breaks()) == ([], [])
    desk.receive(moved.corrected({31: "99", 6: "99"}))
    assert (desk.breaks(), desk.call("GET", DAY)["changed_since_sign_off"]) == (["signed_day_changed"], True)
    desk.verify()


def test_the_days_float_includes_what_only_accounts_state_and_a_wrong_file_opens_no_break(desk):
    _, sell, buy = begin(desk)
    desk.receive(sell.accepted(), buy.accepted({23521: None}), sell.allocated(), buy.allocated())
    assert Decimal(desk.call("GET", DAY)["totals"]["float_compensation"]) == Decimal("312.50")
    response = desk.http.post(f"/v1/reconciliations?filename={FILE}", content=b"<html>Sign in</html>\n")
    assert (response.status_code, "no row can be read" in response.text) == (422, True)
    with pytest.raises(GatewayError, match="given twice"):
        record_reconciliation(desk.gateway, [desk.settings.stp_directory / FILE] * 2, "test")
    assert desk.breaks() == []


def test_a_day_has_the_digest_that_the_last_release_signed(make_desk, monkeypatch):
    monkeypatch.setattr("tests.support.venue._serial", count(1))
    desk = make_desk(**ON)
    play_the_day(desk), complete(desk, "A")
    with desk.gateway.database.read() as tx:
        trades = [replace(trade, id=f"T{number}") for number, trade in enumerate(trades_of(tx, desk.now.date()), 1)]
    assert digest_of_day(trades) == "86d17e50766271f430d9638e331370474f09950096efe3c4f4f0aa17acf7bb26"
