"""Measures the processor time and the memory of `replay` on a long log, made by repeating the one in `examples`."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from gateway.fix.codec import SESSION_TYPES, enclose, peek
from gateway.fix.log import read_log

EXAMPLE = Path(__file__).parent.parent / "examples" / "messages.log"
_PROFILE = "quantity_unit.value = 1000\nfloat_compensation_tag.value = 20300\n"
_IDENTIFIER = re.compile(r"(\x01(?:11|17|37|198|755|5975|23506)=[^\x01]+)")


def write_log(path: Path, messages: int) -> None:
    with EXAMPLE.open("rb") as file:
        raws = [it.raw for it in read_log(file) if peek(it.raw, 35) not in SESSION_TYPES and not peek(it.raw, 43)]
    bodies = [raw[raw.index(b"35=") : -7].decode() for raw in raws]
    with path.open("wb") as out:
        for number in range(messages):
            copy, at = divmod(number, len(bodies))
            body = _IDENTIFIER.sub(rf"\g<1>{copy:06}", bodies[at])
            # A day's file has room for 99,999 trades.
            out.write(enclose(body.replace("\x0175=20270112", f"\x0175=202701{12 - copy // 20_000:02}")) + b"\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("messages", type=int, nargs="+", help="the length of each log")
    for messages in parser.parse_args().messages:
        with tempfile.TemporaryDirectory() as directory:
            write_log(log := Path(directory, "messages.log"), messages // 12 * 12)  # whole exchanges
            (profile := Path(directory, "venue.toml")).write_text(_PROFILE)
            command = [sys.executable, "-m", "gateway", "replay", str(log)]
            child = subprocess.Popen(command, env=os.environ | {"GATEWAY_VENUE__PROFILE": str(profile)})
            usage = os.wait4(child.pid, 0)[2]
        print(f"{messages:,} messages: {usage.ru_utime + usage.ru_stime:.1f} s of CPU, {usage.ru_maxrss // 1024} MB")


if __name__ == "__main__":
    main()
