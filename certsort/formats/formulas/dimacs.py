"""DIMACS CNF files, as they are published: plain or compressed, with comments, trailers and clauses across lines."""

import codecs
import io
import os
import re
from collections.abc import Iterator, Sequence

from certsort.checker import BadInput, Rejected
from certsort.checker.limits import limit, over_limit
from certsort.checker.reading import show
from certsort.formats.atomic import FileName
from certsort.formats.sources import file_bytes

NUMBER = re.compile(r"[-+]?[0-9]+")
HEADER = re.compile(r"p\s+cnf\s+([0-9]+)\s+([0-9]+)(\s+0)?", re.IGNORECASE)


def read_dimacs(path: FileName) -> list[list[int]]:
    """The clauses of a file, exactly as it lists them. Raises BadInput with the line and the cause."""
    text = read_text(path)
    try:
        return parse_dimacs(text)
    except (BadInput, Rejected) as error:
        raise BadInput(f"{path}: {error}") from None


def read_text(path: FileName) -> str:
    """A file's text, within the limits on size. Bytes that are not UTF-8 do no harm in a comment, so they pass."""
    data = file_bytes(os.fspath(path), price)
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16" if wide else "utf-8-sig", "replace")


def price(text: bytes) -> int:
    """A number for each word, and a list for each 0."""
    words = text.split()
    return len(text) + 40 * len(words) + 60 * words.count(b"0")


def parse_dimacs(text: str) -> list[list[int]]:
    lines = _lines(text)
    number, line = next(lines, (1, ""))
    header = HEADER.fullmatch(line)
    if header is None:
        found = show(line) if line else "no more text"
        raise BadInput(f"line {number}: not DIMACS CNF: expected 'p cnf VARIABLES CLAUSES', and found {found}")
    digits = limit("DIGITS")
    variables, declared = (_number(word, number, digits) for word in header.groups()[:2])
    clauses: list[list[int]] = []
    clause: list[int] = []
    for number, line in lines:
        if line.startswith("%"):  # SATLIB's end mark
            break
        for word in line.split():
            if word == "c":
                break
            literal = _number(word, number, digits)
            if abs(literal) > variables:
                raise BadInput(f"line {number}: the literal {literal} is beyond the header's {variables} variables")
            if len(clauses) == declared:
                if literal:  # a stray 0 here is a trailer, not an empty clause
                    raise BadInput(f"line {number}: there are more clauses than the {declared} of the header")
            elif literal:
                clause.append(literal)
            else:
                clauses.append(clause)
                clause = []
    # Only the closing 0 tells a whole last clause from one that was cut off.
    if clause:
        raise BadInput(f"line {number}: clause {len(clauses) + 1} has no closing 0; the file may be cut short")
    if len(clauses) < declared:
        raise BadInput(f"line {number}: the file ends after {len(clauses)} clauses, and its header declares {declared}")
    return clauses


def dimacs_text(clauses: Sequence[Sequence[int]]) -> str:
    variables = max((abs(literal) for clause in clauses for literal in clause), default=0)
    return "".join([f"p cnf {variables} {len(clauses)}\n", *(" ".join(map(str, (*c, 0))) + "\n" for c in clauses)])


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are neither blank nor comments, with their numbers."""
    for number, line in enumerate(io.StringIO(text.removesuffix("\x1a"), newline=None), 1):
        if (line := line.strip()) and line[0] not in "cC":
            yield number, line


def _number(word: str, line: int, digits: int) -> int:
    if not NUMBER.fullmatch(word):
        cause = "a second header" if word == "p" else f"expected a literal or 0, and found {show(word)}"
        raise BadInput(f"line {line}: {cause}")
    if len(word.lstrip("+-")) > min(digits, 4000):  # Python itself converts no more than 4,300
        raise over_limit("DIGITS", f"line {line}: digits in a number")
    return int(word)
