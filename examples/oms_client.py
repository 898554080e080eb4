"""A minimal OMS: submit an exchange, follow the event stream, and keep a book.

URL=http://127.0.0.1:8080 TOKEN=... python examples/oms_client.py REFERENCE SETTLEMENT_DATE
"""

import json
import os
import sys
import time
from collections.abc import Iterator
from typing import Any

import httpx


def submit(client: httpx.Client, request: dict[str, Any]) -> Any:
    """Try until the gateway answers. The reference makes a repeat harmless."""
    while True:
        try:
            response = client.post("/v1/exchanges", json=request)
            if response.is_client_error:
                raise SystemExit(response.json()["detail"])
            if response.is_success:
                return response.json()
        except httpx.TransportError:
            pass
        time.sleep(1)


def events(client: httpx.Client, last_id: int = 0) -> Iterator[Any]:
    """Every event after `last_id`, once and in order, across lost connections."""
    while True:
        headers = {"Accept": "text/event-stream", "Last-Event-ID": str(last_id)}
        try:
            with client.stream("GET", "/v1/events", headers=headers) as response:
                if response.is_client_error:
                    raise SystemExit(response.read().decode())
                for line in response.iter_lines():
                    if line.startswith("data:"):
                        event = json.loads(line.removeprefix("data:"))
                        last_id = event["id"]
                        yield event
        except httpx.TransportError:
            pass
        time.sleep(1)


def apply(book: dict[str, Any], event: Any) -> None:
    """A real OMS commits the event's id with this change, and resumes from it."""
    if event["booking"] in ("book", "rebook"):
        book[event["subject"]] = event["data"]
    elif event["booking"] == "reverse":
        del book[event["subject"]]


def main(reference: str, settlement_date: str) -> None:
    headers = {"Authorization": f"Bearer {os.environ['TOKEN']}"}
    with httpx.Client(base_url=os.environ["URL"], headers=headers, timeout=60) as client:
        request = {
            "reference": reference,
            "sell_cusip": "3128MJ3P3",
            "buy_cusip": "3132DMKF1",
            "original_face": "1000000",
            "settlement_date": settlement_date,
            "allocation_mode": "pre",
            "allocations": [{"account": "GROWTH", "original_face": "1000000"}],
        }
        ours = submit(client, request)["id"]
        book: dict[str, Any] = {}
        for event in events(client):
            apply(book, event)
            if event["subject"] == ours and event["type"] in (
                "exchange.cancelled",
                "exchange.rejected",
                "exchange.expired",
            ):
                raise SystemExit(f"{reference} is {event['data']['status']}: {event['data']['reason']}")
            if ours in book:
                break
    for share in book[ours]["allocations"]:
        print(
            "Booked {account}: {original_face} face, Exchange ID {exchange_id}, float {float_compensation}".format(
                **share
            )
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
