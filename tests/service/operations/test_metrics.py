from datetime import timedelta

from gateway.service.booking import correlate
from gateway.service.sessions import control as session_control
from tests.service.operations.prometheus import promtool, scrape
from tests.support.desk import GOLD, MIRROR, SPLIT
from tests.support.venue import begin, complete


def value(desk, name, **labels):
    (found,) = [s.value for s in scrape(desk) if s.name == name and labels.items() <= s.labels.items()]
    return found


def above_zero(desk, name, label):
    return {s.labels[label]: s.value for s in scrape(desk) if s.name == name and s.value}


def trade_outright(desk):
    _, sell, _ = begin(desk, "OUTRIGHT")
    desk.receive(sell.accepted({7024: None}))


def test_the_figures_follow_exchanges_and_a_break(any_desk):
    desk = any_desk
    complete(desk, "OMS-1")
    complete(desk, "OMS-2")
    assert value(desk, "gateway_stp_rows_total") == len(desk.stp()) == 16
    trade_outright(desk)
    desk.submit("QUEUED")
    desk.wait(12)

    assert above_zero(desk, "gateway_exchanges", "status") == {"completed": 2, "broken": 1, "queued": 1}
    assert above_zero(desk, "gateway_breaks_open", "kind") == {"traded_outright": 1}
    assert above_zero(desk, "fix_messages_total", "msg_type") == {"AB": 3, "8": 5, "AS": 4}
    assert value(desk, "gateway_outbox_messages") == 1
    assert value(desk, "gateway_outbox_age_seconds") == 12
    assert value(desk, "gateway_journal_backlog") == value(desk, "gateway_stp_backlog_bytes") == 0

    (found,) = desk.items("/v1/breaks")
    desk.call("POST", f"/v1/breaks/{found['id']}/resolve", {"reason": "Unwound by phone."})
    assert above_zero(desk, "gateway_breaks_open", "kind") == {}


def test_a_stopped_worker_shows_as_backlog_and_then_as_lag_and_latency(desk, monkeypatch):
    _, sell, buy = begin(desk)
    with monkeypatch.context() as stopped:
        stopped.setattr(desk, "work", lambda: None)
        desk.receive(sell.accepted(), buy.accepted())
    assert value(desk, "gateway_journal_backlog") == 2

    desk.now += timedelta(seconds=3)
    correlate.apply_journal(desk.gateway, desk.leadership)
    slow = [value(desk, "gateway_apply_latency_seconds_bucket", le=bound) for bound in ("2.5", "5.0", "+Inf")]
    assert slow == [1, 3, 3]  # our own order was applied at once
    assert value(desk, "gateway_apply_latency_seconds_sum") == 6

    desk.now += timedelta(seconds=70)
    assert value(desk, "gateway_stp_lag_seconds") == 70
    waiting = value(desk, "gateway_stp_backlog_bytes")
    desk.work()
    assert waiting == sum(path.stat().st_size for path in desk.settings.stp_directory.glob("*.TXT"))
    assert value(desk, "gateway_stp_lag_seconds") == 0


def test_the_session_is_expected_only_in_its_schedule_and_until_an_operator_logs_it_out(make_desk):
    desk = make_desk(fix={"schedule": {"start": "11:00", "end": "17:00"}})

    def state():
        return value(desk, "fix_session_in_schedule"), value(desk, "fix_session_expected")

    assert state() == (0, 0)
    desk.wait(2 * 3600)
    assert state() == (1, 1)
    session_control.log_out(desk.gateway.database, desk.settings.fix, "test", None)
    assert state() == (1, 0)


def test_rejects_are_counted_from_zero_so_that_the_first_one_is_an_increase(desk):
    assert value(desk, "fix_messages_total", direction="in", msg_type="3") == 0
    desk.receive(("3", "45=1|58=No|"))
    assert value(desk, "fix_messages_total", direction="in", msg_type="3") == 1


def test_a_halt_shows(desk):
    assert value(desk, "gateway_halted") == 0
    assert desk.http.post("/v1/halt", json={"reason": "A drill."}).is_success
    assert value(desk, "gateway_halted") == 1


def test_no_metric_names_a_cusip_an_account_or_an_order(desk):
    complete(desk, "OMS-1")
    trade_outright(desk)
    labels = {label for sample in scrape(desk) for label in sample.labels}
    assert labels == {"session", "direction", "msg_type", "status", "kind", "role", "le", "outcome", "next_move"}
    text = desk.http.get("/metrics").text
    assert [word for word in (GOLD, MIRROR, *SPLIT, "OMS-1") if word in text] == []


def test_promtool_finds_no_fault_in_the_exposition(desk):
    complete(desk)
    assert promtool("check", "metrics", text=desk.http.get("/metrics").text) == (0, "")
