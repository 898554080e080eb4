"""Takes the README's pictures of the console, on the demo's day."""

import tempfile
from datetime import UTC, datetime
from pathlib import Path

from benchmarks.browser import chromium, signed_in
from gateway.cli import demo
from gateway.cli.sandbox import Sandbox, until
from gateway.domain.calendar import new_york_date, next_market_day
from simulator.options import Options
from simulator.server import running

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def main() -> None:
    settings = demo.SETTINGS | {"CHASE__ALLOCATOR_SECONDS": 1}  # so that there is something to chase
    with (
        tempfile.TemporaryDirectory() as directory,
        running(Options(mirrors=demo.POOLS)) as simulator,
        Sandbox(Path(directory), simulator.port, settings) as gateway,
        chromium() as browser,
        signed_in(browser, gateway) as page,
    ):
        until(gateway.logged_on, "a Logon")
        demo.DemoDay(gateway, simulator, next_market_day(new_york_date(datetime.now(UTC)))).fill(demo.POOLS)
        until(lambda: gateway.items("/v1/orders", status="part_filled"), "the venue's last report")
        page.set_viewport_size({"width": 1500, "height": 820})
        page.reload()
        page.screenshot(path=IMAGES / "today.png", caret="initial")
        page.goto("/console/exchanges?sort=reference")
        for row in (2, 3):
            page.locator("td.pick input").nth(row).check()
        page.screenshot(path=IMAGES / "blotter.png", caret="initial")


if __name__ == "__main__":
    main()
