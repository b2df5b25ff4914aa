"""JSON files, and the shapes of their values. Nothing here knows what a proof is."""

import gzip
import io
import json
import reprlib
import zlib
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from .limits import BadInput, Rejected, limit, over_limit

Item = TypeVar("Item")
Lane = tuple[str, str]
Path = tuple[str, ...]


class RepeatedKey(NamedTuple):
    """Stands for a JSON object that repeats a key, so that the refusal can name its place."""

    key: str


def load(path: str) -> Any:
    """The value in a JSON file, which may be gzipped."""
    try:
        return json.loads(contents(path), object_pairs_hook=json_object, parse_int=json_integer)
    except json.JSONDecodeError as error:
        raise BadInput(f"{path}: line {error.lineno}, column {error.colno}: not JSON: {error.msg}") from None
    except RecursionError:
        raise BadInput(f"{path}: nesting: over the limit of the JSON parser, which no valid file nears") from None
    except OSError as error:
        raise BadInput(f"{path}: {error.strerror or error}") from None
    except (Rejected, ValueError, EOFError, zlib.error) as error:
        raise BadInput(f"{path}: {error}") from None


def contents(path: str) -> bytes:
    with open(path, "rb") as file:
        data = file.read(limit("BYTES") + 1)
    if data.startswith(b"\x1f\x8b") and len(data) <= limit("BYTES"):
        most = max(2**25, limit("EXPANSION") * len(data))
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(min(most, limit("BYTES")) + 1)
        if len(data) > most:
            raise over_limit("EXPANSION", "times that the file grows when decompressed")
    if len(data) > limit("BYTES"):
        raise over_limit("BYTES", "bytes in the file")
    return data


def json_object(pairs: list[tuple[str, Any]]) -> dict[str, Any] | RepeatedKey:
    found = dict(pairs)
    if len(found) == len(pairs):
        return found
    return RepeatedKey(first_repeat([key for key, _ in pairs]))


def json_integer(text: str) -> int:
    if len(text) > 9 and len(text) > limit("DIGITS"):
        raise over_limit("DIGITS", "digits in a number")
    return int(text)


def first_repeat(items: list[Item]) -> Item:
    last = {item: place for place, item in enumerate(items)}
    return next(item for place, item in enumerate(items) if last[item] != place)


def show(value: Any) -> str:
    """A value of any size, cut short for a message."""
    try:
        return reprlib.repr(value)
    except ValueError:
        return "a huge number"


def at(place: str, read: Callable[..., Item], *arguments: Any) -> Item:
    """Call `read`, and put the place in front of any refusal."""
    try:
        return read(*arguments)
    except Rejected as error:
        raise type(error)(f"{place}: {error}") from None


def each(place: str, value: Any, read: Callable[[Any], Item]) -> list[Item]:
    """Read every item of a list; a refusal names the item, counting from 0."""
    if not isinstance(value, list | tuple):
        raise Rejected(f"{place}: expected a list, not {show(value)}")
    items: list[Item] = []
    try:
        for item in value:
            items.append(read(item))
    except Rejected as error:
        raise type(error)(f"{place}[{len(items)}]: {error}") from None
    return items


def mapping(value: Any) -> dict[Any, Any]:
    if isinstance(value, dict):
        return value
    if isinstance(value, RepeatedKey):
        raise Rejected(f"the key {show(value.key)} is repeated")
    raise Rejected(f"expected an object, not {show(value)}")


def record(value: Any, required: tuple[str, ...], optional: tuple[str, ...] = ()) -> dict[str, Any]:
    """An object with all the required keys and no unknown one."""
    found = mapping(value)
    for key in found:
        if key not in required and key not in optional:
            raise Rejected(f"unknown key {show(key)}; the keys here are {', '.join(required + optional)}")
    for key in required:
        if key not in found:
            raise Rejected(f"the key {key!r} is missing")
    return found


def whole(value: Any, least: int = 0) -> int:
    if type(value) is not int or value < least:  # isinstance would let True and False through
        raise Rejected(f"expected a whole number of at least {least}, not {show(value)}")
    if value >= 10**9 and value >= 10 ** limit("DIGITS"):
        raise over_limit("DIGITS", "digits in a number")
    return value


def bound(value: Any) -> int | None:
    """A whole number, or null for none."""
    return None if value is None else whole(value)


def name(value: Any) -> str:
    if isinstance(value, str):
        return value
    if type(value) is not int:
        raise Rejected(f"a facility's name is a string or an integer, not {show(value)}")
    whole(abs(value))
    return str(value)


def names(value: Any) -> Path:
    if not isinstance(value, list | tuple) or not value:
        raise Rejected(f"expected a list of facilities, not {show(value)}")
    return tuple(map(name, value))


def pair(value: Any) -> Lane:
    ends = names(value)
    if len(ends) != 2:
        raise Rejected(f"expected two facilities, from and to, not {show(value)}")
    return ends[0], ends[1]


def lane_set(value: Any) -> set[Lane]:
    listed = each("lanes", value, pair)
    lanes = set(listed)
    if len(lanes) < len(listed):
        raise Rejected(f"the lane {arrows(first_repeat(listed))} is listed twice")
    return lanes


def arrows(path: Path) -> str:
    return " > ".join(map(repr, path if len(path) < 9 else (*path[:4], "...", *path[-3:])))
