"""What `solve` and `certify` return."""

from dataclasses import dataclass, field
from typing import Any

from certsort.model.plans import Changes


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
