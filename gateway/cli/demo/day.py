"""A day's work at a desk, for the demo to leave behind: uploads, orders, and some things that need a person."""

import random
from contextlib import closing, suppress
from datetime import date
from typing import Any

from stdnum import cusip

from gateway.bootstrap import open_gateway
from gateway.cli.sandbox import Sandbox, until
from gateway.domain.calendar import next_market_day
from gateway.service.access.tokens import Role, create_token
from gateway.settings import Settings
from simulator.book import RefusedError

SETTINGS = {
    "ORDERS__ENABLED": True,
    "APPROVAL__ABOVE_FACE": 100_000_000,
    "CHASE__ALLOCATOR_SECONDS": 60,
    "CHASE__SETTLEMENT_DAYS": 0,
    "BREAK_GRACE_SECONDS": 1,
}
ACCOUNTS = ("GROWTH", "INCOME", "PENSION", "CORE BOND", "ENDOWMENT", "INSURANCE")


def _pool(prefix: str, number: int) -> str:
    return (stem := f"{prefix}{number:03}") + str(cusip.calc_check_digit(stem))


POOLS = {_pool("3128Z", number): _pool("3132Z", number) for number in range(60)}  # synthetic


class DemoDay:
    """Plays the desk through the gateway's API, and the trader on the simulator's screen."""

    def __init__(self, gateway: Sandbox, simulator: Any, settles: date) -> None:
        self.gateway, self.simulator, self.viewer = gateway, simulator, simulator.viewer
        self.dates = [settles]
        for _ in range(3):
            self.dates.append(next_market_day(self.dates[-1]))
        self._chance, self._pools = random.Random(45), iter(POOLS.items())
        self._slow: list[str] = []  # the items that the trader is in no hurry over
        with closing(open_gateway(Settings.only(data_dir=gateway.directory))) as opened:
            self._tokens = {name: create_token(opened, name, Role.TRADER, "demo") for name in ("maria", "tom")}

    def fill(self, pairs: dict[str, str]) -> None:
        rows = "".join(f"{gold},{mirror}\n" for gold, mirror in pairs.items())
        self.gateway.http.put("/v1/mirrors", content=f"gold_cusip,mirror_cusip\n{rows}").raise_for_status()
        self.simulator.venue.set_mode(automatic=False)
        self.simulator.venue.set_behaviours({"factors": True, "account_amounts": True})
        for item in self._upload("maria", "Core funds", 14, self.dates[1]):
            self.viewer.release(item)
        second = self._upload("tom", "Pension sweep", 16, self.dates[2])
        for item in second[:8]:
            self.viewer.release(item)
        self.viewer.delete(second[8], "The pool is pledged", "rejected")
        self.viewer.bust(second[0], "Wrong settlement date")
        self._slow += second[9:]
        for number in range(3):
            self.viewer.release(self._exchange(f"LATER-{number + 1}", "post"))
        self.simulator.venue.set_behaviours({"contradiction": "float"})
        self.viewer.release(self._exchange("CHECK-FLOAT", "pre"))
        self.simulator.venue.set_behaviours({"factors": True, "fills": 3, "dealer": "DLRX"})
        self.viewer.fill(self._order("BUY-1", "buy", self.dates[3]))
        self.viewer.fill(self._order("SELL-1", "sell", self.dates[1]))
        self.viewer.fill(working := self._order("BUY-2", "buy", self.dates[3], limit_price="99.5"), face=1_000_000)
        self._slow.append(working)
        self._send_file("tom", "Insurance block", 8, self.dates[3], scale=3)  # large enough to need approval
        until(lambda: self.gateway.items("/v1/breaks"), "the demo's break")

    def trade(self, *, hurry: bool = False) -> None:
        """Release whatever has reached the screen since, and with `hurry` one of those that were left there."""
        if hurry and self._slow:
            self._slow.pop(0)
        for item in self.viewer.items(state="working"):
            if item["id"] not in self._slow:
                with suppress(RefusedError):  # it is blocked, or has just been cancelled
                    (self.viewer.fill if item["screen"] == "pool" else self.viewer.release)(item["id"])

    def _faces(self, scale: int = 1) -> dict[str, int]:
        names = self._chance.sample(ACCOUNTS, self._chance.randint(2, 4))
        return {name: self._chance.randrange(600, 3000) * 1000 * scale for name in names}

    def _post(self, person: str, path: str, **request: Any) -> Any:
        headers = {"Authorization": f"Bearer {self._tokens[person]}"}
        return self.gateway.http.post(path, headers=headers, **request).raise_for_status().json()

    def _send_file(self, person: str, name: str, pools: int, settles: date, scale: int = 1) -> str:
        rows = ["reference,sell_cusip,buy_cusip,account,original_face,settlement_date"]
        for number in range(1, pools + 1):
            start = f"{name.split()[0].upper()}-{number:02},{','.join(next(self._pools))}"
            rows += [f"{start},{account},{face},{settles}" for account, face in self._faces(scale).items()]
        query = {"confirm": True, "filename": f"{name}.csv"}
        return str(self._post(person, "/v1/imports", params=query, content="\n".join(rows))["id"])

    def _upload(self, person: str, name: str, pools: int, settles: date) -> list[str]:
        upload = self._send_file(person, name, pools, settles)
        return [self._on_screen(exchange["id"]) for exchange in self.gateway.items("/v1/exchanges", upload=upload)]

    def _terms(self, reference: str, mode: str, settles: date) -> dict[str, Any]:
        faces = self._faces()
        shares = [{"account": account, "original_face": face} for account, face in faces.items()]
        terms = {"reference": reference, "original_face": sum(faces.values()), "settlement_date": settles.isoformat()}
        return terms | {"allocation_mode": mode, "allocations": shares if mode == "pre" else None}

    def _exchange(self, reference: str, mode: str) -> str:
        pair = dict(zip(("sell_cusip", "buy_cusip"), next(self._pools), strict=True))
        body = self._terms(reference, mode, self.dates[2]) | pair
        return self._on_screen(self._post("maria", "/v1/exchanges", json=body)["id"])

    def _order(self, reference: str, side: str, settles: date, **limit: str) -> str:
        body = {"side": side, "cusip": next(self._pools)[1], "order_type": "limit" if limit else "market", **limit}
        return self._on_screen(
            self._post("tom", "/v1/orders", json=self._terms(reference, "pre", settles) | body)["id"]
        )

    def _on_screen(self, name: str) -> str:
        def item() -> str | None:
            working = self.viewer.items(state="working")
            return next((i["id"] for i in working if any(ref.startswith(name) for ref in i["cl_ord_ids"])), None)

        return until(item, f"{name} to reach the simulator's screen")
