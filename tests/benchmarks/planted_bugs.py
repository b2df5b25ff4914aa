"""How soon the fuzzer finds each planted bug and Theorem 3.1 as printed, and how far it shrinks them.

    python -m tests.benchmarks.planted_bugs [SEEDS]

The fuzzer is not told a bug's problem, shape or target. Its peer asks about plain random instances at a random target.
"""

import random
import statistics
import sys
import time

from certsort import Instance, MethodDoesNotFit
from certsort.fuzz import fuzz
from certsort.fuzz.judge import has_plan, plan_flaw
from docs.examples import printed
from tests import oracle
from tests.fuzz import planted

MOST, PEER_MOST = 100_000, 5000


def plain_cases(function, problems, targets):
    rng = random.Random(0)
    for count in range(1, PEER_MOST + 1):
        data = oracle.random_instance(rng, rng.choice(problems), facilities=9, commodities=12)
        instance = Instance.from_dict(data).with_target(rng.choice(targets))
        try:
            said = function(instance)
        except MethodDoesNotFit:
            continue
        if (said is not None) != has_plan(instance) or (isinstance(said, list) and plan_flaw(instance, said)):
            return str(count)
    return f"over {PEER_MOST}"


def main(seeds):
    methods = {bug: (getattr(planted, bug), {"capacities": bug == "capacity_clamped"}) for bug in planted.BUGS}
    methods["printed"] = printed.decide, {"problem": "md-rspp", "target": 1}
    print("| bug | found | median cases | most cases | most CPU s | most wall s | commodities | plain random cases |")
    for name, (function, options) in methods.items():
        cases, sizes, cpu, wall = [], [], [], []
        for seed in range(seeds):
            start = time.process_time(), time.monotonic()
            report = fuzz(function, examples=MOST, seed=seed, **options)
            cpu.append(time.process_time() - start[0])
            wall.append(time.monotonic() - start[1])
            cases.append(report.examples + 1)
            sizes += [len(report.finding.instance.commodities)] if report.finding else []
        plain = plain_cases(function, *((["md-rspp"], [1]) if name == "printed" else (oracle.PROBLEMS, [1, 2, 3])))
        cells = [
            f"{len(sizes)}/{seeds}",
            statistics.median_low(cases),
            max(cases),
            f"{max(cpu):.1f}",
            f"{max(wall):.1f}",
        ]
        print(
            f"| {name}",
            *cells,
            f"{min(sizes, default=0)} to {max(sizes, default=0)}",
            f"{plain} |",
            sep=" | ",
            flush=True,
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 5)
