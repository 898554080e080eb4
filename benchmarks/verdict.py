"""The end of a run: let the gateway finish, audit it, and say whether it is clean."""

import gc
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from functools import cache, partial
from pathlib import Path

import msgspec

from benchmarks import audit
from benchmarks.rig import drained, eventually

STALLED_SECONDS = 45
GRACE_SECONDS = 31  # a pending break has opened by then
RECONCILED = "sequence_gap, and reconciliation finds"
QUIET_SECONDS = 0.6  # long enough for the OMS to read the last event and act on it


def settle(gateway, oms, venue):
    """Returns once everything is complete and written, or has stopped moving, which the audit will then explain."""
    cursor, moved, waited = None, time.monotonic(), False
    while (still := time.monotonic() - moved) < STALLED_SECONDS:
        if oms.cursor != cursor:
            cursor, moved = oms.cursor, time.monotonic()
        elif (
            still > QUIET_SECONDS
            and oms.finished()
            and eventually(lambda: [_at_rest(gateway, oms, venue)], "the API")[0]
        ):
            if waited or not (oms.captured or any(it["kind"] == "sequence_gap" for it in gateway.items("/v1/breaks"))):
                return
            time.sleep(GRACE_SECONDS)
            moved, waited = time.monotonic(), True
        time.sleep(0.1)
    stalled = {reference: oms.statuses.get(reference) for reference in sorted(oms.unfinished())}
    show(f"unfinished, with nothing moving for {STALLED_SECONDS} s", stalled)


def _at_rest(gateway, oms, venue):
    """A correction changes no count, so only the sequence numbers show that it has arrived."""
    if not drained(gateway):
        return False
    ours, theirs = gateway.get("/v1/sessions")["items"][0], venue.get("/status").json()["session"]
    in_step = (ours["next_in"], ours["next_out"]) == (theirs["next_out"], theirs["next_in"])
    return in_step and drained(gateway) and not gateway.get("/v1/events", cursor=oms.cursor)["items"] and oms.finished()


def _items(gateway, path, **query):
    """A page at a time, so that they need not all be held."""
    cursor = ""
    while cursor is not None:
        answer = gateway.http.get(path, params={"limit": 1000, "cursor": cursor} | query).raise_for_status()
        page = msgspec.json.decode(answer.content)
        yield from page["items"]
        cursor = page["next_cursor"]


def examine(gateway, oms, venue):
    """The findings as kind -> name -> why, the open breaks, the breaks that are about each name, the ids of those
    that a reset explains, the breaks, open or not, that nothing which the trader did explains, and some counts.

    A finding that no break can name counts as named by its `sequence_gap` if reconciliation then finds it.
    """
    moved = {exchange["id"]: exchange["order"] for exchange in gateway.items("/v1/exchanges", origin="venue")}
    every = gateway.items("/v1/breaks", status="all")
    every = [found | {"order": found["order"] or moved.get(found["exchange"])} for found in every]
    breaks = [found for found in every if found["status"] == "open"]
    book = msgspec.json.decode(venue.get("/book").raise_for_status().content)
    rows = audit.read_stp(Path(gateway.settings.get("STP__DIRECTORY", gateway.directory / "stp")))
    references = {given: reference for reference, given in oms.ids.items()} | oms.ordinary
    findings = audit.compare(oms.requests, oms.ids, book, _items(gateway, "/v1/exchanges"), rows, oms.ordinary)
    reports = partial(_items, gateway, "/v1/messages", direction="in", msg_type="8")
    trades, events = _items(gateway, "/v1/trades"), map(msgspec.json.decode, oms.bookings)
    seemed_ended = audit.cancelled_first(book, reports() if oms.ordinary else ())
    findings |= audit.compare_bookings(book, trades, events, rows, seemed_ended, oms.restored_at)
    findings["not as asked"] = audit.compare_instructions(oms.asked, references, book)
    orders = _items(gateway, "/v1/orders") if oms.ordinary else ()
    findings["mis-stated"] = audit.compare_orders(book, orders, oms.terms_lost)
    alone = {found["trade"] for found in every if not (found["exchange"] or found["order"])} - {None}
    trades = [trade for trade in _items(gateway, "/v1/trades") if trade["id"] in alone] if alone else []
    counts = {
        "exchanges": len(oms.requests),
        "ordinary trades": len(oms.ordinary),
        "of them in several fills": sum(len(item["legs"][0]["fills"]) > 1 for item in book["trades"]),
        "on two trade dates": sum("trades" in item["legs"][0] for item in book["trades"]),
        "under a new OrderID": sum(bool(item["legs"][0]["former_order_ids"]) for item in book["trades"]),
        "put back to work": sum(item["legs"][0]["reopened"] for item in book["trades"]),
        "STP rows": len(rows),
        "trade dates": len({row[audit.DATE] for row in rows}),
        "booking events": len(oms.bookings),
    }
    named = audit.named_by(breaks, references, book, trades)
    spans = audit.stated_spans(breaks, partial(established_after, gateway, cache(partial(logons, gateway))))
    within = audit.in_gaps(spans, oms.unprompted, references, book)
    if unnamed := {name for found in findings.values() for name in found if name in within and name not in named}:
        differences = reconcile(gateway, venue, {within[name][0]["trade_date"] for name in unnamed})
        exec_ids = {trade["id"]: trade["exec_id"] for trade in _items(gateway, "/v1/trades")}
        by_name = audit.differences_by_name(differences, exec_ids)
        for name in unnamed:
            if found := audit.reconciled(within[name][0], by_name, references):
                named[name] = [within[name][1] | {"kind": f"{RECONCILED} `{found['kind']}`"}]
    # These say truly that a message was or may have been lost, even if the books agree, as after a bust of a lost fill.
    lossy = {found["id"] for found in breaks if found["kind"] in ("sequence_gap", "unreadable_message")}
    lossy |= {found["id"] for name in within for found in named.get(name, ()) if found["kind"] == "untied_message"}
    # The reports do not show that a recovered order was never to be allocated, so at a gap it seems to lack a report.
    whole = {name for name in oms.terms_lost if not oms.asked[references[name]]["accounts"]}
    lossy |= {it["id"] for it in breaks if it["order"] in whole and "an allocation report" in it["detail"]}
    ever_named = audit.named_by(every, references, book, trades)
    if spans:
        lossy |= audit.about_lost_executions(ever_named, references, book, reports())
    planted = audit.planted(ever_named, references, book, oms.moved, oms.captured)
    planted |= {it["id"] for it in every if it["id"] in lossy and it["kind"] in ("face_mismatch", "overfill")}
    planted |= {it["id"] for it in every if it["kind"] in ("overfill", "wrong_fill") and it["order"] in oms.terms_lost}
    return findings, breaks, named, lossy, [found for found in every if found["id"] not in planted], counts


def logons(gateway):
    return gateway.items("/v1/messages", direction="in", msg_type="A")


def established_after(gateway, received, moment):
    """When the venue first sent more than a Logon or a Logout, after its first Logon from this moment on."""
    logon = next(found for found in received() if datetime.fromisoformat(found["at"]) >= moment)
    following = gateway.get("/v1/messages", direction="in", cursor=logon["id"], limit=100)["items"]
    return datetime.fromisoformat(next((it for it in following if it["msg_type"] not in ("A", "5")), logon)["at"])


def reconcile(gateway, venue, days):
    """What `stp reconcile` finds in the venue's own files for these days, as the break tells an operator to do."""
    files, differences = msgspec.json.decode(venue.get("/stp").raise_for_status().content), []
    with tempfile.TemporaryDirectory() as directory:
        for name in sorted(f"TWTRD{day.replace('-', '')}C.TXT" for day in days):
            (path := Path(directory, name)).write_text(files[name], newline="")
            done = gateway.command("stp", "reconcile", "--json", str(path))
            if not done.stdout:
                raise RuntimeError(f"`stp reconcile` failed: {done.stderr}")
            differences += msgspec.json.decode(done.stdout)["differences"]
    return differences


def sort_out(findings, breaks, named, rejected):
    """The silent findings by kind, those that an operator or the OMS was told of, and breaks that name no finding."""
    silent, told, used = {kind: {} for kind in findings}, {}, set()
    for kind, found in findings.items():
        for name, why in found.items():
            if about := named.get(name):
                told[f"{kind}, {name}"] = f"break {about[0]['id']}, {about[0]['kind']}: {why}"
                used.update(map(_subject, about))
            elif why == audit.NEVER_ARRIVED and name in rejected:
                told[f"{kind}, {name}"] = f"the OMS was told that it is rejected: {why}"
            else:
                silent[kind][name] = why
    idle = {found["id"]: f"{found['kind']}: {found['detail']}" for found in breaks if _subject(found) not in used}
    return silent, told, idle


def _subject(found):
    return found["exchange"] or found["order"] or found["trade"] or found["id"]


def judge(gateway, oms, venue, *, resets=False, every_break=False):
    """Only `resets` of the sequence numbers excuse a finding, and only one that a break or a rejection names.

    A bust that only a 35=AE reported must have its break. With `every_break`, even one that has closed needs a cause.
    """
    gc.disable()  # millions of objects and no cycles
    started = time.monotonic()
    with ThreadPoolExecutor(1) as pool:
        verifying = pool.submit(gateway.command, "verify")
        findings, breaks, named, lossy, unplanted, counts = examine(gateway, oms, venue)
        rejected = {reference for reference, status in oms.statuses.items() if status == "rejected"}
        silent, told, idle = sort_out(findings, breaks, named, rejected)
        idle = {name: why for name, why in idle.items() if not (resets and name in lossy)}
        unexpected = not resets and any(", trade_capture_mismatch: " not in why for why in told.values())
        causeless = audit.without_cause(unplanted, resets, bool(oms.restored_at)) if every_break else {}
        print(listed(counts), listed(oms.done), sep="\n")
        print(f"wire faults: {listed(venue.get('/status').json()['faults']['applied'])}")
        print(f"open breaks: {listed(Counter(found['kind'] for found in breaks))}")
        for kind, found in silent.items():
            show(f"silently {kind}", found)
        show("named by an open break or a rejection", told)
        show("of them, found by reconciliation", {name: why for name, why in told.items() if RECONCILED in why})
        show("open breaks that name nothing wrong", idle)
        show("breaks, open or closed, of a kind that nothing gave cause for", causeless)
        print(f"The audit took {time.monotonic() - started:.0f} s", flush=True)
        verified = verifying.result()
    gc.enable()
    print(f"{verified.stdout}{verified.stderr}`verify` took {time.monotonic() - started:.0f} s")
    clean = not (any(silent.values()) or idle or unexpected or causeless or verified.returncode)
    print("The audit and `verify` passed" if clean else "The audit or `verify` FAILED", flush=True)
    return clean


def listed(counts):
    return ", ".join(f"{name} {count:,}" for name, count in counts.items()) or "none"


def show(title, found, most=10):
    print(f"{title}: {len(found)}")
    for name, why in list(found.items())[:most]:
        print(f"    {name}: {why}")
