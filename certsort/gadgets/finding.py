"""The smallest gadget with a wanted contract, by going through every instance up to a size.

Each instance's plans are listed by brute force, the direct one first. A plan rules out each choice of shared
facilities for which it fits into an allowance that must be too little, so most instances end at their first plan.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise, permutations

from certsort.checker import BadInput, Rejected
from certsort.checker.network import Network
from certsort.checker.reading import at, each, whole
from certsort.engines.methods.exhaustive import witnesses
from certsort.fuzz.instances.enumeration import all_instances
from certsort.gadgets.borders import Allowance, covers
from certsort.gadgets.contracts import Contract, contract
from certsort.gadgets.questions import Questions
from certsort.model.errors import Disagreement
from certsort.model.instance import Instance, Lane
from certsort.proofs.witnesses import Unmetered

Shared = tuple[str, ...]


def find_gadget(
    problem: str,
    *,
    target: int,
    enough: Iterable[Sequence[int]],
    too_little: Iterable[Sequence[int]],
    facilities: int,
    commodities: int,
    shape: str | Iterable[str] | None = None,
    where: Callable[[Instance, Shared], bool] | None = None,
    time_limit: float | None = None,
) -> Contract | None:
    """The first instance of `all_instances` that each allowance of `enough` serves and none of `too_little` does, for
    some choice of shared facilities that `where` accepts. Its contract is certified.

    None, if there is no such instance, rests on the search alone. Raises TimeoutError after `time_limit` seconds.
    """
    serving, failing = _allowances(target, enough, too_little)
    questions = Questions(time_limit)
    for instance in all_instances(problem, facilities=facilities, commodities=commodities, shape=shape):
        try:
            questions.time_left()
        except TimeoutError as error:
            size = len(instance.facilities)
            raise TimeoutError(f"{error}; there is no such gadget with fewer than {size} facilities") from None
        for shared in _sharings(instance, target, serving, failing):
            gadget = instance.with_target(target)
            if where is None or where(gadget, shared):
                found = contract(gadget, shared)
                served = {wanted for wanted in serving + failing if any(covers(wanted, need) for need in found.enough)}
                if served != set(serving):
                    raise Disagreement(f"two contracts for {shared}, which is a bug in certsort: {gadget.to_dict()}")
                return found
    return None


def _sharings(instance: Instance, target: int, serving: list[Allowance], failing: list[Allowance]) -> list[Shared]:
    """The choices of shared facilities with which the instance behaves as wanted."""
    sources, least = {commodity.source for commodity in instance.commodities}, list(map(min, zip(*serving)))
    choices = [
        shared
        for shared in permutations(instance.facilities, len(least))
        if all(points or facility not in sources for facility, points in zip(shared, least))
    ]
    needs: dict[Shared, set[Allowance]] = {shared: set() for shared in choices}
    for spent in _spendings(instance, target) if needs else ():
        for shared in list(needs):
            needs[shared].add(need := tuple([spent[facility] for facility in shared]))
            if any(covers(allowance, need) for allowance in failing):
                del needs[shared]
        if not needs:
            break
    return [
        shared for shared, own in needs.items() if all(any(covers(wanted, need) for need in own) for wanted in serving)
    ]


def _spendings(instance: Instance, target: int) -> Iterator[Counter[str]]:
    """The lanes out of each facility, for each union of witnesses that meets the target."""
    network, seen = Network(instance, Unmetered()), set[tuple[int, frozenset[Lane]]]()

    def extend(served: int, lanes: frozenset[Lane]) -> Iterator[Counter[str]]:
        spent = Counter([tail for tail, _ in lanes])
        if max(spent.values(), default=0) > target or (served, lanes) in seen:
            return
        seen.add((served, lanes))
        if served == len(instance.commodities):
            yield spent
            return
        for witness in witnesses(network, instance.commodities[served]):
            yield from extend(served + 1, lanes.union(pairwise(witness)))

    return extend(0, frozenset())


def _allowances(
    target: int, enough: Iterable[Sequence[int]], too_little: Iterable[Sequence[int]]
) -> tuple[list[Allowance], list[Allowance]]:
    def read(value: object) -> Allowance:
        if max(allowance := tuple(each("", value, whole)), default=0) > target:
            raise Rejected(f"a shared facility has only {target} sort points")
        return allowance

    try:
        at("target", whole, target)
        serving, failing = each("enough", list(enough), read), each("too_little", list(too_little), read)
    except Rejected as error:
        raise BadInput(str(error)) from None
    if not serving:
        raise BadInput("enough: give at least one allowance that must serve the gadget")
    if len({len(allowance) for allowance in serving + failing}) > 1:
        raise BadInput("the allowances differ in length; each has one number for each shared facility")
    for small, large in ((small, large) for small in serving for large in failing if covers(large, small)):
        raise BadInput(f"no gadget is served by {small} and not by {large}")
    return serving, failing
