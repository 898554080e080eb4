"""The `Gateway` object, which gives every service its settings, database, venue profile and clock."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import cached_property
from hashlib import blake2b

from gateway.domain.booking import StaticFields
from gateway.domain.trade_groups.context import Context
from gateway.domain.trade_groups.numbers import Numbers
from gateway.domain.trades import Products
from gateway.fix.dictionary import Dictionary
from gateway.runtime.wakeup import WakeUp
from gateway.settings import Settings
from gateway.store.database import Database
from gateway.stp.tickets import ticket_writer
from gateway.tradeweb.inbound import Reader
from gateway.tradeweb.outbound import Builder
from gateway.tradeweb.profile import Profile


def utc_now() -> datetime:
    return datetime.now(UTC)


@dataclass(frozen=True)
class Gateway:
    settings: Settings
    database: Database
    profile: Profile
    clock: Callable[[], datetime] = utc_now

    @cached_property
    def dictionary(self) -> Dictionary:
        return self.profile.declare(Dictionary.load(self.settings.venue.dictionary))

    @cached_property
    def builder(self) -> Builder:
        return Builder(self.profile, self.dictionary)

    @cached_property
    def reader(self) -> Reader:
        return Reader(self.profile, self.dictionary)

    @cached_property
    def static(self) -> StaticFields:
        profile, stp = self.profile, self.settings.stp
        return StaticFields(
            profile.stp_exchange_trade_type,
            profile.stp_outright_trade_type,
            profile.stp_product_group,
            profile.stp_security_type,
            profile.stp_dealer,
            profile.stp_quantity_unit,
            stp.customer_name,
            stp.branch_name,
            stp.customer_location,
            profile.rate_unit,
            stp.derived_amounts,
        )

    @cached_property
    def products(self) -> Products:
        return {code: (product.group, product.type or "") for code, product in self.profile.stp_products.items()}

    def booking_context(
        self, now: datetime, numbers: Numbers, stp_release: int, stp_unit: int | None = None
    ) -> Context:
        """Return all that the core needs besides the facts."""
        settings, writer = self.settings, ticket_writer(self.settings.stp.format, stp_release, stp_unit)
        grace = timedelta(seconds=settings.break_grace_seconds)
        context = Context(now, grace, self.static, self.products, numbers, writer.render, same_row=writer.same)
        return context._replace(accounts=settings.limits.accounts, exchange_has_price=self.profile.exchange_has_price)

    @cached_property
    def dialect(self) -> tuple[str, bytes, str]:
        """The profile as JSON, the dictionary as XML, and a digest of both."""
        profile, dictionary = self.profile.model_dump_json(), self.dictionary.xml()
        return profile, dictionary, blake2b(profile.encode() + dictionary, digest_size=16).hexdigest()

    @cached_property
    def session_wakeup(self) -> WakeUp:
        return WakeUp(self.settings.run_directory / "session")

    @cached_property
    def worker_wakeup(self) -> WakeUp:
        return WakeUp(self.settings.run_directory / "worker")

    @cached_property
    def stream_wakeup(self) -> WakeUp:
        return WakeUp(self.settings.run_directory / "stream")

    def limited_to(self, accounts: frozenset[str] | None) -> "Gateway":
        """Return the gateway for one request of a caller who has only these accounts. Do not close it."""
        if accounts is None:
            return self
        limited = replace(self, database=self.database.limited_to(accounts))
        cached = (name for name, member in vars(Gateway).items() if isinstance(member, cached_property))
        vars(limited).update({name: getattr(self, name) for name in cached})
        return limited

    def close(self) -> None:
        self.database.close()
        for name in ("session_wakeup", "worker_wakeup", "stream_wakeup"):
            if wakeup := vars(self).pop(name, None):
                wakeup.close()
