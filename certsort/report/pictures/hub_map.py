"""The picture of a dense network: its hubs on a ring, each with a dot for every facility near it.

Lanes are not drawn one by one. Those between two hubs' areas make one band, and only the widest bands are shown.
"""

import heapq
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise

from certsort.report.contents import Findings
from certsort.report.phrases import facilities, listing, number, visible
from certsort.report.pictures.marks import box_size, description, look, named_box
from certsort.report.pictures.svg import HOT, LANE, MUTED, ROAD, Drawing, label, polar, stroke, tag, text, tooltip, xy

MOST_HUBS, MOST_DOTS, MOST_BANDS = 12, 90, 16
PITCH = 13  # between dots
Pair = tuple[str, str]


def areas_of(findings: Findings, neighbours: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """The hub of each facility that is connected to one: the nearest, and of those the one with most traffic to it."""
    traffic: Counter[Pair] = Counter()
    through: Counter[str] = Counter()
    paths = [commodity.route for commodity in findings.instance.commodities if commodity.route]
    for path in paths or [tuple(map(str, path)) for path in (findings.plan or {}).get("witnesses", ())]:
        traffic.update(pairwise(path))
        through.update(path[1:-1])
    ranked = heapq.nlargest(MOST_HUBS, findings.facilities, key=lambda name: (through[name], len(neighbours[name])))
    busy = [name for name in ranked if 200 * through[name] >= through[ranked[0]]]
    hub_of = {hub: hub for hub in busy}
    frontier = busy
    while frontier := sorted({other for name in frontier for other in neighbours[name] if other not in hub_of}):
        hub_of |= {
            name: hub_of[max((traffic[name, o] + traffic[o, name], o) for o in neighbours[name] if o in hub_of)[1]]
            for name in frontier
        }
    return hub_of


def hub_map(findings: Findings, hub_of: Mapping[str, str]) -> Drawing:
    members: dict[str, list[str]] = {hub: [] for hub in hub_of.values()}
    for name in sorted(findings.facilities, key=lambda name: (name not in findings.bottleneck, -findings.used[name])):
        if hub_of.get(name, name) != name:
            members[hub_of[name]].append(name)
    edges, lanes = (_between(hub_of, pairs) for pairs in (findings.instance.edges, findings.lanes))
    bands = _widest(lanes or edges)
    ring = _ring(list(members), bands)
    sizes = {hub: box_size(hub, findings.usage(hub)) for hub in ring}
    widest = max(size.real for size in sizes.values())
    radius = max(140, len(ring) * 22, (widest + 16) * len(ring) / 5.6) if len(ring) > 1 else 0
    spots = {hub: polar(radius, index / len(ring)) for index, hub in enumerate(ring)}
    inner = radius + widest / 2 + 26

    places, spokes, outer = dict(spots), [], inner
    marks: list[str] = []
    for index, hub in enumerate(ring):
        names = members[hub]
        dots = _fan(min(len(names), MOST_DOTS), inner, index / len(ring), 1 / len(ring))
        places |= dict(zip(names, dots))
        if dots:
            spokes.append(_spokes(spots[hub], dots))
            more = f"{len(dots)} of " * (len(dots) < len(names))
            reach = max(map(abs, dots)) + 20
            away = polar(1, index / len(ring))
            anchor = "middle" if abs(away.real) < 0.3 else "start" if away.real > 0 else "end"
            spokes.append(text(away * reach, more + facilities(len(names)), 11.5, anchor, fill=MUTED))
            if hot := [label(name) for name in names if name in findings.bottleneck]:
                words = listing(hot, 2) if sum(map(len, hot[:3])) <= 18 else f"{len(hot):,} in the bottleneck"
                spokes.append(text(away * reach + (-15j if away.imag < 0 else 15j), words, 11.5, anchor, fill=HOT))
            outer = max(outer, reach)
        marks += (_dot(findings, name, dot) for name, dot in zip(names, dots))
        mark = named_box(spots[hub], sizes[hub], hub, findings.usage(hub), look(findings, hub))
        marks.append(tag("g", tooltip(description(findings, hub)) + mark, data_at=xy(spots[hub])))

    drawn = []
    for (a, b), count in reversed(bands.items()):
        path = f"M{xy(spots[a])}Q{xy((spots[a] + spots[b]) * 0.3)} {xy(spots[b])}"
        width = 1 + 9 * count / max(bands.values())
        band = stroke(path, ROAD, width + 6) if (a, b) in edges else ""
        band += stroke(path, LANE, width, stroke_opacity=0.7) if lanes else ""
        what = number(count, "lane" if lanes else "edge")
        drawn.append(tag("g", tooltip(f"{what} between the areas of {visible(a)} and {visible(b)}") + band))
    body = "".join(spokes) + tag("g", "".join(drawn), class_="links") + "".join(marks)
    top = min(-radius - 20, *(place.imag - 46 for place in places.values()))
    bottom = max(place.imag + 46 for place in places.values())
    caption = _caption(findings, hub_of, lanes or edges, bands, "lane" if lanes else "edge")
    return Drawing(2 * outer + 260, bottom - top, body, places, caption, complex(outer + 130, -top))


def _between(hub_of: Mapping[str, str], pairs: Sequence[Pair]) -> Counter[Pair]:
    ends = ((hub_of[u], hub_of[v]) for u, v in pairs if u in hub_of and v in hub_of)
    return Counter((min(pair), max(pair)) for pair in ends if pair[0] != pair[1])


def _widest(every: Counter[Pair]) -> dict[Pair, int]:
    """Each hub keeps its own widest band, so that none looks cut off."""
    ranked = [pair for pair, _ in every.most_common()]
    own = {hub: pair for pair in reversed(ranked) for hub in pair}
    kept = sorted(ranked, key=lambda pair: pair not in own.values())[:MOST_BANDS]
    return {pair: every[pair] for pair in ranked if pair in kept}


def _ring(hubs: list[str], bands: Mapping[Pair, int]) -> list[str]:
    """Swap hubs for as long as fewer bands cross."""

    def crossings(ring: list[str]) -> int:
        chords = [sorted(map(ring.index, pair)) for pair in bands]
        return sum(a < c < b < d or c < a < d < b for (a, b), (c, d) in combinations(chords, 2))

    while True:
        moves = ([*hubs[:i], *hubs[i : j + 1][::-1], *hubs[j + 1 :]] for i, j in combinations(range(len(hubs)), 2))
        if (best := min([hubs, *moves], key=crossings)) is hubs:
            return hubs
        hubs = best


def _fan(count: int, radius: float, turn: float, share: float) -> list[complex]:
    """Rows of dots on arcs, within a share of the circle."""
    dots: list[complex] = []
    while len(dots) < count:
        step = PITCH / (math.tau * radius)
        row = min(count - len(dots), int(min(share, 0.3) * 0.72 / step))
        dots += (polar(radius, turn + step * (index - (row - 1) / 2)) for index in range(row))
        radius += PITCH
    return dots


def _spokes(hub: complex, dots: Sequence[complex]) -> str:
    """The network's edges between a hub and its area, as a fan of spokes to the first row."""
    first = [dot for dot in dots if abs(dot) < abs(dots[0]) + 1]
    return stroke("".join(f"M{xy(hub)}L{xy(dot)}" for dot in first), ROAD, 1.5)


def _dot(findings: Findings, name: str, at: complex) -> str:
    fill, border = look(findings, name)
    solid = border if name in findings.bottleneck else fill
    dot = tag("circle", cx=at.real, cy=at.imag, r=4.7, fill=solid, stroke=border, stroke_width=1.2)
    return tag("g", tooltip(description(findings, name)) + dot, data_at=xy(at))


def _caption(
    findings: Findings, hub_of: Mapping[str, str], every: Counter[Pair], bands: Mapping[Pair, int], noun: str
) -> str:
    caption = "A summary. Boxes are the busiest hubs, and each dot is a facility in the area of the hub nearest to it."
    if bands:
        pairs = findings.lanes if noun == "lane" else findings.instance.edges
        total, within = len(pairs), sum(tail in hub_of for tail, _ in pairs) - every.total()
        which = f"The main {len(bands)} of {len(every)} are drawn, and" if len(bands) < len(every) else "Together they"
        caption += (
            f" A band is all the {noun}s between two areas, and wider for more. "
            f"{which} hold {sum(bands.values()):,} of the {total:,} {noun}s; "
            f"{within:,} stay within an area."
        )
    if apart := len(findings.facilities) - len(hub_of):
        caption += f" Not shown: {facilities(apart)} with no connection to these hubs."
    return caption
