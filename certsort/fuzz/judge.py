"""Putting one instance to the method under test, and deciding whether its answer is at fault."""

from typing import NamedTuple

from certsort.checker import Rejected
from certsort.engines.methods import smt
from certsort.fuzz.relations import alike, trivial_answer
from certsort.fuzz.scope import Settings
from certsort.fuzz.subjects.answers import NO, SKIP, YES, Answer
from certsort.fuzz.subjects.kinds import Subject
from certsort.model.instance import Commodity, Instance, restricted
from certsort.model.outcomes import Plan, target_met
from certsort.proofs.certificates import certify

WRONG_YES, WRONG_NO, BAD_PLAN, BAD_CORE, INCONSISTENT = "wrong-yes", "wrong-no", "bad-plan", "bad-core", "inconsistent"


class Fault(Exception):
    """The method's `answer` to `instance` is at fault. If it is inconsistent, then so may be its answer to `other`."""

    def __init__(
        self, kind: str, instance: Instance, answer: Answer, cause: str, detail: str = "", other: Instance | None = None
    ) -> None:
        super().__init__(cause)
        self.kind, self.instance, self.answer = kind, instance, answer
        self.cause, self.detail, self.other = cause, detail, other


class Judge(NamedTuple):
    subject: Subject
    settings: Settings

    def ask(self, instance: Instance, truth: bool | None = None) -> bool | None:
        """The method's verdict, or None if it declines. Raises Fault for all that shows in this one answer."""
        answer = self.subject.ask(instance, self.settings.time_limit)
        if answer.kind == SKIP:
            return None
        if answer.kind not in (YES, NO):
            raise Fault(answer.kind, instance, answer, answer.cause, answer.detail)
        if truth is None:
            truth = has_plan(instance) if self.settings.oracle else trivial_answer(instance)
        if truth is not None and truth != (answer.kind == YES):
            raise wrong(instance, answer)
        if answer.lanes is not None and (flaw := plan_flaw(instance, answer.lanes)):
            raise Fault(BAD_PLAN, instance, answer, "the checker rejects its plan", flaw)
        if answer.core is not None and self.settings.oracle:
            core = [Commodity(source, destination, tuple(route)) for source, destination, route in answer.core]
            if not set(core) <= set(instance.commodities) or has_plan(restricted(instance, core)):
                raise Fault(BAD_CORE, instance, answer, "its core is not a part of the instance that has no plan")
        return answer.kind == YES

    def examine(self, instance: Instance, truth: bool | None = None) -> bool | None:
        """As `ask`; and without the oracle, it also asks about instances that must get the same answer."""
        verdict = self.ask(instance, truth)
        if verdict is not None and not self.settings.oracle:
            said, opposite = (YES, NO) if verdict else (NO, YES)
            for change, other in alike(instance, verdict):
                if self.settings.allows(other) and self.ask(other) == (not verdict):
                    cause = f"it says {said}, and after {change} it says {opposite}"
                    raise Fault(INCONSISTENT, instance, Answer(said), cause, other=other)
        return verdict


def has_plan(instance: Instance) -> bool:
    return isinstance(smt.decide(instance), Plan)


def wrong(instance: Instance, answer: Answer, detail: str = "") -> Fault:
    if answer.kind == YES:
        return Fault(WRONG_YES, instance, answer, "it says yes, and there is no plan", detail)
    return Fault(WRONG_NO, instance, answer, "it says no, and there is a plan", detail)


def plan_flaw(instance: Instance, listed: list[list[str]]) -> str | None:
    """Why the checker does not accept these lanes as a YES."""
    lanes = [(tail, head) for tail, head in listed]
    try:
        # Put to its own question, a plan with too many lanes proves a weaker bound and is not rejected.
        if certify(instance, lanes)[1].answer == YES:
            return None
    except Rejected as error:
        return str(error)
    return f"the plan needs target {target_met(instance, lanes)}, not {instance.target}"
