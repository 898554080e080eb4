"""The names of earlier releases, and where each is now. Nothing here is imported until an old name is used."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType


def _into(package: str, modules: str) -> dict[str, str]:
    """Modules that have moved, under their own names, from a package into this one inside it."""
    new = f"gateway.{package}"
    return {f"{new.rpartition('.')[0]}.{name}": f"{new}.{name}" for name in modules.split()}


# An old module, and the one that it is now. With None, it has only its entries in NAMES.
MODULES: dict[str, str | None] = {
    **_into("api.routes", "cme controls events imports lists operations records"),
    **_into("console.desk", "blotter lists upload"),
    **_into("console.operations", "breaks session"),
    **_into("runtime", "logs supervisor"),
    **_into("service.auth", "access sign_ins"),
    **_into("service.booking", "correlate worker"),
    **_into("service.operations", "backup doctor health preflight reconcile verify"),
    **_into("service.queries", "blotter evidence records results"),
    **_into("service.reference_data", "mirrors pairs"),
    **_into("service.trading", "allocate cancel dry_run requests submit"),
    **_into("store.booking", "cme orders projections stp_rows"),
    **_into("store.desk", "actions lists mirrors sign_ins tokens"),
    **_into("store.messages", "journal outbox sessions"),
    **_into("store.reads", "as_stored blotter queries submitted"),
    **_into("stp.reading", "lines spelling splitting"),
    **_into("stp.writing", "cells files rows tickets"),
    "gateway.api.exchanges": None,
    "gateway.api.orders": None,
    "gateway.cli.admin": None,
    "gateway.cli.inspect": None,
    "gateway.cli.onboard": None,
    "gateway.cli.operate": None,
    "gateway.cli.stp_read": "gateway.cli.stp",
    "gateway.cli.stp_store": "gateway.cli.stp",
    "gateway.cli.tour": "gateway.cli.demo.workflows",
    "gateway.console.exchanges": None,
    "gateway.console.orders": None,
    "gateway.console.splits": "gateway.console.desk.allocations",
    "gateway.console.trades": None,
    "gateway.domain.correlator": "gateway.domain.correlation.correlator",
    "gateway.domain.dossier": "gateway.domain.trade_groups.group",
    "gateway.domain.doubts": "gateway.domain.breaks.rules",
    "gateway.domain.orders": "gateway.domain.outbound",
    "gateway.domain.ordinary": None,
    "gateway.domain.ordinary.doubts": "gateway.domain.breaks.order_rules",
    "gateway.domain.ordinary.order": "gateway.domain.order",
    "gateway.domain.ordinary.views": "gateway.domain.views.order",
    "gateway.domain.waiting": "gateway.domain.views.waiting",
    "gateway.domain.working_set": "gateway.domain.trade_groups.index",
    "gateway.doorbell": "gateway.runtime.wakeup",
    "gateway.metrics": "gateway.service.operations.metrics",
    "gateway.service.bulk": "gateway.service.trading.lists",
    "gateway.service.cme_capture": "gateway.service.cme.capture",
    "gateway.service.cme_records": "gateway.service.cme.records",
    "gateway.service.cme_session": "gateway.service.cme.session",
    "gateway.service.controls": "gateway.service.trading.limits",
    "gateway.service.enquire": "gateway.service.trading.status_request",
    "gateway.service.export": "gateway.service.booking.stp_writer",
    "gateway.service.intake": "gateway.service.trading.submit",
    "gateway.service.ledger": "gateway.service.booking.unit_of_work",
    "gateway.service.orders": None,
    "gateway.service.orders.actions": None,
    "gateway.service.orders.records": None,
    "gateway.service.orders.requests": "gateway.service.trading.requests",
    "gateway.service.orders.submit": "gateway.service.trading.submit",
    "gateway.service.publication": "gateway.service.booking.publish",
    "gateway.service.resolve": "gateway.service.desk.resolve",
    "gateway.service.session_control": "gateway.service.sessions.control",
    "gateway.service.session_runner": "gateway.service.sessions.runner",
    "gateway.service.session_store": "gateway.service.sessions.store",
    "gateway.service.story": "gateway.service.queries.timeline",
    "gateway.session.gap": "gateway.session.recovery",
    "gateway.session.inbound": "gateway.session.state",
    "gateway.session.link": "gateway.session.transport",
    "gateway.session.ports": None,
    "gateway.session.unbroken": None,
    "gateway.store.dossiers": "gateway.store.booking.trade_groups",
    "gateway.store.prepared": "gateway.store.bulk",
    "gateway.tally": "gateway.runtime.stats",
}


def _in(module: str, moved: str = "", /, **renamed: str) -> dict[str, str]:
    """Names that are now in this module under `gateway`: some as they were, and some as `old="new"`."""
    return {old: f"{module}:{new}" for old, new in ({name: name for name in moved.split()} | renamed).items()}


def _api(kind: str, infix: str = "") -> dict[str, str]:
    """Exchanges and orders now share their handlers, so each is given as a router and a route on it."""
    router, path = f"api.routes.trading:{kind}s", f"/{kind}s"
    return {
        "router": router,
        f"submit_{kind}": f"{router} POST {path}",
        f"list_{kind}s": f"{router} GET {path}",
        f"get_{kind}": f"{router} GET {path}/{{id}}",
        f"get_{infix}timeline": f"{router} GET {path}/{{id}}/timeline",
        f"allocate_{kind}": f"{router} POST {path}/{{id}}/allocations",
        f"cancel_{kind}": f"{router} POST {path}/{{id}}/cancel",
        f"ask_{infix}status": f"{router} POST {path}/{{id}}/status-request",
    }


def _console(kind: str) -> dict[str, str]:
    pages, forms, path = "console.desk.trading:router", "console.desk.changes:router", f"/{kind}s/{{id}}"
    return {
        "router": pages,
        "show": f"{pages} GET {path}",
        "ask_status": f"{pages} POST {path}/enquire",
        "allocation_form": f"{forms} GET {path}/allocate",
        "send_allocation": f"{forms} POST {path}/allocate",
        "cancel_form": f"{forms} GET {path}/cancel",
        "send_cancel": f"{forms} POST {path}/cancel",
    }


# By today's module: each old name in it, and its new one. One that has moved has its module before a colon.
NAMES: dict[str, dict[str, str]] = {
    "gateway.api.exchanges": _api("exchange") | _in("api.routes.lists", "submit_list get_list"),
    "gateway.api.inputs": {"Rehearsing": "IsDryRun"},
    "gateway.api.openapi": {"SPLIT": "ALLOCATIONS"},
    "gateway.api.orders": _api("order", "order_"),
    "gateway.api.outputs": {"accepted": "answer"},
    "gateway.api.routes.lists": _in(
        "api.routes.reports", "get_results get_evidence", get_exchange_evidence="evidence_of_one"
    ),
    "gateway.cli.admin": {
        **_in("cli.token", "token_app create list_tokens revoke"),
        **_in("cli.db", "db_app upgrade backup restore"),
    },
    "gateway.cli.certify": {"Throwaway": "SandboxGateway"},
    "gateway.cli.demo.workflows": {"run_tour": "run_workflows"},
    "gateway.cli.importing": _in("cli.mirrors", "mirrors_app load show"),
    "gateway.cli.inspect": _in("cli.common", "field_lines") | _in("cli.status", "verify") | _in("cli.show", "show"),
    "gateway.cli.main": _in("cli.stp", "stp_app"),
    "gateway.cli.onboard": {
        **_in("cli.profile", "profile_app show"),
        **_in("cli.dictionary", "dictionary_app check"),
        **_in("cli.fix", "fix_app decode"),
        **_in("cli.dry_run", "dry_run"),
    },
    "gateway.cli.operate": {
        **_in("cli.common", "Reason OptionalReason"),
        **_in("cli.halt", "halt resume"),
        **_in("cli.session", "session_app logon logout set_numbers reset_numbers"),
        **_in("cli.breaks", "breaks_app list_breaks resolve"),
        **_in("cli.status", "status doctor"),
    },
    "gateway.cli.results": _in("cli.lists", "list_app Name cancel allocate"),
    "gateway.cli.simulate": _in(
        "cli.viewer",
        "viewer_app Item Accounts Face Price Settlement list_items move pair release amend allocate delete "
        "correct bust fill exchange trade mode faults inject disconnect reset stp",
    ),
    "gateway.cme.profile": {"Profile": "CmeProfile"},
    "gateway.cme.reports": {"Report": "CmeReport"},
    "gateway.cme.subscription": {"Position": "Cursor"},
    "gateway.console.desk.allocations": {"read_split": "read_allocations"},
    "gateway.console.desk.blotter": {
        "table": "exchanges",
        "download_results": "router GET /results.{form}",
        "download_evidence": "router GET /evidence.zip",
        **_in("console.desk.trading", download_evidence_of_one="download_evidence"),
    },
    "gateway.console.desk.upload": {"preview_or_confirm": "take_file"},
    "gateway.console.exchanges": _console("exchange"),
    "gateway.console.operations.session": {
        "pulse": "header_status",
        **_in("console.operations.messages", "message", messages="table"),
    },
    "gateway.console.orders": _console("order") | _in("console.desk.blotter", table="orders"),
    "gateway.console.trades": _in("console.desk.blotter", "router", table="trades")
    | _in("console.desk.trading", show="show_trade"),
    "gateway.console.words": {"PILES": "BUCKETS"},
    "gateway.domain.allocations": {"same_split": "same_allocations"},
    "gateway.domain.booking": {
        "House": "StaticFields",
        "Line": "AllocationLine",
        "Posted": "WrittenRow",
        "Row": "StpRow",
        "Truth": "TargetBooking",
        "truth_of": "target_booking",
    },
    "gateway.domain.breaks.rules": {
        "Doubt": "PendingBreak",
        "find_doubts": "find_breaks",
        **_in("domain.cash.amounts", "CENT"),
    },
    "gateway.domain.correlation.correlator": {
        "Tie": "SecondaryOrderId",
        "Picture": "Correlation",
        **_in("domain.correlation.leg_reports", "LegKey"),
    },
    "gateway.domain.facts": {"Lapse": "UndeliveredMessage", "Raised": "RaisedAlarm", "position_of": "journal_id_of"},
    "gateway.domain.trade_groups.group": {
        "Dossier": "TradeGroup",
        "decode_dossier": "decode_group",
        "ExchangeRecord": "OwnerRecord",
        "OrderRecord": "OwnerRecord",
        **_in(
            "domain.trade_groups.changes",
            "BookingAction Changes",
            ExchangeChange="Change",
            OrderChange="Change",
            TradeChange="Change",
        ),
        **_in("domain.trade_groups.advance", "Context advance", TWIN_WAIT="OTHER_LEG_WAIT"),
    },
    "gateway.domain.trade_groups.index": {"WorkingSet": "GroupIndex"},
    "gateway.domain.views": {
        **_in(
            "domain.views.resources",
            "AllocationView LegView RequestView Difference ExchangeView TradeKind TradeView BreakStatus BreakView",
        ),
        **_in("domain.views.exchange", "view_exchange"),
        **_in("domain.views.legs", "view_leg view_allocations"),
        **_in("domain.views.pending", "SplitView view_split"),
    },
    "gateway.errors": {"DeposedError": "LostLeadershipError"},
    "gateway.runtime.stats": {"Tally": "Counters"},
    "gateway.runtime.wakeup": {"Doorbell": "WakeUp"},
    "gateway.sbsdr.lifecycle": {"History": "ActionHistory"},
    "gateway.service.booking.stp_writer": {"Exporter": "StpWriter"},
    "gateway.service.booking.unit_of_work": {
        "Ledger": "UnitOfWork",
        "last_position": "last_journal_id",
        "open_ledger": "unit_of_work",
    },
    "gateway.service.cme.capture": {"read_position": "read_cursor"},
    "gateway.service.desk.resolve": _in("service.released", "find_break"),
    "gateway.service.importing": _in("service.importing.results", Finding="RowProblem"),
    "gateway.service.importing.groups": {"Strays": "UnplacedRows"},
    "gateway.service.importing.results": {"Finding": "RowProblem"},
    "gateway.service.importing.rows": _in("service.importing.headings", "SELL GOLD_TITLES MIRROR_TITLES"),
    "gateway.service.operations.preflight": {"Finding": "Check"},
    "gateway.service.operations.verify": {"Checked": "Verified"},
    "gateway.service.orders.actions": _in(
        "service.released", allocate="allocate_order", cancel="cancel_order", enquire="enquire_order"
    ),
    "gateway.service.orders.records": {
        **_in("store.booking.orders", "OrderFilter"),
        **_in("service.released", "find_order one_order order_page require_orders", timeline="order_timeline"),
    },
    "gateway.service.queries.blotter": {
        "PILES": "BUCKETS",
        "Pulse": "HeaderStatus",
        "documents": "view_page",
        "in_pile": "in_bucket",
        "pile_of": "bucket_of",
        "read_pulse": "read_header_status",
        **_in("service.released", "Matches break_timeline read_blotter search"),
    },
    "gateway.service.queries.results": {"Result": "ExchangeResult"},
    "gateway.service.queries.timeline": {
        "stories": "timelines",
        "Story": "Timeline",
        "dossiers_with": "groups_with",
        **_in("service.released", "tell timeline"),
    },
    "gateway.service.sessions.store": {"SqlBatch": "SqlSessionStore"},
    "gateway.service.trading.allocate": {
        "allocate_exchange": "plan_allocation",
        "instruct": "plan_allocation",
        **_in("service.released", "allocate"),
    },
    "gateway.service.trading.cancel": {"cancel_exchanges": "plan_cancels", **_in("service.released", "cancel")},
    "gateway.service.trading.lists": {"ExchangeSplit": "ExchangeAllocations"},
    "gateway.service.trading.requests": {
        "AccountShare": "AllocationItem",
        "Shares": "Allocations",
        "split_of": "allocations_of",
    },
    "gateway.service.trading.status_request": _in("service.released", "enquire"),
    "gateway.service.trading.submit": {
        "take": "plan_submission",
        "take_exchanges": "plan_submission",
        **_in("service.trading.approval", "SUBMIT"),
    },
    "gateway.session.connection": _in(
        "session.state", "LOGOUT_SECONDS CROSSING_SECONDS", PATIENCE_SECONDS="TIMEOUT_SECONDS"
    ),
    "gateway.session.engine": {"Workspace": "EngineDirectory"},
    "gateway.session.ports": {
        **_in("session.state", "SessionSpec", Progress="SessionState"),
        **_in("session.connection", "SessionStore", Batch="SessionStore"),
        **_in("session.events", "Record noted gap_alarm"),
        **_in("domain.notes", "IN OUT NOTE"),
        **_in("session.recovery", Subscription="ByResubscribing"),
    },
    "gateway.session.reader": {"Reader": "FrameReader"},
    "gateway.session.state": {"Inbound": "Session", **_in("session.connection", Recovery="Connection")},
    "gateway.session.transport": {"Link": "Transport", "LinkError": "TransportError"},
    "gateway.session.unbroken": _in("session.recovery", UnbrokenInbound="ByResubscribing"),
    "gateway.sheets.cells": {"UnreadableError": "SheetError"},
    "gateway.sheets.numbers": {"Numbers": "NumberColumn"},
    "gateway.sheets.table": {"Column": "TableColumn", "Row": "TableRow"},
    "gateway.store.booking.orders": _in("store.reads.listings", "page"),
    "gateway.store.booking.stp_rows": {"to_tend": "to_flush"},
    "gateway.store.messages.journal": _in("domain.notes", "IN"),
    "gateway.store.reads.queries": {
        "dossiers_named": "groups_named",
        "dossiers_traded_on": "groups_traded_on",
        **_in("store.reads.listings", "trade_page", exchange_page="page"),
    },
    "gateway.store.tables": {"dossiers": "trade_groups"},
    "gateway.tradeweb.profile": {"Entry": "ProfileEntry"},
    "gateway.tradeweb.reports": _in("tradeweb.fields", "LONGEST_IDENTIFIER"),
    "gateway.stp.comparison": {"Difference": "StpDifference"},
}


def _answer_to_old_names(module: ModuleType) -> None:
    def find(name: str) -> object:
        if (place := NAMES.get(module.__name__, {}).get(name)) is None:
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        place, *route = place.split()
        home, _, new_name = place.rpartition(":")
        found = getattr(import_module(f"gateway.{home}") if home else module, new_name)
        return next(r.endpoint for r in found.routes if [*r.methods, r.path] == route) if route else found

    vars(module)["__getattr__"] = find


class _Loader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        if new_name := MODULES.get(self.name):
            sys.modules[self.name] = import_module(new_name)  # the same object, so that the two never differ
            return
        if self.name not in MODULES:
            super().exec_module(module)
        _answer_to_old_names(module)


class Finder:
    """For `sys.meta_path`."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name in MODULES:
            return ModuleSpec(name, _Loader(name, __file__), is_package=MODULES[name] is None)
        spec = PathFinder.find_spec(name, path) if name in NAMES else None
        if spec and spec.origin:
            spec.loader = _Loader(name, spec.origin)
        return spec
