"""`fuzz`, `assert_correct` and `replay`."""

import hashlib
import os
import sys
import uuid
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, closing
from functools import partial
from itertools import islice
from typing import Any

from certsort.campaigns.executor import Executor
from certsort.checker import BadInput, Rejected
from certsort.checker.reading import at
from certsort.formats.atomic import FileName
from certsort.fuzz import shards
from certsort.fuzz.claims import EXACT
from certsort.fuzz.confirmation import establish, investigate, prove, proved, received
from certsort.fuzz.coverage import report_of
from certsort.fuzz.findings import Finding, Report, Tally
from certsort.fuzz.instances import enumeration
from certsort.fuzz.instances.options import require_whole
from certsort.fuzz.instances.shapes import SHAPES
from certsort.fuzz.judge import Fault, Judge
from certsort.fuzz.scope import ASKED_FIXED_LANES, TIME_LIMIT, Settings, read_settings, refuse
from certsort.fuzz.shards import Shard
from certsort.fuzz.subjects.kinds import command_words, open_subject
from certsort.model.errors import MethodDoesNotFit, SolverFailed
from certsort.model.instance import Instance, as_instance

Method = str | Callable[[Instance], Any]
Row = Iterator[tuple[str, Shard | list[Instance]]]  # each shard with its key, which ends in "+" and its size
Results = Generator[tuple[Tally, Finding | None], None, None]
EXAMPLES = 1000


def fuzz(
    method: Method | None = None,
    *,
    command: str | None = None,
    claims: str = EXACT,
    generator: Any = None,
    exhaustive: bool = False,
    problem: str | Iterable[str] | None = None,
    shape: str | Iterable[str] | None = None,
    target: int | None = None,
    capacities: bool = False,
    fixed_lanes: bool = False,
    facilities: int | None = None,
    commodities: int | None = None,
    oracle: bool = True,
    examples: int = EXAMPLES,
    seed: int = 0,
    time_limit: float = TIME_LIMIT,
    jobs: int | None = None,
    scheduler: str | None = None,
    journal: FileName | None = None,
    progress: Callable[[Report], None] | None = None,
) -> Report:
    """Put `examples` cases to a method, and stop at the first finding. The arguments are those of `certsort fuzz`.

    `method` is one of ours or "module:function", which run in processes of their own; or a function, which runs here.
    A function takes an instance with a target. It returns a bool, or lanes or None, or raises MethodDoesNotFit.
    With other `claims` it is an optimiser, a bound, an approximation or a preprocessing rule.
    `generator` is a function from a `random.Random` to an instance, a Hypothesis strategy, or "module:name" of either.
    `progress` gets the report so far after each shard.
    """
    settings = read_settings(
        method,
        command,
        claims=claims,
        generator=generator,
        exhaustive=exhaustive,
        problem=problem,
        shape=shape,
        facilities=facilities,
        commodities=commodities,
        capacities=capacities,
        fixed_lanes=fixed_lanes,
        target=target,
        oracle=oracle,
        seed=seed,
        time_limit=time_limit,
    )
    require_whole("examples", examples, 1)
    if exhaustive:
        refuse("--exhaustive", {"--examples": examples != EXAMPLES, "--seed": seed})
    row = _listed(settings) if exhaustive else _random(examples)
    if not callable(method) and settings.generator != "":
        results = _in_workers(Executor(jobs=jobs, scheduler=scheduler, journal=journal), settings, row)
    elif jobs in (None, 1) and scheduler is None and journal is None:
        results = _in_process(method if callable(method) else None, generator, settings, row)
    else:
        raise BadInput('for jobs, a scheduler or a journal, name each function as "module:function"')

    tally, finding = Tally(settings.claim), None
    with closing(results):
        for part, finding in results:
            tally.absorb(part)
            if progress is not None:
                progress(report_of(settings, tally, finding, finished=False))
            if finding is not None or not (exhaustive or _cases(part)):
                break
    return report_of(settings, tally, finding, finished=True)


def assert_correct(method: Method | None = None, *, examples: int = EXAMPLES, **options: Any) -> Report:
    """For test suites: as `fuzz`, but a finding raises AssertionError, and so does a run that fell short of cases.

    A run that was thin gives a warning.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line
    report = fuzz(method, examples=examples, **options)
    if report.finding is not None:
        raise AssertionError(str(report))
    if report.examples < (needed := 1 if report.covered else examples):
        raise AssertionError(f"the method took too few of the instances to reach {needed:,} cases: {report}")
    if report.warnings:
        warnings.warn(f"the run was thin: {'; '.join(report.warnings)}", stacklevel=2)
    return report


def replay(
    instance: Instance | dict[str, Any],
    method: Method | None = None,
    *,
    command: str | None = None,
    claims: str = EXACT,
    shrink: bool = False,
    oracle: bool = True,
    time_limit: float = TIME_LIMIT,
) -> Finding | None:
    """Put one instance to a method, and hold its answer against a verified certificate. None if it does not fail."""
    instance = as_instance(instance)
    settings = read_settings(method, command, claims=claims, oracle=oracle, time_limit=time_limit)
    if not settings.claim.targeted:
        instance = instance.with_target(None)
    elif instance.target is None:
        raise BadInput("the instance has no target, and a method is asked about one")
    truth = proved(instance, prove(instance, settings.claim), settings.claim)
    if truth is None and oracle:
        raise SolverFailed("no solver settled the instance in time; try it without the oracle")
    with closing(open_subject(settings, os.getcwd(), method if callable(method) else None)) as subject:
        judge = Judge(subject, settings)
        try:
            if judge.examine(instance, truth) is None:
                raise MethodDoesNotFit("the method does not take this instance")
        except Fault as fault:
            return investigate(judge, fault, given=True) if shrink else establish(fault, settings.claim)
    return None


def _random(examples: int) -> Row:
    for number, start in enumerate(range(0, examples, shards.SIZE)):
        size = min(shards.SIZE, examples - start)
        yield f"{number}+{size}", Shard(number, size)


def _listed(settings: Settings) -> Row:
    space = settings.space
    for problem, size, count in enumeration.sizes(space.problems, space.facilities, space.commodities):
        instances, number = enumeration.of_size(problem, size, count, space.classes), 0
        while part := list(islice(instances, shards.LISTED)):
            yield f"{problem}/{size}/{count}/{number}+{len(part)}", part
            number += 1


def _in_process(function: Any, generator: Any, settings: Settings, row: Row) -> Results:
    with ExitStack() as stack:
        subjects = shards.open_subjects(stack, settings, os.getcwd(), function, generator)
        for key, shard in row:
            yield _verified(settings, key, shards.run_shard(subjects, settings, shard))


def _in_workers(executor: Executor, settings: Settings, row: Row) -> Results:
    if settings.method is not None and ":" not in settings.method:  # ours changes with the release, so is asked again
        row = ((f"{sys.modules['certsort'].__version__}/{key}", shard) for key, shard in row)
    results = executor.run(
        partial(shards.run_in_worker, uuid.uuid4().hex, os.getcwd(), settings),
        row,
        campaign=_campaign(settings),
        verify=partial(_verified, settings),
        ordered=True,
    )
    with closing(results):
        for finished in results:
            if finished.error is not None:
                raise finished.error
            yield finished.value


def _campaign(settings: Settings) -> dict[str, Any]:
    """What a journal must agree on. A setting that the first releases lacked is absent unless it was asked for.

    The number of examples is in the keys, and so are the sizes of an exhaustive run, so that a run can be extended.
    """
    space = settings.space
    campaign: dict[str, Any] = {
        "job": "exhaustive" if settings.exhaustive else "fuzz",
        "generator": settings.generator or 1,
    }
    campaign |= {name: getattr(settings, name) for name in ("method", "command", "target", "oracle", "seed")}
    campaign |= {"time_limit": settings.time_limit, "code": _fingerprint(settings.method, settings.command)}
    campaign |= {"problems": space.problems, "capacities": space.capacities}
    campaign["shapes"] = SHAPES[: SHAPES.index("out-tree")] if space.shapes == SHAPES else space.shapes
    if not settings.exhaustive:
        campaign |= {"facilities": space.facilities, "commodities": space.commodities}
    if settings.claim.name != EXACT:
        campaign["claims"] = settings.claim.name
    if space.fixed_lanes == ASKED_FIXED_LANES:
        campaign["fixed_lanes"] = True
    if settings.generator:
        campaign["generator's code"] = _fingerprint(settings.generator, None)
    return campaign


def _cases(tally: Tally) -> int:
    return sum(tally.counts[kind] for kind in ("yes", "no", "trivial"))


def _verified(settings: Settings, key: str, value: Any) -> tuple[Tally, Finding | None]:
    def read() -> tuple[Tally, Finding | None]:
        tally, size = Tally.from_dict(settings.claim, value), int(key.partition("+")[2])
        if (tally.counts["listed"] if settings.exhaustive else _cases(tally)) > size:
            raise Rejected("it counts more cases than it has")
        if value["finding"] is not None:
            return tally, received(value["finding"], settings.claim, oracle=settings.oracle)
        if settings.exhaustive and tally.counts["listed"] < size:
            raise Rejected("it leaves out instances")
        return tally, None

    return at(f"the result of shard {key}", read)


def _fingerprint(method: str | None, command: str | None) -> str:
    """Of the files that the method or command names, so that a journal does not vouch for code that has changed."""
    if command is not None:
        paths = command_words(command)
    elif method is not None and ":" in method:
        stem = method.partition(":")[0].replace(".", os.sep)
        paths = [os.path.join(root, name) for root in ("", *sys.path) for name in (f"{stem}.py", f"{stem}/__init__.py")]
        paths = [path for path in paths if os.path.isfile(path)][:1]
    else:
        return "0.1.0"  # as the first journals have it; for a method of ours, the keys name the release
    digest = hashlib.sha256()
    for path in paths:
        if os.path.isfile(path) and os.access(path, os.R_OK):
            with open(path, "rb") as file:
                digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()[:16]
