"""Hunt for NOs that get no certificate: python -m tests.benchmarks.hunt [COUNT [FIRST_SEED]] [--keep FOLDER]

Each instance is a stretched NO that its method's `decide` answers in a second of CPU. `solve` gets twenty seconds, once
with that method and once with `auto`. Needs a Unix timer.
"""

import argparse
import json
import signal
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import certsort
from tests.benchmarks.stretching import stretched


def give_up(*_):
    raise TimeoutError


def is_quick_no(data, method):
    signal.signal(signal.SIGVTALRM, give_up)
    with suppress(TimeoutError, certsort.MethodDoesNotFit, certsort.SolverFailed):
        signal.setitimer(signal.ITIMER_VIRTUAL, 1)
        try:
            return not certsort.decide(data, method)
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)  # the timer may still go off here
    return False


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=1000)
    parser.add_argument("first", nargs="?", type=int, default=0)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="save the instances that took over five seconds")
    options = parser.parse_args()
    if options.keep:
        options.keep.mkdir(parents=True, exist_ok=True)
    times, rules, unknown = [], Counter(), 0
    for seed in range(options.first, options.first + options.count):
        own, data = stretched(seed, is_quick_no)
        instance = certsort.Instance.from_dict(data)
        for method in dict.fromkeys([own, "auto"]):
            start = time.monotonic()
            result = certsort.solve(instance, method, time_limit=20)
            times.append(time.monotonic() - start)
            if result.answer == "yes":
                raise SystemExit(f"seed {seed}: {own} says NO, and {method} has a plan")
            unknown += result.answer == "unknown"
            if refutation := result.certificate.get("refutation"):
                rules.update({rule["rule"] for rule in [*refutation.get("steps", ()), refutation["proof"]]})
            if times[-1] > 5 or result.answer == "unknown":
                size = f"{len(instance.facilities)} facilities"
                print(f"seed {seed}, {instance!r}, {size}, {method}: {result.answer} in {times[-1]:.1f} s", flush=True)
                if options.keep:
                    (options.keep / f"{seed}.{method}.json").write_text(json.dumps(data))
    times.sort()
    print(f"{options.count} instances, {len(times)} runs, {unknown} unknown; rules: {dict(rules)}")
    print(
        f"seconds: median {times[len(times) // 2]:.2f}, 99% {times[len(times) * 99 // 100]:.2f}, worst {times[-1]:.2f}"
    )


if __name__ == "__main__":
    main()
