"""The picture of a sparse network: a box for each facility, in layers, with every edge and lane."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from certsort.model.instance import Lane
from certsort.report.contents import Findings
from certsort.report.phrases import listing, number
from certsort.report.pictures.layers import Layers, Link, layered, offsets
from certsort.report.pictures.marks import box_size, description, look, named_box
from certsort.report.pictures.svg import LANE, MUTED, ROAD, RULE, Drawing, arrowhead, stroke, tag, tooltip, unit, xy

FOLD_FROM = 30  # facilities
PAGE, WIDEST = (
    1050,
    1350,
)  # the width to aim for, and that beyond which the layers run down the page, if that is narrower


def boxes_of(findings: Findings, shown: Sequence[str]) -> list[list[str]]:
    """A box for each facility. In a larger picture, dead ends that hang from the same facilities share one."""
    if len(shown) < FOLD_FROM:
        return [[name] for name in shown]
    tails = {tail for tail, _ in findings.instance.edges}
    feeders: dict[str, set[str]] = {}
    for tail, head in findings.instance.edges:
        feeders.setdefault(head, set()).add(tail)
    boxes: dict[str | frozenset[str], list[str]] = {}
    for name in shown:
        boxes.setdefault(name if name in tails or name not in feeders else frozenset(feeders[name]), []).append(name)
    return list(boxes.values())


def links_between(boxes: Sequence[Sequence[str]], pairs: Iterable[Lane]) -> set[Link]:
    box_of = {name: index for index, names in enumerate(boxes) for name in names}
    return {(box_of[u], box_of[v]) for u, v in pairs if u != v and u in box_of and v in box_of}


def diagram(findings: Findings, boxes: Sequence[Sequence[str]], caption: str = "") -> Drawing:
    edges, lanes = links_between(boxes, findings.instance.edges), links_between(boxes, findings.lanes)
    outflow = Counter(commodity.source for commodity in findings.instance.commodities)
    outflow.subtract(commodity.destination for commodity in findings.instance.commodities)
    layout = layered(len(boxes), sorted(edges | lanes), {index: outflow[names[0]] for index, names in enumerate(boxes)})
    tails = {tail for tail, _ in findings.instance.edges}
    titles = [names[0] if len(names) == 1 else number(len(names), "destination") for names in boxes]
    notes = [findings.usage(names[0]) if names[0] in tails else "" for names in boxes]
    sizes = list(map(box_size, titles, notes))
    frame = _Frame(layout, sizes, down=False)
    if frame.extent.real > WIDEST:
        frame = min(frame, _Frame(layout, sizes, down=True), key=lambda frame: frame.extent.real)

    roads, arrows = [], []
    for link, points in frame.courses().items():
        ways = (link, points[-1], points[-1] - points[-2]), (link[::-1], points[0], points[0] - points[1])
        heads = [(tip, direction) for way, tip, direction in ways if way in lanes]
        if not edges.isdisjoint(way for way, _, _ in ways):
            roads.append(stroke(frame.curve(points), *((ROAD, 6) if findings.plan else (RULE, 1.5))))
            colour = RULE if findings.plan else MUTED
            roads += (arrowhead(tip, to, colour) for way, tip, to in ways if way in edges and way not in lanes)
        if heads:
            ends = " ".join(xy(frame.centres[node]) for node in link)
            arrows.append(stroke(frame.curve(points), LANE, 1.6, data_ends=ends))
            arrows += (arrowhead(tip, direction, LANE) for tip, direction in heads)
    marks = []
    for names, title, note, centre, size in zip(boxes, titles, notes, frame.centres, frame.sizes):
        about = description(findings, names[0]) if len(names) == 1 else listing(names, 30)
        mark = named_box(centre, size, title, note, look(findings, names[0]))
        marks.append(tag("g", tooltip(about) + mark, data_at=xy(centre)))
    if any(len(names) > 1 for names in boxes):
        caption += " Destinations that are reached in the same way share a box."
    body = tag("g", "".join(roads + arrows), class_="links") + "".join(marks)
    places = {name: frame.centres[index] for index, names in enumerate(boxes) for name in names}
    return Drawing(frame.extent.real, frame.extent.imag, body, places, caption.strip())


class _Frame:
    """A layout on the page. It is worked out from left to right; `down` mirrors it in the diagonal."""

    def __init__(self, layout: Layers, sizes: Sequence[complex], *, down: bool) -> None:
        self.layout, self.down, after = layout, down, layout.neighbours[1]
        own = [self._turned(size) for size in sizes]
        self.breadths = [size.imag for size in own]
        self.across = offsets(layout, self.breadths)
        lengths = [max((own[node].real for node in layer if node < len(own)), default=0) for layer in layout.layers]
        # Steep links want a wide gap. The gaps then give and take, to fill the page's width.
        gaps = [
            min(
                58 + 0.22 * max((abs(self.across[u] - self.across[v]) for u in layer for v in after[u]), default=0), 230
            )
            for layer in layout.layers
        ]
        stretch = 0.65 if down else min(max((PAGE - sum(lengths)) / (sum(gaps[:-1]) or 1), 0.65), 1.15)
        self.spans: dict[int, tuple[float, float]] = {}  # where each node's layer starts and ends
        start = end = 0.0
        for layer, length, gap in zip(layout.layers, lengths, gaps):
            end = start + length
            self.spans.update(dict.fromkeys(layer, (start, end)))
            start = end + gap * stretch
        nodes = range(len(sizes))
        self.centres = [self._turned(complex(sum(self.spans[node]) / 2, self.across[node])) for node in nodes]
        self.sizes = [self._turned(complex(self.spans[n][1] - self.spans[n][0], self.breadths[n])) for n in nodes]
        reach = (offset + (self.breadths[node] / 2 if node in nodes else 4) for node, offset in self.across.items())
        self.extent = self._turned(complex(end, max(reach, default=0)))

    def _turned(self, point: complex) -> complex:
        return complex(point.imag, point.real) if self.down else point

    def _port(self, node: int, other: int, side: int) -> float:
        """Links leave a box side by side, in the order of their other ends."""
        others = sorted(self.layout.neighbours[side][node], key=self.across.__getitem__)
        step = min(10, (self.breadths[node] - 10) / max(len(others) - 1, 1))
        return self.across[node] + step * (others.index(other) - (len(others) - 1) / 2)

    def courses(self) -> dict[Link, list[complex]]:
        """The points of each link. It is straight from the first to the second, then bends, and so on in turn."""
        courses = {}
        for link, (first, *slots, last) in self.layout.chains.items():
            start = complex(self.spans[first][1], self._port(first, [*slots, last][0], 1))
            end = complex(self.spans[last][0], self._port(last, [first, *slots][-1], 0))
            between = [complex(along, self.across[slot]) for slot in slots for along in self.spans[slot]]
            courses[link] = list(map(self._turned, [start, start + 7, *between, end - 7, end]))
        return courses

    def curve(self, points: Sequence[complex]) -> str:
        """It stops just short of both ends, so that an arrowhead keeps its point."""
        forward = self._turned(1)
        path = f"M{xy(points[0] + unit(points[1] - points[0]))}"
        for index, (a, b) in enumerate(pairwise([*points[:-1], points[-1] - 2 * forward])):
            pull = forward * ((b - a) / forward).real / 2
            path += f"C{xy(a + pull)} {xy(b - pull)} {xy(b)}" if index % 2 else f"L{xy(b)}"
        return path
