"""Finds every error in a file, and the exchanges that are fit to send. Changes nothing."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cache
from hashlib import sha256
from itertools import count
from typing import Any

import msgspec
from pydantic import TypeAdapter

from gateway.domain.facts import ExchangeRequest
from gateway.domain.lifecycle import ENDED, Status
from gateway.domain.trade_groups.numbers import face_counter
from gateway.service.access.accounts import all_theirs
from gateway.service.gateway import Gateway
from gateway.service.trading import repeats, requests
from gateway.service.trading.limits import limit_faults
from gateway.service.trading.requests import MAX_ACCOUNTS, MAX_LIST_EXCHANGES, Pairs, Rules, pairs_about
from gateway.service.trading.submit import rules_now, stored_requests
from gateway.service.uploads.groups import (
    UnplacedRows,
    check_pairs,
    check_spellings,
    check_unverified,
    face_of,
    gather,
    left_out,
)
from gateway.service.uploads.headings import ACCOUNT, BUY, DATE, FACE, NAMES, REFERENCE, SELL
from gateway.service.uploads.results import Checked, HeldBack, Options, RowProblem, Totals
from gateway.service.uploads.rows import FileLine, ParsedFile, read_lines, validated
from gateway.sheets.cells import SheetError, quoted
from gateway.sheets.table import NoHeaderError, squash
from gateway.store import counters, schema, uploads
from gateway.store.blotters import reader
from gateway.store.database import Tx
from gateway.store.outbox import HALTED
from gateway.store.trading import holdings

MAX_PREFIX = 56  # leaves room for a list's number
MAX_IGNORED = 20
MAX_LIST_ROWS = 4000  # a list is stored in one transaction, which the FIX session has to wait for
DEAD = ENDED - {Status.COMPLETED}
HALT = "the gateway is halted, and takes no new orders until an admin resumes it"
_DAY, _ACCOUNT, _FACE, _NAME, _TRADER = (
    TypeAdapter[Any](kind)
    for kind in (requests.SettlementDate, requests.Account, requests.OrderFace, requests.Name64, requests.Trader)
)
_METADATA = TypeAdapter[Any](requests.MetadataPairs)
Payload = dict[str, Any]


@dataclass
class _Stored:
    """What the database knows that bears on this file. A dry run may have no database."""

    earlier: dict[str, tuple[ExchangeRequest, str]] = field(default_factory=dict)  # and its status, by reference
    halted: bool = False
    face_today: int = 0
    orders: dict[str, str] = field(default_factory=dict)  # the ids of ordinary orders with the file's references
    successors: dict[str, str] = field(default_factory=dict)  # what each was sent again as, by id
    withheld: set[str] | None = None  # for a limited caller, the references that other accounts have
    bought: set[str] = field(default_factory=set)  # the file's 45s that completed exchanges have had as their 55


def check_file(gateway: Gateway, data: bytes, options: Options) -> Checked:
    try:
        parsed = read_lines(data, options, rules_now(gateway).today)
    except SheetError as error:
        headings = error.headings if isinstance(error, NoHeaderError) else []
        return Checked([], [RowProblem(error.row, None, str(error))], [], Totals(), blocked=True, ignored=headings)
    if not parsed.lines:
        parsed.ask(RowProblem(None, None, "no row holds an exchange"))
    if parsed.in_doubt:
        refused = Checked([], parsed.errors, parsed.warnings, Totals(), blocked=True)
        return replace(refused, columns=parsed.columns, ignored=parsed.ignored, choices=parsed.choices)
    return check_rows(gateway, parsed, options)


def check_rows(
    gateway: Gateway, parsed: ParsedFile, options: Options, given: Mapping[str, Payload] | None = None
) -> Checked:
    """Check parsed rows against the rules, one another and the database.

    `given` has further fields for an exchange, by its reference, which no row can hold.
    """
    rules, pairs, has_database = rules_now(gateway), Pairs(), schema.revision(gateway.database) is not None
    if has_database:
        with gateway.database.read(scoped=True) as tx:
            pairs = pairs_about(tx, {cusip for line in parsed.lines for cusip in (line.sell, line.buy) if cusip})
    for line in parsed.lines if options.fill_mirror else ():
        if line.sell and not line.buy and BUY not in line.faulty:
            line.buy = pairs.mirror_of.get(line.sell)
    if (own := gateway.database.accounts) is not None:  # first, so that nothing stored is looked up for these rows
        for line in parsed.lines:
            if line.account not in own and ACCOUNT not in line.faulty:
                parsed.fault(line, ACCOUNT, "must be one of your own accounts")
    groups = gather(parsed)
    if not (ACCOUNT in parsed.columns or ACCOUNT in options.columns or options.allocate_later or given):
        _check_one_row_each(parsed, groups)
    # One moment for both, or an exchange that someone is sending now would seem to repeat itself.
    with gateway.database.snapshot(scoped=True) if has_database else nullcontext() as tx:
        groups = _apart_from_other_accounts(tx, parsed, groups) if tx else groups
        stored = _read_stored(gateway, tx, groups) if tx else _Stored()
        sound = [name for name, lines in groups.items() if not any(line.faulty for line in lines)]
        sales = [_sale(name, groups[name]) for name in sound if name not in stored.earlier]
        found = repeats.find(tx, sales, gateway.database.accounts)
    payloads = {name: _payload(name, lines, options) | (given or {}).get(name, {}) for name, lines in groups.items()}
    before = {name for name in sound if _was_submitted(parsed, groups[name], payloads[name], stored)}
    # An exchange that is already stored is not checked against today's rules, since its date may have passed.
    taken = {line.row for name in before for line in groups[name]}
    _apply_rules(parsed, [line for line in parsed.lines if line.row not in taken], rules, pairs, options)
    check_pairs(parsed, taken, pairs)
    check_unverified(parsed, taken, pairs, stored.bought, options.allow_unverified)
    check_spellings(parsed, taken, rules.limits.accounts or ())
    for name in groups.keys() - before:
        _check_size(parsed, groups[name], rules)

    unplaced, clean, repeated = UnplacedRows(parsed.lines, pairs), {}, []
    for name, lines in groups.items():
        if any(line.faulty for line in lines):
            continue
        if name not in before and (row := unplaced.row_fitting(lines[0])):
            parsed.warnings.append(RowProblem(lines[0].row, None, f"{name} is held back: row {row} may belong to it"))
            continue
        if name in found:
            repeated.append(found[name].repeat)
            if not _lets_through(parsed, lines, found[name].repeat, options):
                continue
        clean[name] = payloads[name]

    new = [payload for name, payload in clean.items() if name not in before]
    held = parsed.left_out + left_out(parsed.lines, groups, set(clean), pairs)
    totals = _totals(gateway, parsed, list(clean.values()), new, held, len(repeated))
    # A limit would otherwise stop the lists part of the way through.
    over_limit = limit_faults(gateway, rules.today, stored.face_today, int(totals.new_face))
    obstacles = [RowProblem(None, None, fault.detail) for fault in over_limit if new]
    if stored.halted and new:
        parsed.warnings.append(RowProblem(None, None, HALT))
    errors, warnings = (sorted(each, key=lambda f: f.row or 0) for each in (parsed.errors, parsed.warnings))
    return Checked(
        exchanges=list(clean.values()),
        errors=obstacles + errors,
        warnings=warnings,
        totals=totals,
        blocked=bool(obstacles) or parsed.blocked,
        already_submitted=sorted(before),
        columns=parsed.columns,
        ignored=parsed.ignored,
        held_back=held,
        repeats=repeated,
        choices=sorted(set(parsed.choices)),
        halted=stored.halted,
        digest=sha256(msgspec.json.encode([new, [(r.reference, r.earlier) for r in repeated]])).hexdigest(),
    )


def _apart_from_other_accounts(
    tx: Tx, parsed: ParsedFile, groups: dict[str, list[FileLine]]
) -> dict[str, list[FileLine]]:
    """Add -2, -3 and so on to a derived reference that an exchange for wholly other accounts already has.

    It stops at an exchange that shares an account, so the same file, or a corrected one, finds its own again.
    """
    accounts = {
        name: {repeats.account_key(line.account) for line in lines if line.account}
        for name, lines in groups.items()
        if all(line.account and not (line.reference or line.faulty) for line in lines)
    }
    chosen, numbers = dict[str, str](), count(2)
    trying = {name: name for name in accounts}
    while trying:
        held = reader.by_reference(tx, "exchange", list(trying.values()))
        requests, number, further = stored_requests(tx, [found.id for found in held.values()]), next(numbers), {}
        for name, reference in trying.items():
            asked = requests[held[reference].id].allocations if reference in held else ()
            theirs = {repeats.account_key(each.account) for each in asked}
            if (theirs and theirs.isdisjoint(accounts[name])) or (reference != name and reference in groups):
                chosen[name] = further[name] = f"{name}-{number}"
            elif reference != name and reference not in held:
                detail = f"this pair and date have been submitted for other accounts, so these go as {reference}"
                parsed.warnings.append(RowProblem(groups[name][0].row, REFERENCE, detail))
        trying = further
    return {chosen.get(name, name): lines for name, lines in groups.items()}


def _check_one_row_each(parsed: ParsedFile, groups: dict[str, list[FileLine]]) -> None:
    """Refuse several rows for one exchange in a file with no account column, whose heading may be unknown to us."""
    for first, *others in groups.values():
        detail = f"row {first.row} is the same exchange: choose the account's column, or choose to allocate later"
        for line in others:
            parsed.fault(line, ACCOUNT, detail)


def _sale(name: str, lines: list[FileLine]) -> repeats.Sale:
    accounts = {line.account: face_of([line]) for line in lines if line.account}
    return repeats.Sale(name, lines[0].sell or "", face_of(lines), accounts)


def _lets_through(parsed: ParsedFile, lines: list[FileLine], repeat: repeats.Repeat, options: Options) -> bool:
    line, goes = next((line for line in lines if line.account == repeat.account), lines[0]), options.allow_repeat
    advice = ". It is held back, unless you let repeats through (--allow-repeat or allow_repeat)"
    detail = repeat.detail + ("" if goes else advice)
    (parsed.warnings if goes or options.hold_repeats else parsed.errors).append(RowProblem(line.row, None, detail))
    if not goes:
        line.faulty.add("repeat")
    return goes


def in_lists(gateway: Gateway, payloads: list[Payload]) -> list[list[Payload]]:
    """Divide exchanges into lists, in the file's order. Both orders of a pair go in the same list."""
    lists: list[list[Payload]] = []
    room = rows_left = 0
    for payload in payloads:
        orders, rows = 2 if BUY in payload else 1, len(payload.get("allocations", ()))
        if orders > room or rows > rows_left:
            lists.append([])
            room, rows_left = min(gateway.profile.max_list_orders, MAX_LIST_EXCHANGES), MAX_LIST_ROWS
        lists[-1].append(payload)
        room, rows_left = room - orders, rows_left - rows
    return lists


def _fault_in(adapter: TypeAdapter[Any], value: object, rules: Rules | None = None) -> str | None:
    try:
        validated(adapter, value, rules)
    except ValueError as error:
        return str(error)
    return None


def option_errors(options: Options) -> Iterator[RowProblem]:
    for name, heading in options.columns.items():
        if name not in NAMES:
            yield RowProblem(None, None, f"there is no column {quoted(name)} to choose, only {', '.join(NAMES)}")
        elif not heading and (name in (SELL, FACE) or (name == DATE and not options.settlement_date)):
            yield RowProblem(None, name, "needs a heading" + (", or a default date" if name == DATE else ""))
    chosen = [squash(heading) for heading in options.columns.values() if heading]
    if len(set(chosen)) < len(chosen):
        yield RowProblem(None, None, "one heading is chosen for two columns")
    if len(options.ignore) > MAX_IGNORED:
        yield RowProblem(None, None, f"at most {MAX_IGNORED} headings can be named as ignored")
    if options.trader and (why := _fault_in(_TRADER, options.trader)):
        yield RowProblem(None, None, f"the trader option: {why}")
    if why := _fault_in(_METADATA, options.metadata):
        yield RowProblem(None, None, f"the metadata option: {why}")
    if prefix := options.list_prefix:
        why = f"must have at most {MAX_PREFIX} characters" if len(prefix) > MAX_PREFIX else _fault_in(_NAME, prefix)
        if why:
            yield RowProblem(None, None, f"the list name option: {why}")


def _read_stored(gateway: Gateway, tx: Tx, groups: dict[str, list[FileLine]]) -> _Stored:
    known = reader.by_reference(tx, "exchange", groups).values()
    asked = stored_requests(tx, [found.id for found in known])
    successors = uploads.successors(tx, [found.id for found in known if found.status in DEAD])
    withheld = None
    if gateway.database.accounts is not None:
        withheld = {found.reference for found in known if not all_theirs(gateway, asked[found.id].allocations)}
    return _Stored(
        {found.reference: (asked[found.id], found.status) for found in known},
        bool(counters.value(tx, HALTED)),
        counters.value(tx, face_counter(gateway.clock())),
        {name: row.id for name, row in reader.by_reference(tx, "order", groups).items()},
        successors,
        withheld,
        holdings.bought(tx, list({lines[0].sell or "" for lines in groups.values()})) if withheld is None else set(),
    )


def _was_submitted(parsed: ParsedFile, lines: list[FileLine], payload: Payload, stored: _Stored) -> bool:
    first, name = lines[0], payload[REFERENCE]
    if stored.withheld is not None and (name in stored.withheld or name in stored.orders):
        parsed.fault(first, REFERENCE, f"{name} is in use: give this exchange its own, in a Reference column")
        return False
    if name in stored.orders:
        parsed.fault(first, REFERENCE, f"{name} is already the reference of the ordinary order {stored.orders[name]}")
    if name not in stored.earlier:
        return False
    request, status = stored.earlier[name]
    if found := differences(payload, request):
        column, detail = found[0][0], "; ".join(detail for _, detail in found[:5])
        line = next((line for line in lines if found[0][1].startswith(f"account {line.account} ")), first)
        advice = "so a corrected one may go under another reference" if status in DEAD else "and stands as it was sent"
        detail = f"{name} was already submitted, and differs: {detail}. It is {status.replace('_', ' ')}, {advice}"
        parsed.errors.append(RowProblem(line.row, column, detail))
        line.faulty.add("stored")
    elif status in DEAD:
        later = stored.successors.get(request.id)
        advice = f"It has been sent again as {later}" if later else 'Use "send again" on its upload to offer it again'
        parsed.warnings.append(
            RowProblem(first.row, REFERENCE, f"{name} was submitted before and is {status}. {advice}")
        )
    return not found


def differences(payload: Payload, stored: ExchangeRequest) -> list[tuple[str | None, str]]:
    """Return how an exchange in the file differs from the stored one, by column. Its list and style are ignored."""
    theirs = {
        SELL: stored.sell_cusip,
        BUY: stored.buy_cusip,
        DATE: str(stored.settlement_date),
        "trader": stored.trader,
    }
    found: list[tuple[str | None, str]] = [
        (None if name == "trader" else name, f"{name} was {value or 'blank'} and is {payload.get(name, 'blank')} here")
        for name, value in theirs.items()
        if payload.get(name) != value
    ]
    if stored.recovered:  # the venue's reports show no more of the request than this
        return [difference for difference in found if difference[0] == SELL and stored.sell_cusip]
    if not (stored.allocations or "allocations" in payload) and stored.face != Decimal(payload[FACE]):
        found.append((FACE, f"{FACE} was {stored.face:,} and is {int(payload[FACE]):,} here"))
    before = {allocation.account: f"{allocation.face:,}" for allocation in stored.allocations}
    now = {allocation[ACCOUNT]: f"{int(allocation[FACE]):,}" for allocation in payload.get("allocations", ())}
    return found + [
        (FACE, f"account {name} had {before.get(name, 'nothing')} and has {now.get(name, 'nothing')} here")
        for name in now | before
        if before.get(name) != now.get(name)
    ]


def _apply_rules(parsed: ParsedFile, lines: list[FileLine], rules: Rules, pairs: Pairs, options: Options) -> None:
    day_fault: Callable[[object], str | None] = cache(lambda day: _fault_in(_DAY, day, rules))
    account_fault: Callable[[object], str | None] = cache(lambda account: _fault_in(_ACCOUNT, account, rules))
    for line in lines:
        sell, buy = line.sell, line.buy
        if buy:
            buy_fault = f"must differ from {SELL}" if buy == sell else pairs.buy_fault(sell, buy)
        else:
            buy_fault = pairs.fill_fault(sell) if sell and options.fill_mirror else None
        for column, why in (
            (SELL, sell and pairs.sell_fault(sell)),
            (BUY, buy_fault),
            (ACCOUNT, line.account and account_fault(line.account)),
            (DATE, day_fault(line.day) if line.day else None),
        ):
            if why and column not in line.faulty:
                parsed.fault(line, column, why)


def _check_size(parsed: ParsedFile, lines: list[FileLine], rules: Rules) -> None:
    if len(lines) > MAX_ACCOUNTS:
        parsed.fault(lines[0], ACCOUNT, f"this exchange has {len(lines):,} accounts, and the most is {MAX_ACCOUNTS:,}")
    if (face := face_of(lines)) and (why := _fault_in(_FACE, face, rules)):
        parsed.fault(lines[0], FACE, f"this exchange's face of {face:,} {why}")


def _payload(reference: str, lines: list[FileLine], options: Options) -> Payload:
    first = lines[0]
    payload = {
        REFERENCE: reference,
        SELL: first.sell,
        BUY: first.buy,
        FACE: str(face_of(lines)),
        DATE: str(first.day),
        "allocation_mode": "pre" if first.account else "post",
        "allocations": [{ACCOUNT: line.account, FACE: str(line.face)} for line in lines if line.account],
        "trader": options.trader,
        "metadata": options.metadata,
    }
    return {name: value for name, value in payload.items() if value}


def _totals(
    gateway: Gateway, parsed: ParsedFile, clean: list[Payload], new: list[Payload], held: list[HeldBack], repeated: int
) -> Totals:
    by_account: dict[str, Decimal] = defaultdict(Decimal)
    for payload in clean:
        for allocation in payload.get("allocations", ()):
            by_account[allocation[ACCOUNT]] += Decimal(allocation[FACE])
    return Totals(
        rows=len(parsed.lines),
        file_face=face_of(parsed.lines),
        exchanges=len(clean),
        accounts=len(by_account),
        face=sum((Decimal(payload[FACE]) for payload in clean), Decimal(0)),
        face_by_account=dict(sorted(by_account.items())),
        new=len(new),
        new_face=sum((Decimal(payload[FACE]) for payload in new), Decimal(0)),
        already_submitted=len(clean) - len(new),
        held_back=len(held),
        held_back_face=sum((exchange.face for exchange in held), Decimal(0)),
        repeats=repeated,
        lists=len(in_lists(gateway, new)),
    )
