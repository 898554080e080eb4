import pytest

from simulator.faults import Faults
from tests.simulator.client import GOLD


@pytest.fixture
def exchange_with(start):
    """Four reports, the first of which meets a fault."""

    def exchange_with(fault, count=1):
        simulator, client = start(fault_delay=0.02)
        simulator.venue.inject(fault, count)
        simulator.viewer.begin_exchange(GOLD, 1000, accounts={"A": 1000})
        return client

    return exchange_with


@pytest.mark.parametrize("fault", ["drop", "garble"])
def test_a_lost_report_leaves_a_gap_that_a_resend_fills(exchange_with, fault):
    client = exchange_with(fault)
    assert client.sync()[0][34] == "3"
    assert client.ask("2", "7=2|16=2|")[0].pick(35, 34, 54) == ("8", "2", "2")


def test_a_duplicate_has_a_new_number_and_the_same_exec_id(exchange_with):
    first, second = exchange_with("duplicate").take(2)
    assert second.pick(34, 97, 17) == ("3", "Y", first[17])


def test_reordered_reports_leave_no_gap(exchange_with):
    reports = exchange_with("reorder").sync()
    assert [report[34] for report in reports] == ["2", "3", "4", "5"]
    assert reports[0].pick(35, 54) == ("8", "1")


def test_a_delayed_report_holds_up_those_behind_it(exchange_with):
    assert [report[34] for report in exchange_with("delay").sync()] == ["2", "3", "4", "5"]


def test_unknown_tags_appear_inside_groups_too(exchange_with):
    assert "|79=A|29902=UNKNOWN|80=1000|" in repr(exchange_with("unknown_tags", 4).sync()[-1])


def test_a_disconnect_comes_without_a_logout(exchange_with):
    assert exchange_with("disconnect").read() is None


def test_a_sequence_reset_follows_the_reports(exchange_with):
    assert exchange_with("sequence_reset").take(5)[-1].pick(35, 34, 141) == ("A", "1", "Y")


def test_a_report_that_is_dropped_before_a_reset_leaves_a_gap_in_the_old_numbers(exchange_with):
    found = exchange_with("drop_and_reset").take(5)
    assert [each.pick(35, 34) for each in found] == [("8", "3"), ("AS", "4"), ("AS", "5"), ("0", "6"), ("A", "1")]


def test_the_same_seed_gives_the_same_faults():
    def strikes(seed):
        faults = Faults({"drop": 0.5}, seed, 0)
        return [faults.strikes("drop") for _ in range(50)]

    assert strikes(1) == strikes(1) != strikes(2)
