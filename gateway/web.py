"""The limit on a request's size, which the REST API and the console share."""

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.types import Message


def size_limited(request: Request, limit: int, refusal: str) -> Request:
    """Return the request with a body that raises a 413, with the words of `refusal`, once it passes `limit` bytes."""
    stated, received = request.headers.get("content-length", ""), 0
    if stated.isascii() and stated.isdigit() and int(stated[:20]) > limit:
        raise HTTPException(413, refusal)

    async def receive() -> Message:
        nonlocal received
        message = await request.receive()
        if (received := received + len(message.get("body", b""))) > limit:
            raise HTTPException(413, refusal)
        return message

    return Request(request.scope, receive)
