"""The instance as the rest of certsort sees it: the checker's own reading of it, with conveniences."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

from certsort import checker
from certsort.checker import instance as trusted
from certsort.checker.instance import PROBLEMS, RSPP, RSPP_PL, SPP, Commodity
from certsort.checker.reading import Lane, Path, at, bound

__all__ = ["PROBLEMS", "RSPP", "RSPP_PL", "SPP", "Commodity", "Instance", "Lane", "Path", "check", "commodity_dict"]


class Instance(trusted.Instance):
    """A network, its commodities and a question. Make one with `Instance.from_dict` or `certsort.read`."""

    def to_dict(self) -> dict[str, Any]:
        """The instance in its JSON form."""
        data: dict[str, Any] = {"problem": self.problem}
        if self.path_length is not None:
            data["path_length"] = self.path_length
        if self.target is not None:
            data["target"] = self.target
        if self.capacities:
            data["capacities"] = dict(self.capacities)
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

    def __repr__(self) -> str:
        return f"<Instance {self.problem}, {len(self.commodities)} commodities, target {self.target}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """Plain tuples pickle several times faster than named ones."""
        rest = self.listed_edges, self.path_length, self.target, self.capacities
        return _unpickled, (type(self), self.problem, list(map(tuple, self.commodities)), *rest)


def _unpickled(kind: type[Instance], problem: str, commodities: list[tuple[Any, ...]], *rest: Any) -> Instance:
    return kind(problem, tuple(map(Commodity._make, commodities)), *rest)


def restricted(instance: Instance, commodities: Iterable[Commodity]) -> Instance:
    """The same network with only some of its commodities."""
    return replace(instance, commodities=tuple(commodities), listed_edges=instance.edges)


def real_commodities(instance: Instance) -> list[Commodity]:
    """The commodities that need a lane, each once."""
    return [commodity for commodity in dict.fromkeys(instance.commodities) if commodity[0] != commodity[1]]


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
