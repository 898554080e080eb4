"""Sessions, health and metrics."""

from fastapi import HTTPException, Request
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4
from starlette.responses import PlainTextResponse, Response

from gateway.api.inputs import AS_READER, TheGateway
from gateway.api.openapi import Router
from gateway.api.outputs import Listing, encoded, listing
from gateway.api.problems import documented
from gateway.service.operations.health import Health, prove_writable, read_health, read_sessions
from gateway.service.operations.metrics import GatewayCollector
from gateway.service.sessions.control import SessionStatus

router = Router(tags=["Operations"])
probes = Router(tags=["Probes"])


@router.get("/sessions", dependencies=[AS_READER], response_model=Listing[SessionStatus])
def list_sessions(gateway: TheGateway) -> Response:
    """Return the state of each FIX session."""
    return listing(read_sessions(gateway))


@router.get("/status", dependencies=[AS_READER], response_model=Health)
def get_status(gateway: TheGateway) -> Response:
    """Return the state of the gateway, as the `status` command shows it."""
    return encoded(read_health(gateway)[0])


@probes.get("/livez")
async def livez() -> dict[str, str]:
    """Answer 200 while the API process is alive, whatever the state of the database."""
    return {"status": "ok"}


@probes.get("/healthz", responses=documented(503))
def healthz(gateway: TheGateway) -> dict[str, str]:
    """Answer 200 if this instance can commit to the database, which each call tries, and otherwise 503."""
    prove_writable(gateway)
    return {"status": "ok"}


@probes.get("/readyz", responses=documented(503))
def readyz(gateway: TheGateway) -> dict[str, str]:
    """Answer 200 if the gateway can send orders, and otherwise 503 with the reasons.

    This instance must be able to commit, the session and the worker must each have a leader, and the session must be
    logged on if it is expected to be. A halt does not change the answer.
    """
    prove_writable(gateway)
    if reasons := read_health(gateway)[0].why_not_ready():
        raise HTTPException(503, f"Not ready: {'; '.join(reasons)}.")
    return {"status": "ready"}


@probes.get("/metrics", response_class=PlainTextResponse)
def metrics(gateway: TheGateway, request: Request) -> Response:
    """Return the metrics, for Prometheus."""
    return Response(
        GatewayCollector(gateway, request.app.state.instance).exposition(), media_type=CONTENT_TYPE_PLAIN_0_0_4
    )
