"""Fixed lanes and the least extra against brute force: python -m tests.solving.restricted [COUNT [FIRST_SEED]]

Each instance must be settled by `auto`, `sat` and `smt`. Since the quickest search of `auto` would hide the others,
each also runs alone for a while, and its best bounds are certified. As a command, this asks the verified checker too.
"""

import argparse
import json
import random
from collections import Counter
from functools import partial
from itertools import islice, pairwise

import certsort
from certsort.engines.methods import auto
from certsort.engines.progress import Bounds
from certsort.model.outcomes import Plan, Refutation
from certsort.proofs.certificates import certify
from certsort.solving import methods
from tests import oracle

EVENTS = 60  # of one search alone


def question(seed):
    """An instance with at least one of the new keys, and what to minimise."""
    rng = random.Random(seed)
    problem, minimize = rng.choice(oracle.PROBLEMS), rng.choice(["target", "target", "extra"])
    while True:
        make = rng.choice([oracle.random_instance, oracle.random_instance, with_side_roads, rings])
        data = oracle.with_restrictions(rng, make(rng, problem))
        if minimize == "extra" or data.get("required") or data.get("forbidden"):
            return data | {"target": rng.choice([None, None, 0, 1, 1, 2])}, minimize


def with_side_roads(rng, problem):
    """Most facilities are no end of a commodity, so steps apply."""
    routes = [[rng.choice("ab"), f"m{number}", rng.choice("xyz")] for number in range(6)]
    return of_routes(problem, routes, rng.sample(routes, rng.randint(2, 4)))


def rings(rng, problem):
    """Sources with more parcels than sort points, which compete for hubs. Counting alone is weak here, so it splits."""
    hubs = [f"h{number}" for number in range(rng.randint(2, 3))]
    routes = [[source, rng.choice(hubs), end] for source in "abc" for end in rng.sample("wxyz", 3)]
    return of_routes(problem, routes, routes)


def of_routes(problem, roads, routes):
    edges = sorted({edge for road in roads for edge in pairwise(road)})
    ends = [{"source": r[0], "destination": r[-1]} | ({"route": r} if problem == "md-spp" else {}) for r in routes]
    length = {"path_length": 2} if problem == "md-rspp-pl" else {}
    return {"problem": problem, "edges": list(map(list, edges)), "commodities": ends, **length}


def compare(seed, tally, second_checker=None):
    data, minimize = question(seed)
    instance = certsort.Instance.from_dict(data)
    least = oracle.least_target(data) if minimize == "target" else oracle.least_extra(data, instance.target)
    if minimize == "target" and instance.target is not None:
        answer = "yes" if least is not None and least <= instance.target else "no"
    else:
        answer = "infeasible" if least is None else "optimal"
    tally[answer] += 1

    def judged(certificate, by):
        verdict = certsort.check(instance, certificate := json.loads(json.dumps(certificate)))
        where = f"seed {seed}, {by}: {verdict}"
        assert second_checker is None or second_checker(data, certificate) == verdict, where
        if least is None:
            assert verdict.upper is None, where
        else:
            assert verdict.answer != "infeasible" and verdict.lower <= least, where
            assert verdict.upper is None or least <= verdict.upper, where
        tally.update(["certificates", *features(certificate.get("refutation"))])
        return verdict.answer

    def last_findings(search, most=None):
        bounds, best = Bounds(instance.target if minimize == "target" else None, minimize=minimize), {}
        for event in islice(search(instance, bounds), most):
            if bounds.record(instance, event):
                best[type(event)] = event
            if bounds.settled:
                break
        return certify(instance, best[Plan].lanes if Plan in best else None, best.get(Refutation), minimize)[0]

    result = certsort.solve(instance, "auto", 60, minimize=minimize)
    assert judged(result.certificate, "auto") == answer, f"seed {seed}: {result.notes}"
    for method in ("sat", "smt"):  # in this process, since a worker costs far more than they do
        assert judged(last_findings(partial(methods.search, method=method)), method) == answer, f"seed {seed}, {method}"
    for search in auto.SEARCHES:
        if (certificate := last_findings(search.events, EVENTS)).keys() & {"plan", "refutation"}:
            judged(certificate, search.name)


def features(refutation):
    if refutation is None:
        return set()
    found, proofs = {"steps"} & refutation.keys(), [refutation["proof"]]
    for proof in proofs:
        proofs += [proof[branch] for branch in ("at_most", "more") if branch in proof]
        found.add(proof["rule"])
        found.update(f"{proof['rule']} with {key}" for key in ("fixed", "extra") if key in proof or key in refutation)
    return found


def main():
    from tests.verified.batch import ask, looping_program

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=5000)
    parser.add_argument("first", nargs="?", type=int, default=0)
    options, tally = parser.parse_args(), Counter()
    with looping_program() as process:
        for seed in range(options.first, options.first + options.count):
            compare(seed, tally, lambda *files: ask(process, *files))
            if not (done := seed + 1 - options.first) % 500:
                print(f"{done} so far", flush=True)
    print(f"{options.count} instances agree with brute force: {dict(sorted(tally.items()))}")


if __name__ == "__main__":
    main()
