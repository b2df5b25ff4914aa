"""Time `decide` with each of the paper's algorithms: python -m tests.benchmarks.algorithms [--peer S] [METHOD ...]

Times are seconds of CPU, the best of a few runs. Each instance is YES or NO by construction, and a wrong verdict stops
the run. With --peer, the general engine gets the same question and S seconds.
"""

import argparse
import gc
import time
from functools import partial

import certsort
from certsort.algorithms import catalogue
from certsort.families import circular_orders, corridors, fans, layers, rings, strip
from certsort.model.errors import SolverFailed
from certsort.solving import workers

# Each case: what it is, its maker, and its sizes. A maker takes a size and the answer wanted.
CASES = {
    "unit-target": [("rings in a DAG", rings, (10_000, 100_000))],
    "kernel": [("shuffled routes", partial(circular_orders, 8), (10_000, 100_000))],
    "ramsey": [
        ("corridors, both ways", corridors, (5_000,)),
        ("shuffled corridors", partial(corridors, shuffled=True), (5_000,)),
    ],
    "colour-coding": [
        ("separate branches", partial(fans, 3), (1_000,)),
        ("branches and hubs", partial(fans, 4), (1_000,)),
        ("interchangeable hubs", lambda size, answer: layers(4 if answer else 5, 1, size), (1_000,)),
    ],
    "treewidth": [
        ("grid, md-spp", partial(strip, "md-spp"), (1_000, 10_000)),
        ("grid, md-rspp-pl", partial(strip, "md-rspp-pl"), (1_000, 10_000)),
    ],
}
RUNS, ENOUGH = 5, 5.0  # no further run starts after this many seconds


def timed(instance, method):
    instance = instance.with_target(instance.target)  # a copy, with nothing cached
    gc.collect()
    start = time.process_time()
    verdict = certsort.decide(instance, method)
    return verdict, time.process_time() - start


def best_time(instance, method, answer):
    times = []
    while len(times) < RUNS and sum(times) < ENOUGH:
        verdict, seconds = timed(instance, method)
        if verdict != answer:
            raise SystemExit(f"{method} is wrong about {instance}")
        times.append(seconds)
    return min(times)


def peer_ratio(instance, seconds, time_limit):
    from tests.benchmarks.algorithms import timed  # by a name that the child process can import

    try:
        return f"{workers.call(timed, instance, 'sat', time_limit=time_limit)[1] / seconds:.1f}"
    except (TimeoutError, SolverFailed, certsort.Rejected):
        return "no answer"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", metavar="METHOD", default=catalogue.NAMES)
    parser.add_argument("--peer", type=float, metavar="S", help="also time the method sat, for at most S seconds")
    options = parser.parse_args()
    columns = ["method", "network", "facilities", "commodities", "answer", "seconds", "growth"]
    columns += ["sat / method"] if options.peer else []
    print("|", " | ".join(columns), "|\n|" + " --- |" * len(columns))
    for method in options.methods:
        for name, make, sizes in CASES[method]:
            for answer in (True, False):
                before = None
                for size in sizes:
                    instance = certsort.Instance.from_dict(make(size, answer))
                    seconds = best_time(instance, method, answer)
                    row = [f"`{method}`", name, f"{len(instance.facilities):,}", f"{len(instance.commodities):,}"]
                    row += ["YES" if answer else "NO", f"{seconds:.3f}", f"× {seconds / before:.1f}" if before else ""]
                    row += [peer_ratio(instance, seconds, options.peer)] if options.peer else []
                    print("|", " | ".join(row), "|", flush=True)
                    before = seconds


if __name__ == "__main__":
    main()
