"""`certsort solve` against the fastest of Exact, HiGHS and CP-SAT, as whole processes, one after the other.

    pip install exact ortools
    python -m tests.benchmarks.networks [FOLDER_OR_FILE ...] [--variants SEED] [--extra SHARE ...] [--results FILE]
    python -m tests.benchmarks.networks --growth

Without a folder, the networks are generated. The question is the least target, whatever target a file names, or else
the least extra. Our time includes start-up, checking the certificate and writing it. "Again" is the second of two calls
of `certsort.solve` in one process, each on the file read anew, without the reading. A peer is ended once it has taken
longer than another needed. Memory is the peak sum over a process and its children. Linux only.

Each run is appended to the results file, and a run that the file has is not repeated. So the same command resumes, and
a new --label measures certsort alone, against the peers' stored times.
"""

import argparse
import hashlib
import json
import math
import os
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
from tests.benchmarks import peers
from tests.benchmarks.variants import variant

GENERATED = [(1000, 0), (3000, 1), (10_000, 2), (30_000, 3)]  # commodities and seed
SHORT = 2  # seconds; a shorter run is repeated, and the median of three counts
OVERTIME = 1  # seconds past its limit, after which a peer is ended
MOST_BYTES = 12 * 2**30  # a process that holds more is ended
AGAIN = """
import certsort, json, sys, time
path, seconds, minimize = sys.argv[1:]
question = {"minimize": minimize} if minimize == "extra" else {}
for _ in range(2):
    instance, start = certsort.read(path), time.perf_counter()
    result = certsort.solve(instance, time_limit=float(seconds), **question)
seconds = time.perf_counter() - start
print(json.dumps({"seconds": seconds, "answer": result.answer, "lower": result.lower, "upper": result.upper}))
"""


class Run(NamedTuple):
    """One that was ended has the bounds that always hold. With no plan at all, both bounds are None."""

    seconds: float
    megabytes: float
    lower: int | None = 0
    upper: int | None = None

    @property
    def closed(self):
        return self.lower == self.upper

    @property
    def interval(self):
        return tuple(math.inf if bound is None else bound for bound in (self.lower, self.upper))

    def bounds(self):
        if self.closed:
            return "no plan" if self.upper is None else str(self.upper)
        return f"{self.lower}..{'' if self.upper is None else self.upper}"

    def __str__(self):
        return f"{self.seconds:.2f}" if self.closed else "-" if self.interval == (0, math.inf) else f"({self.bounds()})"


def resident(process_id):
    """The bytes that a process and its descendants hold."""
    total = 0
    with suppress(OSError):
        total = int(Path(f"/proc/{process_id}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
        for children in Path(f"/proc/{process_id}/task").glob("*/children"):
            total += sum(map(resident, children.read_text().split()))
    return total


def run_once(command, patience=math.inf):
    start, peaks, done, ended = time.perf_counter(), [0], threading.Event(), threading.Event()

    def watch():
        while not done.wait(0.02):
            peaks.append(resident(process.pid))
            if time.perf_counter() > start + patience or peaks[-1] > MOST_BYTES:
                ended.set()
                process.kill()

    words = list(map(str, command))
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        threading.Thread(target=watch, daemon=True).start()
        output, errors = process.communicate()
    measured = {"seconds": time.perf_counter() - start, "megabytes": max(peaks) / 2**20}
    done.set()
    if ended.is_set():
        return Run(**measured)
    if not output:  # a peer that is not installed must not pass for a slow one
        sys.exit(f"{' '.join(words)} failed with status {process.returncode}:\n{errors}")
    said = measured | json.loads(output.splitlines()[-1])
    lower = None if said.get("answer") == "infeasible" else said["lower"]
    return Run(said["seconds"], said["megabytes"], lower, said["upper"])


def run(command, patience=math.inf):
    first = run_once(command, patience)
    if not first.closed or first.seconds > SHORT:
        return first
    return sorted([first, run_once(command), run_once(command)], key=lambda each: each.seconds)[1]


class Bench:
    def __init__(self, options, scratch):
        self.options, self.scratch = options, scratch
        self.certificate = scratch / "certificate.json"
        self.results = options.results or scratch / "results.jsonl"
        self.results.touch()
        records = map(json.loads, self.results.read_text().splitlines())
        self.stored = {tuple(record["key"]): Run(**record["run"]) for record in records}

    def once(self, who, path, minimize, measure):
        """The stored run, or else a new one."""
        key = who, path.name, hashlib.sha256(path.read_bytes()).hexdigest()[:16], minimize, self.options.time_limit
        if key not in self.stored:
            self.stored[key] = measure()
            with self.results.open("a") as file:
                print(json.dumps({"key": key, "run": self.stored[key]._asdict()}), file=file)
        return self.stored[key]

    def solve(self, path, minimize, seconds):
        """The runs of `solve`, and of `check` on its certificate."""
        question = ["--minimize", minimize] if minimize == "extra" else []
        certsort = self.options.certsort
        solved = run([certsort, "solve", path, "-o", self.certificate, "--json", "--time-limit", seconds, *question])
        checked = run_once([certsort, "check", path, self.certificate, "--json"])
        if checked.interval != solved.interval:
            sys.exit(f"{path}: solve gives {solved!r}, and check gives {checked!r}")
        return solved, checked

    def ours(self, path, minimize):
        """A whole process, and a second solve if that closes."""
        label, seconds = self.options.label, self.options.time_limit
        solved = self.once(label, path, minimize, lambda: self.solve(path, minimize, seconds)[0])
        again = [self.options.certsort.with_name("python"), "-P", "-c", AGAIN, path, seconds, minimize]
        return solved, self.once(f"{label} again", path, minimize, lambda: run_once(again)) if solved.closed else None

    def theirs(self, path, minimize):
        runs, seconds = [], self.options.time_limit
        if peers.load(path)["problem"] == "md-rspp":
            return [Run(0, 0) for _ in self.options.peers]

        def measure():
            patience = min((each.seconds for each in runs if each.closed), default=seconds + OVERTIME)
            return run([self.options.peer_python, peers.__file__, peer, path, seconds, minimize], patience)

        for peer in self.options.peers:
            runs.append(self.once(peer, path, minimize, measure))
        return runs

    def write(self, name, data):
        (path := self.scratch / f"{name}.json").write_text(json.dumps(data))
        return path

    def networks(self):
        if not self.options.paths:
            yield from (self.write(f"parcels-{size}-{seed}", parcel_network(size, seed)) for size, seed in GENERATED)
        for given in self.options.paths:
            for path in sorted(given.glob("*.json*")) if given.is_dir() else [given]:
                if ".json" in path.suffixes:
                    yield path
                else:
                    converted = self.scratch / f"{path.stem}.json"
                    command = [self.options.certsort, "convert", path, "-o", converted]
                    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
                    yield converted

    def questions(self):
        """Each file to solve, and what to minimise."""
        for path in self.networks():
            name, data = path.name.partition(".json")[0], peers.load(path)
            if data.pop("target", None) is not None:
                path = self.write(name, data)
            if self.options.variants is not None:
                data = variant(data, self.options.variants)
                name += f", length {data['path_length']}" if "path_length" in data else ""
                name += ", capacities" if "capacities" in data else ""
                path = self.write(name, data)
            if not self.options.extra:
                yield path, "target"
                continue
            command = [self.options.certsort, "solve", path, "--json", "--time-limit", self.options.time_limit]
            least = self.once("least target", path, "target", lambda command=command: run_once(command)).upper
            if least is None:  # the capacities alone are too small
                yield path, "extra"
                continue
            for target in dict.fromkeys(round(share * least) for share in self.options.extra):
                yield self.write(f"{name}, target {target}", data | {"target": target}), "extra"


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells):
    row(*cells)
    row("---", *["---:"] * (len(cells) - 1))


class Comparison(NamedTuple):
    name: str
    ours: Run
    again: Run | None
    theirs: list[Run]

    @property
    def fastest(self):
        return min((each.seconds for each in self.theirs if each.closed), default=None)

    @property
    def ratio(self):
        return self.fastest / self.ours.seconds

    def has_better_bound(self):
        lower, upper = self.ours.interval
        return any(each.interval[0] > lower or each.interval[1] < upper for each in self.theirs)


def compare(bench):
    least = "least extra" if bench.options.extra else "least target"
    heading("network", least, "certsort, s", "again, s", *(f"{peer}, s" for peer in bench.options.peers), "ratio")
    table = []
    for path, minimize in bench.questions():
        line = Comparison(path.name.partition(".json")[0], *bench.ours(path, minimize), bench.theirs(path, minimize))
        lowers, uppers = zip(*(each.interval for each in [line.ours, line.again or line.ours, *line.theirs]))
        if max(lowers) > min(uppers):
            sys.exit(f"the bounds disagree: {line}")
        ratio = f"{'' if line.ours.closed else '< '}{line.ratio:.1f}" if line.fastest else ""
        row(line.name, line.ours.bounds(), f"{line.ours.seconds:.2f}", line.again or "-", *line.theirs, ratio)
        table.append(line)
    print("", *summary(table), sep="\n")


def summary(table):
    def names(lines):
        return "; ".join(line.name for line in lines) or "none"

    left_open = [line for line in table if not line.ours.closed]
    raced = [line for line in table if line.fastest]
    yield f"Of {len(table)} networks, every peer leaves {len(table) - len(raced)} open, and certsort {len(left_open)}."
    yield f"Left open by certsort: {names(left_open)}."
    yield f"A peer has a better bound on: {names(filter(Comparison.has_better_bound, table))}."
    for seconds in 0.3, 1:
        if slow := [line for line in raced if line.fastest > seconds]:
            mean, worst = statistics.geometric_mean(line.ratio for line in slow), min(slow, key=lambda line: line.ratio)
            yield (
                f"The fastest peer needs over {seconds} s on {len(slow)}: the geometric mean of the ratios is "
                f"{'' if all(line.ours.closed for line in slow) else 'below '}{mean:.1f}, "
                f"and the worst is {worst.ratio:.2f}, on {worst.name}."
            )
    if lags := [(line.ours.seconds - line.fastest, line.name) for line in raced if line.fastest <= 0.3]:
        lag, name = max(lags)
        yield f"It needs less on {len(lags)}: at worst, certsort takes {lag:+.2f} s beside it, on {name}."
    if pairs := [(line.again.seconds, line.ours.seconds) for line in table if line.again and line.again.closed]:
        again, whole = map(statistics.median, zip(*pairs))
        yield f"In the median of {len(pairs)}, a second solve takes {again:.3f} s, and a whole process {whole:.2f} s."


def growth(bench):
    heading("commodities", "seed", "least target", "solve, s", "memory, MB", "certificate, MB", "check, s")
    for commodities, seeds, seconds in [(10_000, 5, 30), (100_000, 5, 30), (1_000_000, 1, 300)]:
        for seed in range(seeds):
            solved, checked = bench.solve(bench.write("parcels", parcel_network(commodities, seed)), "target", seconds)
            size = bench.certificate.stat().st_size / 2**20
            cells = f"{solved.seconds:.2f}", f"{solved.megabytes:.0f}", f"{size:.1f}", f"{checked.seconds:.2f}"
            row(f"{commodities:,}", seed, solved.bounds(), *cells)


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add, python = parser.add_argument, Path(sys.executable)
    add("paths", nargs="*", type=Path, metavar="FOLDER_OR_FILE", help="of a folder, the .json and .json.gz files count")
    add("--variants", type=int, metavar="SEED", help="solve a fresh variant of each network instead")
    add("--extra", nargs="+", type=float, metavar="SHARE", help="the least extra, at these shares of the least target")
    add("--certsort", type=Path, default=python.with_name("certsort"), help="the executable, with its python beside it")
    add("--peers", nargs="*", choices=peers.PEERS, default=list(peers.PEERS), help="in the order to try them")
    add("--peer-python", type=Path, default=python, metavar="PYTHON", help="where the peers are installed")
    add("--results", type=Path, metavar="FILE", help="append each run here, and resume from it")
    add("--label", default="certsort", help="the name of our runs in the results file")
    add("--time-limit", type=float, default=15.0, metavar="S", help="for each run")
    add("--growth", action="store_true", help="solve generated networks of up to a million commodities, with no peers")
    options = parser.parse_args(arguments)
    with tempfile.TemporaryDirectory() as folder:
        (growth if options.growth else compare)(Bench(options, Path(folder)))


if __name__ == "__main__":
    main()
