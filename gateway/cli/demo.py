"""`demo` runs the guide's ten workflows against the simulator, and can then add a desk's day of work."""

import json
import random
import sys
import tempfile
import time
from contextlib import closing, suppress
from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import count
from pathlib import Path
from typing import Annotated, Any

import typer
from stdnum import cusip

from gateway.bootstrap import open_gateway
from gateway.cli.common import figure, table, terminal
from gateway.cli.sandbox import Sandbox, until
from gateway.domain.calendar import new_york_date, next_market_day
from gateway.errors import GatewayError
from gateway.runtime.supervisor import stop_on_signal
from gateway.service.access.tokens import Role, create_token
from gateway.settings import Settings
from simulator.book import RefusedError
from simulator.options import Options
from simulator.server import running

_DIRECTORY_HELP = "Each run gets a new directory in this one."
SETTINGS = {
    "ORDERS__ENABLED": True,
    "APPROVAL__ABOVE_FACE": 100_000_000,
    "CHASE__ALLOCATOR_SECONDS": 60,
    "CHASE__SETTLEMENT_DAYS": 0,
    "BREAK_GRACE_SECONDS": 1,
}
ACCOUNTS = ("GROWTH", "INCOME", "PENSION", "CORE BOND", "ENDOWMENT", "INSURANCE")
OPTIONS = {
    "A": ("one 35=D", "single"),
    "B": ("two 35=D", "pair"),
    "C": ("35=AB", "multileg"),
    "D": ("35=E of 45s", None),
    "E": ("35=E of both", None),
}
# Real Freddie Mac CUSIPs, paired synthetically: no true pair of a Gold PC and its mirror is public.
PAIRS = {
    "3128MJ3P3": "3132DMKF1",
    "3128MJ3T5": "3132DMKH7",
    "3132Y1WP9": "3133KHRK4",
    "3128M9UC4": "3132DVLL7",
    "3128M7EV4": "3133BFRF9",
}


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
        """Release each new item on the screen. With `hurry`, also release one of those that were left waiting."""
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


def demo(
    keep_running: Annotated[bool, typer.Option("--keep-running", help="Add a day's work, and stay up.")] = False,
    parent: Annotated[Path, typer.Option("--directory", help=_DIRECTORY_HELP)] = Path("demo-data"),
) -> None:
    """Start the simulator and a gateway, and run all ten workflows over real REST and FIX."""
    console = terminal()
    parent.mkdir(parents=True, exist_ok=True)
    now = datetime.now(UTC)
    directory = Path(tempfile.mkdtemp(prefix=f"{now:%Y%m%d-%H%M%S}-", dir=parent))
    settles = next_market_day(new_york_date(now))
    console.print("Starting the simulator and the gateway on loopback...")
    with (
        running(Options(mirrors=PAIRS | POOLS)) as simulator,
        Sandbox(directory, simulator.port, SETTINGS if keep_running else None) as gateway,
    ):
        until(gateway.logged_on, f"a FIX Logon; see {gateway.log}")
        console.print(f"Logged on. FIX is on port {simulator.port}, and REST on {gateway.url}.\n")
        done = [
            (option, mode, _run_workflow(gateway, option, mode, number, settles))
            for number, (mode, option) in enumerate(((m, o) for m in ("pre", "post") for o in OPTIONS), 1)
        ]
        console.print(_results(done))
        console.print("\nThe CUSIP pairs are synthetic, and the float compensation is illustrative.")
        until(lambda: not gateway.get("/v1/status")["stp_backlog_bytes"], "the STP file")
        if (verified := gateway.command("verify")).returncode:
            raise GatewayError(f"verify failed: {verified.stdout}{verified.stderr}")
        console.print("The journal, the trade state and the STP file agree (`freddie-gateway verify`).")
        reconciled = _reconcile(gateway, simulator.venue.stp())
        console.print(f"Against the simulator's own STP file (`freddie-gateway stp reconcile`): {reconciled}")
        for path in sorted((directory / "stp").iterdir()):
            console.print(f"STP file  {path}", soft_wrap=True)
        console.print(f"Database  {directory / 'gateway.db'}\nLog       {directory / 'gateway.log'}", soft_wrap=True)
        if keep_running:
            stopping = stop_on_signal()
            console.print("\nAdding a day's work: three uploads, some orders, and things that need a person...")
            (work := DemoDay(gateway, simulator, settles)).fill(PAIRS | POOLS)
            console.print(_invitation(gateway, settles), soft_wrap=True)
            for tick in count(1):
                if stopping():
                    break
                work.trade(hurry=tick % 200 == 0)  # the trader takes one more every 40 seconds
                time.sleep(0.2)


def _reconcile(gateway: Sandbox, files: dict[str, str]) -> str:
    (directory := gateway.directory / "venue-stp").mkdir()
    for name, text in files.items():
        (directory / name).write_bytes(text.encode())
    done = gateway.command("stp", "reconcile", *(str(directory / name) for name in files))
    if done.returncode:
        raise GatewayError(f"the reconciliation failed: {done.stdout}{done.stderr}")
    return done.stdout


def _allocations(face: int) -> list[dict[str, str]]:
    shares = {"GROWTH": face * 3 // 5, "INCOME": face * 2 // 5}
    return [{"account": account, "original_face": str(share)} for account, share in shares.items()]


def _request(reference: str, pair: tuple[str, str | None], face: int, mode: str, settles: date) -> dict[str, object]:
    return {
        "reference": reference,
        "sell_cusip": pair[0],
        "buy_cusip": pair[1],
        "original_face": str(face),
        "settlement_date": settles.isoformat(),
        "allocation_mode": mode,
        "allocations": _allocations(face) if mode == "pre" else None,
    }


def _run_workflow(gateway: Sandbox, option: str, mode: str, number: int, settles: date) -> Any:
    (gold, mirror), face = list(PAIRS.items())[number % len(PAIRS)], 1_000_000 * number
    request = _request(f"DEMO-{option}-{mode.upper()}", (gold, None if option in "AD" else mirror), face, mode, settles)
    if style := OPTIONS[option][1]:
        exchange = gateway.post("/v1/exchanges", request | {"style": style})
    else:
        [exchange] = gateway.post("/v1/lists", {"name": request["reference"], "exchanges": [request]})["exchanges"]
    if mode == "post":
        gateway.reaches(exchange["id"], "accepted_on_terms")
        gateway.post(f"/v1/exchanges/{exchange['id']}/allocations", {"allocations": _allocations(face)})
    return gateway.reaches(exchange["id"], "completed")


def _results(done: list[tuple[str, str, Any]]) -> Any:
    rows: list[tuple[object, ...]] = [
        (
            f"{option} {mode}",
            OPTIONS[option][0],
            exchange["sell"]["cusip"],
            exchange["buy"]["cusip"],
            figure(exchange["sell"]["original_face"]),
            exchange["status"],
            " ".join(allocation["exchange_id"] for allocation in exchange["allocations"]),
            figure(exchange["float_compensation"]),
        )
        for option, mode, exchange in done
    ]
    face = sum(Decimal(exchange["sell"]["original_face"]) for _, _, exchange in done)
    paid = sum(Decimal(exchange["float_compensation"]) for _, _, exchange in done)
    rows.append(("Total", "", "", "", figure(face), "", "", figure(paid)))
    return table("Option", "Sent as", "Sell 45", "Buy 55", ">Face", "Status", "Exchange IDs", ">Float $", rows=rows)


def _invitation(gateway: Sandbox, settles: date) -> str:
    request = _request("MINE-1", next(iter(PAIRS.items())), 1_000_000, "pre", settles)
    return f"""
Still running; Ctrl-C stops it. This link opens the console, signed in:

  {gateway.url}/console/sign-in#token={gateway.token}

Or, in another terminal:

  export URL={gateway.url} TOKEN={gateway.token}
  curl -H "Authorization: Bearer $TOKEN" $URL/v1/exchanges -d '{json.dumps(request)}'
  curl -H "Authorization: Bearer $TOKEN" "$URL/v1/exchanges?reference=MINE-1"
  GATEWAY_DATA_DIR={gateway.directory} {Path(sys.executable).with_name("freddie-gateway")} show MINE-1 --brief
"""
