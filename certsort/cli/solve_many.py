"""`certsort solve` on many files: workers solve them, and each certificate is checked again where it arrives."""

import hashlib
import json
import os
import signal
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial
from pathlib import PurePath
from typing import Any

from certsort.campaigns.executor import Executor
from certsort.checker import BadInput, Rejected, Verdict, check
from certsort.checker.reading import record
from certsort.cli.campaigns import progress
from certsort.cli.inputs import read_instance
from certsort.cli.status import BAD_INPUT, FAILED, SETTLED, UNSETTLED
from certsort.formats.atomic import require_writable, write_json
from certsort.formats.lanes.ways import plan_lanes
from certsort.formats.provenance import Volumes, volumes_of, with_provenance
from certsort.model.errors import Disagreement
from certsort.model.instance import Instance
from certsort.model.outcomes import EXTRA, TARGET, added
from certsort.report.phrases import headline
from certsort.solving.api import Interrupted, solve

GRAVEST_FIRST = (FAILED, BAD_INPUT, UNSETTLED, SETTLED)
Task = tuple[Instance, Volumes | None]  # an instance is pickled without its volumes


def solve_many(
    paths: Sequence[str],
    *,
    method: str = "auto",
    prefer: str | None = None,
    minimize: str = TARGET,
    time_limit: float | None = None,
    output: str | None = None,
    as_json: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    journal: str | None = None,
    **reading: Any,
) -> int:
    """Print a line for each file as it is settled, and return the gravest exit status among them.

    The time limit is each file's own. `output` is a folder for the certificates, or for one file its certificate.
    """
    paths = list(dict.fromkeys(paths))
    outputs = {} if output is None else _certificate_files(paths, output)
    executor = Executor(jobs=jobs, scheduler=scheduler, journal=journal)
    campaign = {"command": "solve", "method": method} | ({"prefer": prefer} if prefer else {})
    if minimize != TARGET:  # journals from before this option have no such key
        campaign["minimize"] = minimize
    with progress("solving", len(paths)) as advance:
        batch = _Batch(minimize, time_limit, as_json, advance)
        results = executor.run(
            partial(_solve, method=method, time_limit=time_limit, prefer=prefer, minimize=minimize),
            batch.tasks(paths, reading, weighed=prefer is not None),
            campaign=campaign,
            verify=batch.verify,
            salvage=True,
        )
        with closing(results):
            for finished in results:
                path, instance = batch.waiting.pop(finished.key)
                if finished.error is not None:
                    batch.fail(path, finished.error)
                    continue
                verdict, certificate, notes = finished.value
                if outputs:
                    write_json(outputs[path], certificate)
                batch.succeed(path, instance, verdict, certificate, notes, finished.resumed)
    if not as_json and len(paths) > 1:
        counts = ", ".join(f"{count} {word}" for word, count in sorted(batch.answers.items()))
        print(f"{len(paths)} files: {counts}", flush=True)
    return min(batch.statuses, key=GRAVEST_FIRST.index, default=SETTLED)


def _solve(task: Task, *, method: str, time_limit: float | None, prefer: str | None, minimize: str) -> dict[str, Any]:
    signal.signal(signal.SIGINT, signal.default_int_handler)  # the workers of a background job inherit it ignored
    try:
        result = solve(with_provenance(*task, None), method, time_limit, prefer=prefer, minimize=minimize)
    except Interrupted as stop:
        result = stop.result
    return {"certificate": result.certificate, "time_limit": time_limit, "notes": result.notes}


class _Batch:
    """The instances that wait for their certificates, and the count of those that have been reported."""

    def __init__(self, minimize: str, time_limit: float | None, as_json: bool, advance: Callable[[], None]) -> None:
        self.minimize, self.time_limit, self.as_json, self.advance = minimize, time_limit, as_json, advance
        self.waiting: dict[str, tuple[str, Instance]] = {}
        self.answers: Counter[str] = Counter()
        self.statuses: set[int] = set()

    def tasks(self, paths: list[str], reading: dict[str, Any], *, weighed: bool) -> Iterator[tuple[str, Task]]:
        """Files are read here, so workers need none. A key holds the content's hash, so an edited file is new work."""
        for path in paths:
            try:
                instance = read_instance(path, **reading)
            except BadInput as error:
                self.fail(path, error)
                continue
            volumes = volumes_of(instance) if weighed else None
            content = json.dumps(instance.to_dict()) + (json.dumps(list(volumes.items())) if volumes else "")
            key = f"{path} {hashlib.sha256(content.encode()).hexdigest()[:16]}"
            self.waiting[key] = path, instance
            yield key, (instance, volumes)

    def verify(self, key: str, value: Any) -> tuple[Verdict, Any, list[str]]:
        record(value, ("certificate", "time_limit", "notes"))
        _, instance = self.waiting[key]
        verdict = check(instance, value["certificate"])
        if (verdict.minimize, verdict.target) != (self.minimize, instance.target):
            raise Rejected(f"the certificate answers another question: {verdict}")
        if verdict.answer == "unknown" and value["time_limit"] != self.time_limit:
            raise Rejected("it was left unsettled under another time limit")
        return verdict, value["certificate"], list(map(str, value["notes"])) if type(value["notes"]) is list else []

    def succeed(
        self, path: str, instance: Instance, verdict: Verdict, certificate: Any, notes: list[str], resumed: bool
    ) -> None:
        text = f"{path}: {headline(instance, verdict)}" + (" (from the journal)" if resumed else "")
        if verdict.answer == "unknown":
            text += "".join(f"\n  {note}" for note in notes)
        fields = {"file": path, **verdict._asdict(), "notes": notes, "resumed": resumed}
        if self.minimize == EXTRA:
            plan = certificate.get("plan")
            fields["added"] = plan and added(instance, set(plan_lanes(plan)), verdict.target)
        print(json.dumps(fields) if self.as_json else text, flush=True)
        self._count(verdict.answer, UNSETTLED if verdict.answer == "unknown" else SETTLED)

    def fail(self, path: str, error: Exception) -> None:
        answer = "rejected" if isinstance(error, Rejected) else "error"
        reason = (str(error) or type(error).__name__).removeprefix(f"{path}: ")
        if self.as_json:
            fields = {"file": path, "answer": answer, "lower": None, "upper": None, "reason": reason}
            print(json.dumps(fields), flush=True)
        print(f"{answer}: {path}: {reason}", file=sys.stderr)
        if isinstance(error, Rejected | Disagreement):
            self._count(answer, FAILED)
        else:
            self._count(answer, BAD_INPUT if isinstance(error, BadInput) else UNSETTLED)

    def _count(self, answer: str, status: int) -> None:
        self.answers[answer] += 1
        self.statuses.add(status)
        self.advance()


def _certificate_files(paths: list[str], output: str) -> dict[str, str]:
    """Where each file's certificate goes. Any trouble with that is found now, before the solving."""
    if len(paths) == 1 and not os.path.isdir(output) and not output.endswith(("/", os.sep)):
        files = {paths[0]: output}
    else:
        if not os.path.isdir(output) and (os.path.exists(output) or output.lower().endswith((".json", ".gz"))):
            raise BadInput(f"{output}: for several files, -o names a folder")
        try:
            os.makedirs(output, exist_ok=True)
        except OSError as error:
            raise BadInput(f"{output}: cannot write: {error.strerror}") from None
        files = {path: os.path.join(output, f"{PurePath(path.removesuffix('.gz')).stem}.cert.json") for path in paths}
    owners = {os.path.realpath(path).casefold(): f"the instance {path}" for path in paths}
    for path, file in files.items():
        place = os.path.realpath(file).casefold()  # some file systems ignore case
        if place in owners:
            raise BadInput(f"{file}: the certificate of {path} would overwrite {owners[place]}")
        owners[place] = f"that of {path}"
        require_writable(file)
    return files
