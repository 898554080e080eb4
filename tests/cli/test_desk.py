import json
import zipfile

import pytest
from typer.testing import CliRunner

from gateway.cli.main import app
from gateway.errors import GatewayError
from tests.support.desk import order, shares
from tests.support.orders import ON, Placed
from tests.support.venue import complete


def test_the_desk_amends_reallocates_and_chases_by_reference(make_desk):
    desk = make_desk(**ON)
    environment = {"GATEWAY_DATA_DIR": str(desk.settings.data_dir), "GATEWAY_ORDERS__ENABLED": "true"}

    def run(*arguments):
        return CliRunner().invoke(app, arguments, env=environment, catch_exceptions=False).stdout

    complete(desk)
    Placed(desk)
    assert "amendment, which has not left" in run("amend", "ORD-A", "--face", "2000000", "--limit", "99.5")
    assert "reallocation, which has not left" in run("allocate", "OMS-1", "--replace", "--account", "VALUE=1000000")
    run("ask-status", "ORD-A")
    sent = [(message[35], message[79] or message[38]) for message in desk.send()]
    assert sent == [("G", "2000000"), ("J", "VALUE"), ("J", "VALUE"), ("H", None)]

    assert run("note", "OMS-1", "Called Tradeweb").endswith("(command line): Called Tradeweb\n")
    assert "Reallocation sent: VALUE 1,000,000" in run("show", "OMS-1", "--brief")
    assert "Amendment to 2,000,000 at 99.5: sent" in run("show", "ORD-A", "--brief")
    assert {w["reference"]: w["next_move"] for w in json.loads(run("waits", "--json"))} == {
        "OMS-1": "venue",
        "ORD-A": "venue",
    }
    assert "The venue's answer to our amendment." in run("waits")
    run("evidence", str(bundle := desk.settings.data_dir / "order.zip"), "--id", "ORD-A")
    assert json.loads(zipfile.ZipFile(bundle).read("orders.json"))[0]["reference"] == "ORD-A"
    with pytest.raises(GatewayError, match="only an ordinary order can be amended"):
        run("amend", "OMS-1", "--face", "5")
    with pytest.raises(GatewayError, match="ACCOUNT=FACE"):
        run("allocate", "OMS-1", "--account", "VALUE")


def test_show_prints_the_fields_of_a_lists_message_once(desk):
    items = [order(f"OMS-{n}", original_face=str(n * 1000), allocations=shares({"A": n * 1000})) for n in (1, 2, 3)]
    desk.call("POST", "/v1/lists", {"name": "L1", "exchanges": items}, 201)
    desk.send()
    shown = CliRunner().invoke(app, ["show", "L1"], env={"GATEWAY_DATA_DIR": str(desk.settings.data_dir)}).stdout
    assert [shown.count(text) for text in ("NewOrderList:", "ListID(66)", "Its fields are shown above.")] == [3, 1, 2]
