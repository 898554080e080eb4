"""Signing in through npm's oidc-provider."""

import re
import shutil
import socket
import subprocess
import threading
from pathlib import Path

import httpx
import pytest
import uvicorn
from fastapi.testclient import TestClient
from pydantic import ValidationError

from benchmarks.browser import CHROMIUM, chromium
from gateway.bootstrap import web_app
from gateway.console.inputs import csrf_token
from gateway.errors import NotFoundError
from gateway.service.access import sign_ins, tokens
from gateway.service.access.oidc import _auth_method
from gateway.service.trading import submit
from gateway.settings import Settings
from gateway.store import access
from tests.console.conftest import require
from tests.support.desk import Desk, order

NODE = Path(__file__).parents[1] / "support/node"
SECRET = "the-secret-of-the-tests-client"
GROUPS = [
    {"name": "traders", "role": "trader"},
    {"name": "auditors", "role": "reader"},
    {"name": "growth", "role": "trader", "accounts": ["GROWTH"]},
]


@pytest.fixture(scope="module")
def listener():
    with socket.create_server(("127.0.0.1", 0)) as opened:
        yield opened


@pytest.fixture(scope="module")
def origin(listener):
    """Under another name than the provider's, so that a browser takes them for two sites."""
    return f"http://localhost:{listener.getsockname()[1]}"


@pytest.fixture(scope="module")
def oidc(origin):
    require(shutil.which("node") and (NODE / "node_modules/oidc-provider").exists(), "oidc-provider")
    redirect = f"{origin}/console/sign-in/callback"
    command = ["node", NODE / "openid_provider.mjs", SECRET, redirect]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as provider:
        issuer = next(line.strip() for line in provider.stdout if line.startswith("http://"))
        yield {
            "issuer": issuer,
            "client_id": "gateway",
            "client_secret": SECRET,
            "redirect_url": redirect,
            "groups": GROUPS,
        }


@pytest.fixture(scope="module")
def firm(oidc, sqlite_template, tmp_path_factory):
    directory = tmp_path_factory.mktemp("openid")
    desk = Desk(
        directory, f"sqlite:///{shutil.copy(sqlite_template, directory)}", oidc=oidc, approval={"above_face": 0}
    )
    desk.app = web_app(desk.gateway)
    yield desk
    desk.close()


@pytest.fixture
def http(firm, origin):
    return TestClient(firm.app, origin)


def answer_for(http, login, **changes):
    """Go to the provider as a browser would, with these changes to the request. Returns the way back."""
    address = httpx.URL(http.get("/console/sign-in/start?next=/trades", follow_redirects=False).headers["location"])
    assert (address.params["response_type"], address.params["code_challenge_method"]) == ("code", "S256")
    with httpx.Client(trust_env=False, verify=False) as browser:  # plain HTTP, so no authorities need loading
        form = browser.get(address.copy_merge_params(changes), follow_redirects=True).url
        return httpx.URL(browser.get(browser.post(form, data={"login": login}).headers["location"]).headers["location"])


def who(firm, http):
    return sign_ins.signed_in(firm.gateway, http.cookies.get("gateway_console", ""))


@pytest.mark.parametrize(("login", "accounts"), [("alice", None), ("control", None), ("gita", {"GROWTH"})])
def test_groups_give_the_role_and_reading_everything_does_not_widen_trading(firm, http, login, accounts):
    assert 'url=/console/trades"' in http.get(answer_for(http, login)).text
    assert who(firm, http)[:3] == (login, "trader", accounts)
    assert http.get("/console/messages").status_code == (403 if accounts else 200)
    assert "OpenID Connect" in firm.items(f"/v1/actions?kind=sign_in&person={login}")[-1]["reason"]


@pytest.mark.parametrize(
    ("login", "changes", "cause"),
    [
        ("alice", {"state": "another"}, "state is wrong"),
        ("alice", {"nonce": "another"}, "'nonce'"),
        ("alice", {"code_challenge": "A" * 43}, "invalid_grant"),
        ("issuer", {}, "'iss'"),
        ("audience", {}, "'aud'"),
        ("expiry", {}, "expired"),
        ("signature", {}, "signature"),
        ("nobody", {}, "nobody is in no group"),
        ("bob (via oms)", {}, "cannot be used as a name"),
        ("bob=bob\u202e", {}, "cannot be used as a name"),
        ("overage", {}, "left the groups of overage out"),
        ("ungrouped", {}, "does not send the claim groups"),
    ],
)
def test_a_wrong_answer_signs_nobody_in_and_is_recorded(firm, http, login, changes, cause):
    back = answer_for(http, login, **changes)
    assert (http.get(back).status_code, who(firm, http)) == (403, None)
    last = firm.items("/v1/actions")[-1]
    assert last["kind"] == "refusal" and cause in last["reason"], last
    assert back.params["code"] not in str(last)


def test_an_answer_works_once_in_the_browser_that_asked_and_from_that_issuer(firm, http, origin):
    back = answer_for(http, "alice")
    copy = TestClient(firm.app, origin, cookies=dict(http.cookies))
    assert "another host name than localhost" in TestClient(firm.app, origin).get(back).text
    assert "another issuer" in http.get(back.copy_set_param("iss", "http://localhost/another")).text
    assert http.get(back).status_code == 200
    assert "invalid_grant" in copy.get(back).text


def signed_in(firm, origin, login):
    http = TestClient(firm.app, origin)
    answer = http.get(answer_for(http, login))
    assert answer.status_code == 200, answer.text
    return http


@pytest.mark.parametrize("name", ["FIRM\\bob", "bob_partner.com#EXT#@firm.onmicrosoft.com", "Lee, Ann (Contractor)"])
def test_the_names_that_providers_send_are_recorded_and_shown(firm, origin, name):
    assert f">{name}</span>" in signed_in(firm, origin, f"{len(name)}={name}").get("/console/").text
    assert firm.items("/v1/actions?kind=sign_in")[-1]["actor"] == name


def test_a_person_is_their_sub_whatever_they_are_called(firm, origin):
    def ask(reference, name):
        submit.submit_exchange(firm.gateway, order(reference), name)
        return firm.items("/v1/approvals")[-1]

    def approve(login, waiting):
        http = signed_in(firm, origin, login)
        form = {"csrf": csrf_token(http.cookies["gateway_console"]), "decision": "approve"}
        return http.post(f"/console/approvals/{waiting['id']}", data=form | {"version": waiting["version"]}).status_code

    waiting = ask("ONE", who(firm, signed_in(firm, origin, "s1=carol")).name)
    assert [approve(login, waiting) for login in ("s1=Carol", "s1=zed", "s2=carol")] == [403, 403, 200]
    decided = firm.items("/v1/approvals")[-1]
    assert (decided["asked_by"], decided["decided_by"]) == (["carol"], "carol (2)")
    assert "submit" in [action["kind"] for action in firm.items("/v1/actions?person=zed")]

    # An earlier release stored only a name, which may be that of anyone who has used it since.
    waiting = ask("TWO", "dora")
    firm.wait(1)
    logins = ("s3=dora", "s3=yves", "s4=dora", "s5=erin")
    assert [approve(login, waiting) for login in logins] == [403, 403, 403, 200]

    # A token's name says nothing of which namesake holds it.
    tokens.create_token(firm.gateway, "carol", tokens.Role.TRADER, "test")
    assert approve("s2=carol", ask("THREE", "carol")) == 403
    firm.verify()


def test_an_admin_can_end_a_persons_sign_ins_under_every_name(firm, origin):
    browsers = [signed_in(firm, origin, login) for login in ("s6=Leaver", "s6=renamed", "stayer")]
    by_token = sign_ins.sign_in(firm.gateway, tokens.create_token(firm.gateway, "leaver", tokens.Role.READER, "test"))
    assert [sign_ins.end_sign_ins(firm.gateway, "LEAVER", "test") for _ in "12"] == [3, 0]
    assert [bool(who(firm, http)) for http in browsers] == [False, False, True]
    assert sign_ins.signed_in(firm.gateway, by_token) is None
    with pytest.raises(NotFoundError, match="leavre"):
        sign_ins.end_sign_ins(firm.gateway, "leavre", "test")


def test_a_sign_in_without_a_sub_is_over(firm):
    with firm.gateway.database.write() as tx:
        ends = firm.now + sign_ins.LIFETIME
        access.add_sign_in(tx, tokens.digest("cookie"), access.SignIn("", "from-before", ["traders"]), ends)
    assert sign_ins.signed_in(firm.gateway, "cookie") is None


@pytest.mark.parametrize(
    ("settings", "logins"),
    [
        ({"name_claim": "email"}, {"verified": 200, "unverified": 403, "silent": 403}),
        ({"client_id": "poster"}, {"alice": 403}),
        ({"client_id": "poster", "token_endpoint_auth_method": "client_secret_post"}, {"alice": 200}),
    ],
)
def test_an_address_must_be_verified_and_the_secret_can_be_posted(make_desk, oidc, origin, settings, logins):
    http = TestClient(web_app(make_desk(oidc=oidc | settings).gateway), origin)
    assert {login: http.get(answer_for(http, login)).status_code for login in logins} == logins


def test_the_secret_is_posted_to_a_provider_that_takes_it_no_other_way(oidc):
    basic, post = "client_secret_basic", "client_secret_post"
    settings, key = Settings.only(oidc=oidc).oidc, "token_endpoint_auth_methods_supported"
    assert [_auth_method(settings, {key: offered}) for offered in (None, [post, basic], [post])] == [basic, basic, post]


def test_a_provider_with_another_issuer_is_not_used_and_tokens_can_be_turned_off(make_desk, visit, oidc):
    desk = make_desk(oidc=oidc | {"issuer": oidc["issuer"] + "/", "allow_tokens": False})
    visitor = visit(desk)
    assert visitor.get("/sign-in/start").status_code == 502
    assert visitor.sign_in(tokens.create_token(desk.gateway, "t", tokens.Role.READER, "test")).status_code == 403


def test_unsafe_settings_are_refused(oidc):
    limited_admin = [{"name": "a", "role": "admin", "accounts": ["A"]}]
    for changes in ({"issuer": "http://id.example"}, {"redirect_url": "https://a.example/"}, {"groups": limited_admin}):
        with pytest.raises(ValidationError):
            Settings.only(oidc=oidc | changes)


def test_a_browser_comes_back_signed_in_and_its_earlier_sign_in_has_ended(firm, listener, origin):
    require(CHROMIUM, "Chromium")
    earlier = sign_ins.sign_in(firm.gateway, tokens.create_token(firm.gateway, "before", tokens.Role.READER, "test"))
    server = uvicorn.Server(uvicorn.Config(firm.app, log_config=None))
    (serving := threading.Thread(target=server.run, args=([listener.dup()],))).start()
    try:
        with chromium() as browser:
            page = browser.new_page()
            cookie = {"name": "gateway_console", "value": earlier, "domain": "localhost", "path": "/console"}
            page.context.add_cookies([cookie | {"sameSite": "Strict"}])
            page.goto(f"{origin.replace('localhost', '127.0.0.1')}/console/sign-in?next=/trades")  # not redirect_url's
            page.click("#provider")
            page.fill("[name=login]", "gita")
            page.click("button")
            page.wait_for_url(re.compile("/console/trades$"))
            assert "gita" in page.inner_text(".user") and "GROWTH" in page.inner_text("#own-accounts")
    finally:
        server.should_exit = True
        serving.join()
    assert sign_ins.signed_in(firm.gateway, earlier) is None
