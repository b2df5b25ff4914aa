"""Three algorithms of different kinds, and five copies of each with one subtle mistake.

They were written after the generators were finished. If a generator is ever tuned to one, they measure nothing more.
"""

from collections import Counter
from dataclasses import replace
from functools import partial
from itertools import pairwise, permutations

import networkx as nx

from certsort import Instance, MethodDoesNotFit
from tests.fuzz.subtle.first import routes_of
from tests.fuzz.subtle.second import parts_of


def sweep(instance, bug=None):
    """A decider for MD-SPP at target 1 on acyclic networks. Each facility sends all to the earliest destination."""
    routes, network = routes_of(instance), nx.DiGraph(instance.edges)
    if instance.target != 1 or not nx.is_directed_acyclic_graph(network):
        raise MethodDoesNotFit("it is for target 1 on acyclic networks")
    order = visits = list(nx.lexicographical_topological_sort(network))
    if bug == "breadth_first_visits":
        roots = [name for name in order if not network.in_degree(name)]
        visits = [name for layer in nx.bfs_layers(network, roots) for name in sorted(layer, key=order.index)]
    parcels = [(route, 0) for route in routes]  # each with the rest of its route, and how often it has been sorted
    for facility in visits:
        here = [(rest, sorts) for rest, sorts in parcels if rest[0] == facility != rest[-1]]
        if not here:
            continue
        first = min((rest[-1] for rest, _ in here), key=order.index)
        if bug == "fewest_stops_left":
            first = min((rest for rest, _ in here), key=lambda rest: (len(rest), order.index(rest[-1])))[-1]
        if not all(first in rest for rest, _ in here):
            return False
        if bug == "first_common_stop":
            first = next(stop for stop in here[0][0][1:] if all(stop in rest for rest, _ in here))
        if bug == "one_parcel_a_destination":
            here = {rest[-1]: (rest, sorts) for rest, sorts in here}.values()
        most = 2 if bug == "forgotten_at_the_third_sort" else len(order)
        parcels += [(rest[rest.index(first) :], sorts + 1) for rest, sorts in here if sorts < most]
    return True


def base_paths(instance):
    network, pairs = parts_of(instance, "md-rspp-pl")
    return network, {pair: sorted(nx.all_simple_paths(network, *pair, instance.path_length)) for pair in pairs}


def follows(stops, path):
    return [stop for stop in path if stop in stops] == stops


def relay(instance, bug=None):
    """A local search for MD-RSPP-PL. A busy facility hands one of its lanes to the head of another."""
    network, paths = base_paths(instance)
    far = dict(nx.all_pairs_shortest_path_length(network))
    witnesses, lanes = {pair: list(pair) for pair in paths}, set(paths)

    def is_witness(stops, pair, hub):
        if bug == "stops_in_any_order":
            return any(set(stops) <= set(path) for path in paths[pair])
        if bug == "pieces_may_overlap":
            lengths = [far[tail].get(head, instance.path_length + 1) for tail, head in pairwise(stops)]
            return sum(lengths) <= instance.path_length
        if bug == "new_piece_only":
            piece = stops[stops.index(hub) - 1 :][:3]
            ways = nx.all_simple_paths(network, piece[0], piece[2], instance.path_length)
            return any(follows(piece, way) for way in ways)
        return any(follows(stops, path) for path in paths[pair])

    def moved(tail, hub, head):
        users = [pair for pair in paths if (tail, head) in pairwise(witnesses[pair])]
        if bug == "passengers_left_behind":
            users = [pair for pair in users if pair[0] == tail]
        new = {}
        for pair in users:
            place = witnesses[pair].index(head)
            new[pair] = [*witnesses[pair][:place], hub, *witnesses[pair][place:]]
        tested = users[:1] if bug == "first_user_only" else users
        if users and all(hub not in witnesses[pair] and is_witness(new[pair], pair, hub) for pair in tested):
            witnesses.update(new)
            lanes.remove((tail, head))
            lanes.add((hub, head))
            return True
        return False

    while True:
        load = Counter(tail for tail, _ in lanes)
        moves = (
            (tail, hub, head)
            for tail in sorted(load, key=lambda name: (-load[name], name))
            for hub, head in permutations(sorted(head for other, head in lanes if other == tail), 2)
            if (hub, head) in lanes or load[hub] + 1 < load[tail]
        )
        if not any(moved(*move) for move in moves):
            return sorted(lanes)


def simplify(instance, bug=None):
    """A preprocessor for MD-RSPP-PL, which turns it into one of the other problems where it can."""
    network, paths = base_paths(instance)
    if not all(paths.values()):
        return False
    if bug == "shortcuts_dropped":  # as MD-RSPP allows
        for edge in sorted(network.edges):
            rest = {pair: [path for path in ways if edge not in pairwise(path)] for pair, ways in paths.items()}
            left = nx.DiGraph(step for ways in rest.values() for path in ways for step in pairwise(path))
            if all(rest.values()) and set(edge) <= set(left) and nx.has_path(left, *edge):
                paths = rest
    for pair in list(paths) if instance.target else ():
        # No other commodity can use its source's sort points.
        others = [ways for other, ways in paths.items() if other != pair]
        if bug == "shortest_paths_for_company":
            others = [[path for path in ways if len(path) == min(map(len, ways))] for ways in others]
        if not any(pair[0] in path[:-1] for ways in others for path in ways):
            del paths[pair]
    longest = {pair: max(ways, key=len) for pair, ways in paths.items()}

    def is_covered(pair, path):
        return follows(path, longest[pair]) or (bug == "longest_path_covers" and len(path) < len(longest[pair]))

    if all(is_covered(pair, path) for pair, ways in paths.items() for path in ways):
        return Instance.from_routes(longest.values(), target=instance.target)
    used = nx.DiGraph(step for ways in paths.values() for path in ways for step in pairwise(path))
    commodities = tuple(dict.fromkeys(one for one in instance.commodities if one[:2] in paths))
    smaller = replace(instance, listed_edges=tuple(used.edges), commodities=commodities)
    is_loose = nx.is_directed_acyclic_graph(used) and nx.dag_longest_path_length(used) <= instance.path_length
    if is_loose or (bug == "long_paths_are_free" and instance.path_length >= len(used) - 1):
        return replace(smaller, problem="md-rspp", path_length=None)
    most = max(map(len, longest.values())) - 1
    if bug == "diameter_for_longest_path":
        most = min(most, max(max(far.values()) for _, far in nx.all_pairs_shortest_path_length(used)))
    return replace(smaller, path_length=most)


CLAIMS = {sweep: "exact", relay: "upper-bound", simplify: "equivalent"}
BUGS = {
    "breadth_first_visits": (sweep, "facilities are visited breadth first, not in topological order"),
    "fewest_stops_left": (sweep, "the earliest destination is the one with the fewest stops before it"),
    "first_common_stop": (sweep, "parcels go to their first common stop, not on to the destination"),
    "one_parcel_a_destination": (sweep, "parcels for one destination go on as one, though their routes differ"),
    "forgotten_at_the_third_sort": (sweep, "a parcel is forgotten after its third sort"),
    "stops_in_any_order": (relay, "a witness may take a base path's stops in any order"),
    "pieces_may_overlap": (relay, "distances are added up, though the paths may cross"),
    "new_piece_only": (relay, "only the new piece of a witness is held to the path length"),
    "passengers_left_behind": (relay, "parcels from other sources stay on a lane that is removed"),
    "first_user_only": (relay, "a move is tested for the first of the lane's commodities only"),
    "shortcuts_dropped": (simplify, "an edge with a way round it is dropped if all stay in reach"),
    "shortest_paths_for_company": (simplify, "a source is private unless it is on another's shortest path"),
    "longest_path_covers": (simplify, "the one longest base path is taken as the route"),
    "long_paths_are_free": (simplify, "a path length that limits no path makes it MD-RSPP, cycles or not"),
    "diameter_for_longest_path": (simplify, "the path length is cut down to the diameter"),
}
globals().update({bug: partial(algorithm, bug=bug) for bug, (algorithm, _) in BUGS.items()})
