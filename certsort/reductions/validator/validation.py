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
from certsort.model.errors import Disagreement, SolverFailed, require_time_limit
from certsort.model.instance import Instance
from certsort.reductions.catalogue import AnyReduction, as_reduction
from certsort.reductions.reduction import SOURCE_PROBLEMS
from certsort.reductions.validator.evidence import Question, gather
from certsort.reductions.validator.judging import Validation, judge

TIME_LIMIT = 300.0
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
    """A Validation for each (name, source), in their order. `time_limit` is for the searches on one source."""
    if time_limit is not None:
        require_time_limit(time_limit)
    chosen = as_reduction(reduction)
    has_forward = chosen.forward_map is not None
    cases: dict[str, tuple[str, Any, Instance]] = {}

    def tasks() -> Iterator[tuple[str, Question]]:
        keys: set[str] = set()
        for name, data in sources:
            try:
                source = SOURCE_PROBLEMS[chosen.takes].source(data)
                instance = chosen.reduce(source)
            except BadInput as error:
                raise BadInput(f"{name}: {error}") from error.__cause__
            # The key holds the content, so a journal never answers for a file or a reduction that has been edited.
            key = f"{name} {digest([source, instance.to_dict()])}"
            while key in keys:
                key += "+"
            keys.add(key)
            cases[key] = name, source, instance
            yield key, Question(chosen.takes, source, instance, chosen._prover, has_forward, time_limit, z3)

    def verify(key: str, evidence: Any) -> Validation:
        start = time.monotonic()
        found = judge(chosen, *cases[key], evidence)
        return replace(found, seconds=found.seconds + time.monotonic() - start)

    campaign: dict[str, Any] = {"job": "validate", "evidence": EVIDENCE_VERSION, "reduction": chosen.name}
    campaign |= {"time limit": time_limit, "z3": z3}
    executor = Executor(jobs=jobs, scheduler=scheduler, journal=journal)
    # The searches keep their own deadline, and so return what they have. This is for one that fails to.
    backstop = None if time_limit is None else 1.5 * time_limit + 60
    results = executor.run(gather, tasks(), campaign=campaign, verify=verify, ordered=True, time_limit=backstop)
    with closing(results):
        for key, found, error, _ in results:
            name, source, instance = cases.pop(key)
            if isinstance(error, SolverFailed | TimeoutError):
                faults = tuple(chosen.promises.broken_by(instance, source))
                found = Validation(name=name, input=source, instance=instance, faults=faults, notes=(str(error),))
            elif isinstance(error, Rejected):
                raise Disagreement(f"{name}: a worker's evidence was rejected: {error}")
            elif error is not None:
                raise error
            yield found


def generated(
    reduction: AnyReduction, *, up_to: int | None = None, examples: int = 20, seed: int = 0
) -> Iterator[tuple[str, Any]]:
    """Named sources: all the small ones in turn, then random ones that are YES and NO by turns."""
    problem = SOURCE_PROBLEMS[as_reduction(reduction).takes]
    for number, source in enumerate(problem.small(problem.small_size if up_to is None else up_to), 1):
        yield f"small-{number}", source
    for number in range(1, examples + 1):
        yield f"random-{seed}-{number}", problem.sample(random.Random(f"{seed} {number}"), number % 2 == 1)


def shrink(reduction: AnyReduction, broken: Validation, *, time_limit: float = 60.0) -> Validation:
    """A smaller source that is broken in the same way, as far as one is found in time."""
    chosen = as_reduction(reduction)
    problem, deadline = SOURCE_PROBLEMS[chosen.takes], time.monotonic() + time_limit

    def first_broken(candidates: Iterable[Any]) -> Validation | None:
        for candidate in candidates:
            if (left := deadline - time.monotonic()) <= 0:
                break
            # Deciding the source is cheap, and it spares the refutation of many an instance.
            if problem.size(candidate) >= problem.size(broken.input):
                continue
            if broken.source != "unknown" and problem.decide(candidate, deadline)["answer"] != broken.source:
                continue
            try:
                found = validate(chosen, candidate, time_limit=min(left, time_limit / 6), z3=False)
            except BadInput:
                continue
            if found.faults and broken.reduced in (found.reduced, "unknown"):
                return replace(found, name=broken.name)
        return None

    # A (2,2) formula grows when it loses a clause, so the smallest sources of all are tried first.
    broken = first_broken(sorted(problem.small(problem.small_size), key=problem.size)) or broken
    while smaller := first_broken(problem.smaller(broken.input)):
        broken = smaller
    return broken


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:12]
