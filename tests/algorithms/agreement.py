"""Compare the algorithms with Z3: python -m tests.algorithms.agreement [--count N] [--seed S] [METHOD ...]

Every plan goes through the checker, Z3 refutes every core, and no solver can be imported while an algorithm runs.
"""

import argparse
import random
import sys
import time
from collections import Counter
from contextlib import ExitStack, contextmanager
from unittest.mock import patch

import certsort
from certsort.algorithms import catalogue, kernel, unit_target
from certsort.algorithms.colour_coding import colourings
from certsort.algorithms.ramsey import marking as ramsey
from certsort.algorithms.treewidth import bag_tables as tables
from certsort.engines.methods import smt
from certsort.model.instance import real_commodities, restricted
from certsort.model.outcomes import NoPlan, Plan
from certsort.proofs.certificates import certify
from certsort.solving.methods import outcome
from tests.algorithms.questions import QUESTIONS

SOLVERS = ("z3", "pysat", "pysolvers", "highspy", "certsort.engines.methods.smt", "certsort.engines.methods.sat")

# The steps of each algorithm, and how to tell from a call's arguments and result that one had an effect.
STEPS = {
    "unit-target": {"group made a path": (unit_target.Groups, "_path", lambda arguments, order: len(order) > 1)},
    "kernel": {
        "routes shortened": (
            kernel,
            "kernel_routes",
            lambda arguments, routes: routes != [commodity.route for commodity in real_commodities(arguments[0])],
        )
    },
    "ramsey": {
        "marked": (ramsey, "mark", lambda arguments, marked: bool(marked)),
        "lifted": (ramsey, "lift", lambda arguments, lifted: lifted != arguments[0]),
    },
    # The family calls itself only where colours compete for a facility.
    "colour-coding": {"colours parted": (colourings, "colourings", lambda arguments, found: True)},
    "treewidth": {"tables joined": (tables.Table, "join", lambda arguments, table: True)},
}


@contextmanager
def without_solvers():
    hidden = {name: sys.modules.get(name) for name in SOLVERS}
    sys.modules.update(dict.fromkeys(SOLVERS))
    try:
        yield
    finally:
        for name, module in hidden.items():
            if module is None:
                del sys.modules[name]
            else:
                sys.modules[name] = module


@contextmanager
def watching(method):
    """Yields a set that gains the name of each step that has an effect."""
    acted = set()

    def spy(step, function, had_effect):
        def watched(*arguments):
            result = function(*arguments)
            if had_effect(arguments, result):
                acted.add(step)
            return result

        return watched

    with ExitStack() as stack:
        for step, (owner, name, had_effect) in STEPS[method].items():
            stack.enter_context(patch.object(owner, name, spy(step, getattr(owner, name), had_effect)))
        yield acted


def compare(method, count, seed=0):
    """Raise at the first difference. Count the answers, and the answers that each step had a hand in."""
    tally = Counter()
    with watching(method) as acted:
        for number in range(count):
            data = QUESTIONS[method](random.Random(f"{method} {seed} {number}"))
            instance = certsort.Instance.from_dict(data)
            acted.clear()
            with without_solvers():
                found = outcome(instance, method)
            assert type(found) is type(smt.decide(instance)), data
            if isinstance(found, Plan):
                assert certify(instance, found.lanes)[1].answer == "yes", data
            else:
                assert set(found.core) <= set(instance.commodities), data
                assert isinstance(smt.decide(restricted(instance, found.core)), NoPlan), data
            answer = "yes" if isinstance(found, Plan) else "no"
            tally.update([answer, *(f"{step}, {answer}" for step in acted)])
    return tally


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", metavar="METHOD", default=catalogue.NAMES)
    parser.add_argument("--count", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    for name in options.methods:
        start = time.process_time()
        counts = compare(name, options.count, options.seed)
        print(
            f"{name}: all agree, in {time.process_time() - start:.0f} s of CPU: {dict(sorted(counts.items()))}",
            flush=True,
        )
