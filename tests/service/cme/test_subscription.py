import pytest

from gateway.service.cme import session_spec
from tests.cme.wire import ACCEPTED, HEARTBEAT, ae, at, raw

DAY = 86400
LOGON = ("A", "98=0|108=30|141=Y|")


def subscribe(line, sent, work=True):
    """Log on at this time of the venue's. Returns the request's fields."""
    line.epoch += 1
    line.hear(LOGON, sent=sent, work=work)
    spec = session_spec(line.desk.gateway, line.desk.settings.cme)
    request = spec.recovery.request(raw(LOGON, sent=sent))
    line.hear(request, direction="out", work=work)
    return dict(field.split("=") for field in request[1].split("\1")[:-1])


def test_the_first_start_holds_even_if_the_worker_has_not_seen_it(line):
    first = subscribe(line, 0, work=False)
    assert first.pop("568") != subscribe(line, 10, work=False)["568"]
    assert first == {"569": "1", "263": "1", "779": at(-DAY), "453": "1", "448": "FIRM", "452": "7"}
    assert subscribe(line, 5000)["779"] == at(-DAY)


def test_a_replay_that_was_cut_off_is_asked_for_whole(any_line):
    subscribe(any_line, 0)
    any_line.hear(ACCEPTED, ae(time=-10))
    any_line.hear(ae("T2", time=280), sent=280)
    any_line.hear(ae("T3", time=-9000), sent=290)
    any_line.hear(HEARTBEAT, sent=400)
    any_line.hear(("5", ""), sent=900)
    assert subscribe(any_line, 5000)["779"] == at(-DAY)
    assert any_line.desk.breaks() == []


@pytest.mark.parametrize(("straggler", "start"), [([], 100 - 600), ([ae("T3", time=-9000)], -DAY)])
def test_the_start_moves_to_before_the_last_report_once_the_replay_is_over(line, straggler, start):
    subscribe(line, 0)
    line.hear(ACCEPTED, ae(time=-10))
    line.hear(ae("T2", time=100), sent=100)
    line.hear(HEARTBEAT, sent=300)
    line.hear(HEARTBEAT, *straggler, sent=330)
    assert subscribe(line, 5000)["779"] == at(start)


@pytest.mark.parametrize(("last_heard", "breaks"), [(39 * DAY, []), (DAY, ["cme_subscription"])])
def test_an_outage_longer_than_the_venue_replays_is_a_break_but_a_quiet_month_is_not(line, last_heard, breaks):
    subscribe(line, 0)
    line.hear(ACCEPTED, ae())
    line.hear(HEARTBEAT, sent=last_heard)
    assert subscribe(line, 40 * DAY)["779"] == at(10 * DAY)
    line.hear(ACCEPTED, sent=40 * DAY)
    assert line.desk.breaks() == breaks


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        (("AQ", "749=9|750=2|58=Not entitled|"), "Not entitled"),
        (("j", "372=AD|380=0|"), "35=j"),
        (("3", "45=2|"), "35=3"),
        (HEARTBEAT, "has not answered"),
    ],
)
def test_a_refusal_or_silence_is_one_break_until_a_subscription_is_accepted(line, answer, said):
    for start in (0, 1000):
        subscribe(line, start)
        line.hear(answer, sent=start)
        line.hear(HEARTBEAT, sent=start + 300)
    (found,) = line.desk.items("/v1/breaks")
    assert (found["kind"], said in found["detail"]) == ("cme_subscription", True)
    assert subscribe(line, 2000)["779"] == at(-DAY)
    line.hear(ACCEPTED, sent=2000)
    assert line.desk.breaks() == []
