"""Validating a reduction on sources. The reduction's maps run here, and the searches run on the campaign executor."""

import hashlib
import json
import random
import time
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from typing import Any

from certsort.campaigns.executor import Executor
from certsort.checker import BadInput, Rejected
from certsort.formats.atomic import FileName
from certsort.model.errors import Disagreement, MethodDoesNotFit, SolverFailed, require_time_limit
from certsort.reductions.catalogue import AnyReduction, as_reduction
from certsort.reductions.paper.two_two import is_two_two
from certsort.reductions.reduction import TWO_TWO, Reduction, gadget_names, problem_of, received, time_for_maps
from certsort.reductions.users_code import Stopped, within
from certsort.reductions.validator.evidence import Z3_BULK, Question, bulk, gather
from certsort.reductions.validator.judging import Case, Validation, judge

TIME_LIMIT = 300.0
Z3_CHANCES = 3
EVIDENCE_VERSION = 1  # of the values in a journal


def validate(
    reduction: AnyReduction, source: Any, *, time_limit: float | None = TIME_LIMIT, z3: bool = True
) -> Validation:
    """Decide one source and its reduced instance with verified evidence, and carry solutions both ways."""
    (found,) = validate_many(reduction, [("the source", source)], time_limit=time_limit, z3=z3, jobs=1)
    return found


def validate_many(
    reduction: AnyReduction,
    sources: Iterable[tuple[str, Any]],
    *,
    time_limit: float | None = TIME_LIMIT,
    z3: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
    journal: FileName | None = None,
) -> Generator[Validation, None, None]:
    """A Validation for each (name, source), in order. `time_limit` is for a source's searches, and for each map."""
    if time_limit is not None:
        require_time_limit(time_limit)
    chosen = as_reduction(reduction)
    executor = Executor(jobs=jobs, scheduler=scheduler, journal=journal)
    yield from settle(chosen, (prepare(chosen, *named, time_limit) for named in sources), executor, time_limit, z3)


def prepare(reduction: Reduction, name: str, data: Any, time_limit: float | None) -> Case | Validation:
    """Run the instance map. If that declines the source or is stopped, the source's Validation is known already."""
    problem, seconds = problem_of(reduction), time_for_maps(reduction, time_limit)
    try:
        source = problem.source(data)
        try:
            instance = within(seconds, "the instance map", reduction.reduce, source)
            posed = within(seconds, problem.name, problem.pose, source)
            return Case(name, source, posed, instance, within(seconds, "gadget_of", gadget_names, reduction, instance))
        except MethodDoesNotFit as error:
            return Validation(name=name, input=source, instance=None, declined=True, notes=tuple(map(str, error.args)))
        except Stopped as error:
            return Validation(name=name, input=source, instance=None, stopped=True, notes=(str(error),))
    except BadInput as error:
        raise BadInput(f"{name}: {error}") from error.__cause__


def settle(
    reduction: Reduction, cases: Iterable[Case | Validation], executor: Executor, time_limit: float | None, z3: bool
) -> Generator[Validation, None, None]:
    """A Validation for each case, in their order."""
    campaign: dict[str, Any] = {"job": "validate", "evidence": EVIDENCE_VERSION, "reduction": reduction.name}
    campaign |= {"time limit": time_limit, "z3": z3}
    # The searches keep their own deadline, and so return what they have. This is for one that fails to.
    backstop = None if time_limit is None else 1.5 * time_limit + 60
    cases, keys = iter(cases), set[str]()
    waiting: dict[str, Case] = {}
    known: list[Validation] = []  # since the last task
    before: dict[str, list[Validation]] = {}
    too_large: list[int] = []  # the bulks of the instances on which Z3 ran out of time, since its last NO

    def tasks() -> Iterator[tuple[str, Question]]:
        for case in cases:
            if isinstance(case, Validation):
                known.append(case)
                if case.stopped:  # report it before the map gets another chance to hang
                    return
                continue
            # The key holds the content, so a journal never answers for a file or a reduction that has been edited.
            key = f"{case.name} {digest([case.posed.data, case.instance.to_dict()])}"
            while key in keys:
                key += "+"
            keys.add(key)
            waiting[key], before[key] = case, known.copy()
            known.clear()
            asks = z3 and (len(too_large) < Z3_CHANCES or bulk(case.instance) < min(too_large))
            has_forward = reduction.forward_map is not None
            yield key, Question(case.posed, case.instance, case.gadget_names, has_forward, time_limit, asks)

    def verify(key: str, evidence: Any) -> Validation:
        start = time.monotonic()
        try:
            found = judge(reduction, waiting[key], evidence, time_limit)
        except BadInput as error:
            raise BadInput(f"{waiting[key].name}: {error}") from error.__cause__
        return replace(found, seconds=found.seconds + time.monotonic() - start)

    while True:
        results = executor.run(gather, tasks(), campaign=campaign, verify=verify, ordered=True, time_limit=backstop)
        with closing(results):
            for key, found, error, _ in results:
                name, source, _, instance, _ = waiting.pop(key)
                if isinstance(error, SolverFailed | TimeoutError):
                    faults = tuple(reduction.promises.broken_by(instance, source))
                    found = Validation(name=name, input=source, instance=instance, faults=faults, notes=(str(error),))
                elif isinstance(error, Rejected):
                    raise Disagreement(f"{name}: a worker's evidence was rejected: {error}")
                elif error is not None:
                    raise error
                if found.z3 == "no":
                    too_large.clear()
                elif z3 and found.z3 is None and bulk(instance) <= Z3_BULK:
                    too_large.append(bulk(instance))
                yield from before.pop(key)
                yield found
        yield from known
        if not (known and known[-1].stopped):
            return
        known.clear()


def generated(
    reduction: AnyReduction, *, up_to: int | None = None, examples: int = 20, seed: int = 0
) -> Iterator[tuple[str, Any]]:
    """Named sources: all small ones, twice `examples` on the edge, and `examples` random, YES and NO by turns."""
    problem = problem_of(as_reduction(reduction))
    for number, source in enumerate(problem.small(problem.small_size if up_to is None else up_to), 1):
        yield f"small-{number}", source
    # Every part of a NO can matter at once, but only some of a YES, so there are more of those.
    answers, seen = [number % 3 > 0 for number in range(2 * examples)], set()
    for number, source in enumerate(problem.on_edge(random.Random(f"edge {seed}"), answers), 1):
        if (content := digest(problem.plain(source))) not in seen:
            seen.add(content)
            yield f"edge-{seed}-{number}", source
    for number in range(1, examples + 1):
        yield f"random-{seed}-{number}", problem.sample(random.Random(f"{seed} {number}"), number % 2 == 1)


def shrink(reduction: AnyReduction, broken: Validation, *, time_limit: float = 60.0) -> Validation:
    """A smaller source that is broken in the same way, as far as one is found in time."""
    chosen = as_reduction(reduction)
    problem, deadline = problem_of(chosen), time.monotonic() + time_limit

    def first_broken(candidates: Iterable[Any]) -> Validation | None:
        for candidate in candidates:
            if (left := deadline - time.monotonic()) <= 0:
                break
            # Deciding the source is cheap, and it spares the refutation of many an instance.
            if broken.source != "unknown" and problem.answer(candidate, deadline) != broken.source:
                continue
            try:
                found = validate(chosen, candidate, time_limit=min(left, time_limit / 6), z3=False)
            except BadInput:
                continue
            if found.faults and broken.reduced in (found.reduced, "unknown"):
                return replace(found, name=broken.name)
        return None

    # A (2,2) formula grows when it loses a clause, so the smallest sources of all are tried first.
    tiny = (source for source in problem.small(problem.small_size) if problem.size(source) < problem.size(broken.input))
    broken = first_broken(sorted(tiny, key=problem.size)) or broken
    while smaller := first_broken(_simpler(chosen, broken.input)):
        broken = smaller
    return broken


def _simpler(reduction: Reduction, source: Any) -> Iterator[Any]:
    """A formula that the map gets as it stands is not traded for one that must be padded to a greater length."""
    exact = reduction.takes == TWO_TWO and is_two_two(source)
    for candidate in problem_of(reduction).smaller(source):
        if not exact or len(received(reduction, candidate)) <= len(source):
            yield candidate


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:12]
