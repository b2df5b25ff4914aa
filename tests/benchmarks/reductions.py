"""Time `certsort validate` on DIMACS files, as a multiple of CaDiCaL's time on the file itself.

    python -m tests.benchmarks.reductions FILE_OR_FOLDER ... [--renamed] [--solve] [--reduction NAME]

With --renamed, the reduction is a user's: the same instance with random names and in a random order. It has no map
forward, so a YES needs a solver's own plan. With --solve, `certsort solve` gets the instance, and knows no source.

Prints one JSON object for each file and reduction. The CPU seconds include start-up and all child processes.
"""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from certsort.formats.atomic import write_json
from certsort.formats.formulas.dimacs import read_dimacs
from certsort.reductions import Reduction, lookup
from tests.reductions.sources import renamed


def disguised(name):
    paper, new = lookup(name), {}

    def instance(clauses):
        new.clear()
        return renamed(paper.instance_map(clauses), random.Random(str(clauses)), new)

    def back(clauses, lanes):
        old = {number: facility for facility, number in new.items()}
        return paper.back_map(clauses, {(old[tail], old[head]) for tail, head in lanes})

    return Reduction(instance, back_map=back, promises=paper.promises)


SPP, RSPP_PL = disguised("3sat-to-spp"), disguised("3sat-to-rspp-pl")
RENAMED = {"3sat-to-rspp-pl": "tests.benchmarks.reductions:RSPP_PL", "3sat-to-spp": "tests.benchmarks.reductions:SPP"}


def children_cpu():
    times = os.times()
    return times.children_user + times.children_system


def measure(reduction, path, solve, scratch):
    from certsort.engines.drivers.cadical import solve_clauses

    clauses = read_dimacs(path)
    start = time.process_time()
    solve_clauses(clauses)
    peer = time.process_time() - start
    arguments = ["validate", reduction, str(path)]
    if solve:
        write_json(instance := Path(scratch, "instance.json"), lookup(reduction).reduce(clauses).to_dict())
        arguments = ["solve", str(instance)]
    command = [sys.executable, "-m", "certsort", *arguments, "--json", "--time-limit", "900"]
    before, start = children_cpu(), time.monotonic()
    run = subprocess.run(command, capture_output=True, text=True)
    cpu, wall = children_cpu() - before, time.monotonic() - start
    line = json.loads(run.stdout) if run.stdout else {"error": run.stderr}
    times = {"cpu": round(cpu, 1), "wall": round(wall, 1), "ratio": round(cpu / peer)}
    return line | {"name": str(path), "reduction": reduction} | times


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--renamed", action="store_true")
    parser.add_argument("--solve", action="store_true")
    parser.add_argument("--reduction", action="append", choices=RENAMED)
    options = parser.parse_args()
    files = [file for path in options.paths for file in (sorted(path.rglob("*.cnf")) if path.is_dir() else [path])]
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.reduction or RENAMED:
            for file in files:
                line = measure(RENAMED[name] if options.renamed else name, file, options.solve, scratch)
                print(json.dumps(line), flush=True)
