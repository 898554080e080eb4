"""After a restore, an OMS that keeps its cursor and a loader that nets the STP files end with the venue's book."""

import random
import shutil
from contextlib import closing
from datetime import timedelta
from functools import partial
from hashlib import sha256
from itertools import pairwise

import pytest

from examples import oms_client
from gateway.service.access import sign_ins, tokens
from gateway.service.booking.correlate import apply_journal
from gateway.service.gateway import Gateway
from gateway.service.operations.backup import back_up, restore, restore_in_place
from gateway.service.sessions import restored
from gateway.service.sessions.status_checks import ask_about_live_orders
from gateway.service.sessions.store import SqlSessionStore
from gateway.session.state import SessionSpec
from gateway.store import counters, journal, sessions
from gateway.store.database import Database
from gateway.store.leader import Leadership
from gateway.store.restored import PROOF
from gateway.stp.netting import net
from gateway.stp.reader import read_rows
from tests.service.closing.test_sign_off import FIRST, carried, reconcile, sign
from tests.support.desk import GOLD, MIRROR, Desk, order, shares
from tests.support.orders import ON, PLAIN, Placed
from tests.support.venue import SELL, VenueLeg, begin, complete, completion

OTHER_SPLIT = {"GROWTH": 600_000, "VALUE": 400_000}


class Site:
    """A desk that can lose its database, with an OMS that keeps its cursor and a shared STP directory."""

    def __init__(self, directory, url, **settings):
        self.directory, self.settings, self.copies = directory, ON | settings, 0
        self.desk, self.cursor, self.book = Desk(directory, url, **self.settings), 0, {}

    def close(self):
        self.desk.close()

    def back_up(self):
        self.desk.receive(("0", ""))
        back_up(self.desk.gateway, self.directory / "backup", "operator")

    def start_on(self, prepare):
        """`prepare` is given the gateway on a new, empty database."""
        lost, self.copies = self.desk, self.copies + 1
        lost.close()
        url, now = f"sqlite:///{self.directory}/copy-{self.copies}.db", lost.now + timedelta(minutes=1)
        with closing(Gateway(lost.settings, Database(url), lost.gateway.profile, lambda: now)) as gateway:
            prepare(gateway)
            tokens.revoke_token(gateway, "admin", "operator")
        self.desk = Desk(self.directory, url, **self.settings)
        self.desk.now = now
        return self.desk

    def restore(self):
        self.start_on(lambda gateway: restore(gateway, self.directory / "backup", "operator"))
        self.work()
        return self.desk

    def promote(self):
        """Start on the backup as it is, as on a replica that lacks the last commits."""
        return self.start_on(lambda gateway: shutil.copy(self.directory / "backup", gateway.database.path))

    def work(self):
        while restored.take_next_step(self.desk.gateway, self.desk.leadership):
            pass
        self.desk.work()

    def resend(self, *batches):
        for batch in batches:
            self.desk.receive(*batch)
        with self.desk.gateway.database.write() as tx:
            sessions.put(tx, sessions.find(tx, "tradeweb")._replace(logged_on=True))
        for _ in range(3):
            self.work()

    def resolve(self, *kinds, **body):
        self.desk.wait()
        for found in self.desk.items("/v1/breaks"):
            if found["kind"] in kinds:
                self.desk.call("POST", f"/v1/breaks/{found['id']}/resolve", {"reason": "Checked"} | body)
        self.desk.work()

    def follow(self, most=1000):
        for event in self.desk.items(f"/v1/events?cursor={self.cursor}")[:most]:
            assert self.cursor < event["id"] < 2**53
            oms_client.apply(self.book, event)
            self.cursor = event["id"]
        return {subject: [trade[:4] for trade in oms_client.trades(data)] for subject, data in self.book.items()}

    def rows(self):
        return [row for path in sorted(self.desk.settings.stp_directory.glob("TWTRD*")) for row in read_rows(path)]

    def netted(self, *names):
        live, problems = net(self.rows())
        assert problems == []
        names = names or ("buy_sell", "account", "quantity", "price")
        return sorted(tuple(str(row.filled.get(name, "")) for name in names) for row in live)


@pytest.fixture
def make_site(request, tmp_path, sqlite_url):
    def make(**settings):
        request.addfinalizer((site := Site(tmp_path, sqlite_url, **settings)).close)
        return site

    return make


@pytest.fixture
def site(make_site):
    return make_site()


def at(second):
    return {60: f"20270112-15:00:{second:02}"}


def priced(price, second=0):
    return {31: price, 6: price} | at(second)


def history(desk, chance):
    """The venue's reports in a random order, and what they come to: (side, CUSIP, face, price), with the accounts."""
    stories, truth, leg = [], [], VenueLeg(SELL, None)
    stories.append([leg.accepted(PLAIN | at(1)), leg.corrected(PLAIN | priced("99", 2)), leg.busted(PLAIN | at(3))])
    leg = VenueLeg(SELL, None)
    prices = [leg.accepted(PLAIN | priced("97", 4))]
    prices += [
        leg.corrected(PLAIN | priced(price, second) | {75: "20270113"}) for second, price in ((5, "98"), (6, "97"))
    ]
    stories.append(prices)
    truth.append(([("sell", GOLD, "1000000", "97")], {"": 1000}))
    for second, busted in ((10, False), (20, True)):
        sell, buy = legs = begin(desk, f"OMS-{second}", allow_repeat=True)[1:]
        story = [*(leg.accepted(at(second)) for leg in legs), sell.allocated(), buy.allocated()]
        story += [leg.allocated(OTHER_SPLIT, replaces=True) for leg in legs]
        stories.append(story + [leg.busted(at(second + 1)) for leg in legs if busted])
    sides = [("sell", GOLD, "1000000", "101.5"), ("buy", MIRROR, "1000000", "101.5")]
    truth.append((sides, {"GROWTH": 600, "VALUE": 400}))
    placed = Placed(desk, mode="none")
    stories.append([placed.fill(400_000, at(30)), placed.fill(1_000_000, at(31))])
    truth.append(([("buy", MIRROR, "1000000", "101.5")], {"": 1000}))
    reports = []
    while stories := [story for story in stories if story]:
        reports.append(chance.choice(stories).pop(0))
    return reports, truth


def in_batches(reports, chance):
    cuts = sorted({0, len(reports), *(chance.randint(0, len(reports)) for _ in range(chance.choice((0, 3, 30))))})
    return [reports[first:last] for first, last in pairwise(cuts)]


@pytest.mark.parametrize("seed", range(12))
def test_wherever_the_backup_the_failure_and_the_cursor_were_the_books_end_as_the_venues(make_site, seed):
    chance = random.Random(seed)
    site = make_site(stp={"format": chance.choice(("comma", "fixed")), "release": chance.choice((46, 46, 42))})
    if before_the_requests := seed % 3 == 0:
        site.back_up()
    reports, truth = history(site.desk, chance)
    kept = 0 if before_the_requests else chance.randrange(len(reports))
    for batch in in_batches(reports[:kept], chance):
        site.desk.receive(*batch)
    if not before_the_requests:
        site.back_up()
    reached = chance.choice((len(reports), chance.randint(kept, len(reports))))
    for batch in in_batches(reports[kept:reached], chance):
        site.desk.receive(*batch)
    written = len(site.rows())
    site.follow(chance.randrange(40))
    for _ in range(1 + seed % 2):  # the same backup may be restored twice
        site.restore()
        site.resend(*in_batches(reports[kept:], chance))
        site.resolve("unknown_order", "restored_backup", "sequence_gap")
        site.follow(chance.randrange(20))
    assert sorted(site.follow().values()) == sorted(trades for trades, _ in truth)
    assert site.netted() == sorted(
        (side.upper(), account, str(quantity), price)
        for trades, accounts in truth
        for side, _, _, price in trades
        for account, quantity in accounts.items()
    )
    assert reached < len(reports) or len(site.rows()) == written
    assert site.desk.breaks() == []
    site.desk.verify()


def test_a_bust_reaches_the_oms_while_a_recovered_exchange_still_waits_for_its_reference(site):
    site.back_up()
    exchange, sell, buy = begin(site.desk)
    site.desk.receive(*(reports := completion(sell, buy)))
    assert list(site.follow()) == [exchange["id"]]
    site.restore()
    site.resend(reports)
    assert site.netted("customer_trade_reference") == [("OMS-1",)] * 4
    site.desk.receive(sell.busted(), buy.busted())
    assert (site.follow(), site.netted()) == ({}, [])
    site.desk.verify()


def test_rows_that_the_reports_cannot_explain_stand_under_a_break(site):
    """A reset has lost a correction of one trade, and the whole of another."""
    known, unknown = VenueLeg(SELL, None), VenueLeg(SELL, None)
    site.desk.receive(known.accepted(PLAIN))
    site.back_up()
    site.desk.receive(known.corrected(PLAIN | priced("99")), fill := unknown.accepted(PLAIN | priced("98")))
    booked, rows = site.follow(), site.netted()
    site.restore()
    site.resend()
    site.desk.wait()
    assert site.desk.breaks() == ["restored_backup", "sequence_gap", "missing_report", "missing_report"]
    assert (site.follow(), site.netted()) == (booked, rows)
    site.desk.verify()

    site.desk.receive(fill)
    assert (site.follow(), site.netted(), site.desk.breaks().count("missing_report")) == (booked, rows, 1)
    site.resolve("missing_report", accept_figures=True)
    assert sorted(trades[0][3] for trades in site.follow().values()) == ["101.5", "98"]
    assert site.netted("trade_number", "price") == [("1", "101.5"), ("2", "98")]
    site.desk.verify()


def test_a_row_that_was_cut_short_is_dropped_and_its_trade_is_completed(site):
    site.back_up()
    site.desk.receive(*(reports := completion(*begin(site.desk)[1:])))
    rows, [path] = site.netted(), site.desk.settings.stp_directory.iterdir()
    path.write_bytes(path.read_bytes()[:-100])
    site.restore()
    site.resend(reports)
    assert (site.netted(), len(site.rows())) == (rows, 8)
    site.desk.verify()


def test_without_the_files_todays_is_written_again_and_new_numbers_pass_the_lost_ones(site):
    _, sell, buy = complete(site.desk)
    site.back_up()
    reports = [leg.allocated(OTHER_SPLIT, replaces=True) for leg in (sell, buy)] + [
        VenueLeg(SELL, None).accepted(PLAIN)
    ]
    site.desk.receive(*reports)
    lost = set(site.netted("trade_number", "breakdown_number"))
    shutil.rmtree(site.desk.settings.stp_directory)
    [found] = site.restore().items("/v1/breaks")
    assert "did not survive" in found["detail"]
    site.resend(reports)
    numbers = site.netted("trade_number", "breakdown_number")
    assert (len(numbers), sorted(lost.intersection(numbers))) == (5, [("1", "1"), ("2", "1")])
    site.desk.verify()


def test_no_number_that_the_lost_database_gave_out_is_given_again(make_site):
    def numbers(desk):
        desk.call("POST", f"/v1/exchanges/{live['id']}/cancel", {}, 202)
        desk.call("POST", f"/v1/exchanges/{on_terms['id']}/allocations", {"allocations": shares()}, 202)
        placed.desk = desk
        placed.act("amend", {"original_face": "2000000"})
        desk.receive(("8", "17=UNREADABLE|"))
        void = {"subject": done["id"], "action": "void", "reason": "A test trade"}
        [repair] = desk.call("POST", "/v1/repairs", void)["repairs"]
        found = {sent[70] or sent[11] for sent in desk.send() if sent[35] != "H"} | {repair["id"]}
        listings = ("events", "breaks", "actions", "messages")
        return found | {(name, item["id"]) for name in listings for item in desk.items(f"/v1/{name}")}

    site = make_site()
    (live, *_), (on_terms, *legs) = begin(site.desk, "LIVE"), begin(site.desk, "TERMS", "post", allow_repeat=True)
    done, *_ = complete(site.desk, "DONE")
    site.desk.receive(*(leg.terms() for leg in legs), (placed := Placed(site.desk)).report("0", "0"))
    site.back_up()
    stored = {(name, it["id"]) for name in ("events", "actions", "messages") for it in site.desk.items(f"/v1/{name}")}
    given = [numbers(site.desk) - stored]
    for _ in range(2):
        site.restore().call("POST", "/v1/resume")
        site.resend()
        given.append(numbers(site.desk) - stored)
    assert [sum(isinstance(number, str) for number in each) for each in given] == [5, 5, 5]
    assert sum(map(len, given)) == len(set().union(*given))
    site.desk.verify()


def test_no_id_of_a_persons_decision_is_given_again(make_site):
    def decide(desk):
        reconcile(desk, FIRST)
        signed = sign(desk, FIRST, carry_over=carried(desk))
        for query in ("", f"?version={signed['version']}"):
            assert (
                sha256(desk.http.get(f"/v1/days/{FIRST}/bundle{query}").content).hexdigest() == signed["bundle_sha256"]
            )
        desk.call("POST", "/v1/repairs", {"subject": trade["id"], "action": "void", "reason": "A test trade"}, 202)
        [approval] = desk.items("/v1/approvals")
        return {signed["version"], signed["reconciliation"], approval["id"]}

    site = make_site(approval={"above_face": 0})
    site.desk.receive(VenueLeg(SELL, None).accepted(PLAIN))
    [trade] = site.desk.items("/v1/trades")
    site.back_up()
    given = decide(site.desk)
    for _ in range(2):
        site.restore()
        site.resend()
        given |= decide(site.desk)
    assert len(given) == 9


def test_a_new_leader_of_the_session_checks_the_files_without_waiting_for_a_worker(site):
    exchange = site.desk.submit(style="multileg")
    site.back_up()
    site.desk.receive(VenueLeg(SELL, None).accepted(PLAIN))
    desk = site.promote()
    database, spec = desk.gateway.database, SessionSpec("tradeweb", desk.settings.fix)
    on_lead = partial(restored.check_files, desk.gateway)
    store = SqlSessionStore(database, spec, Leadership(database, "session"), lambda: None, on_lead)
    assert store.lead() and not store.has_queued()
    store.resign()
    site.work()
    assert (desk.breaks(), desk.get(exchange)["status"]) == (["restored_backup", "delivery_in_doubt"], "broken")


@pytest.mark.parametrize("settings", [{}, {"approval": {"above_face": 0}}], ids=["queued", "awaiting approval"])
def test_an_order_that_waited_in_the_backup_is_asked_about_and_never_sent(make_site, settings):
    site = make_site(**settings)
    live, unknown = (site.desk.submit(name, style="multileg", allow_repeat=True) for name in ("LIVE", "UNKNOWN"))
    site.back_up()
    desk = site.restore()
    site.resend()
    desk.call("POST", "/v1/resume")
    assert desk.breaks() == ["restored_backup", "delivery_in_doubt", "delivery_in_doubt", "sequence_gap"]
    ask_about_live_orders(desk.gateway)
    asked = desk.send()
    assert [(sent[35], sent[11]) for sent in asked] == [("H", f"{each['id']}-M") for each in (live, unknown)]
    for sent, status in zip(asked, "08", strict=True):
        desk.receive(*(VenueLeg(side, None, sent[11]).report("I", status) for side in "12"))
    assert [desk.get(each)["status"] for each in (live, unknown)] == ["sent", "rejected"]
    assert (desk.breaks(), desk.send()) == (["restored_backup", "sequence_gap"], [])
    desk.verify()


def test_a_resent_trade_is_booked_even_if_the_round_of_status_requests_comes_first(site):
    site.back_up()
    desk = site.restore()
    desk.receive(VenueLeg(SELL, None).accepted(PLAIN | {118: None}))
    with desk.gateway.database.write() as tx:
        sessions.put(tx, sessions.find(tx, "tradeweb")._replace(logged_on=True))
    while restored.take_next_step(desk.gateway, desk.leadership) or apply_journal(desk.gateway, desk.leadership):
        pass
    ask_about_live_orders(desk.gateway)
    site.work()
    assert len(site.follow()) == 1


def test_recovered_face_counts_towards_the_daily_limit(make_site):
    site = make_site(limits={"max_daily_face": 1_500_000})
    site.back_up()
    reports = completion(*begin(site.desk)[1:])
    desk = site.restore()
    site.resend(reports)
    desk.call("POST", "/v1/resume")
    assert (
        "today's 1,000,000"
        in desk.call("POST", "/v1/exchanges", order("MORE", "post", original_face="500001"), 422)["detail"]
    )
    desk.submit("MORE", "post", original_face="500000")


@pytest.mark.parametrize("order_is_lost", [False, True])
def test_a_lost_amendment_counts_once_towards_the_daily_limit(make_site, order_is_lost):
    site = make_site(limits={"max_daily_face": 3_500_000})
    if order_is_lost:
        site.back_up()
    placed = Placed(site.desk, mode="none", order_type="limit", limit_price="101")
    if not order_is_lost:
        site.back_up()
    first, batches = placed.cl_ord_id, [[placed.report("0", "0")]]
    for number, face in enumerate((2_000_000, 3_000_000), 1):
        placed.cl_ord_id, placed.face = f"{first}G{number}", face
        batches.append([placed.report("5", "0", {44: "101", 151: face} | at(number))])
    desk = site.restore()
    site.resend(*batches, [placed.fill(3_000_000, priced("100", 3))])
    desk.call("POST", "/v1/resume")
    refusal = desk.call("POST", "/v1/exchanges", order("MORE", "post", original_face="500001"), 422)
    assert "today's 3,000,000" in refusal["detail"]


def test_a_restore_suspends_every_token_and_ends_every_sign_in(site):
    headers = {role: site.desk.bearer(role) for role in ("reader", "trader")}
    cookie = sign_ins.sign_in(site.desk.gateway, headers["reader"]["Authorization"].split()[1])
    site.back_up()
    desk = site.restore()
    desk.call("POST", "/v1/tokens/reader/reinstate")
    desk.call("POST", "/v1/tokens/nobody/reinstate", status=404)
    assert [desk.http.get("/v1/breaks", headers=each).status_code for each in headers.values()] == [200, 401]
    assert sign_ins.signed_in(desk.gateway, cookie) is None
    assert tokens.reinstate_tokens(desk.gateway, None, "operator") == ["trader"]


def test_what_a_replica_booked_before_the_venues_proof_reaches_an_oms_whose_cursor_is_past_it(site):
    site.back_up()
    for number in range(3):
        begin(site.desk, f"LOST-{number}")
    site.follow()
    desk = site.promote()
    desk.receive(VenueLeg(SELL, None).accepted(PLAIN))
    with desk.gateway.database.write() as tx:
        counters.put(tx, PROOF, journal.head(tx))
    site.work()
    assert list(site.follow().values()) == [[("sell", GOLD, "1000000", "101.5")]]
    desk.call("POST", "/v1/exchanges", order("LOST-0"), 409)
    desk.verify()


@pytest.mark.parametrize("busted_in", ["the lost database", "the resend"])
def test_a_copy_that_nothing_proves_to_be_one_still_tells_the_oms_of_a_bust(site, busted_in):
    known, lost = VenueLeg(SELL, None), VenueLeg(SELL, None)
    site.desk.receive(known.accepted(PLAIN))
    site.back_up()
    reports = [lost.accepted(PLAIN), lost.corrected(PLAIN | priced("99")), lost.busted(PLAIN | at(1))]
    for report in reports[: 1 if busted_in == "the resend" else 3]:
        site.desk.receive(report)
    assert site.follow()
    site.promote()
    assert site.follow()  # its cursor is past the copy's last event
    site.desk.receive(*((kind, f"43=Y|{body}") for kind, body in reports), known.busted(PLAIN))
    assert site.follow() == {}


@pytest.mark.parametrize("days", [0, 1], ids=["the first file", "the next day's file"])
def test_a_file_that_the_copy_never_began_proves_a_restore(site, days):
    site.desk.receive(*[VenueLeg(SELL, None).accepted(PLAIN)] * days, ("0", ""))
    site.back_up()
    site.desk.now += timedelta(days=days)
    site.desk.receive(report := VenueLeg(SELL, None).accepted(PLAIN | {75: f"202701{12 + days}"}))
    desk = site.promote()
    restored.check_files(desk.gateway, desk.leadership)
    site.work()
    assert desk.breaks() == ["restored_backup"]
    site.resend([report])
    assert len(site.follow()) == len(site.rows()) == 1 + days
    desk.verify()


@pytest.mark.parametrize(("began", "gap"), [("20200101-09:00:00", False), ("20400101-09:00:00", True), (None, True)])
def test_a_backup_without_reports_has_a_gap_unless_the_venues_numbers_began_before_it(site, began, gap):
    site.back_up()
    desk = site.restore()
    desk.new_epoch()
    site.resend([("4", f"43=Y|122={began}|123=Y|36=2|")] if began else [])
    assert desk.breaks() == ["restored_backup"] + ["sequence_gap"] * gap


@pytest.mark.parametrize("resolved", [False, True])
def test_an_order_in_doubt_that_a_person_voids_can_be_sent_again(site, resolved):
    exchange = site.desk.submit(style="multileg")
    void = {"subject": exchange["id"], "action": "void", "reason": "It is not on the screen"}
    site.desk.call("POST", "/v1/repairs", void, 409)
    site.back_up()
    desk = site.restore()
    site.resend()
    site.resolve("restored_backup", "sequence_gap", *["delivery_in_doubt"] * resolved)
    desk.call("POST", "/v1/resume")
    assert (desk.call("POST", "/v1/repairs", void)["status"], desk.breaks()) == ("cancelled", [])
    desk.call("POST", f"/v1/exchanges/{exchange['id']}/send-again?confirm=true", None, 201)
    assert [sent[35] for sent in desk.send()] == ["E"]
    desk.verify()
    desk.receive(*(VenueLeg(side, None, f"{exchange['id']}-M").report("0", "0") for side in "12"))
    assert desk.breaks() == ["repair_contradicted"]


@pytest.mark.parametrize(("price", "breaks"), [("102", []), ("104", ["wrong_fill"])])
def test_a_lost_amendment_has_the_terms_that_the_venue_confirmed(site, price, breaks):
    placed = Placed(site.desk, mode="none", order_type="limit", limit_price="101")
    site.back_up()
    placed.cl_ord_id, placed.face = f"{placed.cl_ord_id}G1", 2_000_000
    placed.desk = desk = site.restore()
    site.resend(
        [placed.report("5", "0", {44: "103", 151: 2_000_000} | at(0)), placed.fill(2_000_000, priced(price, 1))]
    )
    site.resolve("restored_backup", "sequence_gap", "unknown_order")
    assert (placed.shows("original_face", "limit_price"), desk.breaks()) == (("2000000", "103"), breaks)
    assert list(site.follow().values()) == ([] if breaks else [[("buy", MIRROR, "2000000", "102")]])
    desk.verify()


@pytest.mark.parametrize("tail", ["ours", "a repeated row", "announced"])
def test_rows_of_ours_beyond_the_database_prove_a_restore(site, tail):
    site.desk.receive(VenueLeg(SELL, None).accepted(PLAIN))
    site.back_up()
    [path], report = site.desk.settings.stp_directory.iterdir(), VenueLeg(SELL, None).accepted(PLAIN)
    if tail == "a repeated row":
        path.write_bytes(path.read_bytes() * 2)
    else:
        site.desk.receive(report)
    desk = site.promote()
    if tail == "announced":
        restore_in_place(desk.gateway, "operator")
        tokens.reinstate_tokens(desk.gateway, None, "operator")
    restored.check_files(desk.gateway, desk.leadership)
    site.work()
    assert desk.breaks() == ["stp_file" if tail == "a repeated row" else "restored_backup"]
    if tail != "a repeated row":
        site.resend([report])
        assert (len(site.follow()), len(site.rows())) == (2, 2)
        desk.verify()
