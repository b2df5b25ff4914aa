"""Figures for a paper, as DOT and TikZ: every facility and every arrow, in a source that is meant to be edited."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from certsort.checker import BadInput
from certsort.report.contents import Findings
from certsort.report.phrases import visible
from certsort.report.pictures.frame import Frame, layout_of
from certsort.report.pictures.strands import COLOURS, DEMAND, EDGE, FORBIDDEN, LANE, ROUTE, Strand, strands_of
from certsort.report.pictures.svg import HOT_FILL, text_width

MOST_FACILITIES, MOST_STRANDS = 120, 600  # in TikZ, where the layout is ours
POINT, COLUMN = 0.62, 560  # our unit of length in TeX's points, and in that unit about the width of a paper's text
LONGEST = 16_000  # points, which is about TeX's greatest length
_TEX = {sign: f"\\{sign}" for sign in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "¬": r"\ensuremath{\neg}",
    **{sign: f"{sign}{{}}" for sign in "-`'\"!?"},  # or two of them would make one sign
}
_TIKZ_STYLES = {
    "facility": r"draw, rounded corners=2.5pt, inner sep=2pt, font=\footnotesize",
    "bottleneck": "fill=orange!25, thick",
    EDGE: "black!40",
    ROUTE: "semithick",
    DEMAND: "semithick",
    LANE: "thick",
    FORBIDDEN: "densely dotted",
}
_DOT_STYLES = {EDGE: "color=gray60", LANE: "penwidth=2", FORBIDDEN: "style=dotted, constraint=false"}


def dot(findings: Findings) -> str:
    """Graphviz does the layout."""
    ids = {name: f"n{number}" for number, name in enumerate(findings.facilities, 1)}
    strands = list(strands_of(findings))
    leaving, entering = Counter(strand.tail for strand in strands), Counter(strand.head for strand in strands)
    lines = ["rankdir=LR", "nodesep=0.1", "node [shape=box, style=rounded, width=0.4]", "edge [arrowsize=0.6]"]
    for name, node in ids.items():
        words = _label(findings, name).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        hot = f', style="rounded,filled", fillcolor="{HOT_FILL}"' * (name in findings.bottleneck)
        height = min(max(leaving[name], entering[name], 3), 20) / 10
        lines.append(f'{node} [label="{words}", height={height}{hot}]')
    for strand in strands:
        colour, dashes = strand.look
        own = f'color="{COLOURS[colour]}", style={dashes}' + ", constraint=false" * (strand.kind == DEMAND)
        style = _DOT_STYLES.get(strand.kind, own)
        lines.append(f'{ids[strand.tail]} -> {ids[strand.head]} [class="{strand.kind}", {style}]')
    return f"// {findings.title}\ndigraph {{\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def tikz(findings: Findings) -> str:
    """One `tikzpicture`, which needs no TikZ library. Arrows are tied to their nodes, and follow if those are moved."""
    names, strands = findings.facilities, list(strands_of(findings))
    too_large = BadInput(
        f"a figure in TikZ holds at most {MOST_FACILITIES} facilities and {MOST_STRANDS} arrows, within TeX's greatest "
        f"length, and this has {len(names):,} and {len(strands):,}; write .dot or .svg"
    )
    if len(names) > MOST_FACILITIES or len(strands) > MOST_STRANDS:
        raise too_large
    index, labels = {name: place for place, name in enumerate(names)}, [_label(findings, name) for name in names]
    ends = {strand: (index[strand.tail], index[strand.head]) for strand in strands}
    layout = layout_of(findings.instance, [[name] for name in names], set(ends.values()))
    frame = Frame(layout, [complex(14 + text_width(label), 24) for label in labels], ends, down=False, page=COLUMN)
    if POINT * max(frame.extent.real, frame.extent.imag) > LONGEST:
        raise too_large

    used = {"facility", *(strand.kind for strand in strands), *["bottleneck"] * bool(findings.bottleneck)}
    styles = [f"{_style(name)}/.style={{{style}}}," for name, style in _TIKZ_STYLES.items() if name in used]
    colours = sorted({strand.look[0] for strand in strands if strand.commodity is not None})
    lines = [rf"\definecolor{{flow{colour + 1}}}{{HTML}}{{{COLOURS[colour][1:].upper()}}}" for colour in colours]
    for place, (name, centre, size) in enumerate(zip(names, frame.centres, frame.sizes)):
        style = "facility" + ", bottleneck" * (name in findings.bottleneck)
        style += f", minimum width={POINT * size.real:.0f}pt, minimum height={POINT * size.imag:.0f}pt"
        words = "".join(_TEX.get(sign, sign) for sign in labels[place])
        lines.append(rf"\node[{style}] (n{place + 1}) at {_point(centre)} {{{words}}};")
    lines += _arrows(frame)
    body = "".join(f"  {line}\n" for line in ["x=1pt, y=1pt, >=stealth,", *styles])
    body += "]\n" + "".join(f"  {line}\n" for line in lines)
    return f"% {findings.title}\n\\begin{{tikzpicture}}[\n{body}\\end{{tikzpicture}}\n"


def _label(findings: Findings, facility: str) -> str:
    """With its sort points, where those are not simply the target."""
    own = facility in findings.instance.capacities or facility in findings.added
    return visible(facility, 60) + f" ({findings.usage(facility).replace('∞', 'any')})" * own


def _style(kind: str) -> str:
    return "network" if kind == EDGE else kind  # "edge" is a word of TikZ


def _point(point: complex) -> str:
    return f"({POINT * point.real:.1f},{0 - POINT * point.imag:.1f})"


def _arrows(frame: Frame) -> Iterator[str]:
    for strand, link, points in frame.strand_courses():
        first, last = (
            f"([yshift={POINT * (frame.centres[node] - point).imag:.1f}pt]n{node + 1}.{side})"
            for node, point, side in zip(link, (points[0], points[-1]), ("east", "west"))
        )
        tip = "->" if frame.strands[strand] == link else "<-"
        yield rf"\draw[{_look(strand)}, {tip}] {first}{_course([points[0], *points[2:-2], points[-1]], last)};"


def _look(strand: Strand) -> str:
    if strand.commodity is None:
        return _style(strand.kind)
    colour, dashes = strand.look
    return f"{strand.kind}, flow{colour + 1}" + f", densely {dashes}" * (dashes != "solid")


def _course(points: Sequence[complex], last: str) -> str:
    """It bends between two layers, and is straight across one."""
    path, places = "", [*map(_point, points[1:-1]), last]
    for step, ((a, b), place) in enumerate(zip(pairwise(points), places)):
        pull = f"{0.6 * POINT * (b - a).real:.0f}"
        straight = step % 2 or abs((b - a).imag) < 0.2
        path += f" -- {place}" if straight else f" .. controls +({pull},0) and +(-{pull},0) .. {place}"
    return path
