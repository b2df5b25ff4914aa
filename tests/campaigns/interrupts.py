"""Commands that run long, and a way to press Ctrl-C on them. Linux only.

python -m tests.campaigns.interrupts [CPU_SECONDS ...]     how soon each stops, after so much work
"""

import json
import os
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from tests.campaigns.processes import alive, cpu_seconds, family, wait_for
from tests.checker.builders import blocker, counting, no, routed
from tests.checker.hostile import chain, line

CERTSORT = [sys.executable, "-m", "certsort"]
# Each would run for minutes, or for ever.
LONG = {
    "check": "check line.json line.cert.json",
    "convert": "convert route.json --target 1 -o old.cnf",
    "reduce": "reduce mine:spin one.cnf -o old.json",
    "validate": "validate 3partition-to-tree hard.json also-hard.json --jobs 2 -o old.json",
    "fuzz": "fuzz mine:spin --time-limit 9999 --jobs 2 -o old.json",
    "solve, many files": "solve pigeons.json doves.json --method sat --jobs 2 -o proofs",
}
SPIN = "def spin(_):\n    while True:\n        pass\n"


class Stop(NamedTuple):
    status: int
    errors: str
    children: int  # at any depth, when the key was pressed
    seconds: float  # from then until the command and all of those were gone
    cpu_seconds: float  # that the command itself used in that time


def write_inputs(folder):
    data, certificate = no(line(30_000), 0, counting(blocker(0, [])))
    pigeons = routed([["s", f"hub{n}", f"t{n}"] for n in range(40)], target=39)
    files = {"line.json": data, "line.cert.json": certificate, "route.json": routed([chain(3000)])}
    files |= {"pigeons.json": pigeons, "doves.json": pigeons}
    files |= {name: {"sizes": [14] * 7, "groups": 2} for name in ("hard.json", "also-hard.json")}
    for name, value in files.items():
        Path(folder, name).write_text(json.dumps(value))
    Path(folder, "one.cnf").write_text("p cnf 1 1\n1 0\n")
    Path(folder, "mine.py").write_text(SPIN)


def interrupt(words, folder, after, children=0, key=signal.SIGINT):
    """Signal the command's process group, as a terminal does, once it has so many children and they have all used
    `after` seconds of CPU between them."""

    def ready():
        members = family(process.pid)
        return not alive(process.pid) or (len(members) > children and sum(map(cpu_seconds, members)) >= after)

    with tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen(
            [*CERTSORT, *shlex.split(words)],
            cwd=folder,
            env=os.environ | {"CERTSORT_MAX_WORK": str(10**12)},
            stdout=subprocess.DEVNULL,
            stderr=errors,
            process_group=0,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits it ignored
        )
        members = [process.pid]
        try:
            wait_for(ready, 600)
            members, start, used = family(process.pid), time.monotonic(), cpu_seconds(process.pid)
            os.killpg(process.pid, key)
            wait_for(lambda: not any(map(alive, members)), 60)
            seconds, used = time.monotonic() - start, cpu_seconds(process.pid) - used
        finally:
            for member in filter(alive, members):
                with suppress(ProcessLookupError):
                    os.kill(member, signal.SIGKILL)
            process.wait()
        errors.seek(0)
        return Stop(process.returncode, errors.read(), len(members) - 1, seconds, used)


def main(moments):
    print("| command | exit | children | seconds to stop | of them CPU |\n| --- | ---: | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder:
        write_inputs(folder)
        for name, words in LONG.items():
            statuses, _, children, seconds, used = zip(*(interrupt(words, folder, after) for after in moments))
            exits = ", ".join(map(str, sorted(set(statuses))))
            print(f"| {name} | {exits} | {max(children)} | {max(seconds):.2f} | {max(used):.2f} |", flush=True)


if __name__ == "__main__":
    main(list(map(float, sys.argv[1:])) or [0.5, 2, 8])
