"""The arrows of a picture that shows each route: several may join the same two boxes, and then run side by side."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from certsort.model.instance import real_commodities
from certsort.report.contents import Findings

EDGE, LANE, FORBIDDEN, ROUTE, DEMAND = "edge", "lane", "forbidden", "route", "demand"
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7b3fbf", "#8c6d31")
DASHES = ("solid", "dashed", "dotted")
DISTINCT = len(COLOURS) * len(DASHES)  # commodities; beyond so many, their looks repeat


class Strand(NamedTuple):
    """A `ROUTE` is one edge of a commodity's route, and a `DEMAND` joins the ends of a commodity that has none."""

    tail: str
    head: str
    kind: str
    commodity: int | None = None  # from 0

    @property
    def look(self) -> tuple[int, str]:
        """Of a commodity: the number of its colour, and its dashes."""
        turn, colour = divmod(self.commodity or 0, len(COLOURS))
        return colour, DASHES[turn % len(DASHES)]


def strands_of(findings: Findings) -> Iterator[Strand]:
    """The network with the plan's lanes, or else with the commodities. An edge that a route follows is left to it."""
    instance, known = findings.instance, set(findings.facilities)
    commodities = [] if findings.plan else real_commodities(instance)
    followed = {edge for commodity in commodities for edge in pairwise(commodity.route)}
    edges = (edge for edge in dict.fromkeys(instance.edges) if edge not in followed and edge[0] != edge[1])
    yield from (Strand(*edge, EDGE) for edge in edges)
    for number, (source, destination, route) in enumerate(commodities):
        for tail, head in pairwise(route or (source, destination)):
            yield Strand(tail, head, ROUTE if route else DEMAND, number)
    yield from (Strand(*lane, LANE) for lane in (findings.lanes if findings.plan else instance.required))
    yield from (Strand(u, v, FORBIDDEN) for u, v in instance.forbidden if u != v and {u, v} <= known)
