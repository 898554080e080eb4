"""`dry-run` shows the FIX that a request would send."""

import tempfile
from pathlib import Path
from typing import Annotated

import typer

from gateway.bootstrap import open_gateway
from gateway.cli.common import AsJson, actor, field_lines
from gateway.domain.facts import to_json
from gateway.errors import GatewayError, InvalidError
from gateway.service.trading import submit
from gateway.service.trading.dry_run import dry_run as preview
from gateway.service.trading.requests import read_json
from gateway.settings import load_settings


def dry_run(
    file: Annotated[typer.FileBinaryRead, typer.Argument(help="An exchange, list or order as JSON; - for stdin.")],
    as_json: AsJson = False,
) -> None:
    """Show the FIX that a request would send. Nothing is stored or sent, and no gateway need be running."""
    try:
        payload = read_json(file.read())
    except InvalidError as error:
        raise GatewayError(f"{file.name} {error.faults[0].detail}") from None
    keys = payload if isinstance(payload, dict) else {}
    single = submit.submit_order if "side" in keys else submit.submit_exchange
    use_case = submit.submit_list if "exchanges" in keys else single
    with tempfile.TemporaryDirectory() as scratch:
        settings = load_settings().model_copy(update={"data_dir": Path(scratch), "database_url": None})
        gateway = open_gateway(settings, create=True)
        result = preview(gateway, lambda dry: use_case(dry, payload, actor()))
        gateway.close()
    if as_json:
        print(to_json(result))
        return
    for message in result.messages:
        print(message.raw.replace("\x01", "|"), *(f"    {line}" for line in field_lines(message.decoded)), sep="\n")
