"""How a facility is marked, wherever it is drawn."""

from certsort.report.contents import Findings
from certsort.report.phrases import number, visible
from certsort.report.pictures.svg import FULL, HOT, HOT_FILL, LANE, MUTED, PAPER, RULE, box, label, text, text_width

SPARE_LOOK, FULL_LOOK, HOT_LOOK = (PAPER, RULE), (FULL, LANE), (HOT_FILL, HOT)  # fill and border
BOX_HEIGHT = 28


def is_full(findings: Findings, facility: str) -> bool:
    return 0 < findings.used[facility] == findings.sort_points(facility) or facility in findings.added


def look(findings: Findings, facility: str) -> tuple[str, str]:
    return HOT_LOOK if facility in findings.bottleneck else FULL_LOOK if is_full(findings, facility) else SPARE_LOOK


def description(findings: Findings, facility: str) -> str:
    used = f": {number(findings.used[facility], 'sort point')} used" if findings.plan else ""
    return visible(facility, 200) + used + ", in the bottleneck" * (facility in findings.bottleneck)


def box_size(name: str, note: str) -> complex:
    return complex(19 + text_width(label(name)) + (6 + text_width(note, 11) if note else 0), BOX_HEIGHT)


def named_box(centre: complex, size: complex, name: str, note: str, colours: tuple[str, str]) -> str:
    """The name, with a note such as the sort points used."""
    hot, inset = colours == HOT_LOOK, size.real / 2 - 9
    words = text(centre - inset, label(name))
    if note:
        words += text(centre + inset, note, 11, "end", fill=HOT if hot else MUTED)
    return box(centre, size, colours) + words
