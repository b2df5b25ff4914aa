"""What the headings of a plan's table mean, and which rows are lanes that are open."""

import re

from certsort.formats.tables.headings import plain, roles_of

_THING = "( (facility|node|stop|hub|site|depot|station|location))?( (id|code|name))?"
_OWN = {
    f"(bags?|bagged|sorts?|sorted|sends?|ship|forward|lanes?) ?(for|to){_THING}|bag|"
    f"next( ?(hop|sort|sort point))?{_THING}": "bag",
    f"(to|head|j|v){_THING}": "to",
    f"(from|lane from|tail|i|u){_THING}": "from",
    f"(at|sorts? at|sorted at|sorting facility|current|sorter){_THING}": "facility",
    "values?|val|x|y|solution( value)?|(is )?(open|opened|active|used|selected|chosen|enabled)|in use|status": "open",
    "(is )?(closed|inactive|disabled)": "closed",
    "(is )?(lock|locked|pinned|frozen)": "locked",
    "flows|volume": "amount",
    "changes?|action": "change",
}
_SHARED = {"origin": "source", "destination": "destination", "facility": "facility", "route": "route"}
# The columns of a lane's two ends, the best reading first.
END_ROLES = [
    *((tail, head) for head in ("bag", "to") for tail in ("facility", "from", "source")),
    *((tail, "destination") for tail in ("from", "facility", "source")),
]
_STATES = {
    True: {"true", "yes", "y", "x", "open", "opened", "active", "used", "in use", "on", "selected"}
    | {"locked", "required"},
    False: {"false", "no", "n", "closed", "inactive", "unused", "off", "unlocked", "forbidden"},
}
TOLERANCE = 1e-4  # a MIP solver's 0 and 1 are only near those numbers


def role_of(heading: str) -> str | None:
    words = plain(re.sub(r"\(.*?\)|\[.*?\]", " ", heading[:80]))
    own = next((role for pattern, role in _OWN.items() if re.fullmatch(pattern, words)), None)
    return own or next((_SHARED[role] for role in roles_of(heading) if role in _SHARED), None)


def truth(cell: str) -> bool | None:
    """What a cell says, if it is a yes or a no, a 1 or a 0."""
    for state, words in _STATES.items():
        if cell.casefold() in words:
            return state
    try:
        value = float(cell.replace(",", "."))
    except ValueError:
        return None
    return next((bool(whole) for whole in (0, 1) if abs(value - whole) < TOLERANCE), None)
