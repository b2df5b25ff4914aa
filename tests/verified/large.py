"""For each rule, a valid certificate that cites as many commodities as are asked for, in long lists or long chains."""

from itertools import pairwise

from tests.checker.builders import (
    ANY_LENGTH,
    BYPASS,
    arrivals,
    blocker,
    counting,
    cut,
    free,
    merge,
    no2,
    pool,
    resolution,
    routed,
    split,
    ties,
    yes,
)


def along_the_counter(count):
    """The first and the last lane of a star exclude each other at target 1, by a hint for each lane between them."""
    before = 2 * count  # a commodity on one edge has two clauses
    counter = before + count + 1
    hints = [before + 1, *range(counter, counter + 3 * (count - 1), 3), before + count, counter + 3 * (count - 2) + 1]
    line = " ".join(map(str, [counter + 3 * count, 0, *hints, 0]))
    blockers = [{"commodity": number, "cut": ["hub"]} for number in range(count)]
    return resolution(line, reachability=range(count), blockers=blockers)


def large_cases(count):
    """Yield each name, with its instance and certificate."""
    numbers = range(count)
    leaves, relays = ([f"{letter}{number:07}" for number in numbers] for letter in "lr")
    star = [("hub", leaf) for leaf in leaves]
    cuts = counting(*(cut(number, ["hub"]) for number in numbers))
    lists = counting(*(blocker(number, [lane]) for number, lane in enumerate(star)))
    for name, data in ("spp", routed(star)), ("rspp", free(star, star)):
        yield f"plan-{name}", yes(data, star, star, target=count)
        yield f"cuts-{name}", no2(data, count - 1, cuts)
        yield f"lists-{name}", no2(data, count - 1, lists)
        yield f"resolution-{name}", no2(data, 1, along_the_counter(count))
    yield "any_length", no2(free(star, star, path_length=1), count - 1, cuts, ANY_LENGTH)
    branches = (cuts | {"split_weights": [1]}, counting(split_weights=[1]))
    yield "split", no2(routed(star), count - 1, split(star, count - 1, *branches))

    pairs = list(zip(relays, leaves, strict=True))  # on a star, the search for base paths would be quadratic
    data = free(pairs, pairs, path_length=1)
    yield "plan-pl", yes(data, pairs, pairs, pairs)
    yield "cuts-pl", no2(data, 0, counting(*(cut(number, [relays[number]]) for number in numbers)))
    yield "arrivals", no2(data, 0, counting(*(arrivals(number, **{relays[number]: 0}) for number in numbers)))
    yield "resolution-pl", no2(data, 0, resolution(f"{4 * count} 0 2 1 {2 * count + 1} 0", reachability=numbers))

    ring = ["hub", *leaves, "hub"]
    links = [("hub", "goal"), *pairwise(ring)]
    yield "ties", no2(free(links, links), 1, ties(["goal", *ring]))
    yield "plan-ring", yes(routed(links), links, links)

    relayed = [("hub", *pair) for pair in pairs]
    edges = [step for route in relayed for step in pairwise(route)]
    yield "bypass-spp", no2(routed(relayed), 1, cuts, BYPASS)
    yield "bypass-rspp", no2(free(edges, star), 1, cuts, BYPASS)
    yield "merge-spp", no2(routed(relayed), 0, cuts, merge([relays]))
    yield "merge-rspp", no2(free(edges, star), 0, cuts, merge([relays]))
    edges = [step for relay in relays for step in pairwise(["hub", relay, "far"])] + [("far", leaf) for leaf in leaves]
    yield "pool", no2(free(edges, star), 1, cuts, pool([[relay] for relay in relays]), BYPASS)
