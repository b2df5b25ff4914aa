"""The network with the plan over it, as SVG: in full where that can be read, else a summary or an excerpt."""

import textwrap
from dataclasses import dataclass, field
from typing import Any

import networkx as nx

from certsort.model.instance import Instance
from certsort.report.contents import TIME_LIMIT, Findings, findings_of
from certsort.report.phrases import visible
from certsort.report.pictures import figures, marks, strands
from certsort.report.pictures.diagram import boxes_of, diagram, links_between, strand_look
from certsort.report.pictures.hub_map import areas_of, hub_map
from certsort.report.pictures.svg import (
    LANE,
    MUTED,
    PAPER,
    ROAD,
    RULE,
    Drawing,
    arrowhead,
    box,
    stroke,
    tag,
    text,
    text_width,
    xy,
)

FEW_LINKS, MOST_BOXES, EXCERPT = 45, 110, 70
MARGIN, LEAST_WIDTH = 20, 780
FONT = "system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif"
MEANINGS = {
    strands.EDGE: "edge",
    strands.ROUTE: "route of a flow",
    strands.DEMAND: "flow, from its source to its destination",
    strands.LANE: "required lane",
    strands.FORBIDDEN: "forbidden lane",
}


@dataclass(frozen=True, repr=False)
class Picture:
    """A notebook shows it. `svg`, `dot` and `tikz` are each the content of a file."""

    svg: str
    _findings: Findings = field(compare=False)

    @property
    def dot(self) -> str:
        return figures.dot(self._findings)

    @property
    def tikz(self) -> str:
        return figures.tikz(self._findings)

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"<Picture, {len(self.svg):,} characters of SVG>"


def draw(instance: Instance | dict[str, Any], certificate: Any = None, *, time_limit: float = TIME_LIMIT) -> Picture:
    """Draw an instance with its routes. Or verify a result or a certificate, and draw its plan and its bottleneck.

    The search for the bottleneck takes at most `time_limit` seconds.
    """
    findings = findings_of(instance, certificate, time_limit)
    return Picture(framed(findings, drawing_of(findings), titled=True), findings)


def drawing_of(findings: Findings) -> Drawing:
    boxes = boxes_of(findings, findings.facilities)
    sparse = _is_sparse(findings, boxes)
    if sparse and len(boxes) <= MOST_BOXES:
        return diagram(findings, boxes)
    neighbours: dict[str, list[str]] = {name: [] for name in findings.facilities}
    for tail, head in findings.instance.edges:
        neighbours[tail].append(head)
        neighbours[head].append(tail)
    hub_of = areas_of(findings, neighbours)
    near_hubs = {name for hub in set(hub_of.values()) for name in neighbours[hub]}
    hubless = sparse and 2 * len(near_hubs) <= len(neighbours)
    return (_excerpt(findings, neighbours) if hubless else None) or hub_map(findings, hub_of)


def _is_sparse(findings: Findings, boxes: list[list[str]]) -> bool:
    links = {(min(link), max(link)) for link in links_between(boxes, [*findings.instance.edges, *findings.lanes])}
    if len(links) <= FEW_LINKS:
        return True
    # Few links on average may still hide a knot of hubs that are all joined to each other.
    return len(links) <= 2.5 * len(boxes) and max(nx.core_number(nx.from_edgelist(links)).values()) <= 5


def _excerpt(findings: Findings, neighbours: dict[str, list[str]]) -> Drawing | None:
    """A large network without hubs, such as a reduction's, looks much the same all over. None if it is too dense."""
    busiest = max(findings.facilities, key=lambda name: (findings.used[name], len(neighbours[name])))
    centre = next(iter(findings.reason.bottleneck), busiest)
    queue, seen = [centre], {centre}
    for name in queue:
        fresh = [other for other in dict.fromkeys(neighbours[name]) if other not in seen][: EXCERPT - len(queue)]
        queue += fresh
        seen.update(fresh)
    boxes = boxes_of(findings, [name for name in findings.facilities if name in seen])
    caption = f"An excerpt: the {len(seen)} of {len(neighbours):,} facilities that are nearest to {visible(centre)}."
    return diagram(findings, boxes, caption) if _is_sparse(findings, boxes) else None


def framed(findings: Findings, drawing: Drawing, *, titled: bool) -> str:
    """The SVG with its legend. With `titled` it states the claim, to stand alone; without, it fits itself to a page."""
    width, y, parts = max(drawing.width + 2 * MARGIN, LEAST_WIDTH), float(MARGIN), []

    def paragraph(words: str, size: float, **style: str) -> None:
        nonlocal y
        room = (width - 2 * MARGIN) * len(words) / (1.05 * text_width(words, size) or 1)
        for line in textwrap.wrap(words, max(int(room), 1), break_on_hyphens=False):
            parts.append(text(complex(MARGIN, y + size * 0.6), line, size, "start", **style))
            y += 1.45 * size

    if titled:
        paragraph(findings.title, 16, font_weight="600")
        paragraph(f"{findings.question} {findings.reason.summary}".strip(), 13, fill=MUTED)
        y += 14
    x = float(MARGIN)
    for sample, words in _legend(findings, drawing):
        if x + 36 + text_width(words, 12) > width:
            x, y = MARGIN, y + 22
        parts.append(
            tag("g", sample + text(32, words, 12, fill=MUTED), transform=f"translate({xy(complex(x, y + 7))})")
        )
        x += 48 + text_width(words, 12)
    y += 24
    paragraph(drawing.caption, 12, fill=MUTED)
    origin = drawing.origin + complex((width - drawing.width) / 2, y + 14)
    parts.append(tag("g", drawing.body, class_="drawing", transform=f"translate({xy(origin)})"))
    width, height = round(width), round(y + 14 + drawing.height + MARGIN)
    return tag(
        "svg",
        "\n".join([tag("rect", width=width, height=height, rx=8, fill=PAPER), *parts]),
        xmlns="http://www.w3.org/2000/svg",
        width=width,
        height=height,
        viewBox=f"0 0 {width} {height}",
        style=None if titled else f"min-width:{0.72 * width:.0f}px;max-width:{1.3 * width:.0f}px",
        font_family=FONT,
        role="img",
        aria_label=f"The network{' and the plan' * bool(findings.plan)}. {findings.title}",
    )


def _legend(findings: Findings, drawing: Drawing) -> list[tuple[str, str]]:
    looks = {marks.look(findings, name) for name in findings.facilities}
    entries = [(stroke("M0,0H26", *((ROAD, 6) if findings.plan else (RULE, 1.5))), "network")]
    if drawing.strands:
        entries, first = [], {strand.kind: strand for strand in reversed(drawing.strands)}
        for kind in filter(first.__contains__, MEANINGS):
            colour, width, dashes = strand_look(first[kind])
            sample = stroke("M0,0H22", colour, width, stroke_dasharray=dashes) + arrowhead(26, 1, colour)
            entries.append((sample, MEANINGS[kind]))
    if findings.lanes:
        entries.append((stroke("M0,0H22", LANE, 1.6) + arrowhead(26, 1, LANE), "lane of the plan"))
    hot = "bottleneck" if findings.refuted is None else f"bottleneck at {findings.refuted:,}"
    hot = "gains sort points" if findings.added else hot
    for look, words in ((marks.HOT_LOOK, hot), (marks.FULL_LOOK, "no sort point spare")):
        if look in looks:
            entries.append((box(14, 24 + 14j, look), words))
    if findings.plan:
        entries.append((text(26, "m/n", 11, "end"), f"sort points used/{'in place' if findings.added else 'allowed'}"))
    elif any(map(findings.usage, findings.facilities)):
        entries.append((text(26, "n", 11, "end"), "sort points allowed"))
    return entries
