"""How `certsort check` grows with its input, beside Python's own time to parse the same two files.

python -m tests.benchmarks.checking [COMMODITIES ...]

Each commodity goes from a depot through two hubs to a depot. The certificate has a plan with a witness for each
commodity, and refutes target 0 by counting, with a blocker for each.
"""

import json
import sys
import tempfile
from itertools import islice, pairwise, product
from math import isqrt
from pathlib import Path

from tests.checker.builders import claim, counting, cut, routed
from tests.checker.hostile import run_capped

PARSE = "import gc, json, sys; gc.disable(); kept = [json.load(open(name)) for name in sys.argv[1:]]"


def write_case(folder, count):
    depots = range(isqrt(count - 1) + 1)
    routes = [
        [f"origin-{a}", f"west-hub-{a % 31}", f"east-hub-{b % 29}", f"depot-{b}"]
        for a, b in islice(product(depots, depots), count)
    ]
    lanes = sorted({step for route in routes for step in pairwise(route)})
    data = routed(routes, edges=lanes)
    blockers = [cut(number, route[: 1 + number % 3], 1 + number % 7) for number, route in enumerate(routes)]
    refutation = {"target": 0, "core": data["commodities"], "proof": counting(*blockers)}
    certificate = claim(data, "no", 0, plan={"lanes": lanes, "witnesses": routes}, refutation=refutation)
    files = [Path(folder, "instance.json"), Path(folder, "certificate.json")]
    for file, value in zip(files, (data, certificate)):
        file.write_text(json.dumps(value, separators=(",", ":")))
    return files


def least_of(repeats, *arguments):
    runs = [run_capped([sys.executable, *arguments], seconds=600, megabytes=16_000) for _ in range(repeats)]
    assert all(run.status == 0 for run in runs), runs
    return min(runs, key=lambda run: run.seconds)


def main(sizes):
    print("| commodities | MB of files | CPU seconds | times `json.load` | peak MB |" + "\n" + "| ---: " * 5 + "|")
    for count in sizes:
        with tempfile.TemporaryDirectory() as folder:
            files = write_case(folder, count)
            repeats = 5 if count < 10**5 else 1
            ours, peer = least_of(repeats, "-m", "certsort", "check", *files), least_of(repeats, "-c", PARSE, *files)
            size = sum(file.stat().st_size for file in files) / 1e6
        figures = f"{size:.0f} | {ours.seconds:.2f} | {ours.seconds / peer.seconds:.1f} | {ours.megabytes:,.0f}"
        print(f"| {count:,} | {figures} |", flush=True)


if __name__ == "__main__":
    main(list(map(int, sys.argv[1:])) or [1, 40_000, 400_000, 1_000_000])
