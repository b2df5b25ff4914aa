"""The strokes that both kinds of picture are made of. No ids and no style sheet, so pictures can share a notebook."""

import math
import unicodedata
from dataclasses import dataclass
from html import escape

from certsort.report.phrases import visible
from certsort.report.pictures.strands import Strand

# A point is a complex number: x to the right, and y down.
INK, MUTED, RULE, PAPER = "#1b2430", "#5b6675", "#aab3bf", "#ffffff"
ROAD, LANE, FULL, HOT, HOT_FILL = "#dde2e8", "#1f62c4", "#dbe8fb", "#c2410c", "#ffe4d1"


@dataclass(frozen=True)
class Drawing:
    width: float
    height: float
    body: str
    places: dict[str, complex]  # where each facility that is shown stands; several may share a place
    caption: str  # what is summarised or left out
    origin: complex = 0  # where the point 0 lies, from the top left corner
    strands: tuple[Strand, ...] = ()  # if it is made of such


def tag(name: str, content: str = "", /, **attributes: str | float | None) -> str:
    """An element. `content` is markup already; the attributes are escaped here."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(value) if isinstance(value, str) else round(value, 1)}"'
        for key, value in attributes.items()
        if value is not None
    )
    return f"<{name}{written}>{content}</{name}>"


def text(at: complex, words: str, size: float = 13, anchor: str = "start", **attributes: str | float | None) -> str:
    """Centred on `at` from top to bottom."""
    attributes = {"fill": INK} | attributes
    return tag(
        "text", escape(words), x=at.real, y=at.imag + 0.35 * size, font_size=size, text_anchor=anchor, **attributes
    )


def text_width(words: str, size: float = 13) -> float:
    """A generous estimate, since the font is the viewer's."""

    def ems(character: str) -> float:
        if unicodedata.east_asian_width(character) in "WF" or character in "MWmw@%…":
            return 1.0
        return 0.36 if character in "iljtfr.,:;'-/ " else 0.74 if character.isupper() else 0.61

    return size * sum(map(ems, words))


def tooltip(words: str) -> str:
    return tag("title", escape(words))


def label(name: str) -> str:
    """Long names often differ only at their ends, so the middle goes."""
    return visible(name if len(name) <= 26 else f"{name[:14]}…{name[-11:]}")


def xy(point: complex) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"


def unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1


def stroke(path: str, colour: str, width: float, **attributes: str | float | None) -> str:
    return tag("path", d=path, fill="none", stroke=colour, stroke_width=width, **attributes)


def arrowhead(tip: complex, direction: complex, colour: str, size: float = 8) -> str:
    corners = (tip - unit(direction) * size * complex(1, side) for side in (0.42, -0.42))
    return tag("polygon", points=" ".join(map(xy, (tip, *corners))), fill=colour)


def box(centre: complex, size: complex, look: tuple[str, str]) -> str:
    corner, (fill, border) = centre - size / 2, look
    frame = {"x": corner.real, "y": corner.imag, "width": size.real, "height": size.imag}
    return tag("rect", **frame, rx=min(6, size.imag / 3), fill=fill, stroke=border, stroke_width=1.3)


def polar(radius: float, turn: float) -> complex:
    """Clockwise from the top, in whole turns."""
    return radius * complex(math.sin(math.tau * turn), -math.cos(math.tau * turn))
