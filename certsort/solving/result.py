"""What `solve` returns."""

from dataclasses import dataclass, field
from typing import Any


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
