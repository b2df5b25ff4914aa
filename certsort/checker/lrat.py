"""LRAT proofs by unit propagation alone: each lemma lists the clauses that make its negation contradictory."""

import re
from collections.abc import Sequence
from typing import Any

from .limits import Meter, Rejected
from .reading import each, show, whole

Clause = frozenset[int]
CHARACTERS = re.compile(r"[-0-9 d]*")


def check_lrat(formula: Sequence[Sequence[int]], lines: Any, meter: Meter) -> None:
    """Reject unless the lines derive the empty clause from the formula, whose clauses have the ids 1, 2, ..."""
    clauses = {number: frozenset(clause) for number, clause in enumerate(formula, 1)}
    variables = {abs(literal) for clause in formula for literal in clause}
    last_id = len(formula)

    def check_line(line: Any) -> bool:
        """Does the line hold the empty clause?"""
        nonlocal last_id
        deletion, number, rest = read_line(line)
        if deletion:
            for old in rest:
                if clauses.pop(old, None) is None:
                    raise Rejected(f"it deletes clause {show(old)}, which is not there")
            return False
        if whole(number) <= last_id:
            raise Rejected(f"the id {number} is not above the last id, {last_id}")
        if rest.count(0) != 1:
            raise Rejected("a lemma is an id, literals, 0, hints and 0")
        literals, hints = rest[: rest.index(0)], rest[rest.index(0) + 1 :]
        if len(variables.intersection(map(abs, literals))) < len(literals):
            raise Rejected("the lemma repeats a variable, or has one that is not in the formula")
        meter.spend(-10 * len(line), "reading the proof")
        require_conflict(clauses, literals, hints, meter)
        clauses[number], last_id = frozenset(literals), number
        return not literals

    if not any(each("lrat", lines, check_line)):
        raise Rejected("the proof never reaches the empty clause")


def read_line(line: Any) -> tuple[bool, int, list[int]]:
    """Is it a deletion; its id; and the numbers between the id and the closing 0."""
    if not isinstance(line, str) or not CHARACTERS.fullmatch(line):
        raise Rejected(f"not a line of LRAT: {show(line)}")
    words = line.split()
    deletion = words[1:2] == ["d"]
    try:
        number, *rest, end = map(int, [words[0], *words[2:]] if deletion else words)
    except ValueError:
        raise Rejected(f"not a line of LRAT: {show(line)}") from None
    if end != 0:
        raise Rejected("the line does not end with 0")
    return deletion, number, rest


def require_conflict(clauses: dict[int, Clause], lemma: list[int], hints: list[int], meter: Meter) -> None:
    """Take the lemma's literals as false. Each hint must then force one literal, until one has none left."""
    false = set(lemma)
    for hint in hints:
        clause = clauses.get(hint)
        if clause is None:
            raise Rejected(f"the hint {show(hint)} names no clause: it is deleted, later or missing")
        if len(clause) > 64:  # the line has paid for the shorter ones
            meter.spend(len(clause) // 4, "following hints")
        left = clause - false
        if not left:
            return
        if len(left) > 1:
            raise Rejected(f"the hint {hint} forces nothing: {len(left)} of its literals are not false")
        (forced,) = left
        false.add(-forced)
    raise Rejected("the hints end before any conflict")
