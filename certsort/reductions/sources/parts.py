"""The parts of a source, and whether each matters: a slip there would change the answer."""

from collections.abc import Iterator
from typing import NamedTuple

MANY = 600  # parts of one kind, beyond which only those at the two ends are examined


class Position(NamedTuple):
    """Where a part stands, in words that mean the same in every source."""

    kind: str
    place: int | str  # from 0; or "first" or "last"
    wording: str  # such as "literal 2 of the {} clause"


class Part(NamedTuple):
    kind: str  # in the plural
    place: int
    of: int  # places in this source
    wording: str
    matters: bool

    @property
    def position(self) -> Position:
        return Position(self.kind, self.place, self.wording)

    @property
    def ends(self) -> Iterator[Position]:
        """Its positions counted from an end, where most slips are."""
        for end, place in (("first", 0), ("last", self.of - 1)):
            if self.place == place:
                yield Position(self.kind, end, self.wording)


def examined(count: int, many: int = MANY) -> list[int]:
    return list(range(count)) if count <= many else [0, count - 1]
