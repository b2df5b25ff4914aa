"""How a search begins: it puts the instance in numbers, with pauses, unless the answer needs no search."""

from collections.abc import Generator

from certsort.engines.index.corridors import Corridors, all_corridors
from certsort.engines.index.graph import Graph
from certsort.engines.progress import Bounds, Event
from certsort.engines.trivial import out_of_reach
from certsort.model.instance import Instance, real_commodities
from certsort.model.outcomes import EXTRA, Plan


def graph_of(instance: Instance, bounds: Bounds) -> Generator[Event, None, Graph | None]:
    """Pauses, and returns the instance in numbers; or yields the answer, if that needs no search."""
    graph = Graph(instance, real_commodities(instance), bounds.minimize == EXTRA)
    if not graph.commodities:
        yield Plan(frozenset(instance.required))
        return None
    for commodity in range(0 if graph.routed else len(graph.commodities)):
        if graph.is_stranded(commodity):
            yield out_of_reach(graph.commodities[commodity])
            return None
        if graph.is_due():
            yield None
    return graph


def indexed(instance: Instance, bounds: Bounds) -> Generator[Event, None, Corridors | None]:
    graph = yield from graph_of(instance, bounds)
    return None if graph is None else (yield from all_corridors(graph))
