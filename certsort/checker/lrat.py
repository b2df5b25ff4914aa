"""LRAT proofs by unit propagation alone: each lemma lists the clauses that make its negation contradictory."""

from collections.abc import Sequence
from typing import Any

from .limits import Meter, Rejected
from .reading import each, show


def check_lrat(formula: Sequence[Sequence[int]], lines: Any, meter: Meter) -> None:
    """Reject unless the lines derive the empty clause from the formula, whose clauses have the ids 1, 2, ..."""
    meter.pay_for_loading(formula)
    # Ids and literals stay strings: Python's hash of an integer is predictable, so a proof could make them all collide.
    clauses = {str(number): frozenset(map(str, clause)) for number, clause in enumerate(formula, 1)}
    variables = {abs(literal) for clause in formula for literal in clause}
    negation = {str(literal): str(-literal) for variable in variables for literal in (variable, -variable)}
    last_id = len(formula)

    def check_line(line: Any) -> bool:
        """Does the line hold the empty clause?"""
        nonlocal last_id
        words = line.split() if isinstance(line, str) and line.isascii() else []
        if len(words) < 2 or not words[0].isdecimal() or len(words[0]) > 18 or words.pop() != "0":
            raise Rejected(f"not a line of LRAT, from an id of at most 18 digits to a closing 0: {show(line)}")
        if words[1:2] == ["d"]:
            for old in words[2:]:
                if clauses.pop(old, None) is None:
                    raise Rejected(f"it deletes clause {show(old)}, which is not there")
            return False
        if (number := int(words.pop(0))) <= last_id:
            raise Rejected(f"the id {number} is not above the last id, {last_id}")
        if words.count("0") != 1:
            raise Rejected("a lemma is an id, literals, 0, hints and 0")
        literals, hints = words[: words.index("0")], words[words.index("0") + 1 :]
        lemma = frozenset(negation[negation[word]] for word in literals if word in negation)  # shares the strings
        if len(lemma) < len(literals) or not lemma.isdisjoint(map(negation.get, lemma)):
            raise Rejected("the lemma repeats a variable, or has one that is not in the formula")
        try:
            hinted = [clauses[hint] for hint in hints]
        except KeyError as error:
            raise Rejected(f"the hint {show(*error.args)} names no clause: it is deleted, later or missing") from None
        meter.pay_for_hints(hinted, line)
        # Take the lemma's literals as false. Each hint must then force one literal, until one has none left.
        false = set(lemma)
        for hint, clause in zip(hints, hinted):
            if not (left := clause - false):
                clauses[str(number)], last_id = lemma, number
                return not lemma
            if len(left) > 1:
                raise Rejected(f"the hint {hint} forces nothing: {len(left)} of its literals are not false")
            (forced,) = left
            false.add(negation[forced])
        raise Rejected("the hints end before any conflict")

    if not any(each("lrat", lines, check_line)):
        raise Rejected("the proof never reaches the empty clause")
