import pytest

from simulator.book import NotFoundError, RefusedError
from tests.simulator.client import ACCOUNTS, GOLD, MIRROR, cancel, instruction, multileg, order, order_list

OTHER_ACCOUNTS = "78=1|79=GROWTH|80=1000000|"


@pytest.fixture
def on_terms(start):
    simulator, client = start(automatic=True)
    client.send("D", order("S"))
    return simulator, client, *client.take(2)


def test_an_unsuitable_pair_is_taken_over_fix_but_can_only_be_deleted(start):
    simulator, client = start(automatic=True, mirrors={GOLD: MIRROR})
    assert [report[150] for report in client.ask("AB", multileg("X", buy="3132DMKG9"))] == ["0", "0"]
    with pytest.raises(RefusedError, match="not the mirror"):
        simulator.viewer.release("X")
    simulator.viewer.delete("X")
    assert [report.pick(11, 150, 7024) for report in client.sync()] == [("X", "4", None)] * 2


def test_mismatched_pre_allocations_block_release_until_amended(start):
    simulator, client = start(automatic=True)
    client.send("D", order("S", "2", ACCOUNTS, link="K"))
    client.ask("D", order("B", "1", OTHER_ACCOUNTS, link="K"))
    assert "allocations do not match" in simulator.viewer.show("B")["blocked"]
    simulator.viewer.amend("S", face=900_000, accounts={"VALUE": 900_000})
    reports = client.take(6)
    assert [report[150] for report in reports[:4]] == ["D", "D", "F", "F"]
    assert reports[-1].pick(79, 80) == ("VALUE", "900000")


def test_unflagged_orders_become_an_exchange_once_moved_and_paired(start):
    simulator, client = start()
    client.send("D", order("S", flag=""))
    client.ask("D", order("B", "1", flag=""))
    with pytest.raises(RefusedError, match="pool screen"):
        simulator.viewer.release("S")
    simulator.viewer.move("S")
    simulator.viewer.move("B")
    simulator.viewer.pair("S", order="B")
    simulator.viewer.release("B")
    assert [report.pick(11, 7024) for report in client.sync()] == [("S", "19"), ("B", "19")]
    assert len(simulator.viewer.items()) == 1


def test_a_limit_order_fills_in_parts_and_takes_a_single_instruction(start):
    simulator, client = start()
    client.ask("D", order("B", "1", flag="", kind="40=2|44=100|"))
    with pytest.raises(RefusedError, match="limit"):
        simulator.viewer.fill("B", price=101)
    simulator.viewer.fill("B", face=250_000, price=96)
    simulator.viewer.fill("B")
    part, rest = client.sync()
    assert (part.pick(39, 14, 151), rest.pick(39, 32, 6, 7024)) == (
        ("1", "250000", "750000"),
        ("2", "750000", "99", None),
    )
    _, accounts = client.ask("J", instruction("J", rest, link="", earlier=[part]))
    assert (accounts.all(17), accounts[23506]) == ([part[17], rest[17]], None)


def test_a_mismatched_instruction_is_rejected_and_its_twin_can_be_replaced(on_terms):
    _, client, sell, buy = on_terms
    assert "OrderLinkID(5975)" in client.ask("J", instruction("J0", sell, link=""))[0][58]
    client.ask("J", instruction("J1", sell))
    assert client.ask("J", instruction("J2", buy, OTHER_ACCOUNTS))[0].pick(70, 87, 88) == ("J2", "1", "11")
    assert client.ask("J", instruction("J3", sell, OTHER_ACCOUNTS))[0][87] == "1"
    client.ask("J", instruction("J4", sell, OTHER_ACCOUNTS, action="71=1|72=J1|796=1|"))
    assert client.ask("J", instruction("J5", buy, OTHER_ACCOUNTS))[-1].pick(35, 70, 80) == ("AS", "J5", "1000000")


def test_an_order_can_be_cancelled_until_it_has_terms(start):
    simulator, client = start()
    client.send("D", order("S1"))
    client.ask("D", order("S2"))
    simulator.viewer.release("S2")
    client.sync()
    assert client.ask("F", cancel("C1", "S1"))[0].pick(11, 41, 150) == ("C1", "S1", "4")
    assert client.ask("F", cancel("C2", "S2"))[0].pick(35, 39, 102) == ("9", "7", "0")
    assert client.ask("F", cancel("C3", "S3"))[0].pick(35, 102) == ("9", "1")
    assert client.ask("H", "11=S2|55=[N/A]|54=2|")[0].pick(150, 17, 39) == ("I", "0", "7")


def test_a_correction_and_a_bust_name_what_they_replace(start):
    simulator, client = start()
    item = simulator.viewer.begin_exchange(GOLD, 1000, accounts={"A": 600, "B": 400})["id"]
    sell, _, first, _ = client.sync()
    assert sell.pick(11, 7024) == (None, "19")
    simulator.viewer.correct(item, face=500)
    corrected, _, second, _ = client.sync()
    assert corrected.pick(150, 19, 14) == ("G", sell[17], "500")
    assert (second.pick(71, 795), second.all(80), second.all(23506)) == (
        ("1", first[755]),
        ["300", "200"],
        first.all(23506),
    )
    simulator.viewer.bust(item)
    cancelled, busted, *_ = client.sync()
    assert (cancelled.pick(71, 795), busted.pick(150, 19, 14)) == (("2", second[755]), ("H", corrected[17], "0"))


def test_a_cl_ord_id_that_comes_twice_is_rejected_and_counted(start):
    simulator, client = start()
    client.ask("D", order("S"))
    assert client.ask("D", order("S"))[0].pick(150, 103, 39, 151) == ("8", "6", "0", "1000000")
    assert client.ask("E", order_list("L", {"cl_ord_id": "S"}))[0].pick(431, 39, 151) == ("7", "0", "1000000")
    book = simulator.venue.book()
    assert (len(book["exchanges"]), [duplicate["value"] for duplicate in book["duplicates"]]) == (1, ["S", "S"])


@pytest.mark.parametrize(
    ("orders", "text"),
    [
        ([{"cl_ord_id": name} for name in "ABC"], "2 orders at most"),
        ([{"cl_ord_id": "A"}, {"cl_ord_id": "B", "side": "1"}], "OrderLinkID"),
    ],
)
def test_a_faulty_list_is_rejected_whole(start, orders, text):
    simulator, client = start(profile={"max_list_orders": 2})
    [status] = client.ask("E", order_list("L", *orders))
    assert status[431] == "7"
    assert text in status[444]
    assert simulator.viewer.items() == []


def test_a_prefix_names_an_item_unless_it_is_ambiguous(start):
    simulator, client = start()
    client.send("D", order("X1-S", link="K"))
    client.send("D", order("X1-B", "1", link="K"))
    client.ask("D", order("X2-S"))
    assert simulator.viewer.show("X1")["cl_ord_ids"] == ["X1-B", "X1-S"]
    with pytest.raises(NotFoundError, match="more than one"):
        simulator.viewer.show("X")
