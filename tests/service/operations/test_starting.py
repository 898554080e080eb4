"""What a start with other settings or another profile makes of the database that it finds."""

from dataclasses import replace

import pytest

from gateway.errors import ConfigurationError
from gateway.service.operations.preflight import claim_environment, set_environment
from gateway.service.trading.submit import requeue_for_profile
from tests.support.desk import order
from tests.support.orders import ON, PLAIN, body
from tests.support.venue import BUY, VenueLeg, complete


def production(desk):
    return replace(desk.gateway, settings=desk.settings.model_copy(update={"environment": "production"}))


def restart(desk, **profile):
    desk.gateway = replace(desk.gateway, profile=desk.gateway.profile.model_copy(update=profile))
    requeue_for_profile(desk.gateway)


@pytest.mark.parametrize("rehearse", [lambda d: d.submit(), lambda d: d.receive(VenueLeg(BUY, None).accepted(PLAIN))])
def test_production_refuses_rehearsals_until_an_operator_gives_it_the_database(make_desk, database_url, rehearse):
    desk = make_desk(database_url)
    claim_environment(desk.gateway)
    rehearse(desk)
    with pytest.raises(ConfigurationError, match="holds rehearsals"):
        claim_environment(production(desk))
    set_environment(production(desk), "ann", "They were real trades")
    claim_environment(production(desk))
    assert desk.items("/v1/actions")[-1]["reason"] == "They were real trades"


@pytest.mark.parametrize("before", [lambda desk: desk.submit(), lambda desk: claim_environment(desk.gateway)])
def test_an_older_or_unused_database_becomes_productions_and_then_refuses_a_test(desk, before):
    before(desk)
    claim_environment(production(desk))
    with pytest.raises(ConfigurationError, match="is a production database"):
        claim_environment(desk.gateway)


def test_a_new_quantity_unit_waits_for_the_next_file_and_then_holds_for_every_row(desk):
    _, sell, buy = complete(desk)
    restart(desk, stp_quantity_unit=1)
    complete(desk, "SAME-DAY")
    today = len(desk.stp())
    assert {row["quantity"] for row in desk.stp()} == {"1000", "600", "400"}
    desk.wait(24 * 3600)
    split = {"GROWTH": 600_000, "OTHER": 400_000}
    desk.receive(sell.allocated(split, replaces=True), buy.allocated(split, replaces=True))
    rows = [(row["trade_state"], row["quantity"]) for row in desk.stp()[today:]]
    assert rows == [("Cancel", "400000"), ("Accepted", "400000")] * 2
    desk.verify()


def test_queued_orders_leave_with_the_corrected_flag_or_not_at_all(make_desk, database_url):
    desk = make_desk(database_url, **ON)
    restart(desk)
    desk.submit(style="pair")
    listed = desk.call("POST", "/v1/lists", {"name": "L", "exchanges": [order("L-1"), order("L-2")]}, 201)["exchanges"]
    desk.call("POST", f"/v1/exchanges/{listed[0]['id']}/cancel", {}, 202)
    restart(desk, instruction_value="RIGHT")
    assert [(sent[35], sent.all(22632)) for sent in desk.send()] == [("D", ["RIGHT"])] * 2 + [("E", ["RIGHT"] * 2)]
    ordinary = desk.call("POST", "/v1/orders", body(), 201)
    restart(desk, exchange_flag="channel")
    assert (desk.send(), desk.call("GET", f"/v1/orders/{ordinary['id']}")["status"]) == ([], "cancelled")
    desk.verify()
