"""Putting one instance to the method under test, and deciding whether its answer is at fault."""

import math
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from certsort.checker import Rejected
from certsort.fuzz.claims import LEAST_EXTRA, TOO_HIGH, Claim
from certsort.fuzz.oracles import Oracle, extra_of, widened
from certsort.fuzz.relations import alike, trivial_answer
from certsort.fuzz.scope import Settings
from certsort.fuzz.subjects.answers import BAD_OUTPUT, CRASH, HANG, NO, SKIP, YES, Answer
from certsort.fuzz.subjects.kinds import Subject
from certsort.model.instance import Commodity, Instance, Lane, restricted
from certsort.model.outcomes import target_met
from certsort.proofs.certificates import certify

WRONG_YES, WRONG_NO, BAD_PLAN, BAD_CORE, INCONSISTENT = "wrong-yes", "wrong-no", "bad-plan", "bad-core", "inconsistent"
NOT_EQUIVALENT = "not-equivalent"


class Fault(Exception):
    """The method's `answer` to `instance` is at fault.

    `other` is the instance that a rule made of it; or, if the answer is inconsistent, the one that it clashes with.
    """

    def __init__(
        self, kind: str, instance: Instance, answer: Answer, cause: str, detail: str = "", other: Instance | None = None
    ) -> None:
        super().__init__(cause)
        self.kind, self.instance, self.answer = kind, instance, answer
        self.cause, self.detail, self.other = cause, detail, other


class Ruling(NamedTuple):
    """An answer in which no fault shows."""

    verdict: bool  # for a number, whether any is enough
    number: float | None = None
    least: float | None = None
    changed: bool = False  # whether a rule changed the instance


class Judge(NamedTuple):
    subject: Subject
    settings: Settings
    oracle: Oracle = Oracle()

    def answer(self, instance: Instance) -> Answer | None:
        """None if the method declines."""
        answer = self.subject.ask(instance, self.settings.time_limit)
        if answer.kind in (CRASH, HANG, BAD_OUTPUT):
            raise Fault(answer.kind, instance, answer, answer.cause, answer.detail)
        return None if answer.kind == SKIP else answer

    def ask(self, instance: Instance, truth: float | None = None) -> Ruling | None:
        """None if the method declines. Raises Fault for all that shows in this one answer.

        `truth` is the verdict, or the least number, where that is known already.
        """
        if (answer := self.answer(instance)) is None:
            return None
        if self.settings.claim.numeric:
            return self._number(instance, answer, truth)
        flaw = None if answer.lanes is None else plan_flaw(instance, answer.lanes)
        if truth is None and answer.lanes is not None and flaw is None:
            return Ruling(True)
        if truth is None:
            truth = self.oracle.has_plan(instance) if self.settings.oracle else trivial_answer(instance)
        if answer.instances is not None:
            other = Instance.from_dict(answer.instances[0])
            if (changed := _content(other) != _content(instance)) and self.oracle.has_plan(other) != truth:
                cause = "it turns a YES into a NO" if truth else "it turns a NO into a YES"
                raise Fault(NOT_EQUIVALENT, instance, answer, cause, other=other)
            return Ruling(bool(truth), changed=changed)
        if truth is not None and truth != (answer.kind == YES):
            raise wrong(instance, answer)
        if flaw:
            raise Fault(BAD_PLAN, instance, answer, "the checker rejects its plan", flaw)
        if answer.core is not None and self.settings.oracle:
            core = [Commodity(source, destination, tuple(route)) for source, destination, route in answer.core]
            if not set(core) <= set(instance.commodities) or has_plan(restricted(instance, core)):
                raise Fault(BAD_CORE, instance, answer, "its core is not a part of the instance that has no plan")
        return Ruling(answer.kind == YES, changed=True)

    def _number(self, instance: Instance, answer: Answer, least: float | None) -> Ruling:
        claim = self.settings.claim
        if answer.lanes is not None:
            if flaw := plan_flaw(instance, answer.lanes, claim):
                raise Fault(BAD_PLAN, instance, answer, "the checker rejects its plan", flaw)
            lanes = [(tail, head) for tail, head in answer.lanes]
            extra = claim.name == LEAST_EXTRA
            answer = answer._replace(
                number=sum(extra_of(instance, lanes).values()) if extra else target_met(instance, lanes)
            )
        if least is None:  # without the oracle this is one of our methods, whose number the checker has verified
            least = self.oracle.least(instance, claim) if self.settings.oracle else answer.number
        if kind := claim.breach(answer.number, least):
            cause = f"its {claim.quantity} is {'above' if kind == TOO_HIGH else 'below'} what {claim.name} allows"
            said, true = ("none" if value in (None, math.inf) else value for value in (answer.number, least))
            raise Fault(kind, instance, answer, cause, f"it gives {said}, and the least {claim.quantity} is {true}")
        return Ruling(least not in (None, math.inf), answer.number, least)

    def examine(self, instance: Instance, truth: float | None = None) -> Ruling | None:
        """As `ask`; and without the oracle, it also asks about instances that must get the same answer."""
        ruling = self.ask(instance, truth)
        if ruling is not None and not self.settings.oracle and not self.settings.claim.numeric:
            said, opposite = (YES, NO) if ruling.verdict else (NO, YES)
            for change, other in alike(instance, ruling.verdict):
                if self.settings.allows(other) and (next_ := self.ask(other)) and next_.verdict != ruling.verdict:
                    cause = f"it says {said}, and after {change} it says {opposite}"
                    raise Fault(INCONSISTENT, instance, Answer(said), cause, other=other)
        return ruling


def has_plan(instance: Instance) -> bool:
    return Oracle().has_plan(instance)


def _content(instance: Instance) -> tuple[Instance, set[Lane], Counter[Commodity]]:
    """All but the order of its lists."""
    return replace(instance, commodities=(), listed_edges=()), set(instance.edges), Counter(instance.commodities)


def wrong(instance: Instance, answer: Answer, detail: str = "") -> Fault:
    if answer.kind == YES:
        return Fault(WRONG_YES, instance, answer, "it says yes, and there is no plan", detail)
    return Fault(WRONG_NO, instance, answer, "it says no, and there is a plan", detail)


def plan_flaw(instance: Instance, listed: list[list[str]], claim: Claim | None = None) -> str | None:
    """Why the checker does not accept these lanes as a plan."""
    if claim is not None and claim.name == LEAST_EXTRA:
        instance = widened(instance)
    lanes = [(tail, head) for tail, head in listed]
    try:
        # Put to its own question, a plan with too many lanes proves a weaker bound and is not rejected.
        if certify(instance, lanes)[1].answer == YES or instance.target is None:
            return None
    except Rejected as error:
        return str(error)
    return f"the plan needs target {target_met(instance, lanes)}, not {instance.target}"
