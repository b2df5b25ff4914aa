"""An instance: the question that a certificate is checked against."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, Self

from .limits import BadInput, Rejected, limit, over_limit
from .reading import Lane, Path, arrows, at, bound, each, first_repeat, mapping, name, names, pair, record, show, whole

SPP, RSPP, RSPP_PL = PROBLEMS = ("md-spp", "md-rspp", "md-rspp-pl")
OPTIONAL = ("edges", "path_length", "target", "capacities", "required", "forbidden", "room")


class Commodity(NamedTuple):
    source: str
    destination: str
    route: Path = ()  # empty unless the problem is MD-SPP

    def __str__(self) -> str:
        return f"the commodity {arrows(self.route or (self.source, self.destination))}"


@dataclass(frozen=True)
class Instance:
    problem: str
    commodities: tuple[Commodity, ...]
    listed_edges: tuple[Lane, ...] | None  # None where the routes give the edges
    path_length: int | None
    target: int | None
    capacities: dict[str, int | None]
    required: tuple[Lane, ...] = ()  # lanes that every plan holds
    forbidden: tuple[Lane, ...] = ()  # lanes that no plan holds
    room: dict[str, int | None] = field(default_factory=dict)  # the most sort points to add; None or unlisted: any

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        """Read an instance in its JSON form, or raise BadInput."""
        try:
            record(data, ("problem", "commodities"), OPTIONAL)
            if (problem := data["problem"]) not in PROBLEMS:
                raise Rejected(f"problem: expected one of {', '.join(PROBLEMS)}, not {show(problem)}")
            if problem != SPP and "edges" not in data:
                raise Rejected(f"the key 'edges' is missing, and {problem} needs it")
            if (problem == RSPP_PL) != ("path_length" in data):
                raise Rejected(f"path_length: {RSPP_PL} needs it, and no other problem takes it")
            edges = tuple(each("edges", data["edges"], pair)) if "edges" in data else None
            commodities = read_commodities("commodities", data["commodities"], problem, edges)
            path_length = at("path_length", whole, data["path_length"]) if problem == RSPP_PL else None
            capacities, room = (at(key, read_capacities, data.get(key, {})) for key in ("capacities", "room"))
            required, forbidden = (tuple(each(key, data.get(key, ()), pair)) for key in ("required", "forbidden"))
            target = at("target", bound, data.get("target"))
            return cls(problem, commodities, edges, path_length, target, capacities, required, forbidden, room)
        except Rejected as error:
            raise BadInput(str(error)) from None

    @cached_property
    def edges(self) -> tuple[Lane, ...]:
        """The network's edges, each once."""
        steps = (edge for commodity in self.commodities for edge in pairwise(commodity.route))
        return tuple(dict.fromkeys(steps if self.listed_edges is None else self.listed_edges))

    def sort_points(self, facility: str, target: int | None) -> int | None:
        """The most lanes that may leave a facility. None means no limit, as a target too."""
        return self.capacities.get(facility, target)


def read_commodities(place: str, value: Any, problem: str, edges: tuple[Lane, ...] | None) -> tuple[Commodity, ...]:
    longest, known = limit("ROUTE"), set(edges or ())

    def read(item: Any) -> Commodity:
        record(item, ("source", "destination", "route") if problem == SPP else ("source", "destination"))
        ends = item["source"], item["destination"]
        if problem != SPP:
            return Commodity(*pair(ends))
        if len(route := names(item["route"])) > longest:
            raise over_limit("ROUTE", "facilities on the route")
        if (route[0], route[-1]) != ends and (route[0], route[-1]) != (ends := pair(ends)):  # 7 is read as "7"
            raise Rejected(f"the route {arrows(route)} must start at {ends[0]!r} and end at {ends[1]!r}")
        if len(set(route)) < len(route):
            raise Rejected(f"the route visits {first_repeat(route)!r} twice")
        if edges is not None and not known.issuperset(pairwise(route)):
            raise Rejected(f"the route takes {arrows(min(set(pairwise(route)) - known))}, which is not among the edges")
        return Commodity(route[0], route[-1], route)

    return tuple(each(place, value, read))


def read_capacities(value: Any) -> dict[str, int | None]:
    capacities = {name(key): at(show(key), bound, capacity) for key, capacity in mapping(value).items()}
    if len(capacities) < len(value):
        raise Rejected("a facility is listed twice, as a string and as an integer")
    return capacities
