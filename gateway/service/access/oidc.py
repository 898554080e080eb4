"""OpenID Connect's code flow with PKCE. Authlib speaks to the provider, and checks the ID token.

The state, the nonce and the verifier are derived from one secret in the browser's cookie. So any instance can finish
a sign-in, and a stranger who begins one stores nothing.
"""

import hmac
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from threading import BoundedSemaphore
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import structlog
from authlib.common.errors import AuthlibBaseError
from authlib.integrations.base_client import BaseApp, FrameworkIntegration, OAuth2Mixin, OpenIDMixin
from authlib.integrations.requests_client import OAuth2Session

from gateway.errors import ConfigurationError, ForbiddenError, GatewayError
from gateway.service.access import people
from gateway.settings import OidcSettings, is_private_url

log = structlog.get_logger()

TIMEOUT_SECONDS = 10
_calls = BoundedSemaphore(8)  # a slow provider must not take every thread from the API


class ProviderError(GatewayError):
    """The provider is out of reach, or is not set up as the settings say."""


class Person(NamedTuple):
    sub: str
    name: str
    groups: list[str]


class _Client(OAuth2Mixin, OpenIDMixin, BaseApp[Any]):
    client_cls = OAuth2Session


def _derived(secret: str, purpose: str) -> str:
    return hmac.new(secret.encode(), purpose.encode(), "sha256").hexdigest()


@contextmanager
def _provider(oidc: OidcSettings) -> Iterator[_Client]:
    """Yield a client for the OpenID provider. Sign-ins are few, so each reads its addresses and keys afresh."""
    if not _calls.acquire(blocking=False):
        raise ProviderError("too many sign-ins are waiting for the provider: try again in a moment")
    try:
        scopes = dict.fromkeys(["openid", *oidc.scopes, *["email"] * (oidc.name_claim == "email")])
        options = {"scope": " ".join(scopes), "code_challenge_method": "S256"}
        client = _Client(
            FrameworkIntegration("oidc"),
            client_id=oidc.client_id,
            client_secret=oidc.secret(),
            server_metadata_url=f"{oidc.issuer.rstrip('/')}/.well-known/openid-configuration",
            client_kwargs=options | {"default_timeout": TIMEOUT_SECONDS, "verify": str(oidc.ca_file or "") or True},
        )
        _check_metadata(oidc, metadata := client.load_server_metadata())
        if client.client_secret:
            client.client_kwargs["token_endpoint_auth_method"] = _auth_method(oidc, metadata)
        yield client
    except AuthlibBaseError as error:
        raise ForbiddenError(f"the provider's answer was not accepted: {error}") from None
    except (OSError, ValueError, KeyError, TypeError, RuntimeError, ConfigurationError) as error:
        log.warning("OpenID provider failed", issuer=oidc.issuer, cause=f"{type(error).__name__}: {error}"[:300])
        raise ProviderError("the sign-in provider cannot be used just now, and the gateway's log says why") from None
    finally:
        _calls.release()


def _check_metadata(oidc: OidcSettings, metadata: Mapping[str, Any]) -> None:
    if metadata.get("issuer") != oidc.issuer:
        raise ValueError(f"it calls itself {metadata.get('issuer')!a}, which is not oidc.issuer")
    for name in ("authorization_endpoint", "token_endpoint", "jwks_uri", "userinfo_endpoint"):
        if name in metadata and not is_private_url(str(metadata[name])):
            raise ValueError(f"its {name} does not use HTTPS")


def _auth_method(oidc: OidcSettings, metadata: Mapping[str, Any]) -> str:
    offered = metadata.get("token_endpoint_auth_methods_supported") or ()
    only_post = "client_secret_post" in offered and "client_secret_basic" not in offered
    return oidc.token_endpoint_auth_method or ("client_secret_post" if only_post else "client_secret_basic")


def authorization_url(oidc: OidcSettings, secret: str) -> str:
    values = {name: _derived(secret, name) for name in ("state", "nonce", "code_verifier")}
    with _provider(oidc) as client:
        return str(client.create_authorization_url(oidc.redirect_url, **values)["url"])


def identify(oidc: OidcSettings, secret: str | None, answer: Mapping[str, str]) -> Person:
    """Finish a sign-in, and return the person. `answer` is the query with which the provider sent the browser back."""
    if not secret:
        raise ForbiddenError(
            f"the state is wrong: this sign-in began at another host name than {urlsplit(oidc.redirect_url).hostname}, "
            "or in another browser, or has expired. Sign in again from this page"
        )
    if not hmac.compare_digest(answer.get("state", "").encode(), _derived(secret, "state").encode()):
        raise ForbiddenError("the state is wrong: a later sign-in began in another tab. Sign in again from this page")
    if answer.get("iss", oidc.issuer) != oidc.issuer:
        raise ForbiddenError("the answer is from another issuer")
    if "error" in answer or not answer.get("code"):
        raise ForbiddenError(f"the provider did not sign you in: {answer.get('error', 'it gave no code')[:64]}")
    with _provider(oidc) as client:
        verifier = _derived(secret, "code_verifier")
        token = client.fetch_access_token(oidc.redirect_url, code=answer["code"], code_verifier=verifier)
        expected: Any = {"iss": {"values": [oidc.issuer]}, "aud": {"values": [oidc.client_id]}}
        if (signed := client.parse_id_token(token, _derived(secret, "nonce"), expected)) is None:
            raise ForbiddenError("the provider gave no ID token")
        claims = dict(signed)
        needed = {oidc.name_claim, oidc.groups_claim, *["email_verified"] * (oidc.name_claim == "email")}
        if not needed <= claims.keys() and "userinfo_endpoint" in client.server_metadata:
            if (more := dict(client.userinfo(token=token))).get("sub") != claims["sub"]:
                raise ForbiddenError("the provider's user information is about someone else")
            if more.get("email") != claims.get("email", more.get("email")):
                more.pop("email_verified", None)  # it is about another address
            claims = more | claims
    return _person(oidc, claims)


def _person(oidc: OidcSettings, claims: Mapping[str, Any]) -> Person:
    sub, name, groups = claims["sub"], claims.get(oidc.name_claim), claims.get(oidc.groups_claim)
    if not (isinstance(sub, str) and 0 < len(sub) <= 255 and sub.isprintable()):
        raise ForbiddenError("the provider's claim sub must have 1 to 255 printable characters")
    if not isinstance(name, str):
        raise ForbiddenError(f"the provider sent no text in the claim {oidc.name_claim}, which oidc.name_claim names")
    if not people.is_name(name := name.strip()):
        raise ForbiddenError(f"the claim {oidc.name_claim} cannot be used as a name, which takes {people.NAME_RULE}")
    if oidc.name_claim == "email" and claims.get("email_verified") not in (True, "true"):
        raise ForbiddenError(f"the provider does not say in email_verified that it has verified the address {name}")
    # Entra sends one of these claims in place of a list of groups that is too long for a token.
    if groups is None and (claims.get("hasgroups") or oidc.groups_claim in (claims.get("_claim_names") or ())):
        raise ForbiddenError(
            f"the provider left the groups of {name} out, because there are too many for a token: have it send only "
            "the groups that are assigned to this application"
        )
    if groups is None:
        raise ForbiddenError(f"{name} is in no group, or the provider does not send the claim {oidc.groups_claim}")
    held = groups if isinstance(groups, list) else [groups]
    return Person(sub, name, [group.name for group in oidc.groups if group.name in held])
