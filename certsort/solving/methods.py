"""The named methods: whether each fits, its raw verdict, and the search that turns its verdicts into proofs."""

from collections.abc import Iterator

from certsort.algorithms import catalogue
from certsort.checker import BadInput
from certsort.engines.methods import auto, prover
from certsort.engines.progress import Bounds, Event, Remark, unproved
from certsort.engines.trivial import some_routes, trivial_plans
from certsort.model.errors import Disagreement, MethodDoesNotFit
from certsort.model.instance import Instance
from certsort.model.outcomes import EXTRA, TARGET, NoPlan, Plan, Refutation, level_met

ENGINES = ("sat", "smt", "exhaustive")
METHODS = ("auto", *ENGINES, *catalogue.NAMES)


def require_fit(instance: Instance, method: str, minimize: str = TARGET) -> None:
    if method not in METHODS:
        raise BadInput(f"there is no method {method!r}; the methods are {', '.join(METHODS)}")
    reason = None
    if minimize != TARGET and method not in ("auto", "sat", "smt"):
        reason = "it cannot find the fewest sort points to add"
    elif method in catalogue.NAMES:
        reason = catalogue.misfit(method, instance)
    elif method == "exhaustive":
        from certsort.engines.methods import exhaustive

        reason = exhaustive.misfit(instance)
    if reason is not None:
        raise MethodDoesNotFit(f"the method {method} does not fit this instance: {reason}")


def outcome(instance: Instance, method: str) -> Plan | NoPlan:
    """The method's own unchecked answer for the instance's target, computed in this process."""
    if instance.target is None:
        raise BadInput("a verdict is for one target, and the instance has none; use instance.with_target(T)")
    require_fit(instance, method)
    found: Plan | NoPlan | Refutation
    if method in catalogue.NAMES:
        found = catalogue.run(method, instance)
    elif method == "auto":
        found = auto.attempt(instance, instance.target)
    elif method == "sat":
        from certsort.engines.methods import sat

        found = sat.attempt(instance, instance.target)
    elif method == "smt":
        from certsort.engines.methods import smt

        found = smt.decide(instance)
    else:
        from certsort.engines.methods import exhaustive

        found = exhaustive.decide(instance)
    return NoPlan() if isinstance(found, Refutation) else found


def search(instance: Instance, bounds: Bounds, method: str) -> Iterator[Event]:
    """Settle the instance's question with a named method."""
    if method in ENGINES or instance.target is None:
        routes = some_routes(instance)
        if isinstance(routes, Refutation):
            yield Remark(f"a destination is out of reach, so {method} was not needed")
            yield routes
            return
        for plan in trivial_plans(routes, instance.required):
            if (met := level_met(instance, plan.lanes, bounds.minimize)) is not None and met <= bounds.goal:
                yield Remark(f"a trivial plan settles it, so {method} was not needed")
            yield plan
    if method == "sat":
        from certsort.engines.methods import sat

        yield from sat.search(instance, bounds)
    elif bounds.minimize == EXTRA:
        yield from _falling_extra(instance, bounds)
    else:
        yield from _rising(instance, bounds, method)


def _falling_extra(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    """Ask Z3 for ever fewer sort points to add, down to its first NO, and have that proved."""
    from certsort.engines.methods import smt

    while True:
        extra = None if bounds.upper is None else bounds.upper - 1
        if isinstance(found := smt.decide(instance, extra), NoPlan):
            yield prover.refute(instance, extra, found, "smt", EXTRA)
            return
        yield found
        if bounds.is_open(extra):
            raise Disagreement(f"the plan of smt for extra {extra} has too many lanes out of its facilities")


def _rising(instance: Instance, bounds: Bounds, method: str) -> Iterator[Event]:
    """Ask the method about each target in turn, up to its first YES, and have its last NO proved."""
    ceiling = len(instance.facilities)  # from here on, only the capacities limit a plan
    target = bounds.goal
    refused: tuple[int | None, NoPlan] | None = None
    while bounds.upper is None or target < bounds.upper:
        asked = instance.with_target(target)
        member = method
        if instance.target is None and method in catalogue.NAMES:
            member = catalogue.method_at(method, instance, target)
            if member != method:
                yield Remark(f"{member} was used: {method} is stated for other targets only, as in the paper")
        found = outcome(asked, member)
        if isinstance(found, Plan):
            if (met := level_met(instance, found.lanes, TARGET)) is None or met > target:
                raise Disagreement(f"the plan of {member} for target {target} has too many lanes out of a facility")
            yield found
            break
        yield unproved(member, target)
        refused = (None if instance.target is None and target >= ceiling else target), found
        if instance.target is not None or target >= ceiling:
            break
        target += 1
    if refused is not None:
        yield prover.refute(instance, *refused, method)
