"""Putting a certificate together, and having the checker verify it."""

from collections.abc import Iterable
from typing import Any

from certsort.checker import Rejected, Verdict, check
from certsort.checker.certificate import conclude
from certsort.checker.limits import Meter
from certsort.model.instance import Instance, Lane
from certsort.model.outcomes import EXTRA, TARGET, Refutation, added, target_met
from certsort.proofs.witnesses import plan_data


def certify(
    instance: Instance,
    lanes: Iterable[Lane] | None = None,
    refutation: Refutation | dict[str, Any] | None = None,
    minimize: str = TARGET,
) -> tuple[dict[str, Any], Verdict]:
    """A verified certificate for the instance's question, from a plan's lanes, a refutation or both."""
    plan = None if lanes is None else plan_data(instance, lanes)
    return assemble(
        instance, plan, refutation.data if isinstance(refutation, Refutation) else refutation, None, minimize
    )


def lowest_version(refutation: dict[str, Any] | None) -> int:
    """The first version that has all the rules in use, so that older checkers keep reading what they can."""
    if refutation is None:
        return 1
    proofs, version = [refutation["proof"]], 2 if "steps" in refutation else 1
    for proof in proofs:
        if proof["rule"] == "split":
            proofs += [proof["at_most"], proof["more"]]
        elif "fixed" in proof:
            return 3
        elif proof["rule"] == "ties" or "order" in proof or any("arrivals" in blocker for blocker in proof["blockers"]):
            version = 2
    return version


def assemble(
    instance: Instance,
    plan: dict[str, Any] | None,
    refutation: dict[str, Any] | None,
    meter: Meter | None = None,
    minimize: str = TARGET,
) -> tuple[dict[str, Any], Verdict]:
    """Where the extra is minimised, a refutation without the key "extra" has it in place of its target."""
    certificate = {"version": lowest_version(refutation), "problem": instance.problem, "target": instance.target}
    upper = None if plan is None else target_met(instance, plan["lanes"])
    if minimize == EXTRA:
        certificate |= {"version": 3, "minimize": EXTRA}
        upper = None if plan is None else sum(added(instance, plan["lanes"], instance.target).values())
        if refutation is not None and EXTRA not in refutation:
            refutation = refutation | {TARGET: instance.target, EXTRA: refutation[TARGET]}
    if plan is not None and upper is None:
        raise Rejected("the plan exceeds a facility's capacity")
    claim = conclude(instance.target, -1 if refutation is None else refutation[minimize], upper, minimize)
    parts = {"answer": claim.answer, "plan": plan, "refutation": refutation}
    whole = certificate | {key: part for key, part in parts.items() if part is not None}
    return whole, check(instance, whole, meter)
