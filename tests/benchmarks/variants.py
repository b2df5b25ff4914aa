"""Fresh variants of a network, by seed, so that a search is not judged on the networks that it was tuned on.

Each keeps a share of the commodities. A third of them also get capacities at their busiest facilities, and a third a
new path length. A variant of a network that has a plan has one too.
"""

import random
from collections import Counter
from itertools import pairwise

import networkx as nx

SHARES = (0.5, 0.9)
MOST_FREED = 1500  # commodities that lose their routes; a peer lists all their base paths


def variant(data, seed):
    rng = random.Random(f"{seed} {len(data['commodities'])}")
    edges = data.get("edges") or [edge for each in data["commodities"] for edge in pairwise(each["route"])]
    network = nx.DiGraph(map(tuple, edges))
    kept = max(1, round(rng.uniform(*SHARES) * len(data["commodities"])))
    data = data | {"commodities": sample(rng, data["commodities"], kept)}
    return rng.choice([with_capacities, with_path_length, lambda data, *_: data])(data, network, rng)


def sample(rng, items, count):
    return [items[index] for index in sorted(rng.sample(range(len(items)), min(count, len(items))))]


def with_capacities(data, network, rng):
    """A busy facility gets at least a sort point for each of its edges, or no limit."""
    visits = Counter(stop for each in data["commodities"] for stop in each.get("route", ()))
    busiest = sorted(network, key=lambda name: (-visits[name], -network.degree(name)))[: rng.randint(1, 6)]
    given = {name: rng.choice([None, round(network.out_degree(name) * rng.uniform(1, 2))]) for name in busiest}
    return data | {"capacities": given | data.get("capacities", {})}


def with_path_length(data, network, rng):
    """The length is enough for most commodities, or one more. The others go."""
    commodities = [
        {"source": each["source"], "destination": each["destination"]}
        for each in sample(rng, data["commodities"], MOST_FREED)
    ]
    distances = [nx.shortest_path_length(network, each["source"], each["destination"]) for each in commodities]
    length = max(2, sorted(distances)[len(distances) * 3 // 4] + rng.randint(0, 1))
    return data | {
        "problem": "md-rspp-pl",
        "edges": list(map(list, network.edges)),
        "path_length": length,
        "commodities": [each for each, distance in zip(commodities, distances) if distance <= length],
    }
