"""Theorem 3.1 of the paper, step by step as it is printed: MD-RSPP at target 1. It is wrong; the fuzzer shows how.

certsort fuzz printed:decide --problem md-rspp --target 1
"""

import networkx as nx

import certsort


def decide(instance):
    """The lanes of a plan, or None for NO."""
    if instance.problem != "md-rspp" or instance.target != 1 or instance.capacities:
        raise certsort.MethodDoesNotFit("the theorem is for md-rspp at target 1")
    network = nx.DiGraph(list(instance.edges))
    network.add_nodes_from(instance.facilities)
    commodities = [(c.source, c.destination) for c in instance.commodities if c.source != c.destination]
    if not all(nx.has_path(network, *commodity) for commodity in commodities):
        return None

    plan = nx.DiGraph(commodities)
    cycle_of = {}

    def make_cycle(members):
        plan.remove_edges_from([(u, v) for u, v in plan.edges if u in members and v in members])
        nx.add_cycle(plan, sorted(members))
        cycle_of.update(dict.fromkeys(members, members))

    def merge_cycles(a, b):
        make_cycle(cycle_of.get(a, {a}) | cycle_of.get(b, {b}))

    # Phase 1: each strongly connected component of the commodities becomes a cycle.
    for component in list(nx.strongly_connected_components(plan)):
        if len(component) > 1:
            make_cycle(component)

    # Phase 2: a cycle swallows whatever its commodities lead to.
    while leaving := [(s, t) for s, t in commodities if s in cycle_of and t not in cycle_of[s]]:
        s, t = leaving[0]
        if not nx.has_path(network, t, s):
            return None
        merge_cycles(s, t)

    # Phase 3: in topological order, each other facility gives up all lanes but one.
    settled, visited = set(cycle_of), set()  # the paper's V-bar and W

    def unvisited():
        return list(nx.lexicographical_topological_sort(plan.subgraph(set(plan) - settled - visited)))

    while order := unvisited():
        s = order[0]
        visited.add(s)
        while plan.out_degree(s) > 1:
            t, u = list(plan[s])[:2]  # the paper's t and t'
            if t in settled and u in settled:  # Case 1
                if not (nx.has_path(network, t, u) and nx.has_path(network, u, t)):
                    return None
                merge_cycles(t, u)
                plan.remove_edge(s, u)
            elif t in settled or u in settled:  # Case 2
                t, u = (t, u) if t in settled else (u, t)
                if not nx.has_path(network, u, t):
                    return None
                plan.add_edge(u, t)
                settled.add(u)  # the mistake: u only leads to a cycle, and from now on it passes for a part of one
                plan.remove_edge(s, t)
            else:  # Case 3
                t, u = sorted((t, u), key=unvisited().index)
                if not nx.has_path(network, t, u):
                    t, u = u, t
                if not nx.has_path(network, t, u):
                    return None
                plan.add_edge(t, u)
                plan.remove_edge(s, u)
    return list(plan.edges)
