"""A solver's model of a formula from `convert`, as a plan. The formula is built again, for its map of lanes."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from numbers import Integral
from typing import Any, NamedTuple

from certsort.checker import BadInput
from certsort.exchange.clauses import own_clauses
from certsort.formats.formulas.encoded import within_limit
from certsort.model.instance import Instance, Lane
from certsort.model.outcomes import target_met
from certsort.model.plans import GivenPlan
from certsort_encodings.constraints import Constraints
from certsort_encodings.smtlib import Script

DIMACS, OPB, SMTLIB = "DIMACS", "OPB", "SMT-LIB"
SMALL = 2000  # variables, up to which a model of one formula might satisfy the other by chance
_SYMBOL = re.compile(r"\blane(\d{1,18})\|?\s*(?:\(\s*\)\s*Bool|=|->)?\s*(true|false)\b", re.I)
_VALUE = re.compile(r"(?m)^[ \t]*x(\d{1,18})[ \t]+(-?[\d.]+(?:e[-+]?\d+)?)(?:[ \t]+\(obj:.*)?\s*$")
_OBJECT = re.compile(r"\bk!(\d{1,18})\|?\s*(?:\(\s*\)\s*Bool|->)\s*(true|false)\b")  # z3's names for OPB's variables
# CBC's solution and GLPK's report: the solver's word, and a number, a name and a value for each column.
_CBC = re.compile(r"(\w[^\n]{0,80}?) - objective value +\S+\n")
_GLPK = re.compile(r"Problem: .*\nRows: .*\nColumns: .*\nNon-zeros: .*\nStatus: +(.*)")
_COLUMN = re.compile(
    r"(?m)^(?:\*\*)? *(\d{1,18}) +(?:(?:x|z_)(\d{1,18}) +)?(?:\* +)?(-?\d+\.?\d*(?:e[-+]?\d+)?)(?= |$)"
)
_STATUS = re.compile(r"(?mi)^(?:s +)?(sat|satisfiable|optimum found|unsat|unsatisfiable|unknown|indet\w*)\s*$")
_NUMBERS = re.compile(r"(?:-?\d{1,18}[\s,]+)*+(?:-?\d{1,18})?")


class Model(NamedTuple):
    form: str
    values: Mapping[int, bool]  # a variable that is left out is false


def numbers_as_model(work: Any) -> Model | None:
    """A list of literals, as python-sat gives one."""
    if isinstance(work, list | tuple) and work and all(isinstance(item, Integral) for item in work):
        return _signed(DIMACS, work)
    return None


def model_of(data: bytes, path: str) -> Model | None:
    """None if the file is not a solver's answer. A solver that was asked twice is taken at its last word."""
    text = text_of(data)
    if re.search(r"(?m)^(p cnf |\* #variable=|\(set-logic )", text):
        raise BadInput(f"{path}: this is a formula; give it to a solver, and give the solver's model or proof here")
    if symbols := _SYMBOL.findall(text):
        return Model(SMTLIB, {int(number): value.lower() == "true" for number, value in symbols})
    if objects := _OBJECT.findall(text):
        return Model(OPB, {int(number): value == "true" for number, value in objects})
    if report := _CBC.match(text) or _GLPK.match(text):
        return _mip_solution(report[1].strip(), text.rpartition("Column name")[2], path)
    if re.search(r"(?m)^s (mip|bas|ipt) \d+ \d+ ", text):
        raise BadInput(f"{path}: GLPK's raw solution does not name its variables; write it with -o in place of -w")
    if re.match(r'\s*\{\s*"Solver"', text):  # clasp's JSON, as if it had printed lines
        said = re.findall(r'"Result":\s*"([A-Z ]+)"', text)
        witnesses = re.findall(r'"Value":\s*\[([-\d,\s]*)\]', text)
        if witnesses:
            form = OPB if re.search(r'"Costs"|\.opb(\.gz)?"', text) else DIMACS
            return _signed(form, re.findall(r"-?\d{1,18}", witnesses[-1]))
        text = said[-1] if said else "unknown"
    statuses = [status.lower() for status in _STATUS.findall(text)]
    if (lines := re.findall(r"(?m)^v(?:[ \t]+(.*))?$", text)) and (statuses or _are_literals(lines)):
        if not _are_literals(lines):
            raise BadInput(f"{path}: the lines that start with v must list literals, such as 1 -2 or x1 -x2")
        words = " ".join(lines).replace("~", "-").split()
        return _signed(OPB if any("x" in word for word in words) else DIMACS, (w.replace("x", "") for w in words))
    if values := _VALUE.findall(text):  # a MIP solver's solution of the OPB file
        with suppress(ValueError):
            return Model(OPB, {int(number): float(value) > 0.5 for number, value in values})
    rest = re.sub(r"(?m)^c(\s.*)?$", "", _STATUS.sub("", text)).strip()
    found = bool(statuses) and statuses[-1] in ("sat", "satisfiable", "optimum found")
    if _NUMBERS.fullmatch(bare := rest.removeprefix("[").removesuffix("]").strip()) and bare:
        literals = list(map(int, bare.replace(",", " ").split()))
        variables = list(map(abs, literals[:-1] if literals[-1] == 0 else literals))
        if variables and variables == list(range(1, len(variables) + 1)) and (literals[-1] == 0 or "\n" not in bare):
            return _signed(DIMACS, literals)
        if found or rest.startswith("["):
            return _signed(DIMACS, literals)
    if found and re.fullmatch(r"\(.*\)", rest, re.S) and not re.search(r"\((objectives|error)", rest):
        if name := re.search(r"\(define-fun (?!target\b)(\S{1,60})", rest):
            raise BadInput(f"{path}: the model has {name[1]!r} and none of the lanes of a formula from `convert`")
        return Model(SMTLIB, {})
    if found:
        raise BadInput(f"{path}: the solver says {statuses[-1]}, but printed no model; z3 needs -model, for example")
    if statuses and not re.search(r"(?m)^[-d\d].*\b0\s*$", rest):
        if statuses[-1].startswith("unsat"):
            raise _no_proof(statuses[-1], path)
        raise BadInput(f"{path}: the solver gave up, and printed no model")
    return None


def _mip_solution(status: str, columns: str, path: str) -> Model:
    if re.search("(?i)infeasible|empty", status):
        raise _no_proof(status.lower(), path)
    values = {int(name or number): float(value) for number, name, value in _COLUMN.findall(columns)}
    relaxed = status == "OPTIMAL" or any(0.01 < value < 0.99 for value in values.values())  # GLPK adds INTEGER
    if relaxed or re.search("(?i)no integer|undefined|unbounded", status):
        raise BadInput(f"{path}: the solver says {status.lower()}, and has no solution in whole numbers")
    if not values and len(columns.split("\n", 3)) > 2:
        raise BadInput(f"{path}: the solution's variables must be named as in the OPB file: x1, x2 and so on")
    return Model(OPB if re.search(r" x\d", columns) else DIMACS, {name: value > 0.5 for name, value in values.items()})


def _no_proof(status: str, path: str) -> BadInput:
    return BadInput(
        f"{path}: the solver says {status}, but its word is not a proof; "
        "write the formula with `convert --for-proof`, and give the solver's DRAT or LRAT file here"
    )


def text_of(data: bytes) -> str:
    """With plain line ends. PowerShell saves a program's output as UTF-16."""
    text = data.decode("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig", "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _are_literals(lines: list[str]) -> bool:
    return all(re.fullmatch(r"[-~]?x?[0-9]{1,18}", word) for line in lines for word in line.split())


def _signed(form: str, literals: Iterable[Any]) -> Model:
    return Model(form, {abs(literal): literal > 0 for literal in map(int, literals) if literal})


def model_plan(instance: Instance, model: Model, place: str, warn: Callable[[str], None]) -> GivenPlan:
    """Lanes are numbered before any target is counted, so the model's own target need not be known."""
    true = {variable for variable, value in model.values.items() if value}
    if model.form == SMTLIB:
        symbols = within_limit(place, lambda most: Script(instance.to_dict(), size_limit=most)).lanes
        if max(model.values, default=0) > len(symbols):
            warn(f"{place}: it has more lanes than this instance's formula, so it is probably a model of another")
        lanes = frozenset(lane for lane, symbol in symbols.items() if int(symbol.removeprefix("lane")) in true)
    else:
        readings = list(_readings(instance, model.form, true, place))
        fitting = [lanes for lanes, fits in readings if fits]
        if not fitting:
            warn(
                f"{place}: it does not satisfy this instance's formula; "
                "it may be cut short, or be for another instance or other options"
            )
        lanes = min(fitting or [readings[0][0]], key=lambda lanes: _rank(instance, lanes))
    return GivenPlan(lanes, account=f"read {place} as a model of the {model.form} formula")


def _readings(instance: Instance, form: str, true: set[int], place: str) -> Iterator[tuple[frozenset[Lane], bool]]:
    """The lanes under each formula that `convert` writes, and whether the model satisfies that formula's clauses."""

    def reading(lanes: Mapping[Lane, int], clauses: Sequence[Sequence[int]]) -> tuple[frozenset[Lane], bool]:
        fits = all(any((abs(literal) in true) == (literal > 0) for literal in clause) for clause in clauses)
        return frozenset(lane for lane, variable in lanes.items() if variable in true), fits

    plain = within_limit(place, lambda most: Constraints(instance.to_dict(), most))
    yield (first := reading(plain.lanes, plain.clauses))
    if form == DIMACS and (not first[1] or plain.variables <= SMALL):
        with suppress(BadInput):  # they are too large, so they were never written
            own = own_clauses(instance.with_target(None))
            yield reading(own.formula.lanes, own.formula.clauses[: own.first_blocker + len(own.rule["blockers"])])


def _rank(instance: Instance, lanes: frozenset[Lane]) -> float:
    met = target_met(instance, lanes)
    return float("inf") if met is None else met
