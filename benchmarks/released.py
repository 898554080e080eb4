"""Release 0.1.0 as a sandbox, taken from this repository's history, for the benchmark to measure against."""

import subprocess
from pathlib import Path

from gateway.cli.sandbox import Sandbox

COMMIT = "1d5a1af59cc640750f830cb60835ef5d6779f2a7"


class Released(Sandbox):
    def _create_database(self):
        (source := self.directory / "source").mkdir()
        archive = subprocess.check_output(["git", "archive", COMMIT], cwd=Path(__file__).parents[1])
        subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
        self.command("db", "upgrade").check_returncode()
        (created := self.command("token", "create", "bench", "--role", "admin")).check_returncode()
        return created.stdout.strip()

    @property
    def environment(self):
        return super().environment | {"PYTHONPATH": str(self.directory / "source")}
