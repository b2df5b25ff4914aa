"""The `auto` method: an algorithm portfolio, whose whole schedule is the table SEARCHES.

Counting refutes the pigeonholes of real networks, and resolution the logic of gadgets; neither does the other's job.
A search is imported only when it starts.
"""

import time
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import replace
from importlib import import_module
from operator import itemgetter
from typing import NamedTuple, cast

from certsort.checker.limits import OverLimit
from certsort.checker.steps import ends_of
from certsort.engines.compiled import is_compiled
from certsort.engines.progress import Bounds, Event, is_left_out
from certsort.model.errors import SolverFailed
from certsort.model.instance import SPP, Instance, has_fixed_lanes
from certsort.model.outcomes import EXTRA, TARGET, Plan, Refutation

FEW = 100  # commodities, up to which SAT and the searches for a small reason are likely to be the quickest
TOO_MANY = 200_000  # commodities, with which no search but the descent has a chance
LONG = 30  # stops on a route, from which on the corridors may have to leave some out
FIXED = "fixed"  # required or forbidden lanes
FIRST = -1.0  # a start that lets a quick search finish before the others begin


class Search(NamedTuple):
    name: str
    function: str  # in certsort.engines: a generator of events, given an instance and its bounds
    supports: tuple[str, ...]  # beyond the plain question: FIXED, EXTRA or both
    applies: Callable[[Instance], bool]
    process: int  # 0 is the caller's own, where that is safe
    start: float  # seconds, if the question is still open by then
    wait: float = 0  # further seconds for each commodity, in which the others of its process come first
    share: Callable[[Bounds], float] = lambda _: 1  # of its process's time, against 1 for each of the others

    def fits(self, instance: Instance, bounds: Bounds) -> bool:
        needs = {FIXED: has_fixed_lanes(instance), EXTRA: bounds.minimize == EXTRA}
        supported = all(need in self.supports for need in needs if needs[need])
        return supported and not is_left_out(self.name) and self.applies(instance)

    def events(self, instance: Instance, bounds: Bounds) -> Iterator[Event]:
        if self.fits(instance, bounds):
            module, _, function = self.function.rpartition(".")
            yield from getattr(import_module(f"certsort.engines.{module}"), function)(instance, bounds)


def _always(instance: Instance) -> bool:
    return True


def _routed(instance: Instance) -> bool:
    return instance.problem == SPP


def _few(instance: Instance) -> bool:
    return len(instance.commodities) <= FEW


def _many(instance: Instance) -> bool:
    return FEW < len(instance.commodities) < TOO_MANY


def _has_choices(instance: Instance) -> bool:
    """May a commodity have more ways than a few corridors hold?"""
    return not _routed(instance) or max(map(len, map(itemgetter(2), instance.commodities)), default=0) > LONG


def _has_gadgets(instance: Instance) -> bool:
    if _few(instance):
        return False
    from certsort.gadgets.lemmas.composition import suits

    return suits(instance)


def by_gadgets(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    from certsort.gadgets.lemmas.composition import search

    return search(instance, bounds)


def _is_roomy(instance: Instance) -> bool:
    """Are there enough facilities besides the ends for an abstraction to be worth making?"""
    return _few(instance) and len(instance.facilities) - len(ends_of(instance)) >= (20 if _routed(instance) else 6)


def _suits_the_paper(instance: Instance) -> bool:
    from certsort.algorithms.catalogue import favourite

    return _few(instance) and any(favourite(instance.with_target(t)) not in (None, "unit-target") for t in (1, 2))


def _share_of_sat(bounds: Bounds) -> float:
    """At one or two sort points the LP is weak, and resolution is strong."""
    return 6 if bounds.minimize == TARGET and bounds.goal <= 2 else 1


def _share_of_generation(bounds: Bounds) -> float:
    """Across a wide gap it is the search that moves a bound. A gap of one may as well be the lower bound's fault."""
    return 0.5 if bounds.upper == bounds.lower + 1 else 2


BOTH = (FIXED, EXTRA)
SEARCHES = (
    Search("required-lanes", "trivial.by_required_lanes", BOTH, lambda instance: bool(instance.required), 0, FIRST),
    Search("trivial", "trivial.search", BOTH, lambda instance: _routed(instance) and _few(instance), 0, FIRST),
    Search("fans", "bounds.fans.search", (FIXED,), _few, 0, FIRST),
    Search("unit-target", "methods.paper.at_unit_target", (FIXED,), lambda instance: instance.problem != SPP, 0, FIRST),
    Search("descent", "descent.search", BOTH, _always, 0, 0),
    Search("column-generation", "plans.generation.search", BOTH, _has_choices, 0, 0.02, 0, _share_of_generation),
    Search("fans", "bounds.fans.search", (FIXED,), lambda instance: not _few(instance), 0, 0, 1e-5),
    Search("trivial", "trivial.search", BOTH, lambda instance: _routed(instance) and not _few(instance), 0, 0.3, 1e-5),
    Search("branching", "bounds.branching.search", BOTH, _few, 0, 0.003),
    Search("gadgets", "methods.auto.by_gadgets", (), _has_gadgets, 1, 0.1, -2e-3),
    Search("sat", "methods.sat.search_if_affordable", BOTH, _few, 1, 0.05),
    Search("branching", "bounds.branching.search", BOTH, _many, 1, 0.15),
    Search("sat", "methods.sat.search_if_affordable", BOTH, _many, 1, 0.15, 1e-3, _share_of_sat),
    Search("abstraction", "presolve.refining.search", (FIXED,), _is_roomy, 2, 0.05, -1.0),
    Search("sub-mip", "plans.sub_mip.search", BOTH, _many, 2, 0.5),
    Search("paper", "methods.paper.search", (), _suits_the_paper, 2, 0.05),
)


def suits_caller(instance: Instance) -> bool:
    """Will the searches of process 0 pause often enough to keep a time limit?"""
    most = TOO_MANY if is_compiled() else FEW
    return len(instance.commodities) <= most and len(instance.listed_edges or ()) <= 10 * most


def run_process(instance: Instance, bounds: Bounds, process: int) -> Iterator[Event]:
    return side_by_side(instance, bounds, [search for search in SEARCHES if search.process == process])


def side_by_side(instance: Instance, bounds: Bounds, searches: Sequence[Search]) -> Iterator[Event]:
    """Run searches in one process, always resuming the one that has had the least time since its start."""
    running = {search: search.events(instance, bounds) for search in searches}
    spent = {search: search.start + search.wait * len(instance.commodities) for search in searches}
    while spent:
        search, start = min(spent, key=spent.__getitem__), time.monotonic()
        try:
            event = next(running[search])
        except StopIteration:
            del spent[search]
        except (OverLimit, SolverFailed) as error:
            del spent[search]
            yield f"the {search.name} search stopped: {error}"
        else:
            spent[search] += (time.monotonic() - start) / search.share(bounds)
            is_nameless = isinstance(event, Plan | Refutation) and not event.search
            yield replace(cast(Plan, event), search=search.name) if is_nameless else event


def attempt(instance: Instance, level: int | None, minimize: str = TARGET) -> Plan | Refutation:
    """Decide one level (None: no limit but the capacities, or the room) in this process."""
    pauses = attempt_with_pauses(instance, level, minimize=minimize)
    while True:
        try:
            next(pauses)
        except StopIteration as stop:
            return cast(Plan | Refutation, stop.value)


def attempt_with_pauses(
    instance: Instance, target: int | None, without: Sequence[str] = (), minimize: str = TARGET
) -> Generator[None, None, Plan | Refutation]:
    bounds = Bounds(len(instance.facilities) if target is None and minimize == TARGET else target, minimize=minimize)
    stopped = "no search was left"
    for event in side_by_side(instance, bounds, [search for search in SEARCHES if search.name not in without]):
        bounds.record(instance, event)
        if isinstance(event, str):
            stopped = event
        elif isinstance(event, Refutation) and bounds.settled:
            return Refutation(event.data | {"target": None}) if target is None else event
        elif isinstance(event, Plan) and not bounds.is_open(target):
            return event
        yield None
    raise SolverFailed(stopped)
