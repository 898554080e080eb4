"""An upload as a whole: sending it once, repeats, approval, cancelling it and sending it again."""

from concurrent.futures import ThreadPoolExecutor
from hashlib import sha256

import pytest
from typer.testing import CliRunner

from gateway.cli.main import app
from gateway.errors import ConflictError, GatewayError
from gateway.service.access import tokens
from gateway.service.trading.ticket import send_ticket
from gateway.service.uploads import sending, stored
from gateway.service.uploads.results import Options
from gateway.service.uploads.stored import Source
from tests.service.uploads.files import HEADER, check, confirm, pair, row, text
from tests.service.uploads.test_sending import FIVE, NAMED, run
from tests.support.desk import GOLD, MIRROR, order, shares
from tests.support.venue import complete

RENAMED = text(*(f"R{at // 2},{line}" for at, line in enumerate(FIVE)), header=NAMED)


def post(desk, path, data=None, status=200, **more):
    response = desk.http.post(f"/v1/{path}", content=data, **more)
    assert response.status_code == status, response.text
    return response.json()


def test_an_upload_is_sent_found_cancelled_and_sent_again_as_a_whole(make_desk):
    desk, data = make_desk(profile={"max_list_orders": 4}), text(*FIVE)
    name = post(desk, path := "imports?filename=February.csv&metadata=book=MBS", data)["id"]
    assert post(desk, path, data)["id"] == name and not desk.items("/v1/exchanges")
    first = post(desk, f"imports/{name}/send", status=201)["upload"]
    assert post(desk, f"imports/{name}/send")["upload"] == post(desk, "imports?confirm=true", data)["upload"] == first
    assert (first["sha256"], first["sent_by"], first["face"]) == (sha256(data).hexdigest(), "admin", "1000")
    assert [(each["name"], each["exchanges"]) for each in first["lists"]] == [
        ("February-1", 2),
        ("February-2", 2),
        ("February-3", 1),
    ]
    desk.submit()
    for query in (f"upload={name}", "upload=February", "list_name=February", "upload=February&account=A"):
        assert len(desk.items(f"/v1/exchanges?{query}")) == 5
    assert desk.http.get(f"/v1/imports/{name}/file").content == data
    assert desk.call("GET", f"/v1/imports/{name}")["preview"]["columns"]["account"] == "account"

    post(desk, f"imports/{name}/send-again", status=409)
    post(desk, f"imports/{name}/cancel?dry_run=true", status=422)
    post(desk, f"imports/{name}/cancel", status=202, json={"reason": "Wrong month"})
    assert [(u["name"], u["statuses"]) for u in desk.items("/v1/imports")] == [("February", {"cancelled": 5})]
    again = f"imports/{name}/send-again?confirm=true&settlement_date=2027-02-16"
    second = post(desk, again, status=201)["upload"]
    assert post(desk, again)["upload"] == second and second["name"] == "February again"
    old, new = (desk.items(f"/v1/exchanges?upload={each}") for each in (name, second["id"]))
    assert [(e["sent_again_from"], e["reference"], e["allocations"], e["settlement_date"]) for e in new] == [
        (e["id"], e["reference"] + "-R2", e["allocations"], "2027-02-16") for e in old
    ]
    assert [e["metadata"] for e in old + new] == [{"book": "MBS"}] * 10
    assert new[0]["id"] in desk.http.get(f"/v1/exchanges/{old[0]['id']}/timeline").text
    assert post(desk, f"exchanges/{old[0]['id']}/send-again?confirm=true&allow_repeat=true")["created"] == 0
    assert post(desk, "imports?confirm=true", data)["created"] == 0
    desk.verify()


def test_two_tabs_with_different_references_sell_each_holding_once(make_desk, database_url):
    desk = make_desk(database_url, profile={"max_list_orders": 2})
    options = Options(hold_repeats=True)
    tabs = [stored.preview(desk.gateway, stored.Source(d, "a.csv"), options, "ann") for d in (text(*FIVE), RENAMED)]

    def send(tab):
        try:
            return sending.send_upload(desk.gateway, tab.id, "ann").created
        except ConflictError:
            return 0

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(send, tabs * 2)) == 5
    assert sorted(e["sell"]["cusip"] for e in desk.items("/v1/exchanges")) == [pair(n)["sell"] for n in range(5)]


@pytest.mark.parametrize("meanwhile", ["another tab", "a cancel", "a halt"])
def test_what_happens_between_two_lists(make_desk, meanwhile):
    desk = make_desk(profile={"max_list_orders": 2})

    def after_list(done, _total):
        if done == 1 and meanwhile == "another tab":
            confirm(desk, RENAMED, hold_repeats=True)
        elif done == 1 and meanwhile == "a cancel":
            post(desk, f"imports/{desk.items('/v1/imports')[0]['id']}/cancel", status=202)
        elif done == 1:
            desk.call("POST", "/v1/halt", {"reason": "test"})

    arguments = (desk.gateway, Source(text(*FIVE), "a.csv"), Options(hold_repeats=True), "ann")
    if meanwhile == "a halt":
        with pytest.raises(ConflictError, match="halted"):
            sending.store_and_send(*arguments, progress=after_list)
        desk.call("POST", "/v1/resume", {"reason": "test"})
        [stopped] = desk.items("/v1/imports")
        assert (stopped["status"], stopped["exchanges"], stopped["planned"]) == ("sending", 1, 5)
        assert sending.store_and_send(*arguments).id == stopped["id"]
    else:
        assert sending.store_and_send(*arguments, progress=after_list).upload.exchanges == 1
    assert len(desk.send()) == (0 if meanwhile == "a cancel" else 5)


def test_the_threshold_applies_to_the_whole_upload(make_desk):
    desk = make_desk(profile={"max_list_orders": 2}, approval={"above_face": 900})
    sent, other = post(desk, "imports?confirm=true", text(*FIVE), 201), desk.bearer("trader")
    assert (sent["status"], sent["upload"]["approval"]["original_face"]) == ("awaiting_approval", "1000")
    post(desk, f"imports/{sent['id']}/approve", status=403)
    assert desk.send() == []
    post(desk, f"imports/{sent['id']}/decline", headers=other)
    assert desk.call("GET", f"/v1/imports/{sent['id']}")["status"] == "declined"
    again = post(desk, f"imports/{sent['id']}/send-again?confirm=true", status=201)
    post(desk, f"imports/{again['id']}/cancel", status=202)
    last = post(desk, f"imports/{again['id']}/send-again?confirm=true", status=201)
    for _ in range(2):
        post(desk, f"imports/{last['id']}/approve", headers=other)
    assert len(desk.send()) == 5


def test_a_completed_holding_is_a_repeat_however_it_is_written(make_desk):
    desk = make_desk(limits={"repeats": "refuse"})
    complete(desk)
    [first] = desk.items("/v1/exchanges")
    one_account = {"original_face": "600001", "allocations": shares({"GROWTH": 600_000, "NEW": 1})}
    for body in (order("2", settlement_date="2027-02-16"), order("2", "post"), order("2", **one_account)):
        assert "by OMS-1, which is completed" in desk.call("POST", "/v1/exchanges", body, 409)["detail"]
    twice = [order(name, "post", sell_cusip=pair(2)["sell"], buy_cusip=None) for name in "AB"]
    desk.call("POST", "/v1/lists", {"name": "L", "exchanges": twice}, 409)
    desk.call("POST", "/v1/exchanges", order(), 200)
    assert desk.submit("3", allocations=shares({"OTHER": 1_000_000}))["repeat_of"] is None
    assert desk.submit("2", allow_repeat=True)["repeat_of"] == first["id"]

    data = text(row("GROWTH", "600000", "2027-03-15"), row(**pair(1)))
    post(desk, "imports?confirm=true", data, 422)
    held = check(desk, data, hold_repeats=True)
    assert (held.errors, held.totals.new, held.totals.held_back, held.totals.held_back_face) == ([], 1, 1, 600_000)
    assert post(desk, "imports?confirm=true&allow_repeat=true", data, 201)["created"] == 2
    assert [action["kind"] for action in desk.items("/v1/actions")].count("allow_repeat") == 2


def test_a_possible_repeat_is_a_pool_that_is_sold_unless_the_accounts_are_apart(any_desk):
    desk = any_desk
    confirm(desk, text(row("0012"), row("Growth")))
    confirm(desk, text(row(**pair(1))), allocate_later=True)
    desk.submit("later", allocations=shares({"X": 1_000_000}))  # so that the pool's newest exchange is not the match
    rows = {
        "zeros": row("12", "7"),
        "case": row("GROWTH", "7"),
        "unallocated": row("Z", **pair(1)),
        "apart": row("Y"),
        "twice": row("Y", "7"),
    }
    data = text(*(f"{name},{line}" for name, line in rows.items()), header=NAMED)
    assert [repeat.reference for repeat in check(desk, data).repeats] == ["zeros", "case", "unallocated", "twice"]
    assert check(desk, text("R," + row("Y"), header=NAMED), allocate_later=True).repeats[0].earlier_reference == "later"
    post(desk, "imports?confirm=true", data, 422)
    assert post(desk, "imports?confirm=true&skip_errors=true", data, 201)["created"] == 1
    assert desk.submit("piece", allocations=shares({"X": 1_000_000}))["repeat_of"]


def test_an_oms_repeats_only_with_the_same_account_and_face(make_desk, database_url):
    desk = make_desk(database_url, limits={"repeats": "refuse"}, approval={"above_face": 8})
    desk.submit("A", original_face="7", allocations=shares({"012": 3, "B": 4}))
    desk.submit("LATER", "post", original_face="8")
    for number, (face, accounts, status) in enumerate(
        [
            (4, {"B": 4}, 409),
            (7, None, 409),
            (8, {"C": 8}, 409),
            (3, {"12": 3}, 201),
            (7, {"012": 4, "B": 3}, 201),
            (6, None, 201),
            (9, {"B": 9}, 201),
        ]
    ):
        terms = {"original_face": str(face), "allocations": accounts and shares(accounts)}
        answer = desk.call("POST", "/v1/exchanges", order(f"P{number}", "pre" if accounts else "post", **terms), status)
        assert not answer.get("repeat_of")
    post(desk, f"exchanges/{answer['id']}/approve", headers=desk.bearer("trader"))
    with pytest.raises(ConflictError, match="may be a repeat"):
        send_ticket(desk.gateway, "exchange", order("TYPED", "post"), "ann", allow_repeat=False)


def test_a_limited_caller_is_not_told_which_hidden_exchange_they_may_repeat(make_desk):
    desk = make_desk(approval={"above_face": 50})
    hidden = desk.submit("ZEBRA", "post", original_face="50")
    limited = {
        "Authorization": f"Bearer {tokens.create_token(desk.gateway, 'g', tokens.Role.TRADER, 'admin', accounts=['A'])}"
    }
    for path, status in (("", 200), ("?confirm=true", 422), ("?confirm=true&allow_repeat=true", 201)):
        answer = post(desk, f"imports{path}", text(row()), status, headers=limited)
        assert "may be a repeat" in str(answer)
        said = str(answer) + "".join(
            desk.http.get(f"/v1/{p}", headers=limited).text for p in ("exchanges", "approvals")
        )
        assert "ZEBRA" not in said and hidden["id"] not in said
    post(desk, f"imports/{answer['id']}/approve")


def test_sending_again_holds_back_a_pool_that_was_sold_since_and_can_leave_others_out(desk):
    first = confirm(desk, text(*FIVE)).id
    post(desk, f"imports/{first}/cancel", status=202)
    confirm(desk, text("MENDED," + row("a", "99", **pair(0)), header=NAMED))
    old, again = desk.items(f"/v1/exchanges?upload={first}"), f"imports/{first}/send-again?confirm=true"
    post(desk, again, status=422)
    post(desk, f"{again}&skip_errors=true&leave_out=MISSPELT", status=422)
    sent = post(desk, f"{again}&leave_out={old[0]['id']}&leave_out={old[1]['reference']}", status=201)
    assert [held["cause"] for held in sent["checked"]["held_back"]] == ["choice"] * 2
    new = desk.items(f"/v1/exchanges?upload={sent['id']}")
    assert [exchange["sent_again_from"] for exchange in new] == [exchange["id"] for exchange in old[2:]]


@pytest.mark.parametrize(
    ("rival", "count"),
    [
        ("R2," + row("A", "7", **pair(9)), 4),
        ("X," + row("A", "7", **pair(2)), 4),
        ("X," + row("A", "500", **pair(9)), 2),
    ],
    ids=["its reference", "its pool", "the daily limit"],
)
def test_an_upload_that_loses_a_race_says_so_and_ends(make_desk, rival, count):
    desk = make_desk(profile={"max_list_orders": 2}, limits={"max_daily_face": 1000})

    def after_list(done, _total):
        if done == 1:
            confirm(desk, text(rival, header=NAMED))

    with pytest.raises(GatewayError, match=r"of R2\.|daily limit"):
        sending.store_and_send(desk.gateway, Source(RENAMED, "a.csv"), Options(), "ann", progress=after_list)
    [ended] = desk.items("/v1/imports?name=a")
    assert (ended["status"], ended["exchanges"], ended["planned"]) == ("sent", count, 5)


def test_an_upload_that_sends_nothing_is_a_preview_again(make_desk, monkeypatch):
    monkeypatch.setattr("gateway.service.approvals.holding.MOST_REQUESTS", 4)
    desk = make_desk(approval={"above_face": 1})
    post(desk, "imports?confirm=true", text(*FIVE), 409)
    assert [(upload["status"], upload["sent_by"]) for upload in desk.items("/v1/imports")] == [("previewed", None)]


def test_the_command_sends_a_repeat_only_with_leave(desk, sqlite_url, tmp_path, monkeypatch):
    monkeypatch.setattr("gateway.runtime.logs.configure_logging", lambda *_: None)
    for day, flags, code, count in (
        (15, ["--yes"], 0, 1),
        (16, [], 0, 1),
        (16, ["--yes"], 1, 1),
        (16, ["--allow-repeat"], 0, 2),
    ):
        data = text(row(day=f"2099-01-{day}"))
        result = run(tmp_path, data, *flags, answer="y\n", GATEWAY_DATABASE_URL=sqlite_url)
        assert (result.exit_code, len(desk.items("/v1/exchanges"))) == (code, count), result.output
        assert ("may be a repeat" in result.stdout) == (day > 15)
    scaled = run(tmp_path, data, "--dry-run", "--json", "--face-unit", "1000", "--hidden-rows", "skip")
    assert '"original_face":"100000"' in scaled.stdout

    def upload(*arguments):
        environment = {"GATEWAY_DATABASE_URL": sqlite_url, "GATEWAY_DATA_DIR": str(tmp_path / "data")}
        return CliRunner().invoke(app, ["upload", *arguments], "y\n", environment, catch_exceptions=False).stdout

    last = desk.items("/v1/imports")[-1]["id"]
    assert last in upload("list") and upload("file", last) == data.decode()
    assert "Exchanges queued: 0" in upload("send", last) and "1 requested" in upload("cancel", last)
    assert "1 cancelled" in upload("show", last)
    assert "choice" in upload("send-again", last, "--dry-run", "--leave-out", f"{GOLD}-20990116-{MIRROR}")
    assert "Exchanges queued: 1" in upload("send-again", last, "--allow-repeat")


def test_a_misspelt_filter_is_refused_on_every_listing(desk):
    paths = desk.http.get("/openapi.json").json()["paths"]
    tried = 0
    for path, route in paths.items():
        names = [p["name"] for p in route.get("get", {}).get("parameters", ()) if p["in"] == "query"]
        if names and path.startswith("/v1/"):
            wrong = ["acount", *(name.upper() for name in names), *(f"{name}s" for name in names)]
            answer = desk.http.get(path, params=dict.fromkeys(wrong, "1"))
            assert (answer.status_code, {e["field"] for e in answer.json()["errors"]}) == (422, set(wrong)), path
            tried += 1
    assert tried > 10 and desk.items("/v1/exchanges?_=123&nocache=1") == []


def test_a_mended_row_of_a_file_without_accounts_is_a_difference(desk):
    header = HEADER.replace("account,", "")
    confirm(desk, text(f"{GOLD},{MIRROR},100,2027-01-15", header=header))
    [error] = check(desk, text(f"{GOLD},{MIRROR},200,2027-01-15", header=header)).errors
    assert "was 100 and is 200" in error.detail
