"""Which of fifteen subtle bugs a default run of the fuzzer finds, and after how many cases.

    python -m tests.benchmarks.subtle_bugs {first,second,third} [SEED...]

The fuzzer is told each algorithm's claim and nothing else. The three algorithms without a bug must pass.
"""

import sys
import time

from certsort.fuzz import fuzz
from tests.fuzz.subtle import first, second, third


def main(module, seeds):
    for algorithm, claims in module.CLAIMS.items():
        start = time.process_time()
        report = fuzz(algorithm, claims=claims, seed=seeds[0])
        print(f"{algorithm.__name__}, {time.process_time() - start:.0f} s of CPU: {report}", flush=True)
        if report.finding:
            raise SystemExit("an algorithm without a bug fails, so its copies would prove nothing")
    found = dict.fromkeys(seeds, 0)
    for bug, (algorithm, meaning) in module.BUGS.items():
        reports = [fuzz(getattr(module, bug), claims=module.CLAIMS[algorithm], seed=seed) for seed in seeds]
        cells = [f"{report.examples + 1} {report.finding.kind}" if report.finding else "missed" for report in reports]
        print(f"| {algorithm.__name__}", meaning, *cells, sep=" | ", end=" |\n", flush=True)
        for report in reports:
            found[report.seed] += report.finding is not None
    print("found, by seed:", found)


if __name__ == "__main__":
    main({"first": first, "second": second, "third": third}[sys.argv[1]], [int(seed) for seed in sys.argv[2:]] or [0])
