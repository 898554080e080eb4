"""Tests whether `replay` can work out a venue's profile from nothing but the simulator's log and STP file.

Each seed draws a dialect with several differences from the shipped profile.
"""

import argparse
import random
import socket
import tempfile
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from gateway.fix.codec import enclose, utc_timestamp
from gateway.runtime.logs import configure_logging
from gateway.service.onboarding.replay import replay
from gateway.service.onboarding.report import grouped_differences
from gateway.settings import Settings
from gateway.tradeweb.profile import load_profile
from simulator.options import Options
from simulator.server import Simulator, running

POOLS = ("3128MJ3P3", "3132DMKF1", "3132DWDC4")


def _differences(chance: random.Random) -> dict[str, dict[str, Any]]:
    """Return each difference that a dialect may have. A key with a dot is a MsgType and a value of `read_layouts`."""
    tags = iter(chance.sample(range(20000, 23000), 20))
    cash = {"8.GrossTradeAmt": 381, "8.AccruedInterestAmt": 159, "8.NetMoney": 118}
    cash |= {name.replace("8", "AS"): tag for name, tag in cash.items()}
    prices = {"8.LastPx": 31, "8.AvgPx": 6, "8.LastParPx": 669, "AS.AvgPx": 6}
    fee = {"group": 136, "tag": 137, "where": {"139": "7"}, "scale": "-1"}
    return {
        "wire unit": {"quantity_unit": chance.choice((1000, 1_000_000))},
        "file unit": {"stp_quantity_unit": chance.choice((1, 1_000_000))},
        "32nds": {name: {"tag": tag, "format": "32nds"} for name, tag in prices.items()},
        "cents": {name: {"tag": tag, "scale": "0.01"} for name, tag in cash.items()},
        "percent": {"rate_unit": "percent"},
        "float tag": {"float_compensation_tag": next(tags)},
        "float as a fee": {"8.FloatCompensation": fee},
        "float negated": {"AS.FloatCompensation": {"group": 78, "tag": next(tags), "scale": "-1"}},
        "Exchange ID tag": {"exchange_id_tag": next(tags)},
        "exchange flag": {"trade_event_tag": next(tags), "trade_event_exchange": chance.choice(("19", "X", "7"))},
        "terms codes": {"accepted_on_terms": {"exec_type": "T", "ord_status": "T"}},
        "accepted codes": {"accepted": {"exec_type": "K", "ord_status": "2"}},
        "terms by a tag": {"accepted_on_terms": {"exec_type": "F", "ord_status": "2", "where": {next(tags): "T"}}},
        "a report for each account": {"allocation_report_per_account": True},
        "dealer": {"stp_dealer": chance.choice(("FHLMC", "FRED")), "dealer_role": chance.choice(("17", "35"))},
        "trade types": {"stp_exchange_trade_type": "MBSEXCH", "stp_outright_trade_type": "OUTRIGHT"},
        "products": {"security_type": "POOL", "stp_products": {"POOL": {"group": "MBS", "type": "SPECPOOL"}}},
        "exchange product": {"stp_product_group": "SPEC", "stp_security_type": "GOLDEX"},
        **{f"{name} tag": {f"8.{name}": next(tags)} for name in ("SettlDate", "NetMoney", "LastPx", "ExecID")},
        "AllocQty tag": {"AS.AllocQty": {"group": 78, "tag": next(tags)}},
        # The file has no column for these, so they must be found in another way.
        **{f"{name} tag": {f"8.{name}": next(tags)} for name in ("OrderID", "SecondaryOrderID", "Factor")},
    }


def dialect(seed: int) -> tuple[list[str], dict[str, Any]]:
    """Return the names of three to six differences, and the simulator's profile with them."""
    chance = random.Random(seed)
    differences, profile = _differences(chance), {}
    names = chance.sample(sorted(differences), chance.randint(3, 6))
    for name in names:
        for key, value in differences[name].items():
            if "." in key:
                msg_type, field = key.split(".")
                profile.setdefault("read_layouts", {}).setdefault(msg_type, {})[field] = value
            else:
                profile[key] = value
    return names, profile


def _trade(simulator: Simulator, chance: random.Random, mixed: bool) -> Decimal:
    """Do a day's exchanges and other trades, with a correction and a bust, and return the face that stands."""
    venue, viewer, traded = simulator.venue, simulator.viewer, Decimal(0)

    def size() -> tuple[Decimal, dict[str, Decimal]]:
        growth, income = (Decimal(chance.randint(200, 4000) * 1000) for _ in range(2))
        return growth + income, {"GROWTH": growth, "INCOME": income}

    for number in range(6):
        venue.set_behaviours({"factors": True, "account_amounts": number % 2 == 1, "mixed": mixed})
        face, accounts = size()
        name = viewer.begin_exchange(POOLS[0], face, accounts=accounts if number % 3 == 0 else None)["id"]
        traded += 2 * face
        if number % 3:
            viewer.allocate(name, *((accounts,) if number % 3 == 1 else (None, "none")))
    for number in range(6):
        dealer = chance.choice(("DLRA", "DLRB"))
        venue.set_behaviours({"factors": True, "dealer": dealer, "fills": 1 + number // 5, "mixed": mixed})
        (face, accounts), price = size(), 95 + Decimal(chance.randrange(320)) / 32
        side = chance.choice(("buy", "sell"))
        name = viewer.book_trade(side, chance.choice(POOLS), face, price, accounts if number % 2 else None)["id"]
        if number == 3:
            viewer.correct(name, price=price + 1)
        elif number == 4:
            viewer.bust(name)
        traded += face * (number != 4)
    return traded


def record_day(profile: dict[str, Any], seed: int, directory: Path, mixed: bool) -> tuple[Path, Path, Decimal]:
    """Run the simulator in a dialect. Return a listening client's log, the venue's STP file, and the face traded."""
    options = Options(profile=profile, automatic=False, control_port=None, seed=seed)
    with running(options) as simulator, socket.create_connection(("127.0.0.1", simulator.port), 30) as client:
        logon = f"35=A|49=CLIENT|56=TRADEWEB|34=1|52={utc_timestamp(datetime.now(UTC))}|98=0|108=60|"
        client.sendall(enclose(logon.replace("|", "\x01")))
        client.recv(4096)
        face = _trade(simulator, random.Random(seed), mixed)
        messages, files = simulator.venue.messages(), simulator.venue.stp()
    (log := directory / "messages.log").write_text("".join(f"{it['raw']}\n" for it in messages), "latin-1")
    [(name, rows)] = files.items()
    (theirs := directory / name).write_text(rows, newline="")
    return log, theirs, face


class Outcome(NamedTuple):
    differences: list[str]  # of the dialect
    before: list[str]  # what differs under the shipped profile
    after: list[str]  # and under the proposed one


def _problems(settings: Settings, log: Path, theirs: Path, face: Decimal) -> tuple[list[str], str]:
    with replay(settings, load_profile(settings.venue.profile), [log], [theirs]) as result:
        trial = result.trial
        assert trial.comparison and result.proposal
        found = [f"{cause.count} {cause.kind}: {cause.detail}" for cause in trial.causes]
        found += [f"{count} {first.kind} {first.column or ''}".strip() for count, first in grouped_differences(trial)]
        # Two wrong units could agree with each other.
        if (booked := sum(total.face for total in trial.booked.values())) != face:
            found.append(f"{booked:,} of face is booked, and {face:,} was traded")
        return [*found, *trial.comparison.notes], result.proposal.text


def learn(seed: int, directory: Path, mixed: bool = False) -> Outcome:
    """Replay a dialect's day, and then again under the profile that was proposed, as a user would."""
    names, profile = dialect(seed)
    day = record_day(profile, seed, directory, mixed)
    before, proposed = _problems(Settings.only(), *day)
    (path := directory / "venue.toml").write_text(proposed)
    return Outcome(names, before, _problems(Settings.only(venue={"profile": path}), *day)[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20, help="how many dialects")
    parser.add_argument("--first", type=int, default=1, help="the first seed")
    parser.add_argument("--mixed", action="store_true", help="report each trade in a way of its own")
    arguments, learnt = parser.parse_args(), 0
    configure_logging("error", "benchmark")
    for seed in range(arguments.first, arguments.first + arguments.seeds):
        with tempfile.TemporaryDirectory() as directory:
            outcome = learn(seed, Path(directory), arguments.mixed)
        learnt += not outcome.after
        verdict = "something is left" if outcome.after else "nothing differs" if outcome.before else "nothing differed"
        print(f"Seed {seed} ({', '.join(outcome.differences)}): {verdict}", *outcome.after, sep="\n    ", flush=True)
    print(f"Under the proposed profile, nothing differs in {learnt} of {arguments.seeds} dialects.")


if __name__ == "__main__":
    main()
