"""Three algorithms of different kinds for MD-SPP, and five copies of each with one subtle mistake.

The generators were changed after three of them were missed, so they no longer measure the fuzzer.
"""

from collections import Counter
from functools import partial
from itertools import count, pairwise

from certsort import Instance, MethodDoesNotFit


def routes_of(instance):
    if instance.problem != "md-spp" or instance.capacities:
        raise MethodDoesNotFit("it is for md-spp without capacities")
    return [route for route in dict.fromkeys(route for _, _, route in instance.commodities) if len(route) > 1]


def greedy(instance, bug=None):
    """A decider for single-source out-trees. From the leaves up, each facility takes as many lanes as it can."""
    routes, target = routes_of(instance), instance.target
    heads = [head for _, head in instance.edges]
    if len({route[0] for route in routes}) != 1 or not len(set(heads)) == len(heads) == len(instance.facilities) - 1:
        raise MethodDoesNotFit("it is for out-trees with one source")
    edges, ends = sorted({edge for route in routes for edge in pairwise(route)}), {route[-1] for route in routes}

    def below(facility):
        """How far down each facility is that still waits for a lane, the farthest last."""
        return sorted(far + 1 for tail, head in edges if tail == facility for far in waiting(head))

    def waiting(facility):
        rest, most = below(facility), min(target, 3) if bug == "three_lanes_a_hub" else target
        if bug == "short_lanes_only" and max(rest, default=0) > 2:
            return [0] * (target + 1) + rest
        if facility not in ends:
            if min(len(rest), most) < (3 if bug == "pairs_not_bundled" else 2):
                return rest
            if bug == "chains_contracted" and sum(tail == facility for tail, _ in edges) == 1:
                return rest
        if bug == "remainder_for_difference" and most and len(rest) > most:
            return [0, *rest[: (len(rest) - 1) % most + 1]]
        return [0, *rest[: max(0, len(rest) - most)]]

    return len(below(routes[0][0])) <= target


def reached(route, lanes):
    stops = [route[0]]
    for stop in route[1:]:
        if any((tail, stop) in lanes for tail in stops):
            stops.append(stop)
    return stops


def rules(instance, bug=None):
    """A preprocessor. It applies five rules until none acts."""
    routes, target = routes_of(instance), instance.target

    def is_dominated(route):
        """Another route with its ends is a part of it."""
        others = (other for other in routes if other != route and (other[0], other[-1]) == (route[0], route[-1]))
        if bug == "subset_for_subsequence":
            return any(set(other) < set(route) for other in others)
        return any(tuple(stop for stop in route if stop in other) == other for other in others)

    def is_served(route):
        """By the lanes that routes of one edge force."""
        stops = reached(route, forced)
        for tail in stops if bug == "forced_lanes_in_any_order" else ():
            stops += [head for head in route if (tail, head) in forced and head not in stops]
        return len(route) > 2 and route[-1] in stops

    def is_private(route):
        """Nothing passes its source, which can give each destination a lane."""
        passed = any(route[0] in other[1 : -2 if bug == "last_hub_overlooked" else -1] for other in routes)
        return not passed and len({other[-1] for other in routes if other[0] == route[0]}) <= target

    def is_idle(route, place):
        """No other route has this stop; or it is full, and none of its lanes leads on."""
        visits = [other for other in routes if route[place] in other]
        if len(visits) == 1 or (
            bug == "stop_of_two_routes" and sum(1 + (route[place] in (v[0], v[-1])) for v in visits) == 2
        ):
            return True
        heads = {head for tail, head in forced if tail == route[place]}
        onward = (route[place + 1], route[-1]) if bug == "next_stop_or_last" else route[place + 1 :]
        return len(heads) >= target and heads.isdisjoint(onward)

    while True:
        forced = {route for route in routes if len(route) == 2}
        idle = ((route, place) for route in routes for place in range(1, len(route) - 1) if is_idle(route, place))
        if gone := next((r for r in routes if is_dominated(r) or is_served(r) or is_private(r)), None):
            routes.remove(gone)
        elif found := next(idle, None):
            route, place = found
            routes = list(dict.fromkeys(r[:place] + r[place + 1 :] if r == route else r for r in routes))
        else:
            return Instance.from_routes(routes, target=target)


def search(instance, bug=None):
    """An optimiser. From a lower bound up, it branches on the lanes that take an unserved parcel further."""
    routes = routes_of(instance)
    company = {stop: [route for route in routes if stop in route] for route in routes for stop in route}

    def options(route, lanes, banned, target):
        stops, used = reached(route, lanes), Counter(tail for tail, _ in lanes)
        tails = stops[-1:] if bug == "furthest_stop_only" else stops
        heads = [stop for stop in route if stop not in stops]
        if bug == "twins_merged":
            heads = [one for one, two in pairwise([*heads, None]) if company[one] != company.get(two)]
        pairs = [(tail, head) for tail in tails for head in reversed(heads) if route.index(tail) < route.index(head)]
        return [lane for lane in pairs if used[lane[0]] < target and lane not in banned]

    def extend(lanes, banned, target, failed):
        unserved = [route for route in routes if route[-1] not in reached(route, lanes)]
        if not unserved:
            return True
        if (key := (tuple(sorted(tail for tail, _ in lanes)), tuple(unserved))) in failed:
            return False
        banned = banned if bug == "bans_outlive_their_branch" else set(banned)
        for lane in min((options(route, lanes, banned, target) for route in unserved), key=len):
            if extend(lanes | {lane}, banned, target, failed):
                return True
            banned.add(lane)
        if bug == "cache_by_degrees":
            failed.add(key)
        return False

    def apart(source):
        """Routes from one source that share no other stop need a lane each."""
        chosen = []
        for route in sorted((route for route in routes if route[0] == source), key=len):
            stops = route[1:-1] or route[1:] if bug == "bound_ignores_destinations" else route[1:]
            chosen += [set(stops)] * all(other.isdisjoint(stops) for other in chosen)
        return len(chosen)

    least = max((apart(route[0]) for route in routes), default=0)
    return next(target for target in count(least) if extend(frozenset(), set(), target, set()))


CLAIMS = {greedy: "exact", rules: "equivalent", search: "optimum"}
BUGS = {
    "three_lanes_a_hub": (greedy, "a hub gets at most three lanes"),
    "short_lanes_only": (greedy, "a parcel may not wait for more than two levels"),
    "pairs_not_bundled": (greedy, "a facility that is no destination sorts only for three or more"),
    "chains_contracted": (greedy, "a facility with one child sorts only if it is a destination"),
    "remainder_for_difference": (greedy, "what a hub leaves over is taken modulo the target"),
    "subset_for_subsequence": (rules, "one route dominates another whatever the order of its stops"),
    "forced_lanes_in_any_order": (rules, "forced lanes serve a route even if they run against it"),
    "last_hub_overlooked": (rules, "a source counts as private though it is a route's last hub"),
    "stop_of_two_routes": (rules, "a stop that only two routes pass is dropped"),
    "next_stop_or_last": (rules, "a full facility is dropped unless it feeds the next stop or the last"),
    "furthest_stop_only": (search, "a parcel goes on only from the furthest stop that it reaches"),
    "twins_merged": (search, "of two stops in a row on the same routes, only the later is tried"),
    "bans_outlive_their_branch": (search, "a lane that failed stays banned after backtracking"),
    "cache_by_degrees": (search, "failures are cached by degrees and unserved routes, not by lanes"),
    "bound_ignores_destinations": (search, "the lower bound overlooks that routes meet at their ends"),
}
globals().update({bug: partial(algorithm, bug=bug) for bug, (algorithm, _) in BUGS.items()})
