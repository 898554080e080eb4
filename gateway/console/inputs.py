"""What routes take: who is signed in, and a form that is known to be theirs."""

import hmac
import re
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any, Literal

from fastapi import Depends, HTTPException, Path, Request
from starlette.datastructures import UploadFile
from starlette.requests import ClientDisconnect

from gateway.fix.codec import SOH
from gateway.service.access import sign_ins
from gateway.service.access.tokens import Caller, Role
from gateway.service.blotters import blotter
from gateway.service.blotters.records import PageRequest
from gateway.service.blotters.search import account_named, list_named
from gateway.service.gateway import Gateway
from gateway.service.trading.requests import MayBeReasoned, Reasoned, parse, with_plain_spaces
from gateway.service.uploads.headings import chosen_metadata
from gateway.web import size_limited

ROOT = "/console"
COOKIE, SIGN_IN_COOKIE = "gateway_console", "gateway_console_sign_in"
PAGE_ROWS = 100
FORM_BYTES = 1024 * 1024
_SPELLED = {"account": account_named, "list_name": list_named, "name": list_named, "upload": list_named}
AnyKind = Literal["exchange", "order", "trade"]


class SignedOutError(Exception):
    """The cookie is missing or has ended, or its token has been revoked or has expired."""


def csrf_token(cookie: str) -> str:
    """Return the token that a form must carry. It derives from the cookie, which another site cannot read."""
    return hmac.new(cookie.encode(errors="replace"), b"csrf", "sha256").hexdigest()


def read_day(text: str | None, what: str) -> date | None:
    try:
        return date.fromisoformat(text) if text else None
    except ValueError:
        raise HTTPException(400, f"The {what} must be written as YYYY-MM-DD.") from None


@dataclass(frozen=True)
class PageContext:
    request: Request
    gateway: Gateway
    caller: Caller
    header: blotter.HeaderStatus  # read before the page's own data, so that no change falls between the two

    def query(self, name: str) -> str | None:
        value = with_plain_spaces(self.request.query_params.get(name, "")).replace(SOH, "|").strip()
        if len(value) > 256 or not value.isprintable():
            raise HTTPException(400, f"“{name}” must be one short line of text.")
        return value or None

    def choice(self, name: str, choices: tuple[str, ...]) -> str | None:
        if (value := self.query(name)) not in (None, *choices):
            raise HTTPException(400, f"“{name}” must be one of: {', '.join(choices)}.")
        return value

    def day(self, name: str = "day") -> date | None:
        return read_day(self.query(name), "day")

    def filter(self, name: str) -> str | None:
        """Return a filter's value. An account, list or upload is put into the letter case in which it is stored."""
        typed, find = self.query(name), _SPELLED.get(name)
        return (typed and find and find(self.gateway, typed)) or typed

    def backwards(self) -> str | None:
        """Return what to say if a range of dates or times in the query ends before it begins."""
        for name in ("day_", "settles_", ""):
            first, last = (self.request.query_params.get(name + end, "").replace("T", " ") for end in ("from", "to"))
            if last and first[: len(last)] > last:
                return f"The range ends before it begins: {first[:19]} is after {last[:19]}. Put the earlier one first."
        return None

    def refuse_backwards(self) -> None:
        if fault := self.backwards():
            raise HTTPException(400, fault)

    def page_request(self, name: str = "cursor") -> PageRequest:
        if (cursor := self.query(name)) and not re.fullmatch(r"[0-9]{1,18}", cursor):
            raise HTTPException(400, "That is not a page of this table.")
        return PageRequest(PAGE_ROWS, int(cursor) if cursor else None, newest_first=True)


def recognise(request: Request) -> PageContext:
    gateway, cookie = request.app.state.gateway, request.cookies.get(COOKIE)
    if (caller := sign_ins.signed_in(gateway, cookie) if cookie else None) is None:
        raise SignedOutError
    gateway, request.state.caller = gateway.limited_to(caller.accounts), caller
    request.state.context = context = PageContext(request, gateway, caller, blotter.read_header_status(gateway))
    return context


def _signed_in(role: Role) -> Any:
    def authorise(request: Request) -> PageContext:
        context = recognise(request)
        context.caller.require(role)
        return context

    return Depends(authorise)


Reader = Annotated[PageContext, _signed_in(Role.READER)]
Trader = Annotated[PageContext, _signed_in(Role.TRADER)]
Admin = Annotated[PageContext, _signed_in(Role.ADMIN)]
Identifier = Annotated[str, Path(pattern=r"^[A-Za-z0-9_-]{1,64}$")]


class Form(dict[str, str]):
    """A posted form's fields. A missing field reads as an empty one."""

    upload: tuple[str, bytes] | None = None

    def __missing__(self, _name: str) -> str:
        return ""

    def metadata(self) -> dict[str, str]:
        return chosen_metadata(filter(str.strip, with_plain_spaces(self["metadata"]).splitlines()))

    def needed_reason(self) -> str:
        return parse(Reasoned, {"reason": self["reason"].strip()}).reason

    def reason(self) -> str | None:
        return parse(MayBeReasoned, {"reason": self["reason"].strip() or None}).reason


async def _read_form(request: Request, limit: int) -> Form:
    refusal = f"That is more than this form accepts, which is {max(1, limit // FORM_BYTES - 1)} MB."
    limited = size_limited(request, limit, refusal)
    form = Form()
    try:
        async with limited.form(max_files=1, max_fields=2100, max_part_size=limit) as parts:
            for name, value in parts.items():
                if not isinstance(value, UploadFile):
                    form[name] = value
                elif value.filename:
                    form.upload = value.filename, await value.read()
    except (ClientDisconnect, ValueError):
        raise HTTPException(400, "The form could not be read.") from None
    return form


def posted(limit: int = FORM_BYTES, cookie_name: str = COOKIE) -> Any:
    """Return the dependency that reads a form and checks its CSRF token. Put it after the route's role."""

    async def checked(request: Request) -> Form:
        form, cookie = await _read_form(request, limit), request.cookies.get(cookie_name)
        # A neighbouring host or port can plant a cookie, so the browser's Sec-Fetch-Site header is checked too.
        ours = request.headers.get("sec-fetch-site", "same-origin") in ("same-origin", "none")
        given = form["csrf"].encode(errors="replace")
        if not (ours and cookie and hmac.compare_digest(given, csrf_token(cookie).encode())):
            raise HTTPException(403, "This form is out of date or came from another site. Reload it and try again.")
        return form

    return Depends(checked)


Posted = Annotated[Form, posted()]
