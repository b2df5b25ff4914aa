"""What a column's heading means. Case, spacing, punctuation and a remark in brackets do not matter."""

import re
import unicodedata
from functools import lru_cache

ROLES = (
    "origin",
    "destination",
    "route",
    "via",
    "commodity",
    "order",
    "facility",
    "capacity",
    "room",
    "volume",
    "oneway",
    "ignore",
)

_PLACE = (
    "facility|node|stop|station|location|site|place|city|airport|port|depot|terminal|vertex|warehouse|branch|dc|"
    "(sort(ing|ation)? ?|distribution ?)?cent(re|er)"
)
_LABEL = "id|code|name|key"
_SUFFIX = f"( ?({_PLACE}))?( ?({_LABEL}))?"
_NUMBER = "(no|nr|num|number|index|idx)"
_VIA = "via|hub|stop|stopover|waypoint|transfer|intermediate|through|transs?hipment|cross ?dock|gateway"
_ORIGIN = "origins?|orig|sources?|src|from|ship from"
_DESTINATION = "destinations?|dest|dst|sinks?|to|ship to|final destination"
_CARRIED = (
    "commodity|shipment|parcel|flow|trip|route|path|od|lane|order|"
    "package|consignment|tracking|barcode|waybill|awb|journey|tour"
)
_AREA = "zip|zip code|post ?code|postal code"
_REMARK = re.compile(r"\(.*?\)|\[.*?\]")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")

# The first pattern that fits gives the roles. The shape of the table decides between several.
_PATTERNS = {
    f"({_ORIGIN}|start|tail|u|s|o){_SUFFIX}|({_ORIGIN}) ?({_AREA})": ("origin",),
    f"({_DESTINATION}|target|end|head|v|t|d){_SUFFIX}|({_DESTINATION}) ?({_AREA})": ("destination",),
    f"({_ORIGIN}) ?hub{_SUFFIX}": ("origin", "via"),
    f"({_DESTINATION}) ?hub{_SUFFIX}": ("destination", "via"),
    "routes?|paths?|routing|itinerary": ("route", "commodity"),
    "stops|nodes|facilities|(node|stop|facility|route|path) ?(list|path|nodes|stops)": ("route",),
    "(full|planned|parcel) (route|path)": ("route",),
    "seq|sequence|(node|stop) ?sequence": ("order", "route"),
    "order": ("order", "commodity"),
    f"((stop|visit|route) ?)?(order|seq|sequence|step|position|pos|rank|hop|leg)( ?{_NUMBER})?|stop ?{_NUMBER}": (
        "order",
    ),
    f"id|k|({_CARRIED})( ?({_LABEL}|{_NUMBER}|ref|reference))?": ("commodity",),
    f"(hub|stop)( ?({_LABEL}))?": ("via", "facility"),
    f"((scan|event|current) ?)?({_PLACE})( ?({_LABEL}))?|name": ("facility",),
    f"(vias|hubs|waypoints|intermediate stops|intermediates)|last ?hub|({_VIA})"
    f"( ?(hub|point|{_PLACE}))?( ?({_LABEL}))?": ("via",),
    f"({_VIA}|transit|hop|sort|{_PLACE})( ?(hub|point|{_PLACE}))? ?({_NUMBER} ?)?\\d{{1,4}}( ?({_LABEL}))?": ("via",),
    f"({_VIA}) [a-h]": ("via",),
    f"({'|'.join(_ORDINALS)}|\\d(st|nd|rd|th)) ({_VIA}|sort|{_PLACE})": ("via",),
    "(sort(ing)? |lane )?(capacity|capacities|cap|limit)|(max(imum)? ?|number of )?(sort ?points|lanes|chutes)": (
        "capacity",
    ),
    "room( (to (add|grow)|for more))?|max(imum)? (extra|added|to add)( (sort ?points|lanes|chutes))?": ("room",),
}
_COMPILED = [(re.compile(pattern), roles) for pattern, roles in _PATTERNS.items()]
_PLAIN_END = re.compile(f"({_ORIGIN}|{_DESTINATION}){_SUFFIX}")
_VOLUMES = [  # the best first
    re.compile(
        f"((total|sum of|avg|average|mean|daily|weekly|monthly|annual|forecast|planned|number of|no of|num|n) ?)*"
        f"({words})( ?(count|volume|qty|total|20\\d\\d))?( ?(per |a )?(hour|day|week|month|year))?"
    )
    for words in (
        "parcels|packages|pkgs|pieces|pcs|items|shipments|(parcel|package|piece|shipment) ?(count|volume|qty)",
        "volumes?|vol|demands?|quantity|qty|count|units|trips|orders",
        "flow|amount|load|pallets|containers|teu|ffe|weight|kg|lbs|tons|tonnes",
    )
]


def plain(heading: str) -> str:
    """The heading in lower case, with single spaces between its words."""
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", heading).casefold()))


@lru_cache(4096)
def roles_of(heading: str) -> tuple[str, ...]:
    if len(heading) > 80:
        return ()
    bare = _REMARK.sub(" ", heading)
    if re.search(r"[>→\[\]]", bare):  # a route, or a piece of a list
        return ()
    words = plain(re.sub(r"(?i)(?<=stop)\s*#\s*$", " number", bare))
    return next((roles for pattern, roles in _COMPILED if pattern.fullmatch(words)), ())


def volume_rank(heading: str) -> int | None:
    """From 1 up, how well the heading says that its column holds volumes."""
    words = plain(_REMARK.sub(" ", heading[:80]))
    return next((rank for rank, pattern in enumerate(_VOLUMES, 1) if pattern.fullmatch(words)), None)


def is_plain_end(heading: str) -> bool:
    """Can it only mean an origin or a destination? "Start" may be a time, "target" a service level, "s" a node."""
    return bool(_PLAIN_END.fullmatch(plain(_REMARK.sub(" ", heading))))


def may_be_name(heading: str) -> bool:
    """Facilities are often called "Hub 1" or "s", which read as headings."""
    return len(heading) == 1 or "via" in roles_of(heading)


def via_rank(heading: str) -> int | None:
    """Where a column of stops stands along the route, if its heading says so."""
    words = plain(heading).split()
    if number := re.search(r"\d{1,4}", heading):
        return int(number[0])
    ranks = dict.fromkeys(("origin", "source", "from"), -1) | dict.fromkeys(
        ("destination", "dest", "to", "last"), 10**4
    )
    ranks |= {word: rank for words in (_ORDINALS, "abcdefgh") for rank, word in enumerate(words, 1)}
    return next((ranks[word] for word in words if word in ranks), None)
