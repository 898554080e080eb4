"""The parts of the simulated venue, put together. Everything here runs on the event loop's thread."""

from collections import Counter
from collections.abc import Callable
from datetime import date
from typing import Annotated, Any

import msgspec
from pydantic import Field, validate_call

from gateway.fix.codec import Field as FixField
from gateway.fix.codec import join
from gateway.fix.dictionary import Dictionary
from simulator.automatic import Allocate, AutomaticTrader
from simulator.behaviours import read_behaviours
from simulator.book import Book
from simulator.dialect import load_profile, read_dialect
from simulator.faults import Faults
from simulator.instructions import Instructions
from simulator.layouts import Layouts
from simulator.options import Options
from simulator.orders import BusinessRejectError, Orders
from simulator.places import Places
from simulator.reports import Reports
from simulator.session import Identity, Session
from simulator.storage import Storage
from simulator.stp_file import stp_files
from simulator.trading import Trading
from simulator.validation import Block, Validator
from simulator.viewer import View, Viewer

Count = Annotated[int, Field(ge=0, lt=2**63)]
Seconds = Annotated[float, Field(ge=0, allow_inf_nan=False)]


class Venue:
    def __init__(self, options: Options, storage: Storage) -> None:
        dialect = read_dialect(options.profile)
        self._storage, self._profile = storage, {**load_profile(), **options.profile}
        layouts = Layouts(options.profile)
        self._validator = Validator(options.dictionary, dialect, layouts)
        self._places = Places(options.profile, Dictionary.load(options.dictionary))
        self._faults = Faults(options.faults, options.seed, options.fault_delay)
        self._faults.account_tag = self._places.account_tag
        self._book = book = Book(storage, options.mirrors, options.seed)
        book.behaviours = read_behaviours(options.behaviours)
        identity = Identity(options.comp_id, options.client_comp_id, options.username, options.password)
        self.session = Session(identity, storage, self._faults, self._deliver)
        self.session.constants = layouts.session_constants()
        self.session.before_commit = book.write_changes
        self._reports = reports = Reports(dialect, book, self._send_report, options.fragment_accounts)
        trading = Trading(dialect, book, reports)
        orders = Orders(dialect, book, trading, reports)
        self._instructions = instructions = Instructions(dialect, book, trading, reports, layouts)
        self._handlers: dict[str, Callable[[Block], None]] = {
            "D": orders.new_order,
            "AB": orders.new_order,
            "E": orders.new_list,
            "F": orders.cancel,
            "G": orders.amend,
            "H": orders.status,
            "J": instructions.instruct,
            "AT": instructions.acknowledge,
            "AR": instructions.acknowledge_capture,
            "j": lambda message: None,  # answering a reject with a reject could go on for ever
        }
        self.viewer = Viewer(book, trading, reports)
        self._trader = AutomaticTrader(book, self.viewer)
        self.set_mode(options.automatic, options.delay, options.allocate, options.fill_pool)

    @validate_call
    def status(self) -> View:
        numbers, trader, faults = self.session.numbers, self._trader, self._faults
        pending = faults.pending + Counter(mismatch=int(self._instructions.mismatch_next))
        return {
            "session": {"logged_on": self.session.logged_on}
            | {name: getattr(numbers, name) for name in ("epoch", "next_in", "next_out")},
            "mode": {name: getattr(trader, name) for name in ("automatic", "delay", "allocate", "fill_pool")},
            "faults": {"rates": dict(faults.rates), "pending": dict(pending), "applied": dict(faults.applied)},
            "behaviours": msgspec.to_builtins(self._book.behaviours),
            "states": self._book.states(),
            "duplicates": list(self._book.duplicates),
        }

    @validate_call
    def book(self) -> View:
        return {"exchanges": self.viewer.items("exchange"), "trades": self.viewer.items("pool"), **self.status()}

    @validate_call
    def stp(self) -> dict[str, str]:
        """The venue's own STP files, by name."""
        return stp_files(self._book.items.values(), self._profile)

    @validate_call
    def messages(self, after: Count = 0, limit: Count = 10_000) -> list[dict[str, Any]]:
        """The transcript, from just after the message with this id. `direction` is the venue's: `in` is from you."""
        return self._storage.transcript(after, limit)

    @validate_call
    def set_mode(
        self,
        automatic: bool | None = None,
        delay: Seconds | None = None,
        allocate: Allocate | None = None,
        fill_pool: bool | None = None,
    ) -> View:
        self._trader.set_mode(automatic, delay, allocate, fill_pool)
        return self.status()

    @validate_call
    def set_behaviours(self, behaviours: dict[str, Any]) -> View:
        """Replace them all, for the items that come from now on. An empty mapping restores the defaults."""
        self._book.behaviours = read_behaviours(behaviours)
        return self.status()

    @validate_call
    def set_trade_date(self, day: date) -> View:
        """Trade as on this day from now on. SendingTime(52) keeps to the real clock."""
        if abs((day - self._book.today()).days) > 366:
            raise ValueError("the trade date may move by a year at most")
        self._book.set_trade_date(day)
        return self.status()

    @validate_call
    def set_faults(self, rates: dict[str, float]) -> View:
        """Replace all the rates. An empty mapping turns the faults off."""
        self._faults.set_rates(rates)
        return self.status()

    @validate_call
    def inject(self, fault: str, count: Count = 1) -> View:
        """Apply a fault to the next messages."""
        self._faults.inject(fault, count)
        return self.status()

    @validate_call
    def mismatch(self) -> View:
        """Reject the second of the next two 35=J as unlike its twin, which a correct client could never provoke."""
        self._instructions.mismatch_next = True
        return self.status()

    @validate_call
    def send(self, msg_type: str, fields: list[tuple[int, str]]) -> View:
        """Send an application message that the book knows nothing of."""
        join([(35, msg_type), *fields])  # refuse it now, rather than spoil the batch that it would leave in
        self.session.send(msg_type, fields)
        return self.status()

    @validate_call
    def disconnect(self) -> View:
        self.session.disconnect()
        return self.status()

    @validate_call
    def reset_sequence(self, announce: bool = True) -> View:
        self.session.reset(announce)
        return self.status()

    def stop(self) -> None:
        self._trader.set_mode(automatic=False)
        self.session.log_out("The simulator is stopping")
        self.session.flush()

    def _send_report(self, msg_type: str, fields: list[FixField]) -> None:
        self.session.send(msg_type, self._places.as_laid_out(msg_type, fields))

    def _deliver(self, raw: bytes) -> None:
        message = self._validator.read(raw)
        try:
            if message[35] not in self._handlers:
                raise BusinessRejectError(3, "Unsupported message type")
            self._handlers[message[35]](message)
        except BusinessRejectError as error:
            self._reports.send("j", [(45, message[34]), (372, message[35]), (380, error.code), (58, error)])
