"""Time `certsort validate` on every DIMACS file under a folder, as a multiple of CaDiCaL's time on the file itself.

    python tests/benchmarks/reductions.py FOLDER [REDUCTION ...]

Prints one JSON object for each file and reduction. The CPU seconds include start-up and all child processes.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

from certsort.engines.drivers.cadical import solve_clauses
from certsort.formats.formulas.dimacs import read_dimacs


def children_cpu():
    times = os.times()
    return times.children_user + times.children_system


def measure(reduction, path):
    clauses = read_dimacs(path)
    start = time.process_time()
    solve_clauses(clauses)
    peer = time.process_time() - start
    command = [sys.executable, "-m", "certsort", "validate", reduction, str(path), "--json", "--time-limit", "900"]
    before, start = children_cpu(), time.monotonic()
    run = subprocess.run(command, capture_output=True, text=True)
    cpu, wall = children_cpu() - before, time.monotonic() - start
    line = json.loads(run.stdout) if run.stdout else {"name": str(path), "error": run.stderr}
    return line | {"reduction": reduction, "cpu": round(cpu, 1), "wall": round(wall, 1), "ratio": round(cpu / peer)}


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for name in sys.argv[2:] or ("3sat-to-spp", "3sat-to-rspp-pl"):
        for file in sorted(Path(sys.argv[1]).rglob("*.cnf"), reverse=True):
            print(json.dumps(measure(name, file)), flush=True)
