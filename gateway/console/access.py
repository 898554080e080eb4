"""Signing in and out, and the Audit page, which shows who did what."""

import re
import secrets
from typing import Annotated, Literal
from urllib.parse import quote, unquote, urlsplit

from fastapi import APIRouter, Request
from starlette.responses import RedirectResponse, Response

from gateway.console.blotters.listings import given
from gateway.console.inputs import COOKIE, ROOT, SIGN_IN_COOKIE, Form, PageContext, Posted, Reader, csrf_token, posted
from gateway.console.pages import attached, go, page, render, url
from gateway.console.words import action_title
from gateway.errors import ForbiddenError, NotFoundError
from gateway.service.access import sign_ins
from gateway.service.access.audit_trail import export_actions, kinds_recorded
from gateway.service.access.tokens import digest
from gateway.service.blotters.details import published
from gateway.service.blotters.filters import refuse_near_misses
from gateway.service.blotters.records import ActionFilter, Kind, Records
from gateway.service.blotters.search import subject_named
from gateway.service.reports.results import Format
from gateway.settings import OidcSettings

router = APIRouter()
FLOW_COOKIE, FLOW_SECONDS = "gateway_console_flow", 600
_PARAMETERS = ("person", "kind", "subject", "day", "cursor")


def _set_cookie(request: Request, response: Response, name: str, value: str, *, secure: bool = False) -> None:
    # Behind a proxy that ends TLS, only these headers show it. A forged one can only make the cookie stricter.
    signs = (request.url.scheme, request.headers.get("x-forwarded-proto", ""), request.headers.get("origin", ""))
    secure = secure or any(sign.startswith("https") for sign in signs)
    # The flow's cookie alone must come back with a visit that the provider's site began.
    same_site: Literal["lax", "strict"] = "lax" if name == FLOW_COOKIE else "strict"
    seconds = FLOW_SECONDS if name == FLOW_COOKIE else None
    response.set_cookie(name, value, seconds, path=ROOT, secure=secure, httponly=True, samesite=same_site)


def _safe_target(wanted: str) -> str:
    return wanted if len(wanted) < 1000 and re.fullmatch(r"(/|(/[A-Za-z0-9_-]+)+)(\?[!-~]*)?", wanted) else "/"


def _earlier_sign_in(request: Request) -> str:
    return digest(request.cookies[COOKIE]) if COOKIE in request.cookies else ""


def _oidc(request: Request) -> OidcSettings:
    found: OidcSettings | None = request.app.state.gateway.settings.oidc
    if found is None:
        raise NotFoundError("no OpenID provider is set up: sign in with a token")
    return found


def _form(request: Request, wanted: str, status: int, errors: list[str]) -> Response:
    known = request.cookies.get(SIGN_IN_COOKIE, "")
    cookie = known if re.fullmatch(r"[0-9a-f]{64}", known) else secrets.token_hex(32)
    oidc = request.app.state.gateway.settings.oidc
    # The flow's cookie must be set at the host that the provider sends the browser back to.
    elsewhere = oidc and urlsplit(oidc.redirect_url).hostname != request.url.hostname
    origin = oidc.redirect_url.removesuffix(url("/sign-in/callback")) if elsewhere else ""
    values = {"csrf": csrf_token(cookie), "oidc": oidc, "origin": origin}
    response = render(request, "sign_in.html", status, wanted=wanted, errors=errors, **values)
    _set_cookie(request, response, SIGN_IN_COOKIE, cookie)
    return response


@router.get("/sign-in")
def sign_in_form(request: Request) -> Response:
    return _form(request, request.query_params.get("next", ""), 200, [])


@router.post("/sign-in")
def sign_in(request: Request, form: Annotated[Form, posted(16_384, SIGN_IN_COOKIE)]) -> Response:
    cookie = sign_ins.sign_in(request.app.state.gateway, form["token"].strip(), _earlier_sign_in(request))
    if cookie is None:
        return _form(request, form["next"], 403, ["That token is unknown or revoked, or has expired."])
    response = go(_safe_target(form["next"]))
    _set_cookie(request, response, COOKIE, cookie)
    return response


@router.get("/sign-in/start")
def go_to_provider(request: Request) -> Response:
    from gateway.service.access import oidc  # Authlib is loaded only where there is a provider

    settings, secret, wanted = _oidc(request), secrets.token_hex(32), _safe_target(request.query_params.get("next", ""))
    if request.headers.get("sec-fetch-site") == "cross-site":  # the earlier sign-in's cookie was not sent
        return render(request, "signing_in.html", target=url("/sign-in/start", next=wanted))
    try:
        response = RedirectResponse(oidc.authorization_url(settings, secret), 303)
    except oidc.ProviderError as error:
        return _form(request, wanted, 502, [f"Not signed in: {error}."])
    # The earlier sign-in's cookie is strict, so it will not come back from the provider. Its digest does.
    flow = f"{secret}.{_earlier_sign_in(request)}.{quote(wanted, safe='')}"
    _set_cookie(request, response, FLOW_COOKIE, flow, secure=settings.redirect_url.startswith("https"))
    return response


@router.get("/sign-in/callback")
def come_from_provider(request: Request) -> Response:
    from gateway.service.access import oidc

    settings = _oidc(request)
    flow = re.fullmatch(r"([0-9a-f]{64})\.([0-9a-f]{64})?\.(.*)", request.cookies.get(FLOW_COOKIE, ""))
    secret, earlier, wanted = (flow[1], flow[2], _safe_target(unquote(flow[3]))) if flow else (None, None, "/")
    try:
        person = oidc.identify(settings, secret, request.query_params)
        cookie = sign_ins.sign_in_person(request.app.state.gateway, settings.issuer, *person, earlier)
    except (ForbiddenError, oidc.ProviderError) as error:
        return _form(request, wanted, 403 if isinstance(error, ForbiddenError) else 502, [f"Not signed in: {error}."])
    response = render(request, "signing_in.html", target=url(wanted))
    _set_cookie(request, response, COOKIE, cookie, secure=settings.redirect_url.startswith("https"))
    response.delete_cookie(FLOW_COOKIE, path=ROOT)
    return response


@router.post("/sign-out")
def sign_out(context: Reader, _form: Posted) -> Response:
    sign_ins.sign_out(context.gateway, context.request.cookies[COOKIE])
    response = go("/sign-in")
    response.delete_cookie(COOKIE, path=ROOT)
    return response


def _wanted(context: PageContext) -> ActionFilter:
    refuse_near_misses(context.request.query_params, _PARAMETERS)
    subject = (typed := context.query("subject")) and subject_named(context.gateway, typed)
    return ActionFilter(context.query("person"), context.query("kind"), subject, context.day())


@router.get("/audit")
def table(context: Reader) -> Response:
    found = Records(context.gateway).actions(context.page_request(), _wanted(context))
    ids = [action.subject for action in found.items]
    kinds: tuple[Kind, ...] = "exchange", "order"
    about = {view.id: (kind, view.reference) for kind in kinds for view in published(context.gateway, kind, ids)}
    query = given(context, _PARAMETERS)
    state = context.request.app.state
    state.action_kinds = kinds_recorded(context.gateway, state.action_kinds)
    choices = sorted({*state.action_kinds, query.get("kind", "")} - {""}, key=action_title)
    return page(context, "audit.html", page=found, about=about, query=query, kinds=choices)


@router.get("/audit.{form}")
def download(context: Reader, form: Format) -> Response:
    return attached(export_actions(context.gateway, _wanted(context), form))
