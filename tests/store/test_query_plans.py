"""No statement may read a table that grows with the business, except by an index."""

import re
import sqlite3
from contextlib import closing
from datetime import date

from sqlalchemy import event

from gateway.service.blotters import blotter, search, timeline
from gateway.service.blotters.records import PageRequest, RecordFilter
from gateway.service.blotters.today import read_today
from tests.support.desk import GOLD, SPLIT, order, shares
from tests.support.venue import begin, complete

# Each holds a few rows, or one for each day, each upload, each change of profile or each holding in a request.
SMALL = {"leaders", "sessions", "tokens", "stp_files", "parser_versions", "uploads", "CONSTANT", "wanted", "json_each"}
FILTERS = ("account=GROWTH", "reference=A", "day_from=2027-01-12")
READS = (
    *(f"/v1/exchanges?{query}" for query in ("cursor=1", "order=newest&cursor=9", "status=sent", "reference=A")),
    *(f"/v1/exchanges?{query}" for query in ("list_name=L", "account=GROWTH", "day=2027-01-12", f"sell_cusip={GOLD}")),
    *("/v1/exchanges?origin=venue", "/v1/trades?cursor=1", "/v1/trades?trade_date=2027-01-12", "/v1/breaks"),
    *("/v1/messages?cursor=1", "/v1/messages?msg_type=8", "/v1/events", "/v1/actions?cursor=1", "/v1/lists/L"),
    *(f"/v1/{kind}s?{query}" for kind in ("exchange", "trade") for query in FILTERS),
    *("/v1/trades?status=busted", "/v1/trades?kind=untied", "/v1/trades?settles_from=2027-01-12"),
    *("/v1/sessions", "/v1/status", "/metrics", "/v1/results?list_name=L", "/v1/evidence?account=GROWTH"),
)


def a_days_work(desk):
    done, sell, buy = complete(desk, "A")
    desk.receive(sell.busted(), buy.busted(), ("3", "45=1|"), ("N", "66=none|431=7|"))
    later, sell, buy = begin(desk, "B", "post", buy_cusip=None)
    desk.receive(buy.terms())
    desk.wait()
    desk.receive(sell.terms())
    desk.call("POST", f"/v1/exchanges/{later['id']}/allocations", {"allocations": shares()}, 202)
    desk.call("POST", "/v1/lists", {"name": "L", "exchanges": [order("C")]}, 201)
    desk.call("POST", "/v1/lists/L/cancel", status=202)
    desk.call("POST", "/v1/exchanges", order("A"))
    desk.send()
    for gateway in (desk.gateway, desk.gateway.limited_to(frozenset(SPLIT))):
        read_today(gateway)
        search.find(gateway, "gro")
        for kind, sorts in blotter.SORTS.items():
            blotter.opening_day(gateway, RecordFilter(kind))
            for sort in sorts:
                blotter.listing(gateway, RecordFilter(kind, day_from=date(2027, 1, 12)), PageRequest(1, 1, sort=sort))
    timeline.timelines(desk.gateway, sell.order_id)
    for path in (*READS, f"/v1/exchanges/{done['id']}/timeline"):
        assert desk.http.get(path).status_code == 200, path


def test_every_query_uses_an_index(desk):
    statements, database = set(), desk.gateway.database
    database.close()
    event.listen(database.engine, "connect", lambda connection, _: connection.set_trace_callback(statements.add))
    a_days_work(desk)

    queries = [sql for sql in statements if sql.startswith(("SELECT", "UPDATE", "DELETE"))]
    queries = [sql for sql in queries if "WHERE 0 = 1" not in sql]
    queries = [sql for sql in queries if "FROM mirrors" not in sql or "WHERE" in sql]  # the other reads one row
    with closing(sqlite3.connect(database.path)) as connection:
        partial = {
            name for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE sql LIKE '%INDEX%WHERE%'")
        }
        plans = {sql: [row[3] for row in connection.execute(f"EXPLAIN QUERY PLAN {sql}")] for sql in queries}
    scans = {
        " ".join(sql.split()): step
        for sql, steps in plans.items()
        for step in steps
        if (scan := re.match(r"SCAN (\w+)(?: USING .*INDEX (\w+))?", step))
        and scan[1] not in SMALL
        and scan[2] not in partial
    }
    # Records and lines are keyed by their kind first, which narrows nothing unless a page's limit ends the walk.
    walks = ((sql, step) for sql, steps in plans.items() for step in steps if step.endswith("(kind=?)"))
    scans |= {
        " ".join(sql.split()): step for sql, step in walks if not re.search(r"WHERE records.kind = '\w+' ORDER", sql)
    }
    assert len(queries) > 50
    assert scans == {}


def whole_reads(step, partial, limited=False):
    """The tables that a PostgreSQL plan reads without a condition on an index, and without a limit."""
    unbounded = step["Node Type"] == "Seq Scan" or not (
        "Index Cond" in step or "Recheck Cond" in step or step.get("Index Name") in partial or limited
    )
    if step["Node Type"].endswith("Scan") and unbounded and "Relation Name" in step:
        yield step["Relation Name"]
    for inner in step.get("Plans", ()):
        yield from whole_reads(inner, partial, step["Node Type"] == "Limit")


def test_every_query_uses_an_index_on_postgresql_with_or_without_statistics(make_desk, postgresql_url):
    desk = make_desk(postgresql_url)
    statements, database = {}, desk.gateway.database

    def note(_tx, _cursor, sql, values, _context, many):
        if sql.startswith(("SELECT", "UPDATE", "DELETE")):
            statements[sql] = values[0] if many else values

    event.listen(database.engine, "before_cursor_execute", note)
    a_days_work(desk)
    event.remove(database.engine, "before_cursor_execute", note)

    assert len(statements) > 50
    with database.write() as tx:
        partial = set(tx.exec_driver_sql("SELECT indexname FROM pg_indexes WHERE indexdef ~ 'WHERE'").scalars())
        for _ in ("as it is made", "once analysed"):
            plans = {
                sql: tx.exec_driver_sql(f"EXPLAIN (FORMAT JSON) {sql}", values).scalar()[0]["Plan"]
                for sql, values in statements.items()
            }
            assert {sql: read for sql, plan in plans.items() if (read := {*whole_reads(plan, partial)} - SMALL)} == {}
            tx.exec_driver_sql("ANALYZE")
            # The totals are a join, for which it is right to read a table that is known to have so few rows.
            statements = {sql: values for sql, values in statements.items() if "JOIN records AS members" not in sql}
