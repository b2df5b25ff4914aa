"""`certsort solve` against MIP solvers, as whole processes, one after the other.

    python -m tests.benchmarks.networks [FOLDER] [--peer NAME=COMMAND ...]
    python -m tests.benchmarks.networks --growth

A peer's command gets two more arguments, an instance file and a time limit in seconds. Its last line of output is a
JSON object with "lower" and "upper". Without a folder, the networks are generated. Our time includes start-up, checking
the certificate and writing it. Memory is the peak sum over a process and its children. Linux only.
"""

import argparse
import json
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from certsort.formats.atomic import write_json
from tests.benchmarks.parcel_networks import parcel_network

CERTSORT = [sys.executable, "-m", "certsort"]
GENERATED = [(1000, 0), (3000, 1), (10_000, 2), (30_000, 3)]  # commodities and seed
SHORT = 5  # seconds; a shorter run is repeated, and its median counts


class Run(NamedTuple):
    seconds: float
    megabytes: float
    lower: int
    upper: int | None

    @property
    def closed(self):
        return self.lower == self.upper

    def bounds(self):
        return str(self.upper) if self.closed else f"{self.lower}..{'' if self.upper is None else self.upper}"

    def __str__(self):
        return f"{self.seconds:.2f}" if self.closed else f"{self.seconds:.0f} ({self.bounds()})"


def resident(process_id):
    """The bytes that a process and its descendants hold."""
    total = 0
    with suppress(OSError):
        total = int(Path(f"/proc/{process_id}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
        for children in Path(f"/proc/{process_id}/task").glob("*/children"):
            total += sum(map(resident, children.read_text().split()))
    return total


def run_once(command):
    start, peaks, done = time.perf_counter(), [0], threading.Event()

    def watch():
        while not done.wait(0.02):
            peaks.append(resident(process.pid))

    with subprocess.Popen(
        list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        threading.Thread(target=watch, daemon=True).start()
        output = process.communicate()[0]
    seconds = time.perf_counter() - start
    done.set()
    if not output:
        return None
    answer = json.loads(output.splitlines()[-1])
    return Run(seconds, max(peaks) / 2**20, answer["lower"], answer["upper"])


def run(command):
    """None if the command gives no answer, as a peer does on a problem that it cannot model."""
    first = run_once(command)
    return first if not first or first.seconds > SHORT else sorted([first, run_once(command), run_once(command)])[1]


def ours(path, seconds, scratch):
    """The run of `solve`, and the cells that describe it and the check of its certificate."""
    certificate = scratch / "certificate.json"
    solved = run([*CERTSORT, "solve", path, "-o", certificate, "--json", "--time-limit", seconds])
    checked = run([*CERTSORT, "check", path, certificate, "--json"])
    if not solved or not checked or checked[2:] != solved[2:]:
        sys.exit(f"{path}: solve gives {solved!r}, and check gives {checked!r}")
    return solved, [f"{solved.megabytes:.0f}", f"{certificate.stat().st_size / 2**20:.2f}", f"{checked.seconds:.2f}"]


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells):
    row(*cells, "memory, MB", "certificate, MB", "check, s")
    row("---", *["---:"] * (len(cells) + 2))


def compare(paths, peers, seconds, scratch):
    heading("network", "optimum", "certsort, s", *(f"{name}, s" for name in peers), "ratio")
    ratios, lags = [], []
    for path in paths:
        solved, cells = ours(path, seconds, scratch)
        tried = [run([*command, path, seconds]) for command in peers.values()]
        runs = list(filter(None, tried))
        # A peer that leaves a range would have needed at least the time that it took.
        fastest = min(runs, key=lambda other: (not other.closed, other.seconds), default=None)
        if any(
            one.upper is not None and one.upper < other.lower for one in [solved, *runs] for other in [solved, *runs]
        ):
            sys.exit(f"{path}: the bounds disagree: {', '.join(each.bounds() for each in [solved, *runs])}")
        ratio = ""
        if fastest and solved.closed:
            ratio = f"{'' if fastest.closed else '> '}{fastest.seconds / solved.seconds:.1f}"
        if fastest:
            lags.append(solved.seconds - fastest.seconds)
            ratios += [fastest.seconds / solved.seconds] * (fastest.seconds > 1)
        row(path.name.split(".")[0], solved.bounds(), solved, *(each or "none" for each in tried), ratio, *cells)
    if ratios:
        mean = statistics.geometric_mean(ratios)
        print(f"\nWhere the faster peer needs over a second ({len(ratios)} networks), the mean ratio is {mean:.1f}.")
    if lags:
        print(f"Our time less the faster peer's is at most {max(lags):+.2f} s.")


def growth(scratch):
    heading("commodities", "seed", "least target", "solve, s")
    medians = []
    for commodities, seeds in [(10_000, 5), (100_000, 5), (1_000_000, 1)]:
        runs = []
        for seed in range(seeds):
            solved, cells = ours(generate(commodities, seed, scratch), 300 if commodities > 100_000 else 60, scratch)
            row(f"{commodities:,}", seed, solved.bounds(), f"{solved.seconds:.2f}", *cells)
            runs.append(solved)
        medians.append([statistics.median(each[field] for each in runs) for field in (0, 1)])
    slower, larger = (after / before for before, after in zip(*medians[:2]))
    print(f"\nFrom 10,000 to 100,000, the median time grows {slower:.1f} times, and memory {larger:.1f} times.")


def generate(commodities, seed, scratch):
    path = scratch / f"parcels-{commodities}-{seed}.json"
    write_json(path, parcel_network(commodities, seed))
    return path


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path, help="of .json and .json.gz instances")
    parser.add_argument("--peer", action="append", default=[], metavar="NAME=COMMAND")
    parser.add_argument("--time-limit", type=float, default=60, metavar="S", help="for each run")
    parser.add_argument("--growth", action="store_true", help="solve generated networks of up to a million commodities")
    options = parser.parse_args()
    peers = {name: shlex.split(command) for name, _, command in (peer.partition("=") for peer in options.peer)}
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        if options.growth:
            growth(scratch)
        elif options.folder:
            compare(sorted(options.folder.glob("*.json*")), peers, options.time_limit, scratch)
        else:
            compare([generate(*size, scratch) for size in GENERATED], peers, options.time_limit, scratch)


if __name__ == "__main__":
    main()
