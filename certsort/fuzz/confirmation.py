"""From a fault to a finding: shrink it, and prove the true answer. And on arrival from a worker, check that again."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from certsort.checker import BadInput, Rejected
from certsort.checker.reading import each, pair, record
from certsort.fuzz.claims import LEAST_EXTRA, TOO_HIGH, TOO_LOW, Claim
from certsort.fuzz.findings import Finding
from certsort.fuzz.instances.classes import belongs, classes_of
from certsort.fuzz.judge import (
    BAD_CORE,
    BAD_PLAN,
    INCONSISTENT,
    NOT_EQUIVALENT,
    WRONG_NO,
    WRONG_YES,
    Fault,
    Judge,
    plan_flaw,
    wrong,
)
from certsort.fuzz.shrinking import shrink
from certsort.fuzz.subjects.answers import BAD_OUTPUT, CRASH, HANG, NO, YES, Answer
from certsort.model.errors import Disagreement, MethodDoesNotFit, SolverFailed
from certsort.model.instance import Instance, check
from certsort.solving.api import solve

PROOF_SECONDS = 30.0
SHRINKING_SECONDS = 0.25  # each step of shrinking a hang waits out the limit, so it gets a short one
WRONG = (WRONG_YES, WRONG_NO, TOO_HIGH, TOO_LOW, NOT_EQUIVALENT)  # the kinds that certificates prove
KINDS = (*WRONG, BAD_PLAN, BAD_CORE, BAD_OUTPUT, CRASH, HANG, INCONSISTENT)


def investigate(judge: Judge, fault: Fault, *, given: bool = False) -> Finding:
    """An instance that the user has `given` or generated keeps its shapes, on which the method may rely."""
    shapes = classes_of(fault.instance) if given or judge.settings.generator is not None else []
    smallest = _shrunk(judge, fault, [shape for shape in shapes if shape != "cyclic"])
    return establish(smallest or fault, judge.settings.claim, repeats=smallest is not None)


def _shrunk(judge: Judge, fault: Fault, shapes: Sequence[str]) -> Fault | None:
    """None if the fault does not come again."""
    limit = judge.settings.time_limit
    hasty = judge._replace(settings=replace(judge.settings, time_limit=min(limit, SHRINKING_SECONDS)))
    searcher = hasty if fault.kind == HANG else judge

    def again(asker: Judge, instance: Instance) -> Fault | None:
        try:
            if instance is fault.instance or (
                judge.settings.allows(instance) and all(belongs(instance, [shape]) for shape in shapes)
            ):
                (asker.examine if fault.kind == INCONSISTENT else asker.ask)(instance)
        except Fault as other:
            return other if (other.kind, other.cause) == (fault.kind, fault.cause) else None
        return None

    smallest = shrink(fault.instance, lambda instance: again(searcher, instance) is not None)
    return again(judge, smallest) or again(judge, fault.instance)


def establish(fault: Fault, claim: Claim, *, repeats: bool = True) -> Finding:
    certificate = prove(fault.instance, claim)
    related = fault.other
    if fault.kind == INCONSISTENT and related and certificate is not None:  # the proof tells which answer is wrong
        if certificate["answer"] != fault.answer.kind:
            fault = wrong(fault.instance, fault.answer, f"found because {fault.cause}")
        elif (other := prove(related, claim)) is not None:
            said = Answer(NO if fault.answer.kind == YES else YES)
            fault, certificate = wrong(related, said, f"found because on a related instance {fault.cause}"), other
    made = related if fault.kind == NOT_EQUIVALENT else None
    finding = Finding(
        kind=fault.kind,
        message="\n".join(filter(None, (fault.cause, fault.detail))),
        instance=fault.instance,
        lanes=fault.answer.lanes,
        certificate=certificate,
        repeats=repeats,
        number=fault.answer.number,
        other=made,
        other_certificate=None if made is None else prove(made, claim),
    )
    if _borne_out(finding, claim) is False:
        raise Disagreement(f"the fuzzer's oracle is wrong, not the method, on {fault.instance.to_dict()}")
    return finding


def prove(instance: Instance, claim: Claim) -> dict[str, Any] | None:
    """`sat` goes first because its certificate is the same on every run; but it may be the method that is at fault."""
    for method in ("sat", "auto", "smt"):
        with suppress(Disagreement, MethodDoesNotFit, SolverFailed):
            result = solve(instance, method, PROOF_SECONDS, **claim.question)
            if result.answer != "unknown":
                return result.certificate
    return None


def proved(instance: Instance, certificate: Any, claim: Claim) -> float | None:
    """The verdict or the least number that a certificate proves, or None without one. Raises Rejected."""
    if certificate is None:
        return None
    verdict = check(instance, certificate)
    extra = verdict.minimize == "extra"
    if verdict.answer == "unknown" or verdict.target != instance.target or extra != (claim.name == LEAST_EXTRA):
        raise Rejected(f"the finding's certificate does not settle its question: {verdict}")
    if not claim.numeric:
        return verdict.answer == YES
    return math.inf if verdict.upper is None else verdict.upper


def _borne_out(finding: Finding, claim: Claim) -> bool | None:
    """Do the certificates prove the method wrong in the way that the finding says? None if one is missing."""
    truth = proved(finding.instance, finding.certificate, claim)
    if finding.kind not in WRONG:
        return True
    if truth is None:
        return None
    if finding.kind == NOT_EQUIVALENT:
        other = finding.other and proved(finding.other, finding.other_certificate, claim)
        return None if other is None else other != truth
    if claim.numeric:
        return claim.breach(finding.number, truth) == finding.kind
    return finding.kind == (WRONG_NO if truth else WRONG_YES)


def received(data: Any, claim: Claim = Claim(), *, oracle: bool) -> Finding:  # noqa: B008 - a tuple
    """A finding from a worker or a journal. Raises Rejected unless its certificates and plan bear it out."""
    keys = ("kind", "message", "instance", "lanes", "certificate", "repeats")
    record(data, keys, ("number", "other", "other_certificate"))
    try:
        other = None if data.get("other") is None else Instance.from_dict(data["other"])
        finding = Finding(**data | {"instance": Instance.from_dict(data["instance"]), "other": other})
    except BadInput as error:
        raise Rejected(f"the finding's instance: {error}") from None
    if finding.kind not in KINDS or not isinstance(finding.message, str):
        raise Rejected("the finding lacks a known kind or a message")
    if (finding.instance.target is not None) != claim.targeted or not isinstance(finding.number, int | float | None):
        raise Rejected(f"the finding is not about the claim {claim.name}")
    if not (borne := _borne_out(finding, claim)) and (oracle or borne is not None):
        raise Rejected(f"the finding is a {finding.kind}, and its certificate does not prove that")
    lanes = None if finding.lanes is None else [list(lane) for lane in each("lanes", finding.lanes, pair)]
    if finding.kind == BAD_PLAN and (lanes is None or plan_flaw(finding.instance, lanes, claim) is None):
        raise Rejected("the finding is a bad-plan, and the checker accepts that plan")
    return replace(finding, lanes=lanes)
