"""Plans as people run them: the one that a user brings, how often it sorts a parcel, and what changes from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from certsort.checker.reading import show
from certsort.model.instance import Lane

FEW_SORTS, FEW_LANES = PREFERENCES = ("few-sorts", "few-lanes")


class Rule(NamedTuple):
    """Where a facility bags the parcels for a destination. An empty destination, source or route means any other."""

    facility: str
    destination: str
    source: str
    route: str
    bag_for: str


@dataclass(frozen=True)
class GivenPlan:
    """A user's plan, as it was read. Nothing in it is known to be allowed."""

    lanes: frozenset[Lane]
    rules: Mapping[int, Rule] | None = None  # by row, in order, where a table says which parcels take which lane
    rows: Mapping[Lane, int] = field(default_factory=dict)  # the first row of each lane, in a table
    account: str | None = None  # how a file was read
    locked: frozenset[Lane] | None = None  # the lanes, open or closed, that must stay so; None without such a column
    place: str = "the plan"  # for messages
    closed: bool = False  # does it also list lanes that are not open?


@dataclass(frozen=True, order=True)
class Move:
    """Parcels that a facility is to put into another bag than its rules say today."""

    facility: str
    destination: str
    source: str  # empty if all the parcels for that destination go into the new bag
    was: str  # empty if no rule fitted them
    bag_for: str


@dataclass(frozen=True)
class Changes:
    """From a starting plan to the plan of a result."""

    open: tuple[Lane, ...]
    close: tuple[Lane, ...]
    start_target: int | None  # the least target that the starting plan meets; None if it is not a valid plan
    start_sorts: float | None  # the mean for a parcel, if it is valid
    faults: str  # in one line, what makes it invalid
    moved: tuple[Move, ...] = ()  # known only if the starting plan has sort rules


def no_plan(certificate: Any) -> str | None:
    """Why a certificate has no plan to hand out. Beside a NO it may hold one, but that breaks the target."""
    if not isinstance(certificate, dict):
        return f"there is no plan: expected a result or a certificate, not {show(certificate)}"
    answer, target = certificate.get("answer"), certificate.get("target")
    if "plan" in certificate and (target is None or answer == "yes" or "minimize" in certificate):
        return None
    return f"there is no plan{'' if target is None else f' for target {target}'}: the answer is {answer}"
