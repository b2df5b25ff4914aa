"""Naive provers for tiny instances, so that the checker is tested without certsort's solvers.

Plans and counting proofs come from the oracle's witnesses. Resolution has to start from the checker's own clauses.
"""

from contextlib import suppress
from itertools import combinations, pairwise

from certsort.checker.instance import Instance
from certsort.checker.limits import Meter
from certsort.checker.network import Network
from certsort.checker.refutation import build_formula
from tests import oracle


class TooLarge(Exception):
    """The naive proof would be too long to be worth damaging."""


def overloaded(data, target, lanes, extra=0):
    """The facilities with more lanes than sort points, unless the pool and the room make up for that."""
    over, room = oracle.added(data, target, lanes), data.get("room", {})
    cramped = any(room.get(facility) is not None and count > room[facility] for facility, count in over.items())
    return set(over) if cramped or (extra is not None and sum(over.values()) > extra) else set()


def listed(data, key):
    return frozenset(map(tuple, data.get(key, ())))


def fixed(data):
    return {"fixed": True} if data.get("required") or data.get("forbidden") else {}


def options(data):
    return [sorted(oracle.witnesses(data, commodity), key=sorted) for commodity in data["commodities"]]


def plans(data, target, left=None, lanes=frozenset(), extra=0):
    """Each choice of one witness for every commodity that fits the target."""
    left = options(data) if left is None else left
    if not left:
        yield []
        return
    for witness in [witness for witness in left[0] if witness <= lanes][:1] or left[0]:
        if not overloaded(data, target, lanes | witness, extra) and not witness & listed(data, "forbidden"):
            yield from ([witness, *rest] for rest in plans(data, target, left[1:], lanes | witness, extra))


def plan(data, target, extra=0):
    chosen = next(plans(data, target, lanes=listed(data, "required"), extra=extra))
    found = {"lanes": sorted(map(list, listed(data, "required").union(*chosen))), "witnesses": []}
    for commodity, lanes in zip(data["commodities"], chosen):
        witness, after = [commodity["source"]], dict(lanes)
        while witness[-1] in after:
            witness.append(after[witness[-1]])
        found["witnesses"].append(witness)
        if data["problem"] == "md-rspp-pl":
            paths = oracle.simple_paths(data["edges"], witness[0], witness[-1])
            fitting = [path for path in paths if [stop for stop in path if stop in witness] == witness]
            found.setdefault("base_paths", []).append(list(min(fitting, key=len)))
    if data["problem"] == "md-rspp-pl":
        found.setdefault("base_paths", [])
    return found


def counting(data, target, extra=0):
    """The proof that one source has too few sort points for its commodities, if that is so; else None."""
    choices = options(data)
    for source in sorted({commodity["source"] for commodity in data["commodities"]}):
        blockers, taken = [], set()
        for number, (commodity, witnesses) in enumerate(zip(data["commodities"], choices)):
            first = {lane for witness in witnesses for lane in witness if lane[0] == source}
            if commodity["source"] == source != commodity["destination"] and not first & taken:
                taken |= first
                blockers.append({"commodity": number, "cut": [source], "weight": 1})
        if overloaded(data, target, [(source, None)] * len(blockers), extra):
            return {"rule": "counting", "blockers": blockers}
    return None


def splits(data, target, extra=0):
    """Split on single lanes until a facility is overloaded or a commodity is blocked."""
    choices, budget = options(data), iter(range(60))

    def prove(trail):
        if next(budget, None) is None:
            raise TooLarge
        held = {lane for lane, holds in trail if holds} | listed(data, "required")
        left_out = {lane for lane, holds in trail if not holds} | listed(data, "forbidden")
        if facilities := overloaded(data, target, held, extra):
            weights = [int(holds and lane[0] in facilities) for lane, holds in trail]
            return {"rule": "counting", "blockers": [], "split_weights": weights, **fixed(data)}
        unserved = [
            ([witness for witness in witnesses if not witness & left_out], number)
            for number, witnesses in enumerate(choices)
            if not any(witness <= held for witness in witnesses)
        ]
        witnesses, number = min(unserved, key=lambda entry: len(entry[0]))
        if not witnesses:
            blocker = {"commodity": number, "lanes": sorted(map(list, left_out)), "weight": 1}
            weights = [int(not holds) for _, holds in trail]
            return {"rule": "counting", "blockers": [blocker], "split_weights": weights, **fixed(data)}
        lane = min(witnesses[0] - held)
        branches = {"at_most": prove([*trail, (lane, False)]), "more": prove([*trail, (lane, True)])}
        return {"rule": "split", "lanes": [list(lane)], "count": 0, **branches}

    return prove([])


def every_cut(data, number):
    commodity = data["commodities"][number]
    ends = {commodity["source"], commodity["destination"]}
    others = sorted({name for edge in data["edges"] for name in edge} - ends)
    subsets = [subset for size in range(len(others) + 1) for subset in combinations(others, size)]
    return [{"commodity": number, "cut": [commodity["source"], *subset]} for subset in subsets if len(ends) == 2]


def formula(data, target, proof, extra=0):
    instance = Instance.from_dict(data)
    return build_formula(Network(instance, Meter()), instance.commodities, target, proof, extra)


def resolution(data, target, extra=0, **more):
    numbers = list(range(len(data["commodities"])))
    proof = {"rule": "resolution", "reachability": numbers, "blockers": [], **fixed(data), **more}
    while (lines := lrat(formula(data, target, proof, extra).clauses)) is None:  # a cycle can serve itself
        assert data["problem"] == "md-rspp" and not proof["blockers"], "the checker's clauses are too weak"
        proof["blockers"] = [blocker for number in numbers for blocker in every_cut(data, number)]
    return proof | {"lrat": lines}


def lrat(clauses, most_lemmas=60):
    """Backtrack, with a lemma for each set of decisions that fails. None if the clauses have a model."""
    known, lines = dict(enumerate(clauses, 1)), []

    def fails(decisions):
        true, reasons = set(decisions), []
        while True:
            unsatisfied = {n: [x for x in known[n] if -x not in true] for n in known if true.isdisjoint(known[n])}
            if not unsatisfied:
                return False
            number, free = min(unsatisfied.items(), key=lambda entry: len(entry[1]))
            if not free:
                break
            if len(free) == 1:
                true.add(free[0])
                reasons.append((free[0], number))
            elif not fails([*decisions, max(min(unsatisfied.values(), key=lambda free: -min(free)))]):
                return False
        needed, hints = set(known[number]), [number]
        for literal, reason in reversed(reasons):
            if -literal in needed:
                needed.update(known[reason])
                hints.insert(0, reason)
        if len(lines) >= most_lemmas:
            raise TooLarge
        known[len(known) + 1] = lemma = [-literal for literal in decisions if -literal in needed]
        lines.append(" ".join(map(str, [len(known), *lemma, 0, *hints, 0])))
        return True

    if not fails([]):
        return None
    used = {int(word) for line in lines for word in line.split(" 0 ")[1].split()}
    spare = [number for number in range(1, len(clauses) + 1) if number not in used][:3]
    return [" ".join(map(str, [len(clauses), "d", *spare, 0])), *lines]


def certificates(data):
    """Valid certificates for the instance's least target and its neighbours, as (kind, certificate)."""
    least = oracle.least_target(data)
    head = {"version": 3 if fixed(data) else 1, "problem": data["problem"]}
    parts = {} if least is None else {"plan": plan(data, least)}
    if parts:
        yield "plan", {**head, "target": least, "answer": "yes", **parts}
    if least == 0:
        return
    refuted = None if least is None else least - 1
    for prover in (counting, splits, resolution):
        try:
            proof = prover(data, refuted)
        except TooLarge:
            continue
        if proof is not None:
            refutation = {"refutation": {"target": refuted, "core": data["commodities"], "proof": proof}}
            yield prover.__name__, {**head, "target": refuted or 0, "answer": "no", **refutation}
            yield prover.__name__, {**head, "answer": "optimal" if parts else "infeasible", **parts, **refutation}


def extra_certificates(data, target):
    """Valid certificates for the fewest sort points to add at a target, as (kind, certificate)."""
    least = oracle.least_extra(data, target)
    head = {"version": 3, "problem": data["problem"], "minimize": "extra", "target": target}
    parts = {} if least is None else {"plan": plan(data, target, least)}
    if parts:
        yield "extra plan", {**head, "answer": "unknown" if least else "optimal", **parts}
    if least == 0:
        return
    extra = None if least is None else least - 1
    for prover in (counting, splits, resolution):
        with suppress(TooLarge):
            if (proof := prover(data, target, extra)) is not None:
                refutation = {"target": target, "extra": extra, "core": data["commodities"], "proof": proof}
                answer = "optimal" if parts else "infeasible"
                yield f"extra {prover.__name__}", {**head, "answer": answer, **parts, "refutation": refutation}


def serves(data, lanes, commodity):
    return any(witness <= lanes for witness in oracle.witnesses(data, commodity))


def closure(data):
    edges = data.get("edges") or [edge for item in data["commodities"] for edge in pairwise(item.get("route", ()))]
    edges = {(str(tail), str(head)) for tail, head in edges}
    names = {name for edge in edges for name in edge}
    return {(tail, head) for tail in names for head in names if tail != head and oracle.simple_paths(edges, tail, head)}
