"""The steps of a DRAT or LRAT file, as text or binary; or of RUP or FRAT, as text."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from certsort.checker import BadInput
from certsort.exchange.models import text_of
from certsort.formats.settings import quoted
from certsort.formats.sources import Price, bare_name, text_price

SUFFIXES = (".drat", ".drup", ".rup", ".lrat", ".frat", ".proof")
_LINE = re.compile(r"(\d+\s+)?(d\s+)?(-?\d+\s+)*+0")
_FRAT = re.compile(r"([oadfrt])((?:\s+-?[1-9]\d*)*+)\s+0(\s+l\s.*)?")
_OTHERS = {  # by how a file starts
    rb"o[\x01-\xff]{2,999}\0[oadft]": "binary FRAT; have it written as text, with --no-binary in CaDiCaL",
    rb"pseudo-Boolean proof": "a proof for VeriPB, and the checker has no cutting planes; have a SAT solver write DRAT",
    rb"\d+ \* \d|1( -?[1-9]\d*)+ 0 0\s": "a trace for TraceCheck; have picosat write RUP, with -R",
}
_NUMBER = re.compile(rb"[\x80-\xff]{0,8}[\x01-\x7f]")


class Step(NamedTuple):
    """A lemma or, in DRAT, a deletion. LRAT's deletions are not kept, since its hints say all that is needed."""

    place: int  # its line; in a binary file, its count among the steps
    literals: list[int]
    deletes: bool = False
    name: int = 0  # LRAT's id
    hints: list[int] | None = None


class Proof(NamedTuple):
    steps: list[Step]
    hinted: bool  # LRAT
    binary: bool

    def where(self, step: Step) -> str:
        return f"{'step' if self.binary else 'line'} {step.place:,}"


def proof_price() -> Price:
    """About the most bytes that are built for each piece of a proof or a model: for each step, and each literal."""
    start = b""

    def price(piece: bytes) -> int:
        nonlocal start
        if (start := start or piece[:1]) in b"ad":  # it may be binary
            return text_price(piece) + 500 * piece.count(0) + 60 * len(piece.translate(None, bytes(range(128, 256))))
        return text_price(piece) + 400 * sum(map(piece.count, b"\n\r")) + 60 * len(piece.split())

    return price


def steps_of(data: bytes, path: str) -> Proof | None:
    """None if the file is no proof. A last step that was cut short is left out."""
    named = bare_name(path).endswith(SUFFIXES)
    for start, form in _OTHERS.items():
        if re.match(start, data):
            raise BadInput(f"{path}: this is {form}")
    if data[:1] in (b"a", b"d") and b"\0" in data and (proof := _binary(data)):
        return proof
    lines = [
        (number, line)
        for number, line in enumerate(map(str.strip, text_of(data).split("\n")), 1)
        if line and not re.match(r"[cs](\s|$)|%RUPD", line)
    ]
    if lines and lines[0][1][0] == "o" and _FRAT.fullmatch(lines[0][1]):
        whole = lines if data.endswith(b"\n") or _FRAT.fullmatch(lines[-1][1]) else lines[:-1]
        return Proof([step for number, line in whole if (step := _frat_step(number, line, path))], False, False)
    # A table of numbered facilities has two numbers in every row, and few of its rows end in 0.
    if not named and not (lines and all(_LINE.fullmatch(line) for _, line in lines[: max(1, min(len(lines) - 1, 50))])):
        return None
    if not named and all(len(line.split()) == 2 and "-" not in line for _, line in lines):
        return None
    first = lines[0][1].split() if lines else []
    hinted = first.count("0") > 1 or first[1:2] == ["d"]
    if lines[1:] and not data.endswith(b"\n") and lines[-1][1].split().count("0") <= hinted:
        lines.pop()
    return Proof([step for number, line in lines if (step := _text_step(number, line, hinted, path))], hinted, False)


def _text_step(number: int, line: str, hinted: bool, path: str) -> Step | None:
    words = line.split()
    deletes = words[hinted : hinted + 1] == ["d"]
    if deletes and hinted:
        return None
    try:
        *numbers, last = map(int, words[deletes:])
    except ValueError:
        numbers, last = [], 1
    if last or numbers.count(0) != hinted or (hinted and numbers[0] < 1):
        form = "LRAT: an id, literals, 0, hints and 0" if hinted else "DRAT: literals and 0, perhaps after d"
        raise BadInput(f"{path}, line {number:,}: {quoted(line)} is not a step of {form}")
    if not hinted:
        return Step(number, numbers, deletes)
    zero = numbers.index(0)
    return Step(number, numbers[1:zero], name=numbers[0], hints=numbers[zero + 1 :])


def _frat_step(number: int, line: str, path: str) -> Step | None:
    """Its lemmas and deletions are a DRAT proof, once their ids and hints are left out."""
    if not (match := _FRAT.fullmatch(line)):
        raise BadInput(f"{path}, line {number:,}: {quoted(line)} is not a step of FRAT")
    literals = " ".join([*match[2].split()[1:], "0"])
    return _text_step(number, "d " * (match[1] == "d") + literals, False, path) if match[1] in "ad" else None


def _binary(data: bytes) -> Proof | None:
    """No number has a byte 0, so that byte ends each list. In LRAT, a list of hints follows each lemma."""
    records = data.split(b"\0")[:-1]
    plain = all(record[:1] in (b"a", b"d") for record in records)
    if not (plain and b"a" in records) and (steps := _binary_lrat(records)):
        return Proof(steps, True, True)
    if not plain:
        return None
    steps = [Step(place, _signed(record[1:]), record[:1] == b"d") for place, record in enumerate(records, 1)]
    return Proof(steps, False, True)


def _binary_lrat(records: list[bytes]) -> list[Step] | None:
    pairs, rest = [], iter(records)
    for place, record in enumerate(rest, 1):
        if record[:1] == b"a" and len(record) > 1:
            pairs.append((place, record, next(rest, b"")))
        elif record[:1] != b"d":
            return None
    if all(hints[:1] in (b"a", b"d", b"") for _, _, hints in pairs) and not (len(pairs) == 1 and len(pairs[0][2]) > 1):
        return None  # DRAT that lacks its empty clause
    steps = []
    for place, record, hints in pairs:
        if not (name := _NUMBER.match(record, 1)):
            return None
        steps.append(Step(place, _signed(record[name.end() :]), name=next(_unsigned(name[0])), hints=_signed(hints)))
    # Most solvers write an id as they write a literal, doubled. CaDiCaL 1.9 does not.
    if all(step.name % 2 == 0 and max(step.hints or [0]) < step.name // 2 for step in steps):
        return [step._replace(name=step.name // 2) for step in steps]
    return steps


def _unsigned(record: bytes) -> Iterator[int]:
    """Seven bits a byte, the lowest first. The top bit says that more follow."""
    value = shift = 0
    for byte in record:
        value |= (byte & 127) << shift
        if byte < 128:
            yield value
            value = shift = 0
        else:
            shift = min(shift + 7, 63)


def _signed(record: bytes) -> list[int]:
    return [-(code >> 1) if code & 1 else code >> 1 for code in _unsigned(record)]
