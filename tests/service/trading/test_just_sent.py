"""An order counts as sent from the moment that it leaves, although the worker has yet to learn of that."""

from tests.support.orders import ON, body


def test_it_can_be_asked_about_and_amended_at_once(make_desk, monkeypatch):
    desk = make_desk(**ON)
    exchange = desk.submit("EXCHANGE")["id"]
    order = desk.call("POST", "/v1/orders", body(), 201)["id"]
    desk.call("POST", f"/v1/orders/{order}/status-request", {}, 409)
    monkeypatch.setattr(desk, "work", lambda: None)
    desk.send()
    assert desk.call("GET", f"/v1/orders/{order}")["status"] == "queued"

    desk.call("POST", f"/v1/exchanges/{exchange}/status-request", {}, 202)
    desk.call("POST", f"/v1/orders/{order}/status-request", {}, 202)
    desk.call("POST", f"/v1/orders/{order}/amend", {"original_face": "2000000"}, 202)
    assert [message[35] for message in desk.send()] == ["H", "H", "G"]
