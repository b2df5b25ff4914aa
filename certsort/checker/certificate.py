"""A whole certificate: verify its plan and its refutation, and say what they answer."""

from typing import Any, NamedTuple

from .instance import Instance
from .limits import Meter, Rejected
from .network import VERSION, Network
from .plan import extra_needed, target_met
from .reading import at, bound, record, show, whole
from .refutation import check_refutation

ANSWERS = ("yes", "no", "optimal", "infeasible", "unknown")


class Verdict(NamedTuple):
    """What is proved. `target` is the question: one target, or None for the least target."""

    answer: str
    lower: int
    upper: int | None
    target: int | None

    @property
    def minimize(self) -> str:
        return "target"

    def __str__(self) -> str:
        plan = "no plan is known" if self.upper is None else f"a plan meets target {self.upper}"
        proof = f"no plan meets target {self.lower - 1}" if self.lower else "no target is below 0"
        question = "the least target" if self.target is None else f"target {self.target}"
        return {
            "yes": f"yes: a plan serves every commodity within target {self.target}",
            "no": f"no: no plan serves every commodity within target {self.target}",
            "optimal": f"optimal: the least target is {self.upper}; {plan}, and {proof}",
            "infeasible": "infeasible: no plan serves every commodity, whatever the target",
            "unknown": f"unknown: {question} is not settled; {plan}, and {proof}",
        }[self.answer]


class ExtraVerdict(Verdict):
    """`lower` and `upper` bound the fewest sort points to add, beyond the capacities and the `target`."""

    minimize = "extra"

    def _asdict(self) -> dict[str, Any]:
        return Verdict._asdict(self) | {"minimize": self.minimize}

    def __str__(self) -> str:
        beyond = "to the capacities" if self.target is None else f"at target {self.target}"
        plan = "no plan is known" if self.upper is None else f"a plan adds {self.upper}"
        proof = f"no plan adds fewer than {self.lower}"
        return {
            "optimal": f"optimal: the fewest sort points to add {beyond} is {self.upper}; {plan}, and {proof}",
            "infeasible": f"infeasible: no plan serves every commodity, whatever is added {beyond} within the room",
            "unknown": f"unknown: the fewest sort points to add {beyond} is not settled; {plan}, and {proof}",
        }[self.answer]


def check(instance: Instance, data: Any, meter: Meter | None = None) -> Verdict:
    """Return what the certificate proves about the instance, or raise Rejected at the first step that fails."""
    record(data, ("version", "problem", "answer"), ("minimize", "target", "plan", "refutation"))
    if not 1 <= at("version", whole, data["version"]) <= VERSION:
        raise Rejected(f"this checker reads versions 1 to {VERSION}, not {data['version']}")
    if data["problem"] != instance.problem:
        raise Rejected(f"the certificate is for {show(data['problem'])}, and the instance is {instance.problem}")
    recorded = at("target", bound, data.get("target"))

    network = Network(instance, meter or Meter(), data["version"])
    network.meter.spend(-1000 * len(network.commodities), "reading the instance")  # this earns steps
    target = recorded if instance.target is None else instance.target
    verdict = (bound_extra if "minimize" in data else bound_target)(network, target, data)

    # A certificate that is put to another question must settle it. Put to its own, it must prove what it claims.
    if verdict.target != recorded and verdict.answer == "unknown":
        raise Rejected(f"the certificate is for another question; here its answer is {verdict}")
    if data["answer"] not in ((verdict.answer,) if verdict.target == recorded else ANSWERS):
        raise Rejected(f"the certificate claims {show(data['answer'])}, and what it proves is {verdict}")
    return verdict


def bound_target(network: Network, target: int | None, data: Any) -> Verdict:
    upper = at("plan", target_met, network, data["plan"]) if "plan" in data else None
    refuted = at("refutation", check_refutation, network, data["refutation"])[0] if "refutation" in data else -1
    return conclude(target, refuted, upper)


def bound_extra(network: Network, target: int | None, data: Any) -> Verdict:
    network.require_version(3, "the key 'minimize'")
    if data["minimize"] != "extra":
        raise Rejected(f"minimize: expected 'extra', not {show(data['minimize'])}")
    if target != data.get("target"):
        raise Rejected(f"the certificate is for another question: it does not count the extra from target {target}")
    upper = at("plan", extra_needed, network, target, data["plan"]) if "plan" in data else None
    if "refutation" not in data:
        return conclude(target, -1, upper, "extra")
    start, refuted = at("refutation", check_refutation, network, data["refutation"], ("steps", "extra"))
    if start is not None and (target is None or start < target):
        raise Rejected(f"refutation: its target, {start}, is below the one that the extra is counted from")
    return conclude(target, refuted, upper, "extra")


def conclude(target: int | None, refuted: int | None, upper: int | None, minimize: str = "target") -> Verdict:
    """Answer the question, given that no value up to `refuted` works (None: none at all) and that `upper` does."""
    if minimize == "extra":
        return ExtraVerdict(*conclude(None, refuted, upper)[:3], target)
    if target is None:
        if refuted is None:
            return Verdict("infeasible", 0, upper, None)
        return Verdict("optimal" if upper == refuted + 1 else "unknown", refuted + 1, upper, None)
    lower = (target if refuted is None else refuted) + 1
    if upper is not None and upper <= target:
        return Verdict("yes", lower, upper, target)
    return Verdict("no" if lower > target else "unknown", lower, upper, target)
