import os
import re

import pytest
from fastapi.testclient import TestClient

from benchmarks.browser import CHROMIUM, chromium
from gateway.bootstrap import web_app
from gateway.console.inputs import COOKIE, csrf_token
from gateway.service.access import sign_ins, tokens


def require(present, what):
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed, so it was not used")


@pytest.fixture(scope="module")
def browser():
    """Not for the whole session, because Playwright keeps an event loop running in the tests' own thread."""
    require(CHROMIUM, "Chromium")
    with chromium() as started:
        yield started


class Visitor:
    """A browser without script."""

    def __init__(self, desk, base_url="http://testserver"):
        self.desk, self.http, self.csrf = desk, TestClient(web_app(desk.gateway), base_url), ""

    def sign_in(self, token, **fields):
        self.get("/sign-in")
        return self.post("/sign-in", token=token, **fields)

    def get(self, path, **query):
        return self._noting(self.http.get(f"/console{path}", params=query or None))

    def post(self, path, files=None, **fields):
        return self._noting(self.http.post(f"/console{path}", data={"csrf": self.csrf} | fields, files=files))

    def confirm(self, path, **fields):
        """Post a form, and then send what its review shows."""
        review = self.post(path, **fields).text
        carried = dict(re.findall(r'name="(seen|key|ids|confirm)" value="([^"]*)"', review))
        return self.post(path, **fields, **carried)

    def _noting(self, response):
        if found := re.search(r'name="csrf" value="(\w+)"', response.text):
            self.csrf = found[1]
        return response


@pytest.fixture
def visit(request):
    """Takes a desk, and the role to sign in with, if any."""

    def make(desk, role=None, **options):
        visitor = Visitor(desk, **options)
        request.addfinalizer(visitor.http.close)
        if role:
            visitor.token = tokens.create_token(desk.gateway, f"a-{role}", tokens.Role(role), "test")
            cookie = sign_ins.sign_in(desk.gateway, visitor.token)
            visitor.http.cookies.set(COOKIE, cookie, domain="testserver.local", path="/console")
            visitor.csrf = csrf_token(cookie)
        return visitor

    return make
