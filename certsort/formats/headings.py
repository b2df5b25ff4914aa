"""What a column's heading means. Case, spacing, punctuation and a remark in brackets do not matter."""

import re
import unicodedata

ROLES = ("origin", "destination", "route", "via", "commodity", "order", "facility", "capacity", "ignore")

_PLACE = "facility|node|stop|station|location|site|place|city|airport|port|depot|terminal|centre|center|vertex"
_LABEL = "id|code|name|key"
_SUFFIX = f"( ?({_PLACE}))?( ?({_LABEL}))?"
_NUMBER = "(no|nr|num|number|index|idx)"
_VIA = "via|hub|stop|stopover|waypoint|transfer|intermediate|through|transshipment|transhipment|crossdock|cross dock"
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")

# The first pattern that fits gives the roles. The shape of the table decides between several.
_PATTERNS = {
    f"(origins?|orig|sources?|src|from|start|ship from|tail|u|s|o){_SUFFIX}": ("origin",),
    f"(destinations?|dest|dst|sinks?|to|target|end|ship to|head|v|t|d|final destination){_SUFFIX}": ("destination",),
    "routes?|paths?|routing|itinerary": ("route", "commodity"),
    "stops|nodes|facilities|(node|stop|facility|route|path) ?(list|path|nodes|stops)": ("route",),
    "(full|planned|parcel) (route|path)": ("route",),
    "seq|sequence|(node|stop) ?sequence": ("order", "route"),
    "order": ("order", "commodity"),
    f"((stop|visit|route) ?)?(order|seq|sequence|step|position|pos|rank|hop|leg)( ?{_NUMBER})?|stop ?{_NUMBER}": (
        "order",
    ),
    f"id|k|(commodity|shipment|parcel|flow|trip|route|path|od|lane|order)( ?({_LABEL}|{_NUMBER}))?": ("commodity",),
    f"(hub|stop)( ?({_LABEL}))?": ("via", "facility"),
    f"({_PLACE})( ?({_LABEL}))?|name": ("facility",),
    f"(vias|hubs|waypoints|intermediate stops|intermediates)|(origin|source|destination|dest|last) ?hub|({_VIA})"
    f"( ?(hub|point|{_PLACE}))?( ?({_LABEL}))?": ("via",),
    f"({_VIA}|transit|{_PLACE})( ?(hub|point|{_PLACE}))? ?({_NUMBER} ?)?(\\d{{1,4}}( ?({_LABEL}))?)|({_VIA}) [a-h]": (
        "via",
    ),
    f"({'|'.join(_ORDINALS)}|\\d(st|nd|rd|th)) ({_VIA})": ("via",),
    "(sort(ing)? |lane )?(capacity|capacities|cap|limit)|(max(imum)? ?|number of )?(sort ?points|lanes|chutes)": (
        "capacity",
    ),
}
_COMPILED = [(re.compile(pattern), roles) for pattern, roles in _PATTERNS.items()]


def plain(heading: str) -> str:
    """The heading in lower case, with single spaces between its words."""
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", heading).casefold()))


def roles_of(heading: str) -> tuple[str, ...]:
    if len(heading) > 80:
        return ()
    bare = re.sub(r"\(.*?\)|\[.*?\]", " ", heading)
    if ">" in bare or "→" in bare:
        return ()
    words = plain(re.sub(r"(?i)(?<=stop)\s*#\s*$", " number", bare))
    return next((roles for pattern, roles in _COMPILED if pattern.fullmatch(words)), ())


def via_rank(heading: str) -> int | None:
    """Where a column of stops stands along the route, if its heading says so."""
    words = plain(heading).split()
    if number := re.search(r"\d{1,4}", heading):
        return int(number[0])
    ranks = {"origin": -1, "source": -1, "destination": 10**4, "dest": 10**4, "last": 10**4}
    ranks |= {word: rank for words in (_ORDINALS, "abcdefgh") for rank, word in enumerate(words, 1)}
    return next((ranks[word] for word in words if word in ranks), None)
