"""The `smt` method and the fuzzer's oracle: Z3 on the encoding that comes straight from the definitions.

Making a Z3 solver costs more than deciding a small instance, so each thread keeps one and works inside push and pop.
It is driven by text, which is several times as quick as building terms through z3's classes.
Verdicts do not depend on what it solved before; which plan or core it finds may.
"""

import re
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any

import z3

from certsort.model.errors import SolverFailed
from certsort.model.instance import Commodity, Instance, real_commodities, restricted
from certsort.model.outcomes import NoPlan, Plan, target_met
from certsort_encodings.smtlib import Script

USES = 500  # of one solver; Z3 gives some memory back only with its context

_kept = threading.local()


def decide(instance: Instance, extra: int | None = 0) -> Plan | NoPlan:
    """A plan for the instance's target, or a core of commodities that has none. Required lanes may leave it empty.

    Up to `extra` sort points may be added, or any number with None.
    """
    with _question(instance) as question:
        return question.decide(instance.target, extra)


def least_target(instance: Instance) -> int | None:
    """The least target that has a plan, whatever target the instance names; None if none has."""
    with _question(instance) as question:
        found = question.decide(None)
        if isinstance(found, NoPlan):
            return None
        enough = target_met(instance, found.lanes)
        if enough is None:
            raise SolverFailed("Z3's plan exceeds a capacity")
        return next((target for target in range(enough) if question.has_plan(target)), enough)


def least_extra(instance: Instance) -> int | None:
    """The fewest sort points to add to the capacities and the target, within the room; None if no amount will do."""
    with _question(instance) as question:
        if not question.has_plan(instance.target, None):
            return None
        return next(extra for extra in count() if question.has_plan(instance.target, extra))


def saturate(instance: Instance) -> list[Commodity]:
    """Take each commodity that needs a lane in turn, and keep it if the target still has a plan with it.

    Where the required lanes alone are too many, none is kept.
    """
    with _question(instance) as question:
        question.limit(instance.target)
        kept: list[str] = []
        for symbol in question.commodities:
            if question.serves([*kept, symbol]):
                kept.append(symbol)
        return [question.commodities[symbol] for symbol in kept]


class _Question:
    """One instance inside a solver, to be asked about any target."""

    def __init__(self, context: Any, instance: Instance) -> None:
        self.context = context
        commodities = real_commodities(instance)
        self.script = Script(restricted(instance, commodities).to_dict(), z3=True)
        self.commodities = {f"served{number}": commodity for number, commodity in enumerate(commodities)}
        switches = [
            f"(declare-const {symbol} Bool)(assert (=> {symbol} {term}))"
            for symbol, term in zip(self.commodities, self.script.served)
        ]
        self.run("(push)", *self.script.definitions(), *switches, "(push)")

    def run(self, *commands: str) -> str:
        return str(z3.Z3_eval_smtlib2_string(self.context.ref(), "".join(commands))).strip()

    def has_plan(self, target: int | None, extra: int | None = 0) -> bool:
        self.limit(target, extra)
        return self.serves(self.commodities)

    def limit(self, target: int | None, extra: int | None = 0) -> None:
        self.run("(pop)(push)", *self.script.limits(target, extra))

    def serves(self, symbols: Iterable[str]) -> bool:
        verdict = self.run(f"(check-sat-assuming ({' '.join(symbols)}))")
        if verdict not in ("sat", "unsat"):
            raise _failure(f"{verdict} {self.run('(get-info :reason-unknown)')}")
        return verdict == "sat"

    def decide(self, target: int | None, extra: int | None = 0) -> Plan | NoPlan:
        if not self.has_plan(target, extra):
            core = set(self.run("(get-unsat-core)").strip("()").split())
            return NoPlan(tuple(commodity for symbol, commodity in self.commodities.items() if symbol in core))
        lanes = self.script.lanes
        values = self.run(f"(get-value ({' '.join(lanes.values())}))") if lanes else ""
        chosen = set(re.findall(r"\((\w+) true\)", values))
        return Plan(frozenset(lane for lane, symbol in lanes.items() if symbol in chosen))


@contextmanager
def _question(instance: Instance) -> Iterator[_Question]:
    """After any exception the solver's state is unknown, so it is kept only on success."""
    context, uses = _kept.__dict__.pop("solver", (None, USES))
    try:
        if uses >= USES:
            context, uses = z3.Context(), 0
            z3.Z3_eval_smtlib2_string(context.ref(), "(set-option :produce-unsat-cores true)")
        question = _Question(context, instance)
        yield question
        question.run("(pop 2)")
    except z3.Z3Exception as error:
        raise _failure(str(error)) from None
    _kept.solver = context, uses + 1


def _failure(reason: str) -> BaseException:
    if "interrupted" in reason or "cancel" in reason:  # Z3 catches Ctrl-C itself while it runs
        return KeyboardInterrupt()
    return SolverFailed(f"Z3 gave up: {reason}")
