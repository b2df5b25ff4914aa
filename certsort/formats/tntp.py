"""TNTP, the format of transport research: a file of links, and a file of trips. Each becomes a table."""

import math
import re
from collections.abc import Iterator

from certsort.checker import BadInput
from certsort.formats.decoding import decode, glimpse
from certsort.formats.settings import Settings, quoted
from certsort.formats.tables.table import Row, Sheet

_METADATA = re.compile(r"<([^<>]*)>(.*)")
_NODE = re.compile(r"(\d{1,18})(\.0*)?")
_ORIGIN = re.compile(r"(?i)origin\s+(\S+)")
_TRIPS = re.compile(r"\s*([^\s:;]+)\s*:\s*([^\s:;]+)\s*;?")
LINKS, TRIPS = "TNTP links", "TNTP trips"


def is_tntp(data: bytes) -> bool:
    return bool(re.search(rb"(?im)^\s*<(number of (zones|nodes|links)|end of metadata)>", glimpse(data)))


def read_tntp(data: bytes, path: str, settings: Settings) -> Sheet:
    metadata, lines = {}, []
    for number, line in enumerate(decode(data, path, settings).splitlines(), 1):
        line = line.partition("~")[0].strip()  # the rest is a comment
        if match := _METADATA.match(line):
            metadata[match[1].strip().upper()] = match[2].strip()
        elif line.strip("; \t"):
            lines.append((number, line))
    if any(_ORIGIN.match(line) for _, line in lines):
        rows = list(_trips(lines, path))
        total = sum(float(cells[2]) for _, cells in rows)
        _compare(metadata, "TOTAL OD FLOW", total, max(0.5, total / 1000), path, settings)
        rows = [(number, cells) for number, cells in rows if cells[0] != cells[1] and float(cells[2])]
        return Sheet(path, [(0, ["origin", "destination", "trips"]), *rows], shape=TRIPS)
    rows = [(number, _link(line, f"{path}, line {number}")) for number, line in lines]
    _compare(metadata, "NUMBER OF LINKS", len(rows), 0, path, settings)
    if metadata.get("FIRST THRU NODE", "1") not in ("0", "1"):
        settings.warn(
            f"{path}: <FIRST THRU NODE> closes the nodes below {quoted(metadata['FIRST THRU NODE'])} to through "
            "traffic, and that is not applied: a route may pass through any node"
        )
    return Sheet(path, [(0, ["from", "to"]), *rows], shape=LINKS)


def _link(line: str, place: str) -> list[str]:
    words = line.replace(";", " ").split()
    if len(words) < 2:
        raise BadInput(f"{place}: expected the two nodes of a link, not {quoted(line)}")
    return [_node(word, place) for word in words[:2]]


def _node(word: str, place: str) -> str:
    if not (match := _NODE.fullmatch(word)):
        raise BadInput(f"{place}: expected the number of a node, not {quoted(word)}")
    return str(int(match[1]))


def _trips(lines: list[tuple[int, str]], path: str) -> Iterator[Row]:
    origin = None
    for number, line in lines:
        place, at = f"{path}, line {number}", 0
        if match := _ORIGIN.match(line):
            origin, at = _node(match[1], place), match.end()
        while at < len(line):
            if origin is None or not (match := _TRIPS.match(line, at)):
                raise BadInput(
                    f"{place}: expected 'Origin 1', and then trips as in '2 : 4.0;', not {quoted(line[at:])}"
                )
            if not 0 <= _number(match[2]) < math.inf:
                raise BadInput(f"{place}: expected a number of trips, not {quoted(match[2])}")
            yield number, [origin, _node(match[1], place), repr(abs(float(match[2])))]
            at = match.end()


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _compare(metadata: dict[str, str], key: str, found: float, slack: float, path: str, settings: Settings) -> None:
    if key in metadata and not abs(_number(metadata[key]) - found) <= slack:
        settings.warn(f"{path}: <{key}> is {quoted(metadata[key])}, and the file holds {found:.10g}; is it complete?")
