"""The steps that do something. A function's arguments are the keys that its step takes."""

from collections.abc import Callable
from datetime import timedelta
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, PositiveInt

from simulator.book import RefusedError, today
from simulator.certify.bench import MIRRORS
from simulator.certify.matching import ABSENT, CaseFailedError, MismatchError, show, text
from simulator.certify.scene import Scene, Subject
from simulator.faults import NAMES

SELL, BUY = next(iter(MIRRORS.items()))
FACE = 1_000_000
_MADE_UP = {  # by a field's type
    "STRING": "SELFTEST",
    "BOOLEAN": "Y",
    "CURRENCY": "USD",
    "LOCALMKTDATE": "20300102",
    "UTCTIMESTAMP": "20300102-15:00:00",
}
_REASON = {"reason": "Self-test"}


def submit(scene: Scene, answer: int = 201, **fields: Any) -> None:
    created = _post(scene, "/v1/exchanges", _request(scene, fields), answer, "Submit an exchange")
    _adopt(scene, "/v1/exchanges", [created] if answer == 201 else [])


def submit_list(
    scene: Scene, exchanges: list[dict[str, Any]], name: str = "", times: PositiveInt = 1, answer: int = 201
) -> None:
    body = {"name": name or scene.case_id, "exchanges": [_request(scene, fields) for fields in exchanges * times]}
    created = _post(scene, "/v1/lists", body, answer, f"Submit a list of {len(exchanges) * times}")
    _adopt(scene, "/v1/exchanges", created["exchanges"] if answer == 201 else [])


def submit_order(scene: Scene, answer: int = 201, **fields: Any) -> None:
    order = {"side": "buy", "cusip": BUY, "order_type": "limit" if "limit_price" in fields else "market"}
    body = _request(scene, {"sell_cusip": ABSENT, "buy_cusip": ABSENT} | order | fields)
    created = _post(scene, "/v1/orders", body, answer, "Submit an ordinary order")
    _adopt(scene, "/v1/orders", [created] if answer == 201 else [])


def allocate(scene: Scene, accounts: dict[str, int | str], answer: int = 202, replace: bool = False) -> None:
    body = {"allocations": _split(accounts), "replace": replace, "metadata": _asked_for(scene).get("metadata")}
    _post(scene, f"{scene.path()}/allocations", body, answer, "Reallocate" if replace else "Allocate")


def amend(scene: Scene, accounts: dict[str, int | str] | None = None, answer: int = 202, **fields: Any) -> None:
    _post(scene, f"{scene.path()}/amend", fields | {"allocations": _split(accounts or {})}, answer, "Amend")


def cancel(scene: Scene, answer: int = 202) -> None:
    _post(scene, f"{scene.path()}/cancel", {}, answer, "Cancel")


def ask_status(scene: Scene, answer: int = 202) -> None:
    _post(scene, f"{scene.path()}/status-request", {}, answer, "Ask for the status")


def accept(scene: Scene, answer: int = 200) -> None:
    for name in scene.bench.get(scene.path())["open_breaks"]:
        _post(scene, f"/v1/breaks/{name}/resolve", _REASON | {"accept_figures": True}, answer, "Accept the figures")


def _own(path: str) -> str:
    if not path.startswith("/v1/"):  # a whole URL would lead away from the throwaway gateway
        raise ValueError("must start with /v1/")
    return path


def post(scene: Scene, path: Annotated[str, AfterValidator(_own)], answer: int = 201, **body: Any) -> None:
    """Any other request. What it creates becomes a subject, so new kinds of order need no new step."""
    created = _post(scene, _own(path), body, answer, f"POST {path}")
    _adopt(scene, path, [created] if answer == 201 and "id" in created else [])


def trader(action: str) -> Callable[..., None]:
    def click(scene: Scene, refused: str = "", **arguments: Any) -> None:
        begins = action in ("begin_exchange", "book_trade")
        label = " ".join([action.replace("_", " ").capitalize(), *(["away"] if arguments.get("how") == "away" else [])])
        label += f" {scene.on}" if len(scene.subjects) > 1 and not begins else ""
        if begins:
            arguments.setdefault("settlement_date", scene.bench.setup.settlement_date)
        else:
            arguments["name"] = scene.subject.name
        try:
            item = getattr(scene.bench.simulator.viewer, action)(**arguments)
        except RefusedError as error:
            scene.note("trader", "venue", f"{label}: refused")
            if not (refused and refused in str(error)):
                raise CaseFailedError(f"The screen refused: {error}.") from None
            return
        scene.note("trader", "venue", label)
        if refused:
            raise MismatchError("the trader's screen", f"the attempt to {action}", "refused", "allowed")
        if begins:
            scene.subjects.append(Subject(item["id"]))

    return click


def _known_fault(name: str) -> str:
    if name not in NAMES:
        raise ValueError(f"choose from {', '.join(NAMES)}")
    return name


def inject(scene: Scene, fault: Annotated[str, AfterValidator(_known_fault)], count: PositiveInt = 1) -> None:
    scene.note("venue", "venue", f"Fault: {fault.replace('_', ' ')}" + (f", {count} times" if count > 1 else ""))
    scene.bench.simulator.venue.inject(fault, count)


def behave(scene: Scene, **behaviours: Any) -> None:
    scene.note("venue", "venue", f"Behave: {show(behaviours) or 'as by default'}")
    scene.bench.simulator.venue.set_behaviours(behaviours)


def next_day(scene: Scene) -> None:
    scene.note("venue", "venue", "Begin tomorrow's trade date")
    scene.bench.simulator.venue.set_trade_date(today() + timedelta(1))


def mismatch(scene: Scene) -> None:
    scene.note("venue", "venue", "Fault: find the next 35=J unlike")
    scene.bench.simulator.venue.mismatch()


def send(scene: Scene, type: str, tags: dict[PositiveInt, str | int]) -> None:
    scene.excused.add(f"venue {type}")
    fields = [(int(tag), text(value)) for tag, value in tags.items()]
    scene.bench.simulator.venue.send(type, scene.bench.places.as_laid_out(type, fields))


def disconnect(scene: Scene) -> None:
    scene.note("venue", "venue", "Drop the connection")
    scene.bench.simulator.venue.disconnect()


def reset_venue(scene: Scene, announce: bool = True) -> None:
    scene.note("venue", "venue", "Reset the numbers" + ("" if announce else ", unannounced"))
    scene.bench.linked &= announce
    scene.bench.simulator.venue.reset_sequence(announce)


def kill(scene: Scene) -> None:
    scene.note("gateway", "gateway", "kill -9")
    scene.bench.running = False
    scene.bench.gateway.kill()


def start(scene: Scene) -> None:
    if scene.bench.running:
        raise CaseFailedError("The gateway is running already.")
    scene.note("gateway", "gateway", "Start again")
    scene.bench.gateway.start()
    scene.bench.running = True


def operator(action: Literal["logon", "logout", "reset"]) -> Callable[..., None]:
    def act(scene: Scene) -> None:
        _post(scene, f"/v1/sessions/{_session(scene)['name']}/{action}", _REASON, 200, f"Operator: {action}")
        scene.bench.linked = action == "logon"

    return act


def skip_numbers(scene: Scene, count: PositiveInt) -> None:
    session = _session(scene)
    body = {**_REASON, "next_out": session["next_out"] + count}
    _post(scene, f"/v1/sessions/{session['name']}/sequence-numbers", body, 200, f"Operator: skip {count} numbers")


def _session(scene: Scene) -> Any:
    return scene.bench.get("/v1/sessions")["items"][0]


def _request(scene: Scene, fields: dict[str, Any]) -> dict[str, Any]:
    scene.references += 1
    request = {
        "reference": f"{scene.case_id}-{scene.references}",
        "sell_cusip": SELL,
        "buy_cusip": ABSENT if fields.get("style") == "single" else BUY,
        "original_face": FACE,
        "settlement_date": scene.bench.setup.settlement_date.isoformat(),
        "allocation_mode": "pre" if "accounts" in fields else "post",
        **_asked_for(scene),
        **fields,
    }
    if accounts := request.pop("accounts", None):
        request["allocations"] = _split(accounts)
    return {name: value for name, value in request.items() if value != ABSENT}


def _asked_for(scene: Scene) -> dict[str, Any]:
    """Made-up values for the metadata that the layouts use, and for a trader if they require one."""
    asked: dict[str, Any] = {}
    for tag, value in scene.bench.layouts.asked_of_requests():
        definition, (root, _, name) = scene.bench.dictionary.fields.get(tag), str(value.source).partition(".")
        made_up = next(iter(definition.values), _MADE_UP.get(definition.type, "1")) if definition else "1"
        if root == "metadata":
            asked.setdefault("metadata", {}).setdefault(name, made_up)
        elif name == "trader":
            asked[name] = made_up
    return asked


def _split(accounts: dict[str, Any]) -> list[dict[str, Any]]:
    return [{"account": account, "original_face": face} for account, face in accounts.items()]


def _post(scene: Scene, path: str, body: object, answer: int, label: str) -> Any:
    response = scene.bench.gateway.http.post(path, json=body)
    scene.note("oms", "gateway", f"{label}: {response.status_code}")
    if response.status_code != answer:
        why = f" ({response.text[:400]})" if response.is_error else ""
        raise MismatchError(f"the answer to POST {path}", "the status", str(answer), f"{response.status_code}{why}")
    return response.json()


def _adopt(scene: Scene, path: str, created: list[Any]) -> None:
    # Each ClOrdID begins with the gateway's id, which is enough to find the order on the screen.
    scene.subjects += [Subject(each["id"], f"{path}/{each['id']}") for each in created]
