"""Which way an edge runs, by a column of its table or an attribute in its graph file."""

import re
from collections.abc import Iterable
from enum import Enum

from certsort.formats.tables.headings import plain
from certsort.model.instance import Lane


class Way(Enum):
    FORWARDS, BACKWARDS, BOTH = range(3)

    def edges(self, tail: str, head: str) -> list[Lane]:
        return [(tail, head)] * (self is not Way.BACKWARDS) + [(head, tail)] * (self is not Way.FORWARDS)


Codes = dict[str, Way]


def _codes(forwards: str, backwards: str, both: str) -> Codes:
    return {code: way for way, codes in zip(Way, (forwards, backwards, both)) for code in codes.split()}


# These mean the same under any heading that is about direction.
_WORDS = _codes(
    "directed oneway 1way unidirectional forward forwards fwd fromto ft -> --> => > →",
    "backward backwards reverse reversed tofrom tf <- <-- <= < ←",
    "undirected mutual both bothways bothdirections twoway 2way bidirectional <-> <--> <=> <> ↔",
)
_YES, _NO = "yes y true t 1 x ✓ ja wahr oui vrai si sí verdadero", "no n false f 0 nein falsch non faux falso"
ONE_WAY = _WORDS | _codes(_YES, "-1", _NO)  # -1 is OpenStreetMap's
_TWO_WAY = _WORDS | _codes(_NO, "", _YES)
_HEADINGS = {
    "(is ?)?(directed|one ?way|1 ?way|unidirectional)( ?(flag|only|street|road|y n))?": ONE_WAY,
    "(is ?)?(undirected|both ?(ways|directions)|two ?way|2 ?way|bi ?dir(ectional|ected)?|symmetric)( ?(flag|y n))?": (
        _TWO_WAY
    ),
    "((edge|link|lane|flow|travel|traffic) ?)?(dir|direction|directions|directionality)( of (travel|flow))?": _WORDS,
}
_PLAINLY = frozenset(
    {"undirected", "mutual", "bothways", "bothdirections", "twoway", "2way", "bidirectional", "<->", "↔"}
    | {"backward", "backwards", "tofrom"}
)
_HINTING = re.compile(r"\b(dir|ways?|return|sens|sentido)\b|direct(ed|ion)|one ?way|two ?way|revers|richtung|einbahn")


def code(cell: str) -> str:
    """A cell without the differences of spelling. A column of numbers with a gap comes out of pandas as 1.0."""
    if number := re.fullmatch(r"\+?(-?\d+)([.,]0*)?", cell.replace("−", "-")):
        return number[1]
    return plain(cell).replace(" ", "") or cell


def codes_under(heading: str, cells: Iterable[str]) -> Codes | None:
    """What the cells may say, if the heading or the cells show that the column gives directions."""
    words, found = plain(re.sub(r"\(.*?\)", " ", heading[:80])), set(map(code, set(cells)))
    codes = next((codes for pattern, codes in _HEADINGS.items() if re.fullmatch(pattern, words)), None)
    if codes is None:  # Gephi's "type" says Undirected, and another program's says road or rail
        telling = _WORDS.keys() if words.endswith("type") or hints_at_direction(heading) else _PLAINLY
        mapped = "ft" in found and not found.isdisjoint({"tf", "b"})  # alone, it may be feet
        return _WORDS if mapped or not found.isdisjoint(telling) else None
    if codes is ONE_WAY and not found.isdisjoint({"ft", "tf", "b"}):
        return _WORDS | {"b": Way.BOTH}  # among the codes of road maps, N closes a road and T reverses it
    return codes


def unmarked(codes: Codes) -> Way:
    """What an empty cell says: "no" where the heading asks a question, and otherwise nothing."""
    return Way.BOTH if codes.get("no") is Way.BOTH or "b" in codes else Way.FORWARDS


def hints_at_direction(heading: str) -> bool:
    return bool(_HINTING.search(plain(heading[:80])))
