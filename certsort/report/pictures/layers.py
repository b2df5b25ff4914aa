"""Layered layout (Sugiyama's): give each node a layer, order the layers to avoid crossings, then straighten the links.

A link that spans several layers gets a slot in each one between, so that it never runs through a box.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, combinations, pairwise
from statistics import fmean

import networkx as nx

Link = tuple[int, int]
SWEEPS = 8
SLOT, SPACE = 5.0, 12.0  # the breadth of a link that passes through a layer, and the space between neighbours


@dataclass(frozen=True)
class Layers:
    layers: list[list[int]]  # the nodes, numbered from 0, and after them the slots
    chains: dict[Link, list[int]]  # each link's nodes and slots, from its earlier layer to its later
    neighbours: tuple[dict[int, list[int]], dict[int, list[int]]]  # in the layer before, and in the layer after


def layered(count: int, arrows: Iterable[Link], outflow: Mapping[int, int]) -> Layers:
    """`outflow` says how much more starts at a node than ends there. A cycle is opened where that is greatest."""
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from(range(count))
    graph.add_edges_from(arrows)
    order = _forward_order(graph, outflow)
    place = {node: index for index, node in enumerate(order)}
    links = sorted({(u, v) if place[u] < place[v] else (v, u) for u, v in graph.edges})
    depth = _depths(order, links)
    chains = {}
    for u, v in links:
        slots = list(range(len(depth), len(depth) + depth[v] - depth[u] - 1))
        depth.update(zip(slots, range(depth[u] + 1, depth[v])))
        chains[u, v] = [u, *slots, v]
    before: dict[int, list[int]] = {node: [] for node in depth}
    after: dict[int, list[int]] = {node: [] for node in depth}
    for chain in chains.values():
        for u, v in pairwise(chain):
            after[u].append(v)
            before[v].append(u)
    layers: list[list[int]] = [[] for _ in range(max(depth.values(), default=0) + 1)]
    for node in nx.dfs_preorder_nodes(nx.from_dict_of_lists({n: after[n] for n in [*order, *depth]}, nx.DiGraph)):
        layers[depth[node]].append(node)
    return Layers(_untangled([layer for layer in layers if layer], before, after), chains, (before, after))


def _forward_order(graph: "nx.DiGraph[int]", outflow: Mapping[int, int]) -> list[int]:
    parts = nx.condensation(graph)
    order: list[int] = []
    for part in nx.lexicographical_topological_sort(parts, key=lambda part: min(parts.nodes[part]["members"])):
        members = parts.nodes[part]["members"]
        entries = [node for node in members if not members.issuperset(graph.pred[node])]
        start = min(entries or members, key=lambda node: (-outflow.get(node, 0), node))
        order += _sifted(graph, list(nx.bfs_tree(graph.subgraph(members), start, sort_neighbors=sorted)))
    return order


def _sifted(graph: "nx.DiGraph[int]", order: list[int]) -> list[int]:
    """Move each node but the first to the nearest place where the fewest of its arrows point backward."""
    for node in order[1:]:
        was = order.index(node)
        order.remove(node)
        backward = list(accumulate((graph.has_edge(node, o) - graph.has_edge(o, node) for o in order), initial=0))
        order.insert(min((backward[place], abs(place - was), place) for place in range(1, len(backward)))[2], node)
    return order


def _depths(order: Sequence[int], links: Sequence[Link]) -> dict[int, int]:
    """As early as possible; then a node with more links out than in moves up to its successors."""
    graph: nx.DiGraph[int] = nx.DiGraph(links)
    graph.add_nodes_from(order)
    depth: dict[int, int] = {}
    for node in order:
        depth[node] = max((depth[other] + 1 for other in graph.pred[node]), default=0)
    for node in reversed(order):
        if len(graph.succ[node]) > len(graph.pred[node]):
            depth[node] = min(depth[other] for other in graph.succ[node]) - 1
    return depth


def _untangled(layers: list[list[int]], before: dict[int, list[int]], after: dict[int, list[int]]) -> list[list[int]]:
    """Sort each layer by where its neighbours stand, to and fro, and keep the order with the fewest crossings."""
    place = {node: (index + 0.5) / len(layer) for layer in layers for index, node in enumerate(layer)}

    def crossings() -> int:
        steps = ([(place[u], place[v]) for u in layer for v in after[u]] for layer in layers)
        return sum((a - c) * (b - d) < 0 for step in steps for (a, b), (c, d) in combinations(step, 2))

    fewest, best = crossings(), [list(layer) for layer in layers]
    for sweep in range(2 * SWEEPS):
        near, far = (after, before) if sweep % 2 else (before, after)
        for layer in layers[::-1] if sweep % 2 else layers:
            layer.sort(key=lambda node: fmean(place[other] for other in near[node] or far[node] or [node]))
            place.update((node, (index + 0.5) / len(layer)) for index, node in enumerate(layer))
        if (count := crossings()) < fewest:
            fewest, best = count, [list(layer) for layer in layers]
    return best


def offsets(layout: Layers, breadths: Sequence[float]) -> dict[int, float]:
    """Where the middle of each node and slot stands across its layer, from 0."""
    before, after = layout.neighbours
    packed: dict[int, float] = {}
    at: dict[int, float] = {}
    for layer in layout.layers:
        end = 0.0
        for node in layer:
            packed[node] = end + breadths[node] / 2
            end += breadths[node] + SPACE
        at.update((node, packed[node] - end / 2) for node in layer)
    # A dead end beside a through route gives way to it, or a long chain with side branches would drift off the page.
    branches = {v for u in after for v in after[u] if not after[v] and any(after[other] for other in after[u])}
    guides = {node: before[node] + [other for other in after[node] if other not in branches] for node in at}
    for sweep in range(6 * SWEEPS):
        for layer in layout.layers[::-1] if sweep % 2 else layout.layers:
            wishes = [fmean(at[other] for other in guides[node] or [node]) - packed[node] for node in layer]
            shifts = _rising(wishes, [0.02 if node in branches else 1.0 for node in layer])
            at.update((node, packed[node] + shift) for node, shift in zip(layer, shifts))
    start = min((at[node] - breadths[node] / 2 for node in at), default=0)
    return {node: offset - start for node, offset in at.items()}


def _rising(values: Iterable[float], weights: Iterable[float]) -> list[float]:
    """The nearest sequence that never falls (pool adjacent violators)."""
    pools: list[tuple[float, float, int]] = []  # mean, weight and size
    for mean, weight in zip(values, weights):
        size = 1
        while pools and pools[-1][0] > mean:
            other, heft, more = pools.pop()
            mean, weight, size = (mean * weight + other * heft) / (weight + heft), weight + heft, size + more
        pools.append((mean, weight, size))
    return [mean for mean, _, size in pools for _ in range(size)]
