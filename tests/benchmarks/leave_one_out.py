"""What each search of `auto` is worth: every network is solved with all of them, and then without each in turn.

    python -m tests.benchmarks.leave_one_out FOLDER_OR_FILE ... [--variants SEED] [--time-limit S]

A search is left out only where it moved a bound, since elsewhere it can only cost time. It *wins* where the bounds are
worse without it, or the solve takes half as long again and at least a twentieth of a second more.
"""

import argparse
import os
import time
from collections import defaultdict
from pathlib import Path

import certsort
from tests.benchmarks import peers
from tests.benchmarks.networks import heading, row
from tests.benchmarks.variants import variant


def solve(data, seconds, without=""):
    """The bounds, the time, and the searches that moved a bound."""
    os.environ["CERTSORT_WITHOUT"] = without
    instance, lines, start = certsort.Instance.from_dict(data), [], time.perf_counter()
    result = certsort.solve(instance, time_limit=seconds, log=lines.append)
    movers = {line.rpartition(", by ")[2] for line in lines if ", by " in line}
    return (result.lower, result.upper), time.perf_counter() - start, movers


def gap(bounds):
    lower, upper = bounds
    return 0 if lower is None else float("inf") if upper is None else upper - lower


def shown(bounds, seconds):
    return f"{bounds[0]}..{bounds[1] or ''}" if gap(bounds) else f"{seconds:.2f} s"


def networks(options):
    for given in options.paths:
        for path in sorted(given.glob("*.json*")) if given.is_dir() else [given]:
            name, data = path.name.partition(".json")[0], peers.load(path) | {"target": None}
            yield name, data
            if options.variants is not None:
                yield f"{name}, varied", variant(data, options.variants)


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", nargs="+", type=Path, metavar="FOLDER_OR_FILE")
    parser.add_argument("--variants", type=int, metavar="SEED", help="solve a fresh variant of each network too")
    parser.add_argument("--time-limit", type=float, default=5.0, metavar="S")
    options = parser.parse_args(arguments)
    moved, wins, losses, count = defaultdict(int), defaultdict(list), defaultdict(int), 0
    for count, (name, data) in enumerate(networks(options), 1):  # noqa: B007
        bounds, seconds, movers = solve(data, options.time_limit)
        for search in sorted(movers):
            moved[search] += 1
            other, longer, _ = solve(data, options.time_limit, search)
            if gap(other) > gap(bounds) or longer > max(1.5 * seconds, seconds + 0.05):
                text = f"{name}: {shown(bounds, seconds)} against {shown(other, longer)}"
                wins[search].append((gap(other) - gap(bounds), longer / seconds, text))
            losses[search] += gap(other) < gap(bounds) or seconds > max(1.5 * longer, longer + 0.05)
    heading("search", f"moves a bound, of {count}", "wins", "loses", "its best case")
    for search in sorted(moved, key=lambda search: -len(wins[search])):
        row(search, moved[search], len(wins[search]), losses[search], max(wins[search], default=[""])[-1])


if __name__ == "__main__":
    main()
