"""From a worker's evidence to an outcome. Every answer and every carried solution is verified here."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from certsort.checker import BadInput, Rejected, check
from certsort.checker.limits import OverLimit
from certsort.checker.reading import lane_set, record, show
from certsort.model.errors import Disagreement
from certsort.model.instance import Instance
from certsort.proofs.certificates import certify
from certsort.reductions.reduction import Reduction, problem_of, time_for_maps
from certsort.reductions.sources.problem import DECIDED, Posed
from certsort.reductions.users_code import Stopped, raised, within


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
    instance: Instance | None = field(repr=False)  # None if the instance map declined or was stopped
    source_evidence: dict[str, Any] | None = field(default=None, repr=False)
    certificate: dict[str, Any] | None = field(default=None, repr=False)
    declined: bool = False
    stopped: bool = False  # some of the user's code ran out of time

    @property
    def outcome(self) -> str:
        """preserved, broken, unknown or declined"""
        if self.faults:
            return "broken"
        if self.declined:
            return "declined"
        return "unknown" if self.stopped or "unknown" in (self.source, self.reduced) else "preserved"


class Case(NamedTuple):
    """A source and what the user's code has made of it."""

    name: str
    source: Any
    posed: Posed
    instance: Instance
    gadget_names: list[str] | None = None


def judge(reduction: Reduction, case: Case, evidence: Any, time_limit: float | None = None) -> Validation:
    """Raises Rejected if the evidence is false, which is no fault of the reduction."""
    record(evidence, ("source", "certificate", "z3", "notes", "seconds"))
    name, source, posed, instance, _ = case
    trial = _Trial(reduction, source, instance, time_for_maps(reduction, time_limit))
    try:
        source_answer, solution = trial.source_answer(posed, evidence["source"])
        trial.take(evidence["certificate"])
        z3 = None if evidence["z3"] is None else evidence["z3"]["answer"]
        if z3 not in (None, "no"):
            trial.take(evidence["z3"])
        notes, seconds = list(map(str, evidence["notes"])), float(evidence["seconds"])
    except BadInput:
        raise
    except (KeyError, TypeError, ValueError) as error:
        raise Rejected(f"the evidence is malformed: {error!r}") from None
    if source_answer == "yes" and reduction.forward_map is not None:
        trial.carry_forward(solution)

    if z3 == "no" and trial.answer == "yes":
        raise Disagreement(f"{name}: Z3 says that the reduced instance has no plan, and the checker verified one")
    if {source_answer, trial.answer} == {"yes", "no"}:
        trial.faults.insert(0, f"the source is a {source_answer.upper()}, and the instance is a {trial.answer.upper()}")
    if source_answer == "unknown":
        notes.append("the source was not decided")
    if source_answer == "no" and trial.carried and not isinstance(reduction.takes, str):
        blamed = f"{trial.problem.name}.{'search' if posed.takes == DECIDED else 'cnf'}"
        raise BadInput(f"{blamed} makes this source a NO, and the map back found a solution that `solves` accepts")
    # A user's formula is not to be had from the source alone, and the proof is about it.
    formula = {"cnf": posed.data} if posed.takes == "sat" and not isinstance(reduction.takes, str) else {}
    return Validation(
        name=name,
        source=source_answer,
        reduced=trial.answer,
        faults=tuple(dict.fromkeys(trial.faults + reduction.promises.broken_by(instance, source))),
        carried=tuple(sorted(trial.carried, reverse=True)),
        z3=z3,
        notes=tuple(notes + trial.notes + trial.stops),
        stopped=bool(trial.stops),
        seconds=seconds,
        input=source,
        instance=instance,
        source_evidence=evidence["source"] | formula,
        certificate=trial.certificate,
    )


class _Trial:
    """A user's maps may raise anything, and whatever they raise is a fault of the reduction."""

    def __init__(self, reduction: Reduction, source: Any, instance: Instance, seconds: float | None) -> None:
        self.reduction, self.source, self.instance = reduction, source, instance
        self.problem, self.seconds = problem_of(reduction), seconds
        self.stops: list[str] = []
        self.answer = "unknown"
        self.certificate: dict[str, Any] | None = None
        self.faults: list[str] = []
        self.notes: list[str] = []
        self.carried: set[str] = set()

    def source_answer(self, posed: Posed, evidence: dict[str, Any]) -> tuple[str, Any]:
        seconds = None if isinstance(self.reduction.takes, str) else self.seconds
        try:
            return within(seconds, self.problem.name, self.problem.confirm, self.source, posed, evidence)
        except Stopped as error:
            self.stops.append(str(error))
            return "unknown", None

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
            lanes = within(self.seconds, "the map forward", self.reduction.forward, self.source, solution)
            certificate, verdict = certify(self.instance, lanes)
        except Stopped as error:
            self.stops.append(str(error))
        except OverLimit as error:
            self.notes.append(f"the checker stopped: {error}")
        except Rejected as error:
            self.faults.append(f"the map forward gives no valid plan: {error}")
        except MemoryError:
            raise
        except (Exception, SystemExit) as error:
            self.faults.append(f"the map forward {raised(error)}")
        else:
            if verdict.answer != "yes":
                self.faults.append(f"the map forward gives a plan that needs target {verdict.upper}")
                return
            self.answer, self.certificate = "yes", self.certificate or certificate
            self.carried.add("forward")
            self.carry_back(certificate, "the map forward", "back")

    def carry_back(self, certificate: dict[str, Any], maker: str, label: str) -> None:
        if self.reduction.back_map is None or self.stops:
            return
        try:
            lanes = lane_set(certificate["plan"]["lanes"])
            solution = within(self.seconds, "the map back", self.reduction.back, self.source, lanes)
            solved = within(self.seconds, self.problem.name, self.problem.solves, self.source, solution)
        except Stopped as error:
            self.stops.append(str(error))
            return
        except MemoryError:
            raise
        except (Exception, SystemExit) as error:
            self.faults.append(f"on a plan of {maker}, the map back {raised(error)}")
            return
        if solved:
            self.carried.add(label)
        else:
            self.faults.append(f"the map back turns a plan of {maker} into {show(solution)}, which is no solution")
