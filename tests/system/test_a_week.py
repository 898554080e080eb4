"""Five days closed in a row against the simulator, with 120 accounts and a correction of the day before on each."""

from datetime import timedelta
from decimal import Decimal

from gateway.cli.sandbox import Sandbox, until
from simulator.book import today
from simulator.options import Options
from simulator.server import running
from tests.support.desk import GOLD, MIRROR

ACCOUNTS = {f"FUND{number:03}": 100_003 + 7919 * number for number in range(120)}
FACE = sum(ACCOUNTS.values())


def amendments(before, after):
    """The rows that take a day from one of the simulator's files to the next, since it gives each as it now stands."""
    gone = [row.replace(",Accepted,", ",Cancel,") for row in before if row not in after and ",FUND" in row]
    return gone + [row for row in after if row not in before and ",FUND" in row]


def close_day(venue, gateway, day, last):
    """Trade, correct the day before, reconcile and sign off. Returns what the next day needs."""

    def rows(of):
        return venue.stp()[f"TWTRD{of:%Y%m%d}C.TXT"].splitlines(keepends=True)

    def bookings():
        return sum(bool(event["booking"]) for event in gateway.items("/v1/events"))

    def allocated():
        trades = gateway.items("/v1/trades", day_from=days[0], day_to=day)
        return [len(trade["allocations"]) for trade in trades] == [120] * 3 * len(days)

    venue, viewer, booked = venue.venue, venue.viewer, bookings()
    viewer.begin_exchange(GOLD, FACE, MIRROR, ACCOUNTS)
    name = viewer.book_trade("buy", MIRROR, FACE, Decimal("101.53125"), ACCOUNTS)["id"]
    days, file = [day], rows(day)
    if last:
        yesterday, its_trade, its_rows = last
        viewer.correct(its_trade, price=Decimal("99.171875"))
        days, file = [yesterday, day], amendments(its_rows, rows(yesterday)) + file
    until(lambda: bookings() >= booked + len(days) + 1 and allocated(), "the day's trades, with their accounts")
    run = gateway.http.post(f"/v1/reconciliations?filename=TWTRD{day:%Y%m%d}C.TXT", content="".join(file)).json()
    assert (run["matched"], run["differences"], list(run["days"])) == (3 * len(days), [], list(map(str, days)))
    for each in days:
        gateway.post(f"/v1/days/{each}/sign-off", {})
    assert gateway.items("/v1/breaks") == []
    return day, name, rows(day)


def test_five_days_close_without_a_false_break(tmp_path):
    with running(Options(allocate="away")) as venue, Sandbox(tmp_path, venue.port) as gateway:
        until(gateway.logged_on, "a Logon")
        last, monday = None, today() - timedelta(today().weekday() + 7)
        for day in (monday + timedelta(number) for number in range(5)):
            venue.venue.set_trade_date(day)
            last = close_day(venue, gateway, day, last)
        assert [found["kind"] for found in gateway.items("/v1/breaks", status="all")] == ["signed_day_changed"] * 4
