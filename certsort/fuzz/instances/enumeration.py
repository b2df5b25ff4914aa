"""Every instance up to a size, once up to renaming, by orderly generation.

Of all the ways to write an instance, only the least is kept. The least way stays the least when its last part is
dropped, so a search that adds parts in order can give up a branch at once, and need remember nothing.

MD-SPP is built from its routes, since no other edge can matter. For the other problems, and for trees, the network
comes first, and then the commodities, up to that network's automorphisms.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations, combinations_with_replacement, islice, pairwise, permutations
from math import comb, factorial, log10, perm
from operator import or_
from string import ascii_lowercase as NAMES
from typing import Any

from certsort.checker import BadInput
from certsort.fuzz.instances.classes import CLASSES, TREES, acyclic, has_shape
from certsort.fuzz.instances.options import chosen, require_whole
from certsort.model.instance import PROBLEMS, RSPP_PL, SPP, Commodity, Instance

COUNTED = 300_000  # instances, up to which they are counted before a run

Word = str  # an edge, the ends of a commodity, or a route, with a letter for each facility
Words = tuple[Word, ...]
Group = Sequence[dict[int, int]]  # renamings, as tables for `str.translate`


def all_instances(
    problem: str, *, facilities: int, commodities: int, shape: str | Iterable[str] | None = None
) -> Iterator[Instance]:
    """Yield every instance with at most so many facilities and commodities, once up to renaming, smallest first.

    The order is by facilities, then commodities, then the length of the routes or the number of edges. Instances have
    no target and no capacities, and their facilities are called a, b, c and so on. No commodity comes twice or ends
    where it starts. In MD-SPP the network is the union of the routes. In MD-RSPP-PL each network comes with every path
    length from 1 to one less than its number of facilities. With several shapes, an instance may have any.

    >>> sum(1 for _ in all_instances("md-rspp", facilities=4, commodities=0))  # the digraphs on four vertices
    218
    """
    chosen("problem", [problem], PROBLEMS)
    require_whole("facilities", facilities, 0)
    require_whole("commodities", commodities, 0)
    if facilities > len(NAMES):
        raise BadInput(f"facilities: instances are listed up to {len(NAMES)}, not {facilities}")
    shapes = frozenset(chosen("listable shape", shape, CLASSES) if shape else ())
    cells = sizes([problem], facilities, commodities)
    return (instance for cell in cells for instance in of_size(*cell, shapes))


def sizes(problems: Sequence[str], facilities: int, commodities: int) -> Iterator[tuple[str, int, int]]:
    """Each problem with each number of facilities and of commodities that it can have, smallest first."""
    for size in range(facilities + 1):
        for count in range(min(commodities, max(_choices(problem, size) for problem in problems)) + 1):
            yield from ((problem, size, count) for problem in problems if count <= _choices(problem, size))


def estimate(problems: Sequence[str], facilities: int, commodities: int, shapes: frozenset[str]) -> tuple[str, int]:
    """How many instances there are: "exactly", "about" or "more than" a number, whichever is quick to tell."""
    cells = list(islice(sizes(problems, facilities, commodities), COUNTED))
    if not shapes:  # few large instances have a symmetry, so nearly each stands for n! labelled ones
        total = 0
        for problem, size, count in cells:
            if size == facilities:  # with its idle facilities, this stands for the smaller sizes too
                networks = 1 if problem == SPP else 2 ** (size * (size - 1)) * (size - 1 if problem == RSPP_PL else 1)
                total += networks * comb(_choices(problem, size), count) // factorial(size)
        if total > COUNTED:
            return "about", round(total, 1 - int(log10(total)))
    total = sum(1 for _ in islice((None for cell in cells for _ in of_size(*cell, shapes)), COUNTED + 1))
    return ("exactly", total) if total <= COUNTED else ("more than", COUNTED)


def _choices(problem: str, size: int) -> int:
    """The number of possible commodities."""
    return sum(perm(size, stops) for stops in range(2, size + 1)) if problem == SPP else size * (size - 1)


def of_size(problem: str, size: int, count: int, shapes: frozenset[str]) -> Iterator[Instance]:
    """With exactly so many facilities and commodities."""
    if problem == SPP and not (shapes and shapes <= TREES):
        keep = _part_of(shapes)
        for routes in _route_sets(size, count, keep):
            if not shapes or has_shape(shapes, size, _steps(routes), routes):
                yield Instance(SPP, tuple(map(_routed, routes)), None, None, None, {})
        return
    for edges, group in _networks(size, shapes):
        lanes = None if problem == SPP else tuple((edge[0], edge[1]) for edge in edges)
        idle = set(NAMES[:size]).difference(*edges)
        fits = not shapes or has_shape(shapes - {"single-source"}, size, edges)
        items = _paths(edges) if problem == SPP else _pairs(size)
        for words in _least_sets(items, group, count):
            if not idle.issubset("".join(words)) or not (fits or has_shape(shapes, size, edges, words)):
                continue
            if problem != SPP:
                ends = tuple(map(_unrouted, words))
                for length in range(1, max(2, size)) if problem == RSPP_PL else [None]:
                    yield Instance(problem, ends, lanes, length, None, {})
            elif len(_steps(words)) == len(edges):
                yield Instance(SPP, tuple(map(_routed, words)), None, None, None, {})


@cache
def _routed(route: Word) -> Commodity:
    return Commodity(route[0], route[-1], tuple(route))


@cache
def _unrouted(ends: Word) -> Commodity:
    return Commodity(ends[0], ends[1])


def _part_of(shapes: frozenset[str]) -> Callable[[Words], bool] | None:
    """A test that every part of a set of routes of these shapes passes, if there is a useful one."""
    if not shapes or not shapes <= {"dag", "single-source"}:
        return None
    return lambda routes: has_shape(shapes, 0, _steps(routes), routes)


def _steps(routes: Words) -> Words:
    return tuple({tail + head for route in routes for tail, head in pairwise(route)})


def _route_sets(size: int, count: int, keep: Callable[[Words], bool] | None) -> Iterator[Words]:
    """Routes are listed longest first, and facilities are named as they first come up."""

    def extend(routes: Words, named: int, rigid: bool, lengths: tuple[int, ...]) -> Iterator[Words]:
        length, rest = lengths[0], lengths[1:]
        tied = bool(routes) and len(routes[-1]) == length
        for route, now_named in _next_routes(size, named, length, max(named, size - sum(rest))):
            if tied and route <= routes[-1]:
                continue
            more = (*routes, route)
            symmetries = 1 if rigid and not tied else _symmetries(more, more, "")
            if symmetries and (keep is None or keep(more)):
                if rest:
                    yield from extend(more, now_named, symmetries == 1, rest)
                else:
                    yield more

    if not count:
        yield from [()] * (not size)
        return
    for lengths in sorted(combinations_with_replacement(range(size, 1, -1), count), key=sum):
        yield from extend((), 0, True, lengths)


@cache
def _next_routes(size: int, named: int, length: int, least: int) -> list[tuple[Word, int]]:
    """The routes that name new facilities in order, each with how many are named after it: from `least` to `size`."""
    routes = [("", named)]
    for left in reversed(range(length)):
        routes = [
            (route + name, max(count, place + 1))
            for route, count in routes
            for place, name in enumerate(NAMES[: min(count + 1, size)])
            if name not in route and max(count, place + 1) + left >= least
        ]
    return routes


def _symmetries(written: Words, left: Words, seen: str) -> int:
    """How many orders of the routes `left` read as `written` does, after the facilities `seen`; 0 if one reads less."""
    first, total = written[0], 0
    for place, route in enumerate(left):
        if len(route) != len(first):
            break
        order = "".join(dict.fromkeys(seen + route))
        image = route.translate(_naming(order))
        if image < first:
            return 0
        if image == first and len(left) == 1:
            return 1
        if image == first:
            deeper = _symmetries(written[1:], left[:place] + left[place + 1 :], order)
            if not deeper:
                return 0
            total += max(deeper, 0)
    return total or -1  # every order reads greater


@cache
def _naming(order: str) -> dict[int, int]:
    return str.maketrans(order, NAMES[: len(order)])


@cache
def _networks(size: int, shapes: frozenset[str]) -> list[tuple[Words, Group]]:
    """Each network that an instance of these shapes may have, with its automorphisms; fewest edges first."""
    found = []
    for arcs, group in _skeletons(size, trees=bool(shapes) and shapes <= TREES):
        keep = acyclic if shapes and shapes <= {"dag", "out-tree"} else None
        for edges, images in _orderly(arcs, group, len(arcs), keep):
            if not shapes or "single-source" in shapes or has_shape(shapes, size, edges):
                found.append((edges, [renaming for renaming, image in zip(group, images) if image == images[0]]))
    return sorted(found, key=lambda network: len(network[0]))


def _skeletons(size: int, *, trees: bool) -> Iterator[tuple[Words, Group]]:
    """The edges that a network may choose from, and their automorphisms, with the identity first."""
    if not trees:
        yield _pairs(size), [_naming("".join(order)) for order in permutations(NAMES[:size])]
    elif size > 1:
        import networkx as nx

        trees_of_size: Iterable[Any] = nx.nonisomorphic_trees(size)
        for tree in trees_of_size:
            arcs = sorted(NAMES[tail] + NAMES[head] for tail, head in tree.to_directed().edges)
            images = nx.vf2pp_all_isomorphisms(tree, tree)
            orders = sorted("".join(NAMES[image[node]] for node in range(size)) for image in images)
            yield tuple(arcs), [_naming(order) for order in orders]


@cache
def _pairs(size: int) -> Words:
    return tuple(map("".join, permutations(NAMES[:size], 2)))


def _paths(edges: Words) -> Words:
    paths = list(edges)
    for path in paths:
        paths += [path + edge[1] for edge in edges if edge[0] == path[-1] and edge[1] not in path]
    return tuple(paths)


def _least_sets(items: Words, group: Group, count: int) -> Iterable[Words]:
    if len(group) == 1:
        return combinations(items, count)
    return (words for words, _ in _orderly(items, group, count, None) if len(words) == count)


def _orderly(
    items: Words, group: Group, most: int, keep: Callable[[Words], bool] | None
) -> Iterator[tuple[Words, list[int]]]:
    """One set of at most so many items from each orbit, with its image under each renaming, as bits."""
    bit = {item: 1 << place for place, item in enumerate(reversed(items))}
    bits = [[bit[item.translate(renaming)] for renaming in group] for item in items]

    def extend(words: Words, images: list[int], start: int) -> Iterator[tuple[Words, list[int]]]:
        yield words, images
        for place in range(start, len(items)) if len(words) < most else ():
            more, moved = (*words, items[place]), list(map(or_, images, bits[place]))
            if moved[0] == max(moved) and (keep is None or keep(more)):
                yield from extend(more, moved, place + 1)

    return extend((), [0] * len(group), 0)
