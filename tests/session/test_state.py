"""The state table alone: no socket, engine, database or clock. Numbers are FIX session-layer test cases."""

import pytest

from gateway.domain.notes import Draft, decode_note
from gateway.fix.codec import SESSION_TYPES, SOH, Framer, enclose, peek
from gateway.session.events import Command, Event, Feed, LoadResend, Send
from gateway.session.reader import FrameReader
from gateway.session.recovery import ByResend, ByResubscribing, Gap
from gateway.session.state import Phase, Session, SessionSpec, SessionState
from gateway.settings import FixSettings

AGAIN = "43=Y|"
RESUBSCRIBING = ByResubscribing(lambda logon: ("AD", ""), lambda msg_type, raw: "refused" if msg_type == "j" else None)


def message(msg_type, number, body="", target="CLIENT"):
    return enclose(f"35={msg_type}|49=TRADEWEB|56={target}|34={number}|52=20270115-14:00:00|{body}".replace("|", SOH))


def fill(number, exec_id, extra=""):
    return message("8", number, f"{extra}17={exec_id}|{'55=X|' * 15}")


def gap_fill(number, new):
    return message("4", number, f"{AGAIN}123=Y|36={new}|")


def garbled(raw):
    return raw[:-4] + b"%03d\x01" % ((int(raw[-4:-1]) + 1) % 256)


class Table:
    """Collects a session's actions. Unless told otherwise, it begins after the venue's Logon, number 1."""

    def __init__(self, recovery=None, logon=True, **fix):
        self.spec, self.gap = SessionSpec("venue", FixSettings(**fix), recovery=recovery or ByResend()), Gap("venue")
        self.state = SessionState(1, 1, 1, 0, True, False, False, False, False, None, None, None)
        self.actions, self.valid = [], True
        self.connect(1 if logon else None)

    def connect(self, logon):
        self.session = Session(self.spec, self.state, self.gap, 0)
        if logon:
            self.hear(message("A", logon))

    def hear(self, *raws, at=0):
        """One batch."""
        reader = FrameReader(self.spec.fix, frozenset(), None)
        for incoming in map(reader.read, Framer().feed(b"".join(raws))):
            self.actions += (actions := self.session.receive(incoming, at))
            if Command.CHECK_LOGON in actions:
                self.actions += self.session.handle(
                    Event.LOGON_VALID if self.valid else Event.LOGON_INVALID, at, incoming
                )
        self.actions += self.session.handle(Event.END_OF_BATCH, at)
        if over := self.session.finish_if_over(at, None, True):
            self.actions += self.session.handle(Event.END_OF_BATCH, at)
        return over

    def of(self, kind):
        return [action for action in self.actions if isinstance(action, kind)]

    def reports(self):
        records = [one for one in self.of(Draft) if one.direction == "in" and not one.fault]
        return [peek(one.raw, 17) for one in records if one.msg_type not in SESSION_TYPES]

    def faults(self):
        return [peek(one.raw, 17) for one in self.of(Draft) if one.fault]

    def alarms(self):
        return [decode_note(one.raw).kind for one in self.of(Draft) if one.msg_type == "note"]

    def sent(self):
        return [f"{one.msg_type} {one.body.replace(SOH, '|')}" for one in self.of(Send)]


@pytest.fixture
def table():
    return Table()


def test_2b_a_gap_is_requested_once_and_journalled_in_sequence(table):
    table.hear(fill(3, "B"))
    table.hear(fill(4, "C"))
    assert table.reports() == [] and table.state.next_in == 2
    table.hear(fill(2, "A", AGAIN), fill(3, "B", AGAIN), fill(4, "C", AGAIN))
    assert table.reports() == ["A", "B", "C"] and table.sent() == ["2 7=2|16=0|"]


def test_a_second_gap_after_a_gap_fill_is_requested_too(table):
    table.hear(message("0", 4))
    table.hear(fill(2, "A", AGAIN), gap_fill(3, 5))
    table.hear(message("0", 7))
    assert not table.hear(fill(5, "B", AGAIN), gap_fill(6, 8))
    assert table.reports() == ["A", "B"] and table.sent() == ["2 7=2|16=0|", "2 7=5|16=0|"]


def test_2e_a_possible_duplicate_of_a_used_number_is_ignored(table):
    assert not table.hear(fill(2, "A"), fill(2, "A", AGAIN))
    assert table.reports() == ["A"]


def test_a_logout_during_a_gap_consumes_no_missing_number(table):
    assert table.hear(message("5", 3, "58=maintenance|"))
    assert (table.state.next_in, table.state.last_logout_text) == (2, "maintenance")
    table.connect(4)
    table.hear(fill(2, "A", AGAIN), gap_fill(3, 5))
    assert table.reports() == ["A"] and table.state.next_in == 5


def test_7_a_reject_during_a_gap_is_journalled_at_once_and_consumes_no_missing_number(table):
    table.hear(message("3", 3, "45=1|"))
    assert table.state.next_in == 2 and table.of(Draft)[-1].msg_type == "3"
    table.hear(fill(2, "A", AGAIN))
    assert table.reports() == ["A"]
    assert [(fed.msg_type, fed.next_in) for fed in table.of(Feed)] == [("A", 1), ("8", 2), ("3", 3)]


def test_20_a_resend_request_is_answered_even_during_a_gap(table):
    table.hear(message("2", 3, "7=5|16=9|"))
    assert table.of(LoadResend) == [(5, 9)] and table.state.next_in == 2


@pytest.mark.parametrize(
    "damage",
    [
        pytest.param(garbled, id="3b checksum"),
        pytest.param(lambda raw: raw.replace(b"\x019=1", b"\x019=", 1), id="2m length"),
        pytest.param(lambda raw: raw.replace(b"\x0134=", b"\x0134=x"), id="number"),
    ],
)
def test_2d_a_garbled_last_message_is_requested_again(table, damage):
    table.hear(damage(fill(2, "A")))
    table.hear(message("0", 3, "112=GARBLED|"))
    assert table.sent() == ["1 112=GARBLED|", "2 7=2|16=0|"]
    assert not table.hear(fill(2, "A", AGAIN))
    assert table.reports() == ["A"] and table.faults() == []


def test_noise_between_messages_takes_no_number(table):
    table.hear(b"\r\n", fill(2, "A"), b"\r\n", fill(3, "B"))
    assert table.reports() == ["A", "B"] and table.faults() == []


def test_an_unparseable_message_is_kept_as_a_break_and_only_it_is_passed(table):
    fills = [("A", ""), ("BAD", "58=one|two\x00|"), ("B", ""), ("WORSE", "58=|=|"), ("C", "")]
    table.hear(*(fill(number, exec_id, text) for number, (exec_id, text) in enumerate(fills, 2)))
    assert table.reports() == ["A"] and table.faults() == []
    assert not table.hear(*(fill(number, exec_id, AGAIN + text) for number, (exec_id, text) in enumerate(fills[1:], 3)))
    assert table.reports() == ["A", "B", "C"] and table.faults() == ["BAD", "WORSE"]
    assert all(one.fault.isprintable() for one in table.of(Draft) if one.fault)


def test_a_report_that_the_engine_does_not_see_in_a_burst_is_still_checked(table):
    table.hear(*(fill(number, number) for number in range(2, 202)), fill(202, "BAD", "58=a|b|"), fill(203, "LAST"))
    table.hear(fill(202, "BAD", f"{AGAIN}58=a|b|"))
    assert len(table.reports()) == 201 and table.faults() == ["BAD"]


def test_a_garbled_report_that_is_gap_filled_is_a_break_but_a_heartbeat_is_not(table):
    table.hear(garbled(fill(2, "A")), garbled(message("0", 3)), message("0", 4))
    table.hear(gap_fill(2, 5))
    assert table.faults() == ["A"] and table.state.next_in == 5


def test_10_a_held_report_that_a_gap_fill_jumps_over_is_journalled(table):
    table.hear(fill(3, "A"), gap_fill(2, 4))
    assert table.reports() == ["A"] and table.alarms() == []


def test_11a_a_sequence_reset_moves_the_number_only_once_the_store_has_noted_the_gap(table):
    table.hear(fill(3, "HELD"), reset := message("4", 1, "36=50|"))
    assert table.of(Command).count(Command.PASS_OVER) == 1 and table.state.next_in == 2
    [frame] = Framer().feed(reset)
    table.session.handle(Event.PASSED_OVER, 0, FrameReader(table.spec.fix, frozenset(), None).read(frame))
    assert table.state.next_in == 50 and not table.gap.held


def test_a_gap_that_does_not_shrink_ends_the_connection_and_is_filled_on_the_next(table):
    table.hear(fill(4, "C"), at=100)
    table.hear(fill(2, "A", AGAIN), at=109)
    assert not table.hear(at=119) and table.hear(at=119.1)
    assert table.state.last_error == "the venue did not resend MsgSeqNum(34) 3"
    table.connect(5)
    table.hear(fill(3, "B", AGAIN))
    assert table.reports() == ["A", "B", "C"]


def test_a_damaged_report_is_journalled_if_the_numbers_changed_even_when_no_logon_comes(table):
    table.hear(garbled(fill(2, "DAMAGED")))
    table.state.epoch += 1
    table.connect(None)
    table.hear()
    assert table.faults() == ["DAMAGED"]


def test_1b_a_report_before_the_logon_is_not_applied():
    table = Table(logon=False)
    assert table.hear(fill(1, "A"), message("A", 2))
    assert table.faults() == ["A"] and table.state.next_in == 1 and "before the Logon" in table.state.last_error


def test_a_logon_that_the_engine_refuses_takes_no_number():
    table = Table(logon=False)
    table.valid = False
    assert table.hear(message("A", 1))
    assert table.state.next_in == 1 and table.state.last_error == "the venue's Logon was not valid"


def test_a_logon_is_awaited_for_ten_seconds():
    table = Table(logon=False)
    assert not table.hear(at=9.9) and table.hear(at=10.1)
    assert table.state.last_error == "the venue did not answer the Logon"


def test_12_stopping_does_not_wait_long_for_a_logout(table):
    assert table.session.handle(Event.STOP, 100) == [Command.LOG_OUT]
    assert table.session.handle(Event.STOP, 102) == [] and table.session.phase is Phase.LOGGING_OUT
    assert not table.hear(fill(2, "A"), at=102.4) and table.hear(at=102.5)
    assert table.reports() == ["A"] and table.state.last_error == "the venue did not answer the Logout"


@pytest.mark.parametrize(("at", "clean"), [(104, False), (106, True)])
def test_a_logout_is_not_clean_if_an_order_may_have_crossed_it(table, at, clean):
    table.session.last_order_at = 100
    assert table.hear(message("5", 2), at=at) and table.state.logged_out_cleanly is clean


@pytest.mark.parametrize(
    ("raw", "reason"),
    [
        (fill(4, "B"), "the venue sent MsgSeqNum(34) 4, but 3 was expected"),
        (garbled(fill(3, "B")), "message 3 was garbled"),
        (gap_fill(3, 9), "the venue changed the sequence numbers"),
    ],
    ids=["gap", "garbled", "gap fill"],
)
def test_a_subscriber_logs_out_instead_of_requesting_a_resend(raw, reason):
    table = Table(RESUBSCRIBING)
    assert table.hear(fill(2, "A"), raw, fill(3, "C"))
    assert (table.reports(), table.sent(), table.state.last_error) == (["A"], [], reason)
    assert table.of(Command) == [Command.CHECK_LOGON, Command.SUBSCRIBE, Command.LOG_OUT]


def test_a_subscriber_ignores_a_duplicate_keeps_what_it_cannot_parse_and_leaves_when_refused():
    table = Table(RESUBSCRIBING)
    assert not table.hear(fill(2, "A"), fill(2, "A", AGAIN), fill(3, "BAD", "58=a|b|"))
    assert table.hear(message("j", 4, "17=NO|")) and table.state.last_error == "refused"
    assert table.reports() == ["A", "NO"] and table.faults() == ["BAD"]
