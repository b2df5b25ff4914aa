"""From a fault to a finding: shrink it, and prove the true answer. And on arrival from a worker, check that again."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from certsort.checker import BadInput, Rejected
from certsort.checker.reading import each, pair, record
from certsort.fuzz.findings import Finding
from certsort.fuzz.judge import BAD_CORE, BAD_PLAN, INCONSISTENT, WRONG_NO, WRONG_YES, Fault, Judge, plan_flaw, wrong
from certsort.fuzz.shrinking import shrink
from certsort.fuzz.subjects.answers import BAD_OUTPUT, CRASH, HANG, NO, YES, Answer
from certsort.model.errors import Disagreement, SolverFailed
from certsort.model.instance import Instance, check
from certsort.solving.api import solve

PROOF_SECONDS = 30.0
SHRINKING_SECONDS = 0.25  # each step of shrinking a hang waits out the limit, so it gets a short one
KINDS = (WRONG_YES, WRONG_NO, BAD_PLAN, BAD_CORE, BAD_OUTPUT, CRASH, HANG, INCONSISTENT)
_TRUTH = {WRONG_YES: NO, WRONG_NO: YES}


def investigate(judge: Judge, fault: Fault) -> Finding:
    smallest = _shrunk(judge, fault)
    return establish(smallest or fault, repeats=smallest is not None)


def _shrunk(judge: Judge, fault: Fault) -> Fault | None:
    """None if the fault does not come again."""
    limit = judge.settings.time_limit
    hasty = judge._replace(settings=replace(judge.settings, time_limit=min(limit, SHRINKING_SECONDS)))
    searcher = hasty if fault.kind == HANG else judge

    def again(asker: Judge, instance: Instance) -> Fault | None:
        try:
            if judge.settings.allows(instance):
                (asker.examine if fault.kind == INCONSISTENT else asker.ask)(instance)
        except Fault as other:
            return other if (other.kind, other.cause) == (fault.kind, fault.cause) else None
        return None

    smallest = shrink(fault.instance, lambda instance: again(searcher, instance) is not None)
    return again(judge, smallest) or again(judge, fault.instance)


def establish(fault: Fault, *, repeats: bool = True) -> Finding:
    certificate = prove(fault.instance)
    if (related := fault.other) is not None and certificate is not None:  # the proof tells which answer is wrong
        if certificate["answer"] != fault.answer.kind:
            fault = wrong(fault.instance, fault.answer, f"found because {fault.cause}")
        elif (other := prove(related)) is not None:
            said = Answer(NO if fault.answer.kind == YES else YES)
            fault, certificate = wrong(related, said, f"found because on a related instance {fault.cause}"), other
    if certificate is not None and certificate["answer"] != _TRUTH.get(fault.kind, certificate["answer"]):
        raise Disagreement(f"the fuzzer's oracle is wrong, not the method, on {fault.instance.to_dict()}")
    return Finding(
        kind=fault.kind,
        message="\n".join(filter(None, (fault.cause, fault.detail))),
        instance=fault.instance,
        lanes=fault.answer.lanes,
        certificate=certificate,
        repeats=repeats,
    )


def prove(instance: Instance) -> dict[str, Any] | None:
    """`sat` goes first because its certificate is the same on every run; but it may be the method that is at fault."""
    for method in ("sat", "auto", "smt"):
        with suppress(Disagreement, SolverFailed):
            result = solve(instance, method, PROOF_SECONDS)
            if result.answer in (YES, NO):
                return result.certificate
    return None


def received(data: Any, *, oracle: bool) -> Finding:
    """A finding from a worker or a journal. Raises Rejected unless its certificate and plan bear out its claim."""
    record(data, ("kind", "message", "instance", "lanes", "certificate", "repeats"))
    try:
        finding = Finding(**data | {"instance": Instance.from_dict(data["instance"])})
    except BadInput as error:
        raise Rejected(f"the finding's instance: {error}") from None
    if finding.kind not in KINDS or not isinstance(finding.message, str) or finding.instance.target is None:
        raise Rejected("the finding lacks a known kind, a message or a target")
    proved = None if finding.certificate is None else check(finding.instance, finding.certificate).answer
    if finding.kind in _TRUTH and proved != _TRUTH[finding.kind] and (oracle or proved is not None):
        raise Rejected(f"the finding is a {finding.kind}, and its certificate proves {proved or 'nothing'}")
    lanes = None if finding.lanes is None else [list(lane) for lane in each("lanes", finding.lanes, pair)]
    if finding.kind == BAD_PLAN and (lanes is None or plan_flaw(finding.instance, lanes) is None):
        raise Rejected("the finding is a bad-plan, and the checker accepts that plan")
    return replace(finding, lanes=lanes)
