"""A seeded generator of parcel networks: warehouses, two tiers of hubs, and delivery stations.

    python -m tests.benchmarks.parcel_networks COMMODITIES -o FILE [--seed S]

Facilities are points in a square, most of them around a few cities. A parcel goes from its warehouse to one of the two
nearest national hubs, then to one of the two regional hubs nearest to its station, whichever way is cheapest. Trunk
legs are cheaper by the mile, and a parcel whose warehouse lies near that regional hub goes straight there.
"""

import argparse
import math
import random

from certsort.formats.atomic import write_json

TRUNK_COST = 0.6
DEMAND_SHARE = 0.4  # of all pairs of a warehouse and a station


def parcel_network(commodities, seed=0):
    rng = random.Random(seed)
    warehouses = max(2, round(math.sqrt(commodities / DEMAND_SHARE / 5)))
    stations = math.ceil(commodities / DEMAND_SHARE / warehouses)
    cities = [(rng.random(), rng.random()) for _ in range(12)]
    place = {}

    def scatter(prefix, count, spread):
        names = [f"{prefix}{index}" for index in range(count)]
        for name in names:
            place[name] = tuple(rng.gauss(axis, spread) for axis in rng.choice(cities))
        return names

    sources, sinks = scatter("warehouse", warehouses, 0.1), scatter("station", stations, 0.08)
    national = scatter("national", max(2, round(warehouses**0.4)), 0.05)
    regional = scatter("regional", max(3, round(stations**0.42)), 0.05)

    def miles(a, b):
        return math.dist(place[a], place[b])

    def nearest(name, hubs):
        return sorted(hubs, key=lambda hub: miles(name, hub))[:2]

    def ways_in(source):
        """The cheapest way from the warehouse to each regional hub."""
        ways = {
            last: min((miles(source, hub) + TRUNK_COST * miles(hub, last), [source, hub, last]) for hub in first)
            for first in [nearest(source, national)]
            for last in regional
        }
        local = nearest(source, regional)[0]
        return ways | {local: (miles(source, local), [source, local])}

    inbound = {source: ways_in(source) for source in sources}
    outbound = {sink: [(hub, miles(hub, sink)) for hub in nearest(sink, regional)] for sink in sinks}
    routes = []
    for pair in sorted(rng.sample(range(warehouses * stations), commodities)):
        source, sink = sources[pair // stations], sinks[pair % stations]
        _, way = min((inbound[source][hub][0] + last, inbound[source][hub][1]) for hub, last in outbound[sink])
        routes.append({"source": source, "destination": sink, "route": [*way, sink]})
    return {"problem": "md-spp", "commodities": routes}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("commodities", type=int)
    parser.add_argument("-o", "--output", required=True)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    write_json(options.output, parcel_network(options.commodities, options.seed))
