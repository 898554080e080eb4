import json
import re

import pytest
from typer.testing import CliRunner

from gateway.cli.main import app
from gateway.cli.sandbox import Sandbox, until
from gateway.errors import GatewayError
from gateway.fix.codec import enclose
from gateway.resources import DEFAULT_DICTIONARY
from simulator.options import Options
from simulator.server import running
from tests.support.desk import order, shares
from tests.support.venue import begin

FUTURE = {"settlement_date": "2099-01-15"}


def run(*arguments, feed=None, **settings):
    environment = {f"GATEWAY_{name}": str(value) for name, value in settings.items()}
    return CliRunner().invoke(app, list(map(str, arguments)), feed, environment, catch_exceptions=False)


def test_profile_show_gives_each_value_its_standing(tmp_path):
    (tmp_path / "ours.toml").write_text('[instruction_value]\nvalue = "FRED"\nstatus = "confirmed"')
    lines = run("profile", "show", VENUE__PROFILE=tmp_path / "ours.toml").stdout.splitlines()
    shown = {line.split()[0]: line.split()[1:3] for line in lines if line}
    assert shown["instruction_value"] == ['"FRED"', "confirmed"]
    assert (shown["instruction_tag"], shown["security_type"]) == (["22632", "stated"], ['"MBS"', "assumed"])


def edited(tmp_path, *edits):
    """The shipped dictionary, with each (after, old, new) applied once."""
    text = DEFAULT_DICTIONARY.read_text()
    for after, old, new in edits:
        at = text.index(old, text.index(after))
        text = text[:at] + new + text[at + len(old) :]
    (tmp_path / "theirs.xml").write_text(text)
    return tmp_path / "theirs.xml"


def field(name, required="N"):
    return f"<field name='{name}' required='{required}' />"


def test_the_shipped_dictionary_has_all_that_we_send_and_read():
    assert run("dictionary", "check", DEFAULT_DICTIONARY).exit_code == 0


@pytest.mark.parametrize(
    ("edits", "finding"),
    [
        ([("'NewOrderSingle'", field("TWInstruction"), "")], "35=D.*missing tag.*send TWInstruction\\(22632\\)"),
        ([("'ExecutionReport'", field("TradeEvent"), "")], "35=8.*missing tag.*read TradeEvent\\(7024\\)"),
        ([("'NewOrderSingle'", field("HandlInst"), field("HandlInst", "Y"))], "35=D.*required.*HandlInst\\(21\\)"),
        ([("number='167'", "enum='MBS'", "enum='FMEX'")], "other value.*SecurityType\\(167\\) = MBS"),
        ([("number='150'", "enum='7'", "enum='Z'")], "35=8.*other value.*look for ExecType\\(150\\) = 7"),
        ([("'NewOrderMultileg'", "msgtype='AB'", "msgtype='ZZ'")], "35=AB.*missing message"),
        (
            [
                ("<component name='ListOrdGrp'>", field("OrderLinkID"), ""),
                ("'NewOrderList'", field("ListID", "Y"), field("ListID", "Y") + field("OrderLinkID")),
            ],
            "35=E.*other group.*OrderLinkID\\(5975\\) in the group NoOrders\\(73\\), but they have it in the body",
        ),
    ],
)
def test_dictionary_check_names_each_kind_of_difference(tmp_path, edits, finding):
    result = run("dictionary", "check", edited(tmp_path, *edits))
    assert (result.exit_code, bool(re.search(finding, result.stdout))) == (1, True), result.stdout


@pytest.mark.parametrize("text", ["<fix", "<html/>", "<fix><fields><field name='X'/></fields></fix>"])
def test_a_file_that_is_no_dictionary_is_explained(tmp_path, text):
    (tmp_path / "theirs.xml").write_text(text)
    with pytest.raises(GatewayError, match=r"theirs\.xml"):
        run("dictionary", "check", tmp_path / "theirs.xml")


def test_on_their_dictionary_the_profile_mends_a_difference_and_the_dry_run_is_what_is_sent(tmp_path):
    theirs = edited(
        tmp_path,
        ("<component name='ListOrdGrp'>", field("HandlInst"), field("HandlInst", "Y")),
        ("<component name='PreAllocGrp'>", field("AllocQty"), ""),
        ("<component name='PreAllocGrp'>", field("AllocAcctIDSource"), field("AllocQty") + field("AllocAcctIDSource")),
    )
    (profile := tmp_path / "ours.toml").write_text('[extra_tags]\nvalue = { E = { 21 = "1" } }')
    assert [run("dictionary", "check", theirs, **own).exit_code for own in ({}, {"VENUE__PROFILE": profile})] == [1, 0]

    body = {"name": "L", "exchanges": [order(trader="desk", **FUTURE)]}
    settings = {"VENUE__PROFILE": profile, "VENUE__DICTIONARY": theirs}
    options = Options(dictionary=theirs, profile={"extra_tags": {"E": {"21": "1"}}})
    with running(options) as venue, Sandbox(tmp_path / "data", venue.port, settings) as gateway:
        until(gateway.logged_on, "a Logon")
        [preview] = gateway.post("/v1/lists?dry_run=true", body)["messages"]
        gateway.reaches(gateway.post("/v1/lists", body)["exchanges"][0]["id"], "completed")
        [sent] = gateway.items("/v1/messages", msg_type="E")
    [offline] = json.loads(run("dry-run", "-", "--json", feed=json.dumps(body), **settings).stdout)["messages"]
    varying = re.compile(r"X[0-9A-Z]{14}|\x01(52|34|10)=[^\x01]*")
    assert varying.sub("", preview["raw"]) == varying.sub("", sent["raw"]) == varying.sub("", offline["raw"])


@pytest.mark.parametrize(
    ("text", "why"),
    [
        (json.dumps(order(**FUTURE))[:-1] + ', "original_face": "1000000"}', "the key 'original_face' appears twice"),
        ('{"original_face": 1e9999999999999999999}', "InvalidOperation"),
        ("[" * 100_000, "recursion"),
    ],
    ids=["repeated key", "vast exponent", "deep nesting"],
)
def test_the_dry_run_command_refuses_json_that_the_api_refuses(tmp_path, text, why):
    (tmp_path / "request.json").write_text(text)
    with pytest.raises(GatewayError, match=f"request.json is not valid JSON: .*{why}"):
        run("dry-run", tmp_path / "request.json")


def test_a_dry_run_leaves_no_trace_and_refuses_what_the_real_request_would(any_desk):
    desk = any_desk
    messages = desk.call("POST", "/v1/exchanges?dry_run=true", order(style="pair"))["messages"]
    assert [message["msg_type"] for message in messages] == ["D", "D"]
    desk.call("POST", "/v1/exchanges?dry_run=true", order(sell_cusip="3128MJ3P4"), 422)
    assert (desk.items("/v1/exchanges"), desk.items("/v1/events"), desk.send()) == ([], [], [])

    exchange, sell, buy = begin(desk, mode="post")
    desk.receive(sell.terms(), buy.terms())
    before, path = desk.get(exchange), f"/v1/exchanges/{exchange['id']}"
    for action, body, types in (("allocations", {"allocations": shares()}, ["J", "J"]), ("cancel", None, ["F"])):
        assert [m["msg_type"] for m in desk.call("POST", f"{path}/{action}?dry_run=true", body)["messages"]] == types
    assert (desk.get(exchange), desk.send()) == (before, [])


def test_a_misspelt_dry_run_sends_nothing(desk):
    assert desk.call("POST", "/v1/exchanges?dryrun=true", order(), 422)["errors"][0]["field"] == "dryrun"
    assert desk.send() == []


LIST = enclose("35=E|34=2|66=L|73=2|11=A|78=1|79=GROWTH|80=5|9999=new|54=2|11=B|54=1|394=3|".replace("|", "\x01"))


def outline(fields):
    return [(f["name"], f["meaning"] or f["value"], *map(outline, f["entries"])) for f in fields]


@pytest.mark.parametrize("delimiter", ["\x01", "|", "^A", " | ", "\\x01", "\u2401"])
@pytest.mark.parametrize("prefix", ["", "20270112-15:00:00.358 : ", "2027-01-12 10:00:00,358 INFO [in] "])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_decode_reads_a_log_however_it_was_written(delimiter, prefix, encoding):
    line = prefix + LIST.decode().replace("\x01", delimiter)
    log = f"{line}\r\nConnection succeeded\r\n{line}{line}".encode(encoding)
    decoded = [json.loads(text) for text in run("fix", "decode", "--json", feed=log).stdout.splitlines()]
    assert [(m["line"], m["name"], m["problem"]) for m in decoded] == [(n, "NewOrderList", None) for n in (1, 3, 3)]
    account = [("AllocAccount", "GROWTH"), ("AllocQty", "5"), (None, "new")]
    first, second = (
        [("ClOrdID", "A"), ("NoAllocs", "1", account), ("Side", "Sell")],
        [("ClOrdID", "B"), ("Side", "Buy")],
    )
    assert outline(decoded[0]["fields"])[5:7] == [("NoOrders", "2", first, second), ("BidType", "No bidding process")]


def test_decode_masks_passwords_keeps_pipes_in_text_and_says_what_is_damaged():
    log = "8=FIX.4.4|9=5|35=A|554=hunter2|10=000|\n35=5|58=either|or\n8=FIX.4.4|9=5|35=0|34=\n"
    shown = run("fix", "decode", feed=log).stdout
    assert "hunter2" not in shown
    for part in ("Line 1: Logon", "does not match", "Line 2: Logout", "either|or", "Line 3: Heartbeat", "cut short"):
        assert part in shown


def test_decode_says_when_there_is_no_fix():
    with pytest.raises(GatewayError, match="no FIX message"):
        run("fix", "decode", feed="hello\n")
