"""JSON files, and the shapes of their values. Nothing here knows what a proof is."""

import gzip
import io
import json
import os
import re
import reprlib
import zlib
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from .limits import NO_VERDICT, BadInput, Rejected, afford, limit, over_limit

Item = TypeVar("Item")
Lane = tuple[str, str]
Path = tuple[str, ...]

# The most bytes that parsing builds for each of these. UTF-16 has a zero in each character, and could hide the rest.
PRICES = {b"{": 200, b"[": 90, b",": 64, b":": 32, b"\0": 16}
# A line of LRAT is split into words, so a gap costs like a value, unless it is in a name or follows a priced mark.
GAP = re.compile(rb'"[A-Za-z\x80-\xff][^"\\]{0,200}"|[,:]\s+|(\s+|\\[tnrf]|\\u00[012])')
WIDE = re.compile(rb"[\xf0-\xf4]|\\u[dD]")  # one such character makes each character of its text take four bytes


def load(path: str, read: Callable[[Any], Any] = lambda value: value) -> Any:
    """What `read` makes of the value in a JSON file, which may be gzipped."""
    try:
        return read(json.loads(contents(path), object_pairs_hook=json_object, parse_int=json_integer))
    except json.JSONDecodeError as error:
        raise BadInput(f"{path}: line {error.lineno}, column {error.colno}: not JSON: {error.msg}") from None
    except RecursionError:
        raise BadInput(f"{path}: nesting: over the limit of the JSON parser; {NO_VERDICT}") from None
    except (Rejected, OSError, ValueError, EOFError, zlib.error) as error:
        raise BadInput(f"{path}: {getattr(error, 'strerror', None) or error}") from None


def json_price(text: bytes) -> int:
    return sum(price * text.count(mark) for mark, price in PRICES.items()) + 80 * sum(map(bool, GAP.findall(text)))


def contents(path: str, packed: io.BytesIO | None = None) -> bytes:
    """Read a piece at a time, to stop as soon as a limit is passed. A gzipped file is read again from `packed`."""
    data, built, wide, done = bytearray(), 0, False, 0
    with gzip.GzipFile(fileobj=packed) if packed else open(path, "rb") as file:
        while piece := file.read(2**20):
            data += piece
            if max(len(data), os.path.getsize(path)) > limit("BYTES"):
                raise over_limit("BYTES", "bytes in the file")
            if packed and len(data) > max(2**24, limit("EXPANSION") * packed.tell()):
                raise over_limit("EXPANSION", "times that the file grows when decompressed")
            # A plain file cannot build more than about 50 times its size, and no byte has a price above 250.
            if packed and 250 * len(data) > limit("PARSED"):
                built, wide = built + json_price(bytes(data[done:])), wide or bool(WIDE.search(data, done - 2))
                afford(built + (done := len(data)) * (9 if wide else 4), packed.getbuffer().nbytes)
    return contents(path, io.BytesIO(data)) if data.startswith(b"\x1f\x8b") and not packed else bytes(data)


def json_object(pairs: list[tuple[str, Any]]) -> dict[str, Any] | Rejected:
    # The refusal of a repeated key takes the object's place, and `mapping` raises it where that place is known.
    if len(found := dict(pairs)) < len(pairs):
        return Rejected(f"the key {show(first_repeat([key for key, _ in pairs]))} is repeated")
    return found


def json_integer(text: str) -> int:
    if len(text) > 18 and len(text.lstrip("-")) > limit("DIGITS"):
        raise over_limit("DIGITS", "digits in a number")
    return int(text)


def first_repeat(items: Sequence[Item]) -> Item:
    last = {item: place for place, item in enumerate(items)}
    return next(item for place, item in enumerate(items) if last[item] != place)


def show(value: Any) -> str:
    """A value of any size, cut short for a message."""
    try:
        return reprlib.repr(value)[:200]
    except ValueError:
        return "a huge number"


def arrows(path: Path) -> str:
    return " > ".join(map(repr, path if len(path) < 9 else (*path[:4], "...", *path[-3:])))


def at(place: str, read: Callable[..., Item], *arguments: Any) -> Item:
    """Call `read`, and put the place in front of any refusal."""
    try:
        return read(*arguments)
    except Rejected as error:
        raise type(error)(f"{place}: {error}") from None


def each(place: str, value: Any, read: Callable[[Any], Item]) -> list[Item]:
    """Read every item of a list; a refusal names the item, counting from 0."""
    if not isinstance(value, (list, tuple)):
        raise Rejected(f"{place}: expected a list, not {show(value)}")
    items: list[Item] = []
    try:
        for item in value:
            items.append(read(item))
    except Rejected as error:
        raise type(error)(f"{place}[{len(items)}]: {error}") from None
    return items


def mapping(value: Any) -> dict[Any, Any]:
    if not isinstance(value, dict):
        raise value if isinstance(value, Rejected) else Rejected(f"expected an object, not {show(value)}")
    return value


def record(value: Any, required: tuple[str, ...], optional: tuple[str, ...] = ()) -> None:
    """Require an object with all the required keys and no unknown one."""
    if type(value) is dict and tuple(value) == required:  # by far the commonest case
        return
    for key in mapping(value):
        if key not in required and key not in optional:
            raise Rejected(f"unknown key {show(key)}; the keys here are {', '.join(required + optional)}")
    for key in required:
        if key not in value:
            raise Rejected(f"the key {key!r} is missing")


def whole(value: Any, least: int = 0) -> int:
    if type(value) is not int or value < least:  # isinstance would let True and False through
        raise Rejected(f"expected a whole number of at least {least}, not {show(value)}")
    if value >= 10**18 and value >= 10 ** min(limit("DIGITS"), 2000):  # Python will not print much longer numbers
        raise over_limit("DIGITS", "digits in a number")
    return value


def bound(value: Any) -> int | None:
    return None if value is None else whole(value)


def name(value: Any) -> str:
    if type(value) is int:
        return str(whole(value)) if value >= 0 else f"-{whole(-value)}"
    if not isinstance(value, str):
        raise Rejected(f"a facility's name is a string or an integer, not {show(value)}")
    if len(value) > limit("NAME"):
        raise over_limit("NAME", "characters in a name")
    return value


def names(value: Any) -> Path:
    if not isinstance(value, (list, tuple)) or not value:
        raise Rejected(f"expected a list of facilities, not {show(value)}")
    for item in value:
        if type(item) is not str or len(item) > 200:  # short strings, by far the commonest names, need no closer look
            return tuple(map(name, value))
    return tuple(value)


def pair(value: Any) -> Lane:
    if len(ends := names(value)) != 2:
        raise Rejected(f"expected two facilities, from and to, not {show(value)}")
    return ends[0], ends[1]


def lane_set(value: Any) -> set[Lane]:
    listed = each("lanes", value, pair)
    if len(lanes := set(listed)) < len(listed):
        raise Rejected(f"the lane {arrows(first_repeat(listed))} is listed twice")
    return lanes
