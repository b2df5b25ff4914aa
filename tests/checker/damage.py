"""Damage valid certificates, or change their instances, and hold whatever is still accepted against brute force.

python -m tests.checker.damage [COUNT [SEED]]
"""

import json
import random
import sys
import time
from collections import Counter
from functools import lru_cache
from itertools import chain

from certsort.checker import Rejected, check
from certsort.checker.instance import Instance
from tests import oracle
from tests.checker import provers, shortcuts

JUNK = [None, True, False, -1, 0, 1, 0.5, 1.0, float("nan"), float("inf"), 10**30, 10**200, "", "1", "v0", [], [[]], {}]
WORDS = ["yes", "no", "optimal", "infeasible", "unknown", "counting", "split", "resolution", *oracle.PROBLEMS]
WORDS += ["ties", "bypass", "any_length", "merge", "pool", "extra", "target"]
KEYS = ["target", "cut", "lanes", "weight", "split_weights", "base_paths", "route", "count", "plan", "other"]
KEYS += ["steps", "groups", "blocks", "arrivals", "order", "v1", "v2", "extra", "fixed", "minimize"]


def copy(value):
    return json.loads(json.dumps(value))


def slots(value):
    """Every (container, key) inside a JSON value."""
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from slots(value[key])


def damage_line(rng, line):
    words = line.split()
    place = rng.randrange(len(words))
    word = words[place]
    near = str(int(word) + rng.choice([-1, 1])) if word.removeprefix("-").isdecimal() else "1"
    choices = [[], [word, word], [near], [near], [f"-{word}".removeprefix("--")], [word, f"-{word}"], ["0"], ["d"]]
    words[place : place + 1] = rng.choice([*choices, [rng.choice(words)], ["9" * 25]])
    return " ".join(words)


def damage(rng, certificate):
    """Change one value in place: mostly to something plausible, because junk is refused before any rule is reached."""
    everywhere = list(slots(certificate))
    if not everywhere:
        return
    parent, key = rng.choice(everywhere)
    lines = [(home, place) for home, place in everywhere if isinstance(home[place], str) and " " in home[place]]
    if lines and rng.random() < 0.4:
        parent, key = rng.choice(lines)
    value, roll = parent[key], rng.random()
    if roll < 0.1:
        parent[key] = copy(rng.choice(JUNK))
    elif roll < 0.25:
        del parent[key]
    elif roll < 0.35 and isinstance(parent, list):
        parent.insert(rng.randrange(len(parent)), copy(value))
    elif roll < 0.27:
        parent[rng.choice(KEYS)] = copy(value)
    elif roll < 0.45:
        parent[key] = copy(rng.choice([home[place] for home, place in everywhere if type(home[place]) is type(value)]))
    elif isinstance(value, int):
        parent[key] = value + rng.choice([-1, 1, 1, 2])
    elif isinstance(value, str) and value.split()[1:]:
        parent[key] = damage_line(rng, value)
    elif isinstance(value, str):
        parent[key] = rng.choice(WORDS) if value in WORDS else f"v{rng.randrange(7)}"
    elif isinstance(value, list) and len(value) > 1:
        first, second = rng.sample(range(len(value)), 2)
        value[first], value[second] = value[second], value[first]
    elif isinstance(value, dict) and {"at_most", "more"} <= value.keys():
        value["at_most"], value["more"] = value["more"], value["at_most"]
    else:
        parent[key] = rng.randrange(4)


def can_overclaim(certificate):
    return certificate.get("refutation", {}).get("extra" if "minimize" in certificate else "target") is not None


def overclaim(certificate):
    """Claim one sort point more than was refuted. That is false, whatever damage is then done to the proof."""
    refutation = certificate["refutation"]
    if "minimize" in certificate:
        refutation["extra"] += 1
        certificate.update(answer="unknown")
    else:
        refutation["target"] += 1
        certificate.update(target=refutation["target"], answer="no")
    certificate.pop("plan", None)


def neighbour(rng, data):
    """The instance with one small change, such as a sort point, edge, stop, commodity or fixed lane more or less."""
    data = copy(data)
    commodities, names = data["commodities"], [f"v{number}" for number in range(5)]
    routed, roll = data["problem"] == "md-spp", rng.randrange(-3, 8)
    commodity = rng.choice(commodities)
    if roll == -3:
        data.setdefault("room", {})[rng.choice(names)] = rng.choice([None, 0, 1, 2])
    elif roll < 0:
        lanes = data.setdefault(rng.choice(["required", "forbidden"]), [])
        lanes.remove(rng.choice(lanes)) if lanes else lanes.append(rng.sample(names, 2))
    elif roll == 0:
        data.setdefault("capacities", {})[rng.choice(names)] = rng.choice([None, 0, 1, 2, 3])
    elif roll == 1:
        data["target"] = rng.randrange(4)
    elif roll == 2:
        commodities.remove(commodity)
    elif roll == 3:
        route = rng.sample(names, 2)
        commodities.append({"source": route[0], "destination": route[1], **({"route": route} if routed else {})})
    elif routed:
        route, stop = commodity["route"], rng.choice(names)
        if stop in route[1:-1]:
            route.remove(stop)
        elif stop not in route and len(route) > 1:
            route.insert(rng.randrange(1, len(route)), stop)
    elif roll == 4 and "path_length" in data:
        data["path_length"] += rng.choice([-1, 1])
    elif roll == 5 and data["edges"]:
        data["edges"].remove(rng.choice(data["edges"]))
    else:
        data["edges"].append(rng.sample(names, 2))
    if routed:
        del data["edges"]
    return data


def contradicts_itself(data):
    """Is a required lane forbidden, or outside the closure? The oracle takes for granted that none is."""
    required = provers.listed(data, "required")
    return bool(required and required - (provers.closure(data) - provers.listed(data, "forbidden")))


def least_target(data):
    return None if contradicts_itself(data) else oracle.least_target(data)


@lru_cache(100)
def least_extra(text, target):
    return None if contradicts_itself(data := json.loads(text)) else oracle.least_extra(data, target)


def require_true(data, least, certificate, verdict):
    """All that the verdict says holds by brute force, and a plan's lanes are a plan."""
    assert verdict.target == data.get("target", certificate.get("target"))
    assert verdict.minimize == certificate.get("minimize", "target")
    target, limits = verdict.target, (verdict.upper, 0)
    if verdict.minimize == "extra":
        least, target, limits = least_extra(json.dumps(data), target), None, (target, verdict.upper)
    truth = float("inf") if least is None else least
    assert verdict.lower <= truth and (verdict.upper is None or truth <= verdict.upper)
    if verdict.answer != "unknown" and target is None:
        assert (verdict.answer, verdict.upper) == ("infeasible" if least is None else "optimal", least)
    elif verdict.answer != "unknown":
        assert verdict.answer == ("yes" if truth <= target else "no")
    if "plan" in certificate:
        lanes = {(str(tail), str(head)) for tail, head in certificate["plan"]["lanes"]}
        assert lanes <= provers.closure(data) and not provers.overloaded(data, limits[0], lanes, limits[1])
        assert provers.listed(data, "required") <= lanes and not provers.listed(data, "forbidden") & lanes
        assert all(provers.serves(data, lanes, commodity) for commodity in data["commodities"])


def trial(data, instance, least, certificate):
    try:
        try:
            verdict = check(instance, certificate)
        except Rejected:
            return "rejected"
        require_true(data, least, certificate, verdict)
    except Exception as error:
        error.add_note(f"instance: {json.dumps(data)}\ncertificate: {json.dumps(certificate)}")
        raise
    return "accepted and true"


def subject(rng):
    """An instance and its valid certificates, by kind. Half of the instances have the keys of version 3."""
    problem, roll = rng.choice(oracle.PROBLEMS), rng.random()
    if roll < 1 / 4:
        data = oracle.with_restrictions(rng, shortcuts.roomy_instance(rng, problem))
        on_target = ((f"fixed {kind}", each) for kind, each in shortcuts.certificates(rng, data))
        return data, chain(shortcuts.extra_certificates(rng, data), on_target)
    if roll < 1 / 2:
        data = oracle.with_restrictions(rng, oracle.random_instance(rng, problem, facilities=5, commodities=7))
        on_extra = provers.extra_certificates(data, rng.choice([None, 0, 1, 1]))
        return data, chain(on_extra, ((f"fixed {kind}", each) for kind, each in provers.certificates(data)))
    if rng.random() < 1 / 3:
        data = oracle.random_instance(rng, problem, facilities=5, commodities=7)
        return data, chain(provers.certificates(data), shortcuts.certificates(rng, data))
    data = shortcuts.roomy_instance(rng, problem)
    return data, shortcuts.certificates(rng, data)


def campaign(seed, count, tries=8):
    """Run until `count` certificates have been damaged. Return how each trial ended, by (change, kind, outcome)."""
    rng, tally, damaged = random.Random(seed), Counter(), 0
    while damaged < count:
        data, certificates = subject(rng)
        if not data["commodities"]:
            continue
        instance, least = Instance.from_dict(data), oracle.least_target(data)
        nearby = [neighbour(rng, data) for _ in range(max(4, tries // 5))]
        nearby = [(other, Instance.from_dict(other), least_target(other)) for other in nearby]
        for kind, certificate in certificates:
            assert trial(data, instance, least, certificate) == "accepted and true", (data, certificate)
            for other in nearby:
                change = "neighbour, same answer" if other[2] == least else "neighbour, other answer"
                tally[change, kind, trial(*other, certificate)] += 1
            text = json.dumps(certificate)
            for _ in range(tries):
                changed, change = json.loads(text), "damage"
                if can_overclaim(changed) and rng.random() < 0.3:
                    overclaim(changed)
                    change = "damage and a false claim"
                before = json.dumps(changed)
                for _ in range(rng.choice([1, 1, 1, 2, 3])):
                    damage(rng, changed)
                if json.dumps(changed) != before:
                    tally[change, kind, trial(data, instance, least, changed)] += 1
                    damaged += 1
    return tally


def main(count="1000000", seed="0"):
    tally = campaign(int(seed), int(count), tries=50)
    totals = Counter()
    for (change, kind, outcome), number in tally.items():
        totals[change, "in all", outcome] += number
        totals["damaged, in all", kind] += number * change.startswith("damage")
    for row, number in [*sorted(tally.items()), *sorted(totals.items())]:
        print(f"{number:9,}  {'; '.join(row)}")
    print(f"{tally.total():9,}  in all, with no false acceptance and no crash, in {time.process_time():.0f} s of CPU")


if __name__ == "__main__":
    main(*sys.argv[1:])
