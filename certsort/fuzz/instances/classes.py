"""The shapes that have a definition, so that one can tell whether an instance has them."""

from collections.abc import Collection, Iterable, Sequence

from certsort.model.instance import Instance

CLASSES = ("star", "tree", "out-tree", "single-source", "dag", "cyclic")
TREES = frozenset({"star", "tree", "out-tree"})
Paths = Collection[Sequence[str]]


def classes_of(instance: Instance) -> list[str]:
    return [shape for shape in CLASSES if belongs(instance, [shape])]


def belongs(instance: Instance, shapes: Iterable[str]) -> bool:
    ends = [commodity[:2] for commodity in instance.commodities]
    return has_shape(frozenset(shapes), len(instance.facilities), instance.edges, ends)


def has_shape(shapes: frozenset[str], size: int, edges: Paths, commodities: Paths = ()) -> bool:
    """Has a network of `size` facilities, with these distinct edges and commodities, any of the shapes?"""
    if "single-source" in shapes and len({commodity[0] for commodity in commodities}) <= 1:
        return True
    if shapes & {"dag", "cyclic"} and ("dag" if acyclic(edges) else "cyclic") in shapes:
        return True
    links = {frozenset(edge) for edge in edges}
    if not shapes & TREES or not links or len(links) != size - 1:
        return False
    reached = set(next(iter(links)))
    while more := [link for link in links if len(link - reached) == 1 < len(link)]:
        reached.update(*more)
    return len(reached) == size and (
        "tree" in shapes
        or ("star" in shapes and bool(frozenset.intersection(*links)))
        or ("out-tree" in shapes and len({edge[1] for edge in edges}) == len(edges) == size - 1)
    )


def acyclic(edges: Paths) -> bool:
    while edges:
        heads = {edge[1] for edge in edges}
        if len(rest := [edge for edge in edges if edge[0] in heads]) == len(edges):
            return False
        edges = rest
    return True
