"""Presolve, with the checker's steps as its reductions: an instance, and the steps that led to it."""

from dataclasses import dataclass
from typing import Any, Self, cast

from certsort.checker.network import Network
from certsort.checker.steps import apply_steps, ends_of
from certsort.model.instance import Commodity, Instance, commodity_dict, real_commodities
from certsort.model.outcomes import Refutation
from certsort.proofs.witnesses import Unmetered

Data = dict[str, Any]


@dataclass(frozen=True)
class Presolved:
    core: tuple[Commodity, ...]  # as the original instance has them
    target: int | None
    instance: Instance  # its commodities are those of the core, in the same order
    steps: tuple[Data, ...] = ()

    @classmethod
    def of(cls, instance: Instance, target: int | None) -> Self:
        core = tuple(real_commodities(instance))
        edges = None if core and core[0].route else instance.edges
        return cls(
            core, target, Instance(instance.problem, core, edges, instance.path_length, target, instance.capacities)
        )

    def then(self, step: Data) -> Self:
        """Raises Rejected where the step does not apply."""
        network, _ = apply_steps(Network(self.instance, Unmetered()), self.instance.commodities, self.target, [step])
        return type(self)(self.core, self.target, cast(Instance, network.instance), (*self.steps, step))

    def sort_points(self, facility: str) -> int | None:
        return self.instance.sort_points(facility, self.target)

    def inner(self) -> list[str]:
        """The facilities that are no source or destination."""
        ends = ends_of(self.instance)
        return [facility for facility in self.instance.facilities if facility not in ends]

    def bypassed(self, least: int = 1) -> Self:
        """Without the facilities that can only pass parcels on, if there are so many. Its plans are real plans."""
        if sum(self.sort_points(facility) in (0, 1) for facility in self.inner()) < least:
            return self
        return self.then({"rule": "bypass"})

    def lifted(self, refutation: Refutation) -> Refutation:
        """A refutation of the presolved instance, as one of the original."""
        if not self.steps:
            return refutation
        number = {commodity: index for index, commodity in enumerate(self.instance.commodities)}
        listed = (Commodity(c["source"], c["destination"], tuple(c.get("route", ()))) for c in refutation.data["core"])
        proof = _renumbered(refutation.data["proof"], [number[commodity] for commodity in listed])
        steps = [*self.steps, *refutation.data.get("steps", ())]
        core = list(map(commodity_dict, self.core))
        return Refutation({"target": self.target, "core": core, "steps": steps, "proof": proof})


def _renumbered(proof: Data, numbers: list[int]) -> Data:
    changes: Data = {key: _renumbered(proof[key], numbers) for key in ("at_most", "more") if key in proof}
    if "blockers" in proof:
        changes["blockers"] = [blocker | {"commodity": numbers[blocker["commodity"]]} for blocker in proof["blockers"]]
    if "reachability" in proof:
        changes["reachability"] = [numbers[old] for old in proof["reachability"]]
    return proof | changes
