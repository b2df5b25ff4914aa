"""`certsort solve` against MIP solvers, as whole processes, one after the other.

    python -m tests.benchmarks.networks [FOLDER ...] [--variants SEED] [--peer NAME=COMMAND ...]
    python -m tests.benchmarks.networks --growth

A peer's command gets two more arguments, an instance file and a time limit in seconds. Its last line of output is a
JSON object with "lower" and "upper". Once one peer has closed a network, the next gets no more time than that one took.
Without a folder, the networks are generated. Our time includes start-up, checking the certificate and writing it.
Memory is the peak sum over a process and its children. Linux only.
"""

import argparse
import gzip
import json
import math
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

from certsort.families import parcel_network
from certsort.formats.atomic import write_json
from tests.benchmarks.variants import variant

CERTSORT = [sys.executable, "-m", "certsort"]
GENERATED = [(1000, 0), (3000, 1), (10_000, 2), (30_000, 3)]  # commodities and seed
SHORT = 2  # seconds; a shorter run is repeated, and its median counts
OVERTIME = 1.25  # times its limit, after which a peer is ended: it does not count the building of its model
MOST_BYTES = 12 * 2**30  # a process that holds more is ended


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


def run_once(command, patience):
    start, peaks, done = time.perf_counter(), [0], threading.Event()

    def watch():
        while not done.wait(0.02):
            peaks.append(resident(process.pid))
            if time.perf_counter() > start + patience or peaks[-1] > MOST_BYTES:
                process.kill()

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


def run(command, patience=math.inf):
    """None if the command gives no answer in time, or has no model of the problem."""
    first = run_once(command, patience)
    if not first or not first.closed or first.seconds > SHORT:
        return first
    return sorted([first, run_once(command, math.inf), run_once(command, math.inf)])[1]


def ours(path, seconds, scratch):
    """The run of `solve`, the size of its certificate in MB, and the run of `check` on that."""
    certificate = scratch / "certificate.json"
    solved = run([*CERTSORT, "solve", path, "-o", certificate, "--json", "--time-limit", seconds])
    checked = run_once([*CERTSORT, "check", path, certificate, "--json"], math.inf)
    if not solved or not checked or checked[2:] != solved[2:]:
        sys.exit(f"{path}: solve gives {solved!r}, and check gives {checked!r}")
    return solved, certificate.stat().st_size / 2**20, checked


def theirs(path, peers, seconds):
    runs = []
    for command in peers.values():
        best = min((each.seconds for each in runs if each and each.closed), default=math.inf)
        runs.append(run([*command, path, seconds], min(best, seconds * OVERTIME)))
    return runs


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells):
    row(*cells)
    row("---", *["---:"] * (len(cells) - 1))


def is_behind(solved, other):
    if other.closed:
        return not solved.closed or other.seconds < solved.seconds
    return other.lower > solved.lower or (other.upper or math.inf) < (solved.upper or math.inf)


def compare(paths, peers, seconds, scratch):
    heading("network", "least target", "certsort, s", *(f"{name}, s" for name in peers), "ratio")
    ratios, behind, left_open, unclosed = {}, [], [], 0
    for path in paths:
        name, solved = path.name.split(".")[0], ours(path, seconds, scratch)[0]
        tried = theirs(path, peers, seconds)
        runs = [solved, *filter(None, tried)]
        if any(one.upper is not None and one.upper < other.lower for one in runs for other in runs):
            sys.exit(f"{path}: the bounds disagree: {', '.join(each.bounds() for each in runs)}")
        fastest = min((each.seconds for each in runs[1:] if each.closed), default=None)
        ratio = ""
        if fastest:
            ratio = f"{'' if solved.closed else '< '}{fastest / solved.seconds:.1f}"
            ratios |= {name: fastest / solved.seconds} if fastest > 1 else {}
        unclosed += not fastest
        behind += [name] * any(is_behind(solved, other) for other in runs[1:])
        left_open += [name] * (not solved.closed)
        row(name, solved.bounds(), f"{solved.seconds:.2f}", *(each or "-" for each in tried), ratio)
    print(f"\nLeft open by certsort: {len(left_open)} of {len(paths)}. By every peer: {unclosed}.")
    print(f"Behind a peer, in time or in a bound: {', '.join(behind) or 'nowhere'}.")
    if ratios:
        mean, worst = statistics.geometric_mean(ratios.values()), min(ratios, key=ratios.get)
        print(f"Where the faster peer closes and needs over a second ({len(ratios)} networks), the geometric mean of")
        print(f"the ratios is {mean:.1f}, and the worst is {ratios[worst]:.1f}, on {worst}.")


def growth(scratch):
    heading("commodities", "seed", "least target", "solve, s", "memory, MB", "certificate, MB", "check, s")
    for commodities, seeds, seconds in [(10_000, 5, 30), (100_000, 5, 30), (1_000_000, 1, 300)]:
        for seed in range(seeds):
            solved, size, checked = ours(generate(commodities, seed, scratch), seconds, scratch)
            cells = f"{solved.seconds:.2f}", f"{solved.megabytes:.0f}", f"{size:.1f}", f"{checked.seconds:.2f}"
            row(f"{commodities:,}", seed, solved.bounds(), *cells)


def derive(path, seed, scratch):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rb") as file:
        data = variant(json.load(file), seed)
    kind = f", length {data['path_length']}" if "path_length" in data else ""
    derived = scratch / f"{path.name.split('.')[0]}{kind}{', capacities' * ('capacities' in data)}.json"
    write_json(derived, data)
    return derived


def generate(commodities, seed, scratch):
    path = scratch / f"parcels-{commodities}-{seed}.json"
    write_json(path, parcel_network(commodities, seed))
    return path


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="*", type=Path, metavar="FOLDER", help="of .json and .json.gz instances")
    parser.add_argument("--variants", type=int, metavar="SEED", help="solve a fresh variant of each network instead")
    parser.add_argument("--peer", action="append", default=[], metavar="NAME=COMMAND")
    parser.add_argument("--time-limit", type=float, default=20, metavar="S", help="for each run")
    parser.add_argument("--growth", action="store_true", help="solve generated networks of up to a million commodities")
    options = parser.parse_args()
    peers = {name: shlex.split(command) for name, _, command in (peer.partition("=") for peer in options.peer)}
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        if options.growth:
            growth(scratch)
            return
        paths = sorted((path for each in options.folders for path in each.glob("*.json*")), key=lambda path: path.name)
        paths = paths if options.folders else [generate(*size, scratch) for size in GENERATED]
        if options.variants is not None:
            paths = [derive(path, options.variants, scratch) for path in paths]
        compare(paths, peers, options.time_limit, scratch)


if __name__ == "__main__":
    main()
