"""Short ways to write tiny instances and certificates. A string such as "ahb" is a path of one-letter facilities."""

import pytest

from certsort.checker import Rejected, check
from certsort.checker.instance import Instance


def lists(words):
    return [list(word) for word in (words.split() if isinstance(words, str) else words)]


def routed(routes, **more):
    commodities = [{"source": route[0], "destination": route[-1], "route": route} for route in lists(routes)]
    return {"problem": "md-spp", "commodities": commodities, **more}


def free(edges, ends, **more):
    commodities = [{"source": source, "destination": destination} for source, destination in lists(ends)]
    problem = "md-rspp-pl" if "path_length" in more else "md-rspp"
    return {"problem": problem, "edges": lists(edges), "commodities": commodities, **more}


def claim(data, answer, target=None, **parts):
    return {"version": 1, "problem": data["problem"], "target": target, "answer": answer, **parts}


def yes(data, lanes, witnesses, base_paths=None, target=9):
    plan = {"lanes": lists(lanes), "witnesses": lists(witnesses)}
    if base_paths is not None:
        plan["base_paths"] = lists(base_paths)
    return data, claim(data, "yes", target, plan=plan)


def no(data, target, proof, **changes):
    refutation = {"target": target, "core": data["commodities"], "proof": proof, **changes}
    return data, claim(data, "infeasible" if target is None else "no", target, refutation=refutation)


def no2(data, target, proof, *steps):
    """As `no`, in version 2."""
    data, certificate = no(data, target, proof, **({"steps": list(steps)} if steps else {}))
    return data, certificate | {"version": 2}


def cut(commodity, facilities, weight=1):
    return {"commodity": commodity, "cut": list(facilities), "weight": weight}


def blocker(commodity, lanes, weight=1):
    return {"commodity": commodity, "lanes": lists(lanes), "weight": weight}


def arrivals(commodity, weight=1, **early):
    return {"commodity": commodity, "arrivals": early, "weight": weight}


def ties(chain):
    return {"rule": "ties", "chain": list(chain)}


BYPASS, ANY_LENGTH = {"rule": "bypass"}, {"rule": "any_length"}


def merge(groups):
    return {"rule": "merge", "groups": lists(groups)}


def pool(blocks):
    return {"rule": "pool", "blocks": lists(blocks)}


def counting(*blockers, **more):
    return {"rule": "counting", "blockers": list(blockers), **more}


def split(lanes, count, at_most, more):
    return {"rule": "split", "lanes": lists(lanes), "count": count, "at_most": at_most, "more": more}


def resolution(*lines, reachability=(0, 1), blockers=()):
    return {"rule": "resolution", "reachability": list(reachability), "blockers": list(blockers), "lrat": list(lines)}


def verdict(data, certificate):
    return check(Instance.from_dict(data), certificate)


def refusal(data, certificate):
    with pytest.raises(Rejected) as caught:
        verdict(data, certificate)
    return str(caught.value)


def cases(table):
    """Run a test on each value of a dict, under its key."""
    return pytest.mark.parametrize("case", table.values(), ids=table)
