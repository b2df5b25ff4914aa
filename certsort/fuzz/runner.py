"""`fuzz`, `assert_correct` and `replay`."""

import hashlib
import os
import sys
import uuid
from collections import Counter
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from certsort.campaigns.executor import Executor
from certsort.checker import BadInput, Rejected
from certsort.checker.reading import at, record, whole
from certsort.formats.atomic import FileName
from certsort.fuzz import shards
from certsort.fuzz.confirmation import establish, prove, received
from certsort.fuzz.findings import Finding, Report
from certsort.fuzz.instances.options import require_whole
from certsort.fuzz.judge import Fault, Judge
from certsort.fuzz.scope import TIME_LIMIT, Settings, read_settings
from certsort.fuzz.shards import COUNTS, Shard
from certsort.fuzz.subjects.answers import NO, YES
from certsort.fuzz.subjects.kinds import command_words, open_subject
from certsort.model.errors import MethodDoesNotFit, SolverFailed
from certsort.model.instance import Instance, as_instance

Method = str | Callable[[Instance], Any]
EXAMPLES = 1000


def fuzz(
    method: Method | None = None,
    *,
    command: str | None = None,
    problem: str | Iterable[str] | None = None,
    shape: str | Iterable[str] | None = None,
    target: int | None = None,
    capacities: bool = False,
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
    `progress` gets the report so far after each shard.
    """
    settings = read_settings(
        method,
        command,
        problem=problem,
        shape=shape,
        facilities=facilities,
        commodities=commodities,
        capacities=capacities,
        target=target,
        oracle=oracle,
        seed=seed,
        time_limit=time_limit,
    )
    require_whole("examples", examples, 1)
    starts = range(0, examples, shards.SIZE)
    row = (Shard(number, min(shards.SIZE, examples - start)) for number, start in enumerate(starts))
    if not callable(method):
        results = _in_workers(Executor(jobs=jobs, scheduler=scheduler, journal=journal), settings, row)
    elif jobs in (None, 1) and scheduler is None and journal is None:
        results = _in_process(method, settings, row)
    else:
        raise BadInput('for jobs, a scheduler or a journal, name the function as "module:function"')

    report, counts = Report(seed=seed), Counter[str]()
    with closing(results):
        for part in results:
            counts.update({name: getattr(part, name) for name in COUNTS})
            report = replace(part, seed=seed, **{name: counts[name] for name in COUNTS})  # type: ignore[arg-type]
            if progress is not None:
                progress(report)
            if part.finding is not None or not part.examples:
                break
    return report


def assert_correct(method: Method | None = None, *, examples: int = EXAMPLES, **options: Any) -> Report:
    """For test suites: as `fuzz`, but a finding raises AssertionError, and so does a run that fell short of cases."""
    __tracebackhide__ = True  # pytest then shows the caller's line
    report = fuzz(method, examples=examples, **options)
    if report.finding is not None:
        raise AssertionError(str(report))
    if report.examples < examples:
        raise AssertionError(f"the method took too few of the instances to reach {examples:,} cases: {report}")
    return report


def replay(
    instance: Instance | dict[str, Any],
    method: Method | None = None,
    *,
    command: str | None = None,
    oracle: bool = True,
    time_limit: float = TIME_LIMIT,
) -> Finding | None:
    """Put one instance to a method, and hold its answer against a verified certificate. None if it does not fail."""
    instance = as_instance(instance)
    if instance.target is None:
        raise BadInput("the instance has no target, and a method is asked about one")
    settings = read_settings(method, command, oracle=oracle, time_limit=time_limit)
    certificate = prove(instance)
    if certificate is None and oracle:
        raise SolverFailed("no solver settled the instance in time; try it without the oracle")
    truth = None if certificate is None else {YES: True, NO: False}[certificate["answer"]]
    with closing(open_subject(settings, os.getcwd(), method if callable(method) else None)) as subject:
        try:
            if Judge(subject, settings).examine(instance, truth) is None:
                raise MethodDoesNotFit("the method does not take this instance")
        except Fault as fault:
            return establish(fault)
    return None


def _in_process(
    function: Callable[[Instance], Any], settings: Settings, row: Iterable[Shard]
) -> Generator[Report, None, None]:
    subject = open_subject(settings, os.getcwd(), function)
    for shard in row:
        yield _verified(settings, f"{shard.number}+{shard.size}", shards.run_shard(subject, settings, shard))


def _in_workers(executor: Executor, settings: Settings, row: Iterable[Shard]) -> Generator[Report, None, None]:
    # The number of examples is in the keys and not in the campaign, so that a finished campaign can be extended.
    campaign = {"job": "fuzz", "generator": shards.VERSION, **asdict(settings), "code": _fingerprint(settings)}
    campaign |= campaign.pop("space")
    results = executor.run(
        partial(shards.run_in_worker, uuid.uuid4().hex, os.getcwd(), settings),
        ((f"{shard.number}+{shard.size}", shard) for shard in row),
        campaign=campaign,
        verify=partial(_verified, settings),
        ordered=True,
    )
    with closing(results):
        for finished in results:
            if finished.error is not None:
                raise finished.error
            yield finished.value


def _verified(settings: Settings, key: str, value: Any) -> Report:
    def read() -> Report:
        record(value, (*COUNTS, "finding"))
        yes, no, trivial, skipped = (whole(value[name]) for name in COUNTS)
        if yes + no + trivial > int(key.partition("+")[2]):
            raise Rejected("it counts more cases than it has")
        finding = None if value["finding"] is None else received(value["finding"], oracle=settings.oracle)
        return Report(yes=yes, no=no, trivial=trivial, skipped=skipped, finding=finding)

    return at(f"the result of shard {key}", read)


def _fingerprint(settings: Settings) -> str:
    """Of the files that the method or command names, so that a journal does not vouch for code that has changed."""
    if settings.command is not None:
        paths = command_words(settings.command)
    elif ":" in (method := str(settings.method)):
        stem = method.partition(":")[0].replace(".", os.sep)
        paths = [os.path.join(root, name) for root in ("", *sys.path) for name in (f"{stem}.py", f"{stem}/__init__.py")]
        paths = [path for path in paths if os.path.isfile(path)][:1]
    else:
        return str(sys.modules["certsort"].__version__)
    digest = hashlib.sha256()
    for path in paths:
        if os.path.isfile(path) and os.access(path, os.R_OK):
            with open(path, "rb") as file:
                digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()[:16]
