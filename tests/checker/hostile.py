"""Small files that try to buy much time or memory, and a way to run the checker on them under caps.

python -m tests.checker.hostile     measures every one at the default limits
"""

import gzip
import json
import os
import random
import subprocess
import sys
import tempfile
from itertools import pairwise, permutations
from pathlib import Path
from typing import NamedTuple

from tests.checker.builders import (
    BYPASS,
    arrivals,
    blocker,
    counting,
    cut,
    free,
    no,
    no2,
    pool,
    resolution,
    routed,
    split,
    ties,
    yes,
)

PACKAGE = Path(__file__).parents[2] / "certsort"
PAIR = routed("ab ac")


class Run(NamedTuple):
    status: int
    output: str
    seconds: float  # of CPU
    megabytes: float


# A process's peak memory starts from that of its parent, so a small interpreter stands between.
LAUNCH = """
import os, resource, subprocess, sys
seconds, megabytes, *command = sys.argv[1:]
resource.setrlimit(resource.RLIMIT_CPU, (int(seconds),) * 2)
resource.setrlimit(resource.RLIMIT_AS, (int(megabytes) * 2**20,) * 2)
_, status, usage = os.wait4(subprocess.Popen(command, stderr=subprocess.STDOUT).pid, 0)
print(os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, file=sys.stderr)
"""


def run_capped(command, *, seconds, megabytes, **options):
    launch = [sys.executable, "-S", "-c", LAUNCH, str(seconds), str(megabytes)]
    done = subprocess.run([*launch, *command], capture_output=True, text=True, check=True, **options)
    status, spent, peak = done.stderr.split()
    return Run(int(status), done.stdout, float(spent), float(peak))


def run_checker(files, *, seconds, megabytes, **limits):
    environment = os.environ | {f"CERTSORT_MAX_{name}": str(value) for name, value in limits.items()}
    command = [sys.executable, "-S", "-m", "checker", *files]
    return run_capped(command, seconds=seconds, megabytes=megabytes, cwd=PACKAGE, env=environment)


def write(folder, pair):
    """An instance and a certificate as gzipped files. Bytes go as they are, and a number makes a sparse file."""
    files = [Path(folder, "instance"), Path(folder, "certificate")]
    for file, value in zip(files, pair):
        file.write_bytes(value if isinstance(value, bytes) else b"")
        if isinstance(value, int):
            os.truncate(file, value)
        elif isinstance(value, dict):
            file.write_bytes(gzip.compress(json.dumps(value, separators=(",", ":")).encode(), 1))
    return files


def chain(length):
    return list(map(str, range(length)))


def line(length):
    return free(pairwise(chain(length)), [("0", str(length - 1))])


def nested_splits(depth):
    top = json.dumps(split("", 0, counting(), None)).removesuffix("null}")
    return json.dumps(no(PAIR, 1, "?")[1]).replace('"?"', top * depth + "{}" + "}" * depth).encode()


def comb(depth, lanes=""):
    """A valid refutation of target 0 under so many needless splits."""

    def leaf(splits):
        return counting(cut(0, "a"), split_weights=[0] * splits)

    proof = leaf(depth)
    for splits in range(depth, 0, -1):
        proof = split(lanes, 0, leaf(splits), proof)
    return no(routed("ab"), 0, proof)


def bush(depth, lanes):
    """One split on many lanes, which every leaf of a full tree below it has to add up."""
    proof = counting(cut(0, "a"), split_weights=[0] * (depth + 1))
    for _ in range(depth):
        proof = split("", 0, proof, proof)
    return no(routed("ab"), 0, split(pairwise(chain(lanes)), 0, proof, proof))


def long_hints(literals, hints):
    """A lemma of many literals that is true by one long clause, and then a line that cites it again and again."""
    route = chain(literals + 1)
    lemma = " ".join(map(str, [2, *range(1, literals + 1), 0, 1, 0]))
    blockers = [{"commodity": 0, "cut": route[:1]}]
    return no(routed([route]), None, resolution(lemma, f"3 0 {'2 ' * hints}0", reachability=[], blockers=blockers))


def crowded(count, length):
    """So many routes between two facilities, each with a witness of its own."""
    routes = [["s", *(f"{number}.{stop}" for stop in range(length - 2)), "t"] for number in range(count)]
    return yes(routed(routes), [step for route in routes for step in pairwise(route)], routes, target=count)


def colliding_ids(count):
    return no(PAIR, 1, resolution(*(f"{(number + 1) * (2**61 - 1)} 1 0 2 0" for number in range(count))))


def hourglass(count):
    """So many sources and destinations around one facility. A bypass of it joins each source to each destination."""
    edges = [edge for name in chain(count) for edge in ((f"s{name}", "h"), ("h", f"t{name}"))]
    return no2(free(edges, [(f"s{name}", f"t{name}") for name in chain(count)]), 1, counting(), BYPASS)


def pooled(count):
    """So many blocks, each with a destination of its own. The pool gives each of them all destinations."""
    edges = [edge for name in chain(count) for edge in (("s", name), (name, f"t{name}"))]
    return no2(free(edges, [("s", f"t{name}") for name in chain(count)]), 1, counting(), pool(zip(chain(count))))


def tied(depth, length):
    """The same true ties at every leaf of a full tree, with a long line before their goal."""
    proof = ties("asb")
    for _ in range(depth):
        proof = split("", 0, proof, proof)
    return no2(free([*pairwise([*chain(length), "s"]), "sa", "sb"], "sa sb"), 1, proof)


def packed(item):
    """A gzip of 3 MB with one item again and again. Noise keeps it just within the limit on expansion."""
    text = gzip.compress(item * (2**22 // len(item)))
    noise = gzip.compress(bytes(random.Random(0).choices(b" \t\r\n", k=4 * (2**22 // 190 - len(text)))), 9)
    return gzip.compress(b"[") + (noise + text) * (3 * 10**6 // len(noise + text)) + gzip.compress(b"0]")


def padded(before, item, count, after):
    """So many items in a gzip, which may grow as far as a file of 3 MB, for that much is skipped at its start."""
    return gzip.compress(b"") + b"\0" * 3 * 10**6 + gzip.compress(before + item * count + after)


def long_line(words):
    before, after = json.dumps(no(PAIR, 1, resolution("?"))[1]).encode().split(b"?")
    return PAIR, padded(before, b"11 ", words, after)


def rich_clauses(lists=0, length=3000):
    """A million commodities earn their steps, and the clauses of one long route spend them."""
    data, certificate = no(line(length), None, resolution("?", reachability=[0]))
    before, after = json.dumps(certificate).encode().split(b'"?"')
    certificate = padded(before, b"[" * 99 + b"]" * 99 + b",", lists, b"0" + after) if lists else certificate
    more = [{"source": a, "destination": b} for a, b in permutations(chain(1000), 2)]
    return gzip.compress(json.dumps(data | {"commodities": data["commodities"] + more}).encode()), certificate


# What to make, the exit status, and words of the output. These take little time at the default limits.
QUICK = {
    "a file of 1 TiB": (lambda: (PAIR, 2**40), 2, "CERTSORT_MAX_BYTES"),
    "a gzip bomb of 4 GiB": (lambda: (PAIR, gzip.compress(b" " * 2**22) * 2**10), 2, "CERTSORT_MAX_EXPANSION"),
    "3 MB that grow to 512 MiB of lists": (lambda: (PAIR, packed(b"[[[[]]]],")), 2, "CERTSORT_MAX_PARSED"),
    "a number of ten million digits": (lambda: (PAIR, gzip.compress(b"9" * 10**7)), 2, "CERTSORT_MAX_DIGITS"),
    "a name of a million characters": (lambda: (routed([["x" * 10**6]]), {}), 2, "CERTSORT_MAX_NAME"),
    "a route past a million facilities": (lambda: (routed(["x" * (10**6 + 1)]), b"{}"), 2, "CERTSORT_MAX_ROUTE"),
    "200 splits inside each other": (lambda: comb(200), 0, "verified no"),
    "201 splits inside each other": (lambda: comb(201), 1, "CERTSORT_MAX_NESTING"),
    "50,000 splits inside each other": (lambda: (PAIR, gzip.compress(nested_splits(50_000))), 2, "nesting"),
    "a target of 100 digits": (lambda: no(PAIR, 10**99, resolution("5 0 0")), 1, "before any conflict"),
    "a path length of 100 digits": (
        lambda: no(free("ab", "ab", path_length=10**99), 0, counting(cut(0, "a"))),
        0,
        "verified no",
    ),
    "an id of 18 digits": (lambda: no(PAIR, 1, resolution(f"{10**17} 0 2 1 4 3 5 6 0")), 0, "verified no"),
    "100,000 ids of equal hash": (lambda: colliding_ids(10**5), 1, "at most 18 digits"),
    "a cut through a route of 10,000": (
        lambda: no(routed([chain(10**4)]), 0, counting(cut(0, chain(5000)))),
        1,
        "CERTSORT_MAX_WORK",
    ),
    "50,000 hints to a long clause": (lambda: long_hints(10**4, 50_000), 1, "CERTSORT_MAX_WORK"),
}
# Each of these works until the meter runs out.
GREEDY = {
    "base paths of a complete network": lambda: no(
        free(permutations(chain(30), 2), [("0", "1")], path_length=10**99), 0, counting(cut(0, "0"))
    ),
    "clauses of a long route": lambda: no(routed([chain(3000)]), 1, resolution(reachability=[0])),
    "clauses that only just fit": lambda: no(routed([chain(800)]), None, resolution("9999999 0 0", reachability=[0])),
    "clauses of free routes": lambda: no(line(3000), 1, resolution(reachability=[0])),
    "a counter of 5,000 lanes": lambda: no(
        routed([chain(5001)]), 2500, resolution(reachability=[], blockers=[{"commodity": 0, "cut": ["0"]}])
    ),
    "cuts through a long route": lambda: no(routed([chain(4600)]), 0, counting(*[cut(0, chain(2300))] * 3)),
    "cuts on free routes": lambda: no(line(5000), 0, counting(cut(0, chain(2500)))),
    "blockers on free routes": lambda: no(line(10**4), 0, counting(blocker(0, []))),
    "far lanes on a line": lambda: yes(line(10**4), [(name, "9999") for name in chain(9999)], [("0", "9999")]),
    "many long routes with the same ends": lambda: crowded(2500, 16),
    "a large split over many leaves": lambda: bush(10, 10**4),
    "many steps": lambda: no2(line(3000), 2, counting(), *[BYPASS] * 10**4),
    "a bypass that joins all to all": lambda: hourglass(5000),
    "a pool that joins all to all": lambda: pooled(3000),
    "ties at many leaves": lambda: tied(11, 10**4),
    "arrivals along a line": lambda: no2(
        line(5000) | {"problem": "md-rspp-pl", "path_length": 10**4},
        0,
        counting(arrivals(0, **{name: 2 * int(name) for name in chain(2500)})),
    ),
}
# Each is about the most of its kind that the limits let through.
HEAVY = {
    "nested lists that only just fit": lambda: (PAIR, padded(b"[", b"[" * 99 + b"]" * 99 + b",", 68_000, b"0]")),
    "objects that only just fit": lambda: (PAIR, padded(b"[", b'{"":0,"":0},', 1_500_000, b"0]")),
    "a line of LRAT that only just fits": lambda: long_line(5_500_000),
    "clauses bought by a million commodities": rich_clauses,
    "the same, beside lists that only just fit": lambda: rich_clauses(68_000),
    "the same, with clauses that only just load": lambda: rich_clauses(68_000, 1050),
}


def main():
    print("| input | bytes | exit | CPU seconds | peak MB |\n| --- | ---: | ---: | ---: | ---: |")
    for name, make in ({name: case[0] for name, case in QUICK.items()} | GREEDY | HEAVY).items():
        with tempfile.TemporaryDirectory() as folder:
            files = write(folder, make())
            run = run_checker(files, seconds=60, megabytes=2048)
            size = sum(file.stat().st_size for file in files)
        print(f"| {name} | {size:,} | {run.status} | {run.seconds:.1f} | {run.megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    main()
