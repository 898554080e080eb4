import json
import re
import tomllib
from decimal import Decimal
from pathlib import Path

import pytest
from typer.testing import CliRunner

from benchmarks import dialects
from gateway.cli.main import app
from gateway.errors import GatewayError
from gateway.fix.codec import enclose
from simulator.options import Options
from simulator.server import running
from tests.simulator.client import ACCOUNTS, GOLD, MIRROR, NOW, Client, multileg, order

ROOT = Path(__file__).parents[2]
LOG, FILE = ROOT / "examples/messages.log", ROOT / "examples/TWTRD20270112C.TXT"
MENDED = {"quantity_unit": 1000, "float_compensation_tag": 20300, "stp_dealer": "FHLMC"}


@pytest.fixture
def run(tmp_path):
    def run(*arguments, profile=None, **settings):
        if profile is not None:
            settings["VENUE__PROFILE"] = tmp_path / "venue.toml"
            settings["VENUE__PROFILE"].write_text(profile)
        settings |= {"DATA_DIR": tmp_path / "data", "DATABASE_URL": f"sqlite:///{tmp_path}/data/real.db"}
        environment = {f"GATEWAY_{name}": str(value) for name, value in settings.items()}
        done = CliRunner().invoke(app, ["replay", *map(str, arguments)], env=environment, catch_exceptions=False)
        assert not (tmp_path / "data").exists()
        return done

    return run


@pytest.fixture
def edited(tmp_path):
    def edited(*changes, more=""):
        text = LOG.read_text()
        for pattern, new in changes:
            text, count = re.subn(pattern, new, text)
            assert count
        (tmp_path / "edited.log").write_text(text + more)
        return tmp_path / "edited.log"

    return edited


def found_by(done):
    return json.loads(done.stdout)


def values(profile):
    return {name: entry["value"] for name, entry in tomllib.loads(profile).items()}


def test_the_readme_shows_what_replay_says_of_the_example(run, monkeypatch):
    [(command, shown)] = re.findall(r"\$ freddie-gateway replay (.*)\n([^`]*)```", (ROOT / "README.md").read_text())
    monkeypatch.chdir(ROOT)
    done = run(*command.split())
    lines = iter(done.stdout.splitlines())
    assert [line for line in shown.splitlines() if line != "..." and line not in lines] == []
    assert done.exit_code == 1


def test_the_proposal_keeps_ones_own_entries_and_books_the_example(run):
    own = '[instruction_value]\nvalue = "FRED"\nstatus = "confirmed"\n[stp_dealer]\nstatus = "confirmed"\n'
    first = found_by(run(LOG, "--against", FILE, "--json", profile=own))
    assert (first["trades"], [(it["kind"], it["count"]) for it in first["breaks"]]) == ([], [("cash_mismatch", 4)])
    assert first["breaks"][0]["source"] == "messages.log, line 5" and "|17=E1001|" in first["breaks"][0]["example"]
    assert [(it["msg_type"], it["tag"]) for it in first["unread"] if not it["name"]] == [("8", 20300), ("AS", 20300)]
    assert values(first["proposed_profile"]) == {"instruction_value": "FRED", **MENDED}
    statuses = {name: entry["status"] for name, entry in tomllib.loads(first["proposed_profile"]).items()}
    assert statuses == {"instruction_value": "confirmed"} | dict.fromkeys(MENDED, "assumed")

    done = run(LOG, "--against", FILE, "--json", profile=first["proposed_profile"])
    second = found_by(done)
    assert (done.exit_code, second["breaks"], second["differences"], second["proposal"]["entries"]) == (0, [], [], [])
    booked = [(it["side"], Decimal(it["original_face"]), it["float_compensation"]) for it in second["trades"]]
    assert sorted(booked, key=lambda it: it[:2]) == [
        ("buy", 1_000_000, "312.50"),
        ("buy", 2_500_000, "781.25"),  # it was resent, and counts once
        ("sell", 1_000_000, None),
        ("sell", 2_500_000, None),
    ]


def test_two_tags_that_fit_equally_are_both_named(run, edited):
    found = found_by(run(edited((r"20300=([\d.]+)\|", r"20300=\1|20301=\1|")), "--against", FILE, "--json"))
    assert "This fits equally: tag 20301." in found["proposed_profile"]


def test_a_tag_that_fails_for_one_trade_is_not_proposed_and_what_is_left_is_said(run, edited):
    found = found_by(run(edited((r"20300=(781.25|468.75)", "20300=1.00")), "--against", FILE, "--json"))
    assert values(found["proposed_profile"]) == {"quantity_unit": 1000, "stp_dealer": "FHLMC"}
    assert {it["column"] for it in found["proposal"]["left"]["differences"]} == {"floatcomp"}


def test_a_tag_is_proposed_only_for_the_messages_in_which_it_holds(run, edited):
    found = found_by(run(edited((r"20300=781.25", "20300=1.00")), "--against", FILE, "--json"))
    proposed = values(found["proposed_profile"])
    assert "float_compensation_tag" not in proposed
    assert proposed["read_layouts"] == {"AS": {"FloatCompensation": {"group": 78, "tag": 20300}}}


def test_an_accounts_value_is_found_in_a_group_of_the_venues_own(run, tmp_path):
    grouped = ROOT / "config/examples/grouped.toml"
    wanted = values(grouped.read_text())["read_layouts"]["AS"]["ExchangeID"]
    log, theirs, _ = dialects.record_day({"read_layouts": {"AS": {"ExchangeID": wanted}}}, 1, tmp_path, False)
    found = found_by(run(log, "--against", theirs, "--json", VENUE__DICTIONARY=grouped.with_suffix(".xml")))
    assert values(found["proposed_profile"]) == {"read_layouts": {"AS": {"ExchangeID": wanted | {"tag": 23506}}}}
    assert found["differences"] and found["proposal"]["left"]["differences"] == []


def test_trades_that_came_only_as_trade_capture_reports_are_proposed_for_booking(run, tmp_path):
    dialect = {"quantity_unit": 1000, "read_layouts": {"AE": {"LastPx": {"tag": 31, "format": "32nds"}}}}
    dialect["dealer_role"] = "35"
    with running(Options(profile=dialect, automatic=False, control_port=None)) as simulator:
        for fills, cusip in enumerate((GOLD, MIRROR), 1):
            simulator.venue.set_behaviours({"screen_fills": "trade_capture", "fills": fills, "dealer": "DLRA"})
            simulator.viewer.book_trade("buy", cusip, Decimal(3_000_000), Decimal("99.5"))
        messages, [(name, rows)] = simulator.venue.messages(), simulator.venue.stp().items()
    (tmp_path / "log").write_text("".join(f"{it['raw']}\n" for it in messages))
    (tmp_path / name).write_text(rows, newline="")
    found = found_by(run(tmp_path / "log", "--against", tmp_path / name, "--json"))
    assert values(found["proposed_profile"]) == dialect | {"trade_capture": "book"}
    assert found["differences"] and found["proposal"]["left"] == {"breaks": [], "differences": [], "notes": []}


def test_exchanges_that_came_only_as_trade_capture_reports_give_their_flag(run, edited):
    as_captures = r"35=8\|(.*)(11=.*\|)(17=(\w+)\|.*)(54=.\|)(.*)(381=[^|]*\|)(.*)(10=)"
    log = edited((as_captures, r"35=AE|\g<1>571=R\4|\3\6\g<8>552=1|\5\2\7\9"), ("7024=19", "20500=X"))
    found = found_by(run(log, "--against", FILE, "--json"))
    flag = {"trade_event_tag": 20500, "trade_event_exchange": "X", "trade_capture": "book"}
    assert values(found["proposed_profile"]) == MENDED | flag
    assert (found["proposal"]["left"]["breaks"], found["proposal"]["left"]["differences"]) == ([], [])


def test_the_report_needs_no_other_file_and_has_no_password_or_markup(run, edited, tmp_path):
    odd = "35=BF|49=TRADEWEB|56=ACME|34=11|"
    odd += "554=hunter2|925=hunter3|95=7|96=hunter4|1402=hunter5|58=Bad 554=hunter6|20999=<script>alert(1)</script>|\n"
    done = run(edited(more=odd), "--against", FILE, "--report", tmp_path / "out")
    page = (tmp_path / "out/replay.html").read_text()
    assert "20999=&lt;script&gt;" in page and "554=********" in page and "float_compensation_tag" in page
    assert not re.search("<script|<link|src=|href=", page)
    assert not re.search("hunter|made-up-secret", page + done.stdout)


def test_a_capture_of_the_wire_with_another_brokers_session_and_a_torn_end(run, tmp_path):
    wire = re.sub(r"(?m)^\S+ : |\n", "", LOG.read_text()).replace("|", "\x01").encode()
    beats = enclose("35=0\x0149=TRADEWEB\x01") * 2000  # so that the one line is read in pieces
    other = enclose("35=8\x0149=BROKER\x01150=F\x01")
    (log := tmp_path / "wire").write_bytes(beats + wire + beats + other + b"8=FIX.4.4\x019=80\x0135=8\x0149=TRAD")
    found = found_by(run(log, "--json", profile="quantity_unit.value = 1000\nfloat_compensation_tag.value = 20300"))
    assert (len(found["trades"]), found["breaks"], found["proposed_profile"]) == (4, [], None)
    assert [note[:26] for note in found["notes"]] == ["Left out: 1 of the message", "Left out: the reports from"]


@pytest.mark.parametrize("delimiter", ["|", ";", "#001", r"\\u0001"])
def test_a_message_that_follows_a_torn_one_on_its_line_is_read(run, tmp_path, delimiter):
    lines = LOG.read_text().splitlines(keepends=True)
    text = "".join(line[:-20] + line for line in lines).replace("|", delimiter)
    (log := tmp_path / "torn.log").write_text(text)
    found = found_by(run(log, "--json", profile="quantity_unit.value = 1000\nfloat_compensation_tag.value = 20300"))
    assert (len(found["trades"]), found["breaks"], [note[:8] for note in found["notes"]]) == (4, [], ["Left out"])


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("<html>Not found</html>", "is not a FIX log"),
        ("35=A|49=X|\n35=0|49=X|\n", "no application messages"),
        ("35=D|49=X|11=1|\n", "give the incoming log"),
        ("35=8|49=X|\n35=8|49=Y|\n", "reports from 'X', 'Y': set fix.target_comp_id"),
    ],
)
def test_a_log_that_cannot_be_replayed_gets_its_cause(run, tmp_path, text, error):
    (tmp_path / "bad.log").write_text(text)
    with pytest.raises(GatewayError, match=error):
        run(tmp_path / "bad.log")


def test_a_log_is_refused_as_the_venues_file(run):
    with pytest.raises(GatewayError, match="is not an STP file"):
        run(LOG, "--against", LOG)


def test_another_omss_orders_open_no_break_however_the_venue_ties_its_reports(run, tmp_path):
    options = Options(automatic=False, control_port=None, seed=3, behaviours={"mixed": True}, mirrors={GOLD: MIRROR})
    with running(options) as simulator:
        client, viewer = Client(simulator.port), simulator.viewer
        client.log_on()
        for n in range(5):
            client.ask("AB", multileg(f"M{n}", ACCOUNTS))
            client.ask("D", order(f"S{n}", accounts=ACCOUNTS, link=f"L{n}"))
            client.ask("D", order(f"B{n}", "1", accounts=ACCOUNTS, link=f"L{n}"))
            client.ask("D", order(f"G{n}", accounts=ACCOUNTS))
            for name in "MSG":
                viewer.release(f"{name}{n}")
            client.ask("D", order(f"O{n}", "1", flag=""))
            viewer.fill(f"O{n}", 400_000)
            client.ask("F", f"11=C{n}|41=O{n}|55=[N/A]|48={MIRROR}|22=1|54=1|60={NOW}|38=1000000|")
            client.ask("F", f"11=D{n}|41=UNKNOWN|55=[N/A]|54=1|60={NOW}|38=1|")
            client.ask("D", order(f"R{n}", cusip="BAD"))
        messages, [(name, rows)] = simulator.venue.messages(), simulator.venue.stp().items()
        client.socket.close()
    for direction in ("in", "out"):  # as an engine that logs each apart
        (tmp_path / direction).write_text("".join(f"{it['raw']}\n" for it in messages if it["direction"] == direction))
    (tmp_path / name).write_text(rows, newline="")
    found = found_by(run(tmp_path / "out", tmp_path / "in", "--against", tmp_path / name, "--json"))
    assert (found["breaks"], found["differences"], found["proposed_profile"]) == ([], [], "")
    assert sorted(Decimal(it["original_face"]) for it in found["trades"]) == [400_000] * 5 + [1_000_000] * 30


@pytest.mark.parametrize(("seed", "mixed"), [(3, False), (13, False), (17, False), (27, True), (31, True)])
def test_a_dialect_is_learnt_from_the_simulators_log_and_file(tmp_path, seed, mixed):
    outcome = dialects.learn(seed, tmp_path, mixed)
    assert outcome.before and not outcome.after
