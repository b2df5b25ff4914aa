"""From a worker's evidence to an outcome. Every answer and every carried solution is verified here."""

from dataclasses import dataclass, field
from typing import Any

from certsort.checker import Rejected, check
from certsort.checker.limits import OverLimit
from certsort.checker.reading import lane_set, record, show
from certsort.model.errors import Disagreement
from certsort.model.instance import Instance
from certsort.proofs.certificates import certify
from certsort.reductions.reduction import SOURCE_PROBLEMS, Reduction


@dataclass(frozen=True, kw_only=True)
class Validation:
    """What one source shows about a reduction."""

    name: str
    source: str = "unknown"  # yes, no or unknown
    reduced: str = "unknown"
    faults: tuple[str, ...] = ()
    carried: tuple[str, ...] = ()  # what arrived whole: "forward", and plans carried back: "back", "back-from-solver"
    z3: str | None = None  # its answer for the reduced instance, if it gave one
    notes: tuple[str, ...] = ()
    seconds: float = 0.0
    input: Any = field(repr=False)  # the source itself
    instance: Instance = field(repr=False)
    source_evidence: dict[str, Any] | None = field(default=None, repr=False)
    certificate: dict[str, Any] | None = field(default=None, repr=False)

    @property
    def outcome(self) -> str:
        """preserved, broken or unknown"""
        if self.faults:
            return "broken"
        return "unknown" if "unknown" in (self.source, self.reduced) else "preserved"


def judge(reduction: Reduction, name: str, source: Any, instance: Instance, evidence: Any) -> Validation:
    """Raises Rejected if the evidence is false, which is no fault of the reduction."""
    record(evidence, ("source", "certificate", "z3", "notes", "seconds"))
    trial = _Trial(reduction, source, instance)
    try:
        source_answer = trial.source_answer(evidence["source"])
        trial.take(evidence["certificate"])
        z3 = None if evidence["z3"] is None else evidence["z3"]["answer"]
        if z3 not in (None, "no"):
            trial.take(evidence["z3"])
        notes, seconds = list(map(str, evidence["notes"])), float(evidence["seconds"])
    except (KeyError, TypeError, ValueError) as error:
        raise Rejected(f"the evidence is malformed: {error!r}") from None
    if source_answer == "yes" and reduction.forward_map is not None:
        trial.carry_forward(SOURCE_PROBLEMS[reduction.takes].solution(evidence["source"]))

    if z3 == "no" and trial.answer == "yes":
        raise Disagreement(f"{name}: Z3 says that the reduced instance has no plan, and the checker verified one")
    if {source_answer, trial.answer} == {"yes", "no"}:
        trial.faults.insert(0, f"the source is a {source_answer.upper()}, and the instance is a {trial.answer.upper()}")
    if source_answer == "unknown":
        notes.append("the source was not decided")
    return Validation(
        name=name,
        source=source_answer,
        reduced=trial.answer,
        faults=tuple(dict.fromkeys(trial.faults + reduction.promises.broken_by(instance, source))),
        carried=tuple(sorted(trial.carried, reverse=True)),
        z3=z3,
        notes=tuple(notes + trial.notes),
        seconds=seconds,
        input=source,
        instance=instance,
        source_evidence=evidence["source"],
        certificate=trial.certificate,
    )


class _Trial:
    """A user's maps may raise anything, and whatever they raise is a fault of the reduction."""

    def __init__(self, reduction: Reduction, source: Any, instance: Instance) -> None:
        self.reduction, self.source, self.instance = reduction, source, instance
        self.problem = SOURCE_PROBLEMS[reduction.takes]
        self.answer = "unknown"
        self.certificate: dict[str, Any] | None = None
        self.faults: list[str] = []
        self.notes: list[str] = []
        self.carried: set[str] = set()

    def source_answer(self, evidence: dict[str, Any]) -> str:
        if evidence["answer"] == "yes":
            if not self.problem.solves(self.source, self.problem.solution(evidence)):
                raise Rejected("the solution does not solve the source")
            return "yes"
        if evidence["answer"] == "no":
            self.problem.require_no(self.source, evidence)
            return "no"
        return "unknown"

    def take(self, certificate: Any) -> None:
        """Verify a solver's certificate, and carry its plan back."""
        if certificate is None:
            return
        try:
            answer = check(self.instance, certificate).answer
        except OverLimit as error:
            self.notes.append(f"the checker stopped: {error}")
            return
        if self.answer == "unknown" and answer != "unknown":
            self.answer, self.certificate = answer, certificate
        if answer == "yes":
            self.carry_back(certificate, "a solver", "back-from-solver")

    def carry_forward(self, solution: Any) -> None:
        try:
            certificate, verdict = certify(self.instance, self.reduction.forward(self.source, solution))
        except OverLimit as error:
            self.notes.append(f"the checker stopped: {error}")
        except Rejected as error:
            self.faults.append(f"the map forward gives no valid plan: {error}")
        except MemoryError:
            raise
        except (Exception, SystemExit) as error:
            self.faults.append(f"the map forward raised {type(error).__name__}: {error}")
        else:
            if verdict.answer != "yes":
                self.faults.append(f"the map forward gives a plan that needs target {verdict.upper}")
                return
            self.answer, self.certificate = "yes", self.certificate or certificate
            self.carried.add("forward")
            self.carry_back(certificate, "the map forward", "back")

    def carry_back(self, certificate: dict[str, Any], maker: str, label: str) -> None:
        if self.reduction.back_map is None:
            return
        try:
            solution = self.reduction.back(self.source, lane_set(certificate["plan"]["lanes"]))
            solved = self.problem.solves(self.source, solution)
        except MemoryError:
            raise
        except (Exception, SystemExit) as error:
            self.faults.append(f"on a plan of {maker}, the map back raised {type(error).__name__}: {error}")
            return
        if solved:
            self.carried.add(label)
        else:
            self.faults.append(f"the map back turns a plan of {maker} into {show(solution)}, which is no solution")
