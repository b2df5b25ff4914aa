"""Three algorithms of different kinds for free routes, and five copies of each with one subtle mistake.

The generators were changed after two of them were missed, so they no longer measure the fuzzer.
"""

from dataclasses import replace
from functools import partial
from itertools import combinations, count
from math import ceil

import networkx as nx

from certsort import MethodDoesNotFit


def parts_of(instance, problem):
    if instance.problem != problem or instance.capacities:
        raise MethodDoesNotFit(f"it is for {problem} without capacities")
    network = nx.DiGraph(instance.edges)
    network.add_nodes_from(instance.facilities)
    return network, sorted({(source, end) for source, end, _ in instance.commodities if source != end})


def groups(instance, bug=None):
    """A decider for MD-RSPP at target 1: the repair of Theorem 3.1."""
    network, pairs = parts_of(instance, "md-rspp")
    if instance.target != 1:
        raise MethodDoesNotFit("it is for target 1")
    if not all(nx.has_path(network, *pair) for pair in pairs):
        return False
    condensed = nx.condensation(network)
    rank = {part: place for place, part in enumerate(nx.topological_sort(condensed))}
    level = {name: rank[part] for name, part in condensed.graph["mapping"].items()}
    inner = nx.DiGraph(pair for pair in pairs if level[pair[0]] == level[pair[1]])
    debts = {name: {end for source, end in pairs if source == name and level[end] > level[name]} for name in level}
    united = nx.Graph(inner.edges)
    united.add_nodes_from(level)
    for place in range(len(rank)):
        members = [name for name in level if level[name] == place]
        for group in sorted(map(sorted, nx.connected_components(united.subgraph(members)))):
            owed = set().union(*(debts[name] for name in group))
            if bug == "largest_debt_only":
                owed = max((debts[name] for name in group), key=len)
            if not owed:
                continue
            cycles = nx.simple_cycles(inner.subgraph(members if bug == "any_cycle_of_the_component" else group))
            if any(len(cycle) == 2 or bug != "opposite_pairs_only" for cycle in cycles):
                return False
            first = sorted(name for name in owed if level[name] == min(map(level.get, owed)))
            if not all(nx.has_path(network, first[0], name) for name in owed):
                return False
            if bug != "creditors_not_united":
                nx.add_path(united, first)
            if bug != "debts_not_inherited":
                debts[first[0]] |= owed.difference(first)
    return True


def bound(instance, bug=None):
    """A lower bound for MD-RSPP-PL: the best of three ways to count."""
    network, pairs = parts_of(instance, "md-rspp-pl")

    def corridor(source, end):
        """The facilities on its base paths."""
        far = nx.shortest_path_length(network, source)
        most = min(instance.path_length, far[end] + 1) if bug == "detours_of_one_edge" else instance.path_length
        paths = nx.all_simple_paths(network, source, end, most)
        if bug == "no_step_back":
            paths = (path for path in paths if sorted(path[:-1], key=far.get) == path[:-1])
        return {stop for path in paths for stop in path}

    corridors = {pair: corridor(*pair) for pair in pairs}
    sources, terminals = sorted({source for source, _ in pairs}), {name for pair in pairs for name in pair}

    def apart(source):
        """Commodities whose corridors share only their source need a lane each."""
        chosen = []
        for stops in sorted((corridors[pair] - {source} for pair in pairs if pair[0] == source), key=len):
            chosen += [stops] * all(stops.isdisjoint(other) for other in chosen)
        return len(chosen)

    def crowded(some):
        """Each destination needs a lane into it, from a facility of a corridor."""
        own = [pair for pair in pairs if pair[0] in some]
        tails = {stop for pair in own for stop in corridors[pair] - {pair[1]}}
        if bug == "passers_never_sort":
            tails = {stop for stop in tails if stop in terminals or network.degree(stop) > 2}
        return ceil(len(own if bug == "commodities_for_destinations" else {end for _, end in own}) / len(tails))

    def shallow(source):
        """With p lanes in a row, a source reaches at most T + T^2 + ... + T^p facilities."""
        ends, depth = [end for start, end in pairs if start == source], instance.path_length
        if bug == "distance_for_path_length":
            depth = max(nx.shortest_path_length(network, source, end) for end in ends)
        return next(most for most in count(1) if sum(most**hops for hops in range(1, depth + 1)) >= len(ends))

    crowds = (crowded(some) for size in (1, 2) for some in combinations(sources, size))
    return max([0, *map(apart, sources), *crowds, *map(shallow, sources)])


def kernel(instance, bug=None):
    """A preprocessor for MD-RSPP. It applies five rules once each."""
    network, pairs = parts_of(instance, "md-rspp")
    if not all(nx.has_path(network, *pair) for pair in pairs):
        return False

    def thinned(arcs, at_once):
        """Without the arcs that the others imply."""
        graph = nx.DiGraph(arcs)
        implied = []
        for arc in arcs:
            graph.remove_edge(*arc)
            if nx.has_path(graph, *arc):
                implied.append(arc)
            if at_once or arc not in implied:
                graph.add_edge(*arc)
        return [arc for arc in arcs if arc not in implied]

    def ends_of(source):
        return {end for start, end in pairs if start == source}

    pairs = thinned(pairs, bug == "implied_commodities_at_once")
    for source in sorted({source for source, _ in pairs}):
        # Nothing can be sent through it, so it may give each destination a lane, or copy the lanes of another source.
        entered = any(source == end for _, end in pairs) if bug == "no_destination_for_no_entry" else None
        alone = not network.in_degree(source)
        direct = (alone or entered is False) and len(ends_of(source)) <= instance.target
        reach = nx.descendants(network, source)
        models = [other for other in network if other != source and ends_of(source) <= ends_of(other)]
        if bug != "copies_out_of_reach":
            models = [other for other in models if nx.descendants(network, other) <= reach]
        if direct or (alone and models):
            pairs = [pair for pair in pairs if pair[0] != source]
    terminals, ends = {name for pair in pairs for name in pair}, {end for _, end in pairs}
    for name in sorted(set(network) - terminals):
        # A lane to a facility that leads to one destination might as well go there.
        most = max(1, instance.target - 1) if bug == "hubs_below_the_target" else 1
        if len(ends & nx.descendants(network, name)) <= most:
            around = [(tail, head) for tail in network.pred[name] for head in network[name] if tail != head]
            network.add_edges_from(around)
            network.remove_node(name)
    edges = thinned(sorted(network.edges), bug == "implied_edges_at_once")
    commodities = dict.fromkeys(one for one in instance.commodities if one[:2] in pairs)
    return replace(instance, listed_edges=tuple(edges), commodities=tuple(commodities))


CLAIMS = {groups: "exact", bound: "lower-bound", kernel: "equivalent"}
BUGS = {
    "largest_debt_only": (groups, "a group keeps only the debts of the member that owes most"),
    "any_cycle_of_the_component": (groups, "a cycle in another group of the component counts against a group"),
    "opposite_pairs_only": (groups, "only cycles of two commodities are noticed"),
    "creditors_not_united": (groups, "what a group owes in one component is not united"),
    "debts_not_inherited": (groups, "later debts are checked for reach, and not passed on"),
    "detours_of_one_edge": (bound, "a base path is at most one edge longer than a shortest"),
    "no_step_back": (bound, "a base path never turns back towards its source"),
    "passers_never_sort": (bound, "a facility with one edge in, one out and no commodity gives no lanes"),
    "commodities_for_destinations": (bound, "a destination of two sources is counted twice"),
    "distance_for_path_length": (bound, "the furthest destination's distance stands for the path length"),
    "implied_commodities_at_once": (kernel, "commodities that imply each other are all dropped"),
    "no_destination_for_no_entry": (kernel, "a source that is no destination is taken to relay nothing"),
    "copies_out_of_reach": (kernel, "a source copies another's lanes, though it cannot reach their heads"),
    "hubs_below_the_target": (kernel, "a hub for fewer destinations than the target is bypassed"),
    "implied_edges_at_once": (kernel, "edges that imply each other are all dropped"),
}
globals().update({bug: partial(algorithm, bug=bug) for bug, (algorithm, _) in BUGS.items()})
