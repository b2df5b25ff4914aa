"""What every encoding returns: the text, and which of its variables are lanes."""

import json
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

Lane = tuple[str, str]


class Formula(NamedTuple):
    """`text` is plain ASCII. `lanes` maps a variable, spelt as in the text, to its lane; the true ones are the plan."""

    text: str
    lanes: dict[str, Lane]


class TooLarge(ValueError):
    """The formula would pass the caller's limit on its size."""


def comments(mark: str, instance: Mapping[str, Any], lanes: Mapping[str, Lane]) -> Iterator[str]:
    """The question and the map of lanes.

    This is the only place where names enter a formula. As JSON strings in printable ASCII they cannot end the line.
    """
    yield f"{mark} certsort {json.dumps({'problem': instance['problem'], 'target': instance.get('target')})}"
    for variable, (tail, head) in lanes.items():
        yield f"{mark} lane {json.dumps([variable, tail, head])}"
