"""The venue's messages: none lost, each journalled once. Numbers are FIX session-layer test cases."""

import pytest

from gateway.fix.codec import SOH, enclose, peek
from tests.session.counterparty import until
from tests.session.rig import report


def garbled(raw):
    return raw[:-4] + b"%03d\x01" % ((int(raw[-4:-1]) + 1) % 256)


def test_2a_a_burst_is_journalled_in_order_and_in_batches(rig, venue):
    rig.start()
    ids = [f"E{n}" for n in range(3000)]
    venue.write(b"".join([venue.number("8", report(each)) for each in ids]))
    venue.settle()
    assert rig.reports() == ids
    assert len({entry.at for entry in rig.entries("in", "8")}) < 100
    assert rig.status().next_in == venue.next_out


def test_2b_a_gap_is_asked_for_once_and_journalled_in_sequence(rig, venue):
    rig.start()
    first = venue.send("8", report("A"), lose=True)
    venue.write(venue.number("8", report("B")) + venue.number("8", report("C")))
    venue.settle()
    assert rig.reports() == ["A", "B", "C"]
    assert [(asked[7], asked[16]) for asked in venue.seen("2")] == [(str(first), "0")]


def test_a_second_gap_after_a_gap_fill_is_asked_for_too(rig, venue):
    rig.start()
    for count, exec_id in enumerate("AB", 1):
        venue.send("8", report(exec_id), lose=True)
        venue.send("0", lose=True)
        venue.send("0")
        until(lambda: len(rig.reports()) == count)  # noqa: B023
    assert venue.logons == 1


def test_1b_reports_sent_while_we_were_away_are_fetched_at_logon(rig, venue):
    venue.send("8", report("A"))
    rig.start()
    assert rig.reports() == ["A"] and len(venue.seen("2")) == 1


def test_20_gaps_in_both_directions_at_once(rig, venue):
    rig.start()
    venue.deaf = True
    rig.queue("ORDER")
    venue.expect("D")
    with venue.lock:
        venue.disconnect()
        venue.deaf = False
        venue.send("8", report("A"))
    rig.logged_on(2)
    assert rig.delivered(1) == ["ORDER"] and rig.reports() == ["A"]


def test_2e_a_possible_duplicate_of_a_used_number_is_ignored(rig, venue):
    rig.start()
    venue.resend(venue.send("8", report("A")))
    venue.settle()
    assert rig.reports() == ["A"] and venue.logons == 1


def test_a_logout_during_a_gap_consumes_no_missing_number(rig, venue):
    rig.start()
    venue.send("8", report("A"), lose=True)
    venue.send("5", "58=maintenance|")
    rig.logged_on(2)
    assert rig.reports() == ["A"] and rig.status().last_logout_text == "maintenance"


def test_7_a_reject_during_a_gap_consumes_no_missing_number(rig, venue):
    rig.start()
    venue.send("8", report("A"), lose=True)
    venue.send("3", "45=1|58=no|")
    venue.settle()
    assert rig.reports() == ["A"] and rig.entries("in", "3")


@pytest.mark.parametrize(
    ("msg_type", "body", "rejected"),
    [
        pytest.param("8", report("A", "29999=new|4999=new|"), False, id="14a unknown tags"),
        pytest.param("8", "17=A|", False, id="14b missing fields"),
        pytest.param("8", report("A", "58=|"), False, id="14d empty value"),
        pytest.param("8", report("A", "167=FMEX|"), False, id="14e unknown enum"),
        pytest.param("8", report("A", "31=1,5|"), False, id="14f bad number"),
        pytest.param("8", report("A", "50=DESK|"), False, id="14g header field in the body"),
        pytest.param("8", report("A", "54=1|"), True, id="14h repeated tag"),
        pytest.param(
            "AS", "17=A|78=2|79=X|28888=new|80=1|23506=7|79=Y|80=2|23506=8|", False, id="unknown tag in a group"
        ),
        pytest.param("ZZ", "17=A|", True, id="2q unknown type"),
        pytest.param("8", report("A", "58=caf\xe9 \x00\xff|"), False, id="Latin-1 and NUL"),
        pytest.param("8", report("A", "354=3|355=a|b|"), False, id="SOH in a data field"),
        pytest.param("8", report("A", "355=x|"), False, id="data field that only the engine cannot parse"),
        pytest.param("8", report("A", "354=999999999|355=x|"), False, id="data length beyond the message"),
    ],
)
def test_a_message_that_fails_validation_is_journalled_as_it_came(rig, venue, msg_type, body, rejected):
    rig.start()
    venue.write(raw := venue.number(msg_type, body))
    venue.settle()
    assert [(entry.raw, entry.fault) for entry in rig.entries("in", msg_type)] == [(raw, None)]
    assert (bool(venue.seen("3")), venue.seen("2"), venue.logons) == (rejected, [], 1)


def test_a_report_that_the_engine_does_not_see_in_a_burst_is_still_checked(rig, venue):
    rig.start()
    bodies = [*map(report, range(200)), report("BAD", "58=one|two|"), report("LAST")]
    venue.write(b"".join([venue.number("8", body) for body in bodies]))
    until(lambda: len(rig.reports()) == 201)
    assert [peek(entry.raw, 17) for entry in rig.faults()] == ["BAD"]


def test_2o_an_old_sending_time_loses_nothing(rig, venue):
    rig.start()
    text = f"35=8|49=TRADEWEB|56=CLIENT|34={venue.send('0', lose=True)}|52=20200101-00:00:00|{report('A')}"
    venue.write(enclose(text.replace("|", SOH)))
    venue.settle()
    assert rig.reports() == ["A"] and not venue.seen("3")


@pytest.mark.parametrize(
    "damage",
    [
        pytest.param(garbled, id="3b checksum"),
        pytest.param(lambda raw: raw.replace(b"\x019=1", b"\x019=", 1), id="2m length"),
        pytest.param(lambda raw: raw.replace(b"\x0134=", b"\x0134=x"), id="number"),
    ],
)
def test_2d_a_garbled_last_message_is_asked_for_again(rig, venue, damage):
    rig.start()
    venue.write(damage(venue.number("8", report("A"))))
    assert until(rig.reports) == ["A"]
    assert rig.faults() == [] and venue.logons == 1


def test_noise_between_messages_takes_no_number(rig, venue):
    rig.start()
    venue.write(b"".join(b"\r\n" + venue.number("8", report(exec_id)) for exec_id in "ABC"))
    venue.settle()
    assert rig.reports() == ["A", "B", "C"] and rig.faults() == []


def test_an_unparseable_message_is_kept_as_a_break_and_only_it_is_passed(rig, venue):
    rig.start()
    bodies = [report("A"), report("BAD", "58=one|two\x00|"), report("B"), report("WORSE", "58=|=|"), report("C")]
    venue.write(b"".join([venue.number("8", body) for body in bodies]))
    until(lambda: len(rig.reports()) == 3, seconds=10)
    venue.settle()
    assert rig.reports() == ["A", "B", "C"] and venue.logons == 1
    assert [(peek(entry.raw, 17), entry.fault.isprintable()) for entry in rig.faults()] == [
        ("BAD", True),
        ("WORSE", True),
    ]


def test_an_unparseable_message_first_met_in_a_resend_is_passed(rig, venue):
    venue.send("8", report("BAD", "58=one|two|"))
    venue.send("8", report("A"))
    rig.start()
    assert rig.reports() == ["A"] and len(rig.faults()) == 1 and venue.logons == 1


def test_a_garbled_report_that_is_gap_filled_is_a_break_but_a_heartbeat_is_not(rig, venue):
    rig.start()
    data = garbled(venue.number("8", report("A"))) + garbled(venue.number("0"))
    venue.history.clear()
    venue.write(data)
    venue.settle()
    assert [peek(entry.raw, 17) for entry in rig.faults()] == ["A"]


def test_10_a_held_report_that_a_gap_fill_jumps_over_is_journalled(rig, venue):
    rig.start()
    with venue.lock:
        venue.send("0", lose=True)
        venue.send("8", report("A"))
        venue.history.clear()
    venue.settle()
    assert rig.reports() == ["A"]


def test_a_gap_that_makes_no_progress_leads_to_a_reconnect(rig, venue):
    rig.start(heartbeat_seconds=1)
    venue.resending = False
    missing = venue.send("8", report("A"), lose=True)
    venue.send("8", report("B"))
    until(lambda: venue.logons == 2)
    assert rig.status().next_in == missing
    venue.resending = True
    venue.disconnect()
    rig.logged_on(3)
    assert rig.reports() == ["A", "B"]


def test_2k_a_report_for_another_session_is_a_break(rig, venue):
    rig.start()
    with venue.lock:
        venue.target = "OTHER"
        venue.send("8", report("A"))
        venue.target = "CLIENT"
    rig.logged_on(2)
    assert rig.reports() == [] and ["TargetCompID(56)" in entry.fault for entry in rig.faults()] == [True]
    assert venue.seen("3")[0][373] == "9"


def test_1b_a_logon_from_the_wrong_venue_is_one_break_however_often_it_comes(rig, venue):
    venue.sender = "OTHER"
    rig.queue("A")
    rig.launch()
    venue.expect("A", 3)
    assert len(rig.faults()) == 1 and rig.status().next_in == 1 and not venue.seen("D")


def test_1b_a_report_before_the_logon_is_not_applied(rig, venue):
    venue.mute = True
    rig.launch()
    venue.expect("A")
    venue.write(venue.number("8", report("A")))
    assert "before the Logon" in until(rig.faults)[0].fault
    assert rig.reports() == [] and rig.status().next_in == 1
