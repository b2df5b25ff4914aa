"""Naive provers for the rules of version 2, and tiny instances on which those rules have something to do.

Steps and chains are drawn blindly, wherever they do not belong too. Whatever the checker lets through is then proved
in full, at any target, so an unsound rule yields a false certificate.
"""

from contextlib import suppress
from itertools import combinations, permutations

from certsort.checker import Rejected
from certsort.checker.instance import Instance
from certsort.checker.limits import Meter
from certsort.checker.network import Network
from certsort.checker.steps import apply_steps
from certsort.checker.ties import check_ties
from tests import oracle
from tests.checker import provers


def roomy_instance(rng, problem):
    """One or two sources, a few facilities in the middle that are often twins, and destinations; or no such order."""
    names = [f"v{number}" for number in range(rng.randint(5, 6 if problem == "md-rspp" else 7))]
    first, last = rng.choice([1, 1, 2]), len(names) - rng.choice([2, 2, 3])
    sources, middle, sinks = names[:first], names[first:last], names[last:]
    edges = {(u, v) for u in sources for v in middle} | {(u, v) for u in middle for v in sinks}
    edges = {edge for edge in sorted(edges) if rng.random() < 0.8}
    for pairs, chance in [
        (combinations(middle, 2), rng.choice([0, 0.3, 1])),
        (combinations(names, 2), rng.choice([0, 0, 0.2])),
        (combinations(names[::-1], 2), rng.choice([0, 0, 0.08])),
    ]:
        edges |= {edge for edge in pairs if rng.random() < chance}
    edges = sorted(edges)
    data = {"problem": problem, "edges": list(map(list, edges)), "commodities": []}
    if problem == "md-rspp-pl":
        data["path_length"] = rng.randint(2, 4)
    ends = [(u, v) for u in sources for v in sinks if rng.random() < 0.85]
    ends += [rng.sample(names, 2) for _ in range(rng.choice([0, 0, 1, 2]))]
    for source, destination in ends:
        paths = oracle.simple_paths(edges, source, destination)
        if paths := [path for path in paths if len(path) <= data.get("path_length", 9) + 1]:
            route = {"route": list(rng.choice(paths))} if problem == "md-spp" else {}
            data["commodities"].append({"source": source, "destination": destination, **route})
    if rng.random() < 0.5:
        data["capacities"] = {name: rng.choice([None, 0, 1, 1, 2]) for name in rng.sample(names, rng.randint(1, 3))}
    return data


def random_step(rng, data):
    """Its groups are mostly of facilities in the middle, but now and then hold an end."""
    rule = rng.choice(["bypass", "merge", "merge", "pool", "pool", "any_length"])
    if rule in ("bypass", "any_length"):
        return {"rule": rule}
    ends = {commodity[key] for commodity in data["commodities"] for key in ("source", "destination")}
    names = sorted({name for edge in data["edges"] for name in edge})
    names = [name for name in names if name not in ends or rng.random() < 0.1]
    rng.shuffle(names)
    size = rng.choice([1, 1, 1, 2] if rule == "pool" else [1, 2, 2, 3])
    groups = [names[start : start + size] for start in range(0, len(names), size)][: rng.randint(1, 4)]
    return {"rule": rule, "groups" if rule == "merge" else "blocks": groups}


def network_of(data):
    return Network(Instance.from_dict(data), Meter())


def after(data, target, steps):
    """The instance that the checker's steps leave, as plain data. Raises Rejected."""
    network = network_of(data)
    left = apply_steps(network, network.instance.commodities, target, steps)[0].instance
    shrunk = {"problem": left.problem, "capacities": left.capacities, "commodities": []}
    shrunk["edges"] = [[tail, head] for tail, head in left.edges if tail != head]
    for source, destination, route in left.commodities:
        routed = {"route": list(route)} if route else {}
        shrunk["commodities"].append({"source": source, "destination": destination, **routed})
    return shrunk | ({"path_length": left.path_length} if left.problem == "md-rspp-pl" else {})


def random_steps(rng, data, target):
    """Up to three steps that the checker takes, and the instance that they leave."""
    steps, shrunk = [], data
    for _ in range(rng.choice([2, 4, 6])):
        with suppress(Rejected):
            shrunk = after(data, target, [*steps, step := random_step(rng, data)])
            steps.append(step)
        if len(steps) == 3:
            break
    return steps, shrunk


def chains(data, most=5):
    """The short walks along commodities, in either direction."""
    ends = sorted({(commodity["source"], commodity["destination"]) for commodity in data["commodities"]})
    ties = ends + [pair[::-1] for pair in ends]
    walks = [[name] for name in sorted({tail for tail, _ in ties})]
    for walk in walks:
        if len(walk) < most and len(walks) < 300:
            walks += [[*walk, head] for tail, head in ties if tail == walk[-1]]
    return walks


def ties(data, target):
    network = network_of(data)
    for chain in chains(data):
        with suppress(Rejected):
            check_ties(network, network.instance.commodities, target, proof := {"rule": "ties", "chain": chain})
            return proof
    return None


def arrivals(data, number, left_out=()):
    """The blocker that says how early the commodity can be anywhere without these lanes, if it cannot arrive."""
    source, destination = (data["commodities"][number][key] for key in ("source", "destination"))
    names = sorted({name for edge in data["edges"] for name in edge} | {source, destination})
    far = {(name, name): 0 for name in names}
    for pair in permutations(names, 2):
        far[pair] = min((len(path) - 1 for path in oracle.simple_paths(data["edges"], *pair)), default=99)
    early = {source: 0}
    for _ in names:
        for tail, head in permutations(names, 2):
            edges = early.get(tail, 99) + far[tail, head]
            if (tail, head) not in left_out and edges + far[head, destination] <= data["path_length"]:
                early[head] = min(edges, early.get(head, 99))
    return None if destination in early else {"commodity": number, "arrivals": early}


def by_distances(data, target):
    """Splits whose blockers are arrivals, wherever those are enough."""

    def rewritten(proof):
        if proof["rule"] == "split":
            return proof | {key: rewritten(proof[key]) for key in ("at_most", "more")}
        blockers = [
            (arrivals(data, blocker["commodity"], set(map(tuple, blocker["lanes"]))) or blocker) | {"weight": 1}
            for blocker in proof["blockers"]
        ]
        return proof | {"blockers": blockers}

    return rewritten(provers.splits(data, target))


def in_any_order(rng, data, target):
    lanes = sorted(map(list, provers.closure(data)))
    return provers.resolution(data, target, order=rng.sample(lanes, rng.randint(0, len(lanes))))


def under_a_split(rng, proof):
    return {"rule": "split", "lanes": [["v0", f"v{rng.randint(1, 4)}"]], "count": 0, "at_most": proof, "more": proof}


def refutations(rng, data, target):
    """(kind, steps, proof) for each way in which the rules of version 2 refute the target."""
    if proof := ties(data, target):
        yield "ties", [], under_a_split(rng, proof) if rng.random() < 0.3 else proof
    if not oracle.has_plan(data, target):
        with suppress(provers.TooLarge):
            if data["problem"] == "md-rspp-pl":
                yield "arrivals", [], by_distances(data, target)
            elif rng.random() < 0.3:
                yield "order", [], in_any_order(rng, data, target)
    steps, shrunk = random_steps(rng, data, target)
    if steps and not oracle.has_plan(shrunk, target):
        with suppress(provers.TooLarge):
            prover = rng.choice([provers.splits, provers.resolution])
            proof = ties(shrunk, target) or provers.counting(shrunk, target) or prover(shrunk, target)
            yield steps[-1]["rule"], steps, proof


def certificates(rng, data):
    """As `provers.certificates`. One for the least target itself would be false, so none should come."""
    least = oracle.least_target(data)
    for target in [None] if least is None else range(max(least - 1, 0), least + 1):
        head = {"version": 3 if provers.fixed(data) else 2, "problem": data["problem"], "target": target}
        for kind, steps, proof in refutations(rng, data, target):
            refutation = {"target": target, "core": data["commodities"], "proof": proof}
            refutation |= {"steps": steps} if steps else {}
            yield kind, {**head, "answer": "infeasible" if target is None else "no", "refutation": refutation}


def extra_certificates(rng, data):
    """The same proofs as lower bounds on the extra, at a target where a pool of 1 is the first to be enough."""
    for target in [target for target in (0, 1, 2) if oracle.least_extra(data, target) == 1][-1:]:
        head = {"version": 3, "problem": data["problem"], "minimize": "extra", "target": target, "answer": "unknown"}
        for kind, steps, proof in refutations(rng, data, target):
            refutation = {"target": target, "extra": 0, "core": data["commodities"], "steps": steps, "proof": proof}
            yield f"extra {kind}", head | {"refutation": refutation}
