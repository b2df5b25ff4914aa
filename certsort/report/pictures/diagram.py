"""The picture of a sparse network: a box for each facility, in layers, with every edge and lane."""

from collections.abc import Iterable, Iterator, Sequence

from certsort.model.instance import Lane, real_commodities
from certsort.report.contents import Findings
from certsort.report.phrases import listing, number
from certsort.report.pictures import strands
from certsort.report.pictures.frame import Frame, layout_of
from certsort.report.pictures.layers import Link
from certsort.report.pictures.marks import box_size, description, look, named_box
from certsort.report.pictures.strands import Strand
from certsort.report.pictures.svg import INK, LANE, MUTED, ROAD, RULE, Drawing, arrowhead, stroke, tag, tooltip, xy

FOLD_FROM = 30  # facilities
WIDEST = 1350  # beyond this width the layers run down the page, if that is narrower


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


def shows_commodities(findings: Findings) -> bool:
    """In a diagram, they take the place of a plan if each can have its own look."""
    return not findings.plan and len(real_commodities(findings.instance)) <= strands.DISTINCT


def diagram(findings: Findings, boxes: Sequence[Sequence[str]], caption: str = "") -> Drawing:
    edges, lanes = links_between(boxes, findings.instance.edges), links_between(boxes, findings.lanes)
    box_of = {name: index for index, names in enumerate(boxes) for name in names}
    ends = {
        strand: (box_of[strand.tail], box_of[strand.head])
        for strand in (strands.strands_of(findings) if shows_commodities(findings) else ())
        if strand.tail in box_of and strand.head in box_of and box_of[strand.tail] != box_of[strand.head]
    }
    layout = layout_of(findings.instance, boxes, {*edges, *lanes, *ends.values()})
    tails = {tail for tail, _ in findings.instance.edges}
    titles = [names[0] if len(names) == 1 else number(len(names), "destination") for names in boxes]
    notes = [findings.usage(names[0]) if names[0] in tails else "" for names in boxes]
    sizes = list(map(box_size, titles, notes))
    frame = Frame(layout, sizes, ends, down=False)
    if frame.extent.real > WIDEST:
        frame = min(frame, Frame(layout, sizes, ends, down=True), key=lambda frame: frame.extent.real)

    links = "".join(_strands(frame) if ends else _roads_and_lanes(frame, edges, lanes, planned=bool(findings.plan)))
    marks = []
    for names, title, note, centre, size in zip(boxes, titles, notes, frame.centres, frame.sizes):
        about = description(findings, names[0]) if len(names) == 1 else listing(names, 30)
        mark = named_box(centre, size, title, note, look(findings, names[0]))
        marks.append(tag("g", tooltip(about) + mark, data_at=xy(centre)))
    if not findings.plan and not shows_commodities(findings):
        caption += " The flows are too many to draw."
    if any(len(names) > 1 for names in boxes):
        caption += " Destinations that are reached in the same way share a box."
    body = tag("g", links, class_="links") + "".join(marks)
    places = {name: frame.centres[index] for index, names in enumerate(boxes) for name in names}
    return Drawing(frame.extent.real, frame.extent.imag, body, places, caption.strip(), strands=tuple(ends))


def _roads_and_lanes(frame: Frame, edges: set[Link], lanes: set[Link], *, planned: bool) -> list[str]:
    roads, arrows = [], []
    for link, points in frame.courses().items():
        ways = (link, points[-1], points[-1] - points[-2]), (link[::-1], points[0], points[0] - points[1])
        heads = [(tip, direction) for way, tip, direction in ways if way in lanes]
        if not edges.isdisjoint(way for way, _, _ in ways):
            roads.append(stroke(frame.curve(points), *((ROAD, 6) if planned else (RULE, 1.5))))
            colour = RULE if planned else MUTED
            roads += (arrowhead(tip, to, colour) for way, tip, to in ways if way in edges and way not in lanes)
        if heads:
            ends = " ".join(xy(frame.centres[node]) for node in link)
            arrows.append(stroke(frame.curve(points), LANE, 1.6, data_ends=ends))
            arrows += (arrowhead(tip, direction, LANE) for tip, direction in heads)
    return roads + arrows


def _strands(frame: Frame) -> Iterator[str]:
    for strand, link, points in frame.strand_courses():
        colour, width, dashes = strand_look(strand)
        tip, before = points[:-3:-1] if frame.strands[strand] == link else points[:2]
        yield stroke(frame.curve(points), colour, width, stroke_dasharray=dashes)
        yield arrowhead(tip, tip - before, colour)


def strand_look(strand: Strand) -> tuple[str, float, str | None]:
    """Its colour, width and dashes."""
    if strand.commodity is None:
        return {strands.EDGE: (RULE, 1.5, None), strands.LANE: (INK, 2.6, None)}.get(strand.kind, (INK, 1, "2 3"))
    colour, dashes = strand.look
    return strands.COLOURS[colour], 1.8, {"dashed": "7 3", "dotted": "2 2"}.get(dashes)
