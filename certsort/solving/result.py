"""What `solve` and `certify` return."""

from dataclasses import dataclass, field
from typing import Any

from certsort.model.instance import Instance, Lane, as_instance
from certsort.model.plans import Changes, no_plan


@dataclass(frozen=True, kw_only=True)
class Result:
    """A verified answer. `answer`, `lower` and `upper` are the checker's, read from `certificate`."""

    answer: str  # "yes" or "no" for a target; else "optimal" or "infeasible"; or "unknown"
    lower: int
    upper: int | None
    target: int | None  # the question; None asks for the least target
    method: str
    certificate: dict[str, Any] = field(repr=False)
    notes: tuple[str, ...] = ()  # such as why the answer is unknown; these are not verified
    sorts: float | None = None  # how often the plan sorts a parcel, on average; not verified either
    changes: Changes | None = None  # from the starting plan, if there was one
    minimize: str = "target"  # or "extra": the bounds are then on the sort points to add, beyond the target
    added: dict[str, int] | None = None  # in that case, where the plan adds how many

    @property
    def lanes(self) -> list[Lane] | None:
        """Those of the plan; None if there is no plan that answers the question."""
        return None if no_plan(self.certificate) else [(tail, head) for tail, head in self.certificate["plan"]["lanes"]]

    def tables(self, instance: Instance | dict[str, Any]) -> dict[str, list[dict[str, Any]]]:
        """The sheets of the plan's workbook by name, each as a list of records, which a DataFrame takes as they are."""
        from certsort.formats.lanes.records import PlanTables

        return PlanTables(as_instance(instance), self).records()
