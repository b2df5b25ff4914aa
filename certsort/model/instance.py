"""The instance as the rest of certsort sees it: the checker's own reading of it, with conveniences."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

from certsort import checker
from certsort.checker import instance as trusted
from certsort.checker.instance import PROBLEMS, RSPP, RSPP_PL, SPP, Commodity
from certsort.checker.limits import Meter
from certsort.checker.network import Network
from certsort.checker.plan import outside_closure
from certsort.checker.reading import Lane, Path, arrows, at, bound, each, names

__all__ = ["PROBLEMS", "RSPP", "RSPP_PL", "SPP", "Commodity", "Instance", "Lane", "Path", "check", "commodity_dict"]


class Instance(trusted.Instance):
    """A network, its commodities and a question. Make one with `from_dict`, `from_routes` or `certsort.read`."""

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        """Read an instance in its JSON form, or raise BadInput."""
        instance = super().from_dict(data)
        for lane, cause in impossible_lanes(instance):
            raise checker.BadInput(f"required[{instance.required.index(lane)}]: {cause}")
        if not instance.required and not instance.forbidden:
            return instance
        required, forbidden = (tuple(dict.fromkeys(lanes)) for lanes in (instance.required, instance.forbidden))
        return replace(instance, required=required, forbidden=forbidden)

    @classmethod
    def from_routes(
        cls,
        routes: Iterable[Sequence[str | int]],
        *,
        target: int | None = None,
        capacities: Mapping[Any, int | None] | None = None,
        required: Iterable[Sequence[str | int]] = (),
        forbidden: Iterable[Sequence[str | int]] = (),
        room: Mapping[Any, int | None] | None = None,
    ) -> Self:
        """An MD-SPP instance with a commodity for each route, which is a list or a tuple of facilities.

        >>> Instance.from_routes([["a", "hub", "b"], ["a", "hub", "c"]], capacities={"hub": 1})
        <Instance md-spp, 2 commodities, target None>
        """
        try:
            paths = each("routes", routes if isinstance(routes, str) else list(routes), names)
        except checker.Rejected as error:
            raise checker.BadInput(str(error)) from None
        commodities = [commodity_dict(Commodity(path[0], path[-1], path)) for path in paths]
        limits = {"target": target, "capacities": dict(capacities or {}), "room": dict(room or {})}
        lanes = {"required": list(required), "forbidden": list(forbidden)}
        return cls.from_dict({"problem": SPP, "commodities": commodities, **limits, **lanes})

    def to_dict(self) -> dict[str, Any]:
        """The instance in its JSON form."""
        data: dict[str, Any] = {"problem": self.problem}
        if self.path_length is not None:
            data["path_length"] = self.path_length
        if self.target is not None:
            data["target"] = self.target
        if self.capacities:
            data["capacities"] = dict(self.capacities)
        if self.room:
            data["room"] = dict(self.room)
        for key, lanes in ("required", self.required), ("forbidden", self.forbidden):
            if lanes:
                data[key] = [list(lane) for lane in lanes]
        if self.listed_edges is not None:
            data["edges"] = [list(edge) for edge in self.listed_edges]
        data["commodities"] = [commodity_dict(commodity) for commodity in self.commodities]
        return data

    def with_target(self, target: int | None) -> Self:
        """The same instance with another target, or with None to ask for the least one."""
        try:
            return replace(self, target=at("target", bound, target))
        except checker.Rejected as error:
            raise checker.BadInput(str(error)) from None

    @cached_property
    def facilities(self) -> tuple[str, ...]:
        """The ends of all edges and commodities, in order of first mention."""
        ends = [name for edge in self.edges for name in edge]
        ends += [name for commodity in self.commodities for name in commodity[:2]]
        return tuple(dict.fromkeys(ends))

    def __hash__(self) -> int:
        limits = frozenset(self.capacities.items()), frozenset(self.room.items()), self.path_length, self.target
        return hash((self.problem, self.commodities, self.listed_edges, self.required, self.forbidden, limits))

    def __repr__(self) -> str:
        return f"<Instance {self.problem}, {len(self.commodities)} commodities, target {self.target}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """Plain tuples pickle several times faster than named ones."""
        rest = (
            self.listed_edges,
            self.path_length,
            self.target,
            self.capacities,
            self.required,
            self.forbidden,
            self.room,
        )
        return _unpickled, (type(self), self.problem, list(map(tuple, self.commodities)), *rest)


def _unpickled(kind: type[Instance], problem: str, commodities: list[tuple[Any, ...]], *rest: Any) -> Instance:
    return kind(problem, tuple(map(Commodity._make, commodities)), *rest)


def impossible_lanes(instance: Instance) -> Iterator[tuple[Lane, str]]:
    """Each required lane that no plan can hold, with the cause. An instance that has one is bad input."""
    for lane in sorted(set(instance.required).intersection(instance.forbidden)):
        yield lane, f"the lane {arrows(lane)} is both required and forbidden"
    try:
        for lane in outside_closure(Network(instance, Meter()), sorted(set(instance.required))):
            yield lane, f"the required lane {arrows(lane)} does not follow any path of the network"
    except checker.Rejected as error:
        raise checker.BadInput(f"required: {error}") from None


def restricted(instance: Instance, commodities: Iterable[Commodity]) -> Instance:
    """The same network, and the same required and forbidden lanes, with only some of its commodities."""
    return replace(instance, commodities=tuple(commodities), listed_edges=instance.edges)


def real_commodities(instance: Instance) -> list[Commodity]:
    """The commodities that need a lane, each once."""
    return [commodity for commodity in dict.fromkeys(instance.commodities) if commodity[0] != commodity[1]]


def has_fixed_lanes(instance: Instance) -> bool:
    return bool(instance.required or instance.forbidden)


def commodity_dict(commodity: Commodity) -> dict[str, Any]:
    source, destination, route = commodity
    if route:
        return {"source": source, "destination": destination, "route": list(route)}
    return {"source": source, "destination": destination}


def as_instance(instance: Instance | dict[str, Any]) -> Instance:
    return instance if isinstance(instance, Instance) else Instance.from_dict(instance)


def certificate_of(result: Any) -> Any:
    """Users may hand over the result of `solve` in place of its certificate."""
    return getattr(result, "certificate", result)


def check(instance: Instance | dict[str, Any], certificate: Any, *, verified: bool = False) -> checker.Verdict:
    """Return what the certificate proves about the instance, or raise Rejected at the first step that fails.

    With `verified`, the checker that is proved sound in Coq runs as well, and Disagreement is raised if the two differ.
    """
    if verified:
        from certsort.model.agreement import check_twice

        instance = as_instance(instance)
        return check_twice(instance, instance.to_dict(), certificate_of(certificate))
    return checker.check(as_instance(instance), certificate_of(certificate))
