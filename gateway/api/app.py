"""The REST API."""

from collections.abc import Callable
from importlib.metadata import version

from fastapi import APIRouter, Depends, FastAPI
from starlette.datastructures import State

from gateway.api import (
    access,
    approvals,
    blotters,
    breaks,
    closing,
    cme,
    events,
    operations,
    repairs,
    reports,
    sessions,
    trading,
    uploads,
)
from gateway.api.access import AuditTrail
from gateway.api.inputs import no_near_misses
from gateway.api.limits import RateLimit
from gateway.api.openapi import Router, describe_bodies
from gateway.api.problems import documented, handle_errors
from gateway.service.gateway import Gateway


def state_for(gateway: Gateway, instance: str | None = None) -> State:
    rate_limit = RateLimit(gateway.settings.http.max_requests_per_second)
    return State({"gateway": gateway, "instance": instance, "rate_limit": rate_limit, "streams": set()})


def create_app(gateway: Gateway, instance: str | None = None) -> FastAPI:
    app = _with_routes(lambda router: router)
    app.state = state_for(gateway, instance)
    app.add_middleware(AuditTrail)
    handle_errors(app)
    describe_bodies(app, lambda: _with_routes(Router.described))
    return app


def _with_routes(routes_of: Callable[[Router], APIRouter]) -> FastAPI:
    app = FastAPI(
        title="freddie-gateway",
        summary="Exchange Freddie Mac 45-day Gold PCs for their 55-day mirrors over Tradeweb.",
        version=version("freddie-gateway"),
        openapi_url=None,  # `describe_bodies` serves it
        # The stock documentation pages load scripts from another host.
        docs_url=None,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    refusals = documented(401, 403, 422, 429, 503)
    for router in (
        trading.exchanges,
        trading.whole_lists,
        trading.orders,
        trading.chasing,
        approvals.router,
        blotters.router,
        breaks.router,
        repairs.router,
        reports.router,
        closing.router,
        events.router,
        operations.router,
        sessions.router,
        access.router,
        uploads.router,
        cme.router,
    ):
        app.include_router(routes_of(router), prefix="/v1", dependencies=[Depends(no_near_misses)], responses=refusals)
    app.include_router(routes_of(operations.probes))
    return app
