"""Many questions about variants of one instance, each answered with a certificate, under one time limit."""

import time
from typing import Any, NamedTuple

from certsort.checker import BadInput
from certsort.model.errors import Disagreement, SolverFailed, require_time_limit
from certsort.model.instance import Instance, Lane, as_instance
from certsort.solving.api import solve


class Certified(NamedTuple):
    """An instance, and a verified certificate of its answer. `certsort.check(*certified)` verifies it again."""

    instance: Instance
    certificate: dict[str, Any]

    def __repr__(self) -> str:
        return f"<Certified {self.certificate['answer']}>"


def with_a_target(instance: Instance | dict[str, Any]) -> Instance:
    if (instance := as_instance(instance)).target is None:
        raise BadInput("a gadget is for one target, and the instance has none; use instance.with_target(T)")
    return instance


class Questions:
    def __init__(self, time_limit: float | None) -> None:
        if time_limit is not None:
            require_time_limit(time_limit)
        self._deadline = None if time_limit is None else time.monotonic() + time_limit
        self._answers: dict[Instance, Certified] = {}

    def time_left(self) -> float | None:
        """Raises TimeoutError if there is none."""
        left = None if self._deadline is None else self._deadline - time.monotonic()
        if left is not None and left <= 0:
            raise TimeoutError("the time limit was reached")
        return left

    def plan(self, instance: Instance) -> list[Lane] | None:
        """None if it is proved that there is none."""
        certificate = self._answer(instance).certificate
        return [(tail, head) for tail, head in certificate["plan"]["lanes"]] if certificate["answer"] == "yes" else None

    def certified(self, instance: Instance, answer: str) -> Certified:
        if (found := self._answer(instance)).certificate["answer"] != answer:
            raise Disagreement(
                f"the answer should be {answer}, and is not, which is a bug in certsort: {instance.to_dict()}"
            )
        return found

    def _answer(self, instance: Instance) -> Certified:
        if instance not in self._answers:
            result = solve(instance, time_limit=self.time_left())
            if "the time limit was reached" in result.notes:
                raise TimeoutError("the time limit was reached")
            if result.answer == "unknown":
                raise SolverFailed(f"a question about the gadget was not settled: {'; '.join(result.notes)}")
            self._answers[instance] = Certified(instance, result.certificate)
        return self._answers[instance]
