"""A zip of XML parts, read as a stream within the limits."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from xml.parsers import expat

from certsort.checker import BadInput
from certsort.checker.limits import limit, over_limit
from certsort.formats.settings import quoted
from certsort.formats.workbooks.grids import Budget
from certsort.formats.xml_safety import guarded_parser

# A tag with no prefix, "/tag" at its end, or "" for text; then the attributes, and the text.
Event = tuple[str, dict[str, str], str]
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    expat.ExpatError,
    EOFError,
    ValueError,
    LookupError,
    RuntimeError,
    OverflowError,
)
DEEPEST = 100
_NONE: dict[str, str] = {}


class Archive:
    def __init__(self, data: bytes, path: str, budget: Budget) -> None:
        self.zip, self.path, self.budget = zipfile.ZipFile(io.BytesIO(data)), path, budget
        total = sum(part.file_size for part in self.zip.infolist())  # zipfile stops each part at this size
        if total > limit("BYTES"):
            raise over_limit("BYTES", "bytes in the workbook after decompression")
        if total > max(2**24, limit("EXPANSION") * len(data)):
            raise over_limit("EXPANSION", "times that the workbook grows when decompressed")
        self.parts = {part.filename.replace("\\", "/").lower(): part for part in self.zip.infolist()}

    def __contains__(self, name: str) -> bool:
        return name.lower() in self.parts

    def events(self, name: str) -> Iterator[Event]:
        if name not in self:
            raise ValueError(f"it has no part {name}")
        part = self.parts[name.lower()]
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise BadInput(f"{self.path}: the part {quoted(name)} is compressed in a way that workbooks do not allow")
        self.budget.spend(part.file_size // 100)  # several sheets may share one part
        events: list[Event] = []
        ends: list[str] = []

        def start(tag: str, attributes: dict[str, str]) -> None:
            tag = tag.rpartition(":")[2]
            ends.append("/" + tag)
            if len(ends) > DEEPEST:
                raise ValueError(f"the XML of {name} is nested too deeply")
            events.append((tag, attributes, ""))

        parser = guarded_parser(self.path)
        parser.buffer_text, parser.StartElementHandler = True, start
        parser.EndElementHandler = lambda _: events.append((ends.pop(), _NONE, ""))
        parser.CharacterDataHandler = lambda text: events.append(("", _NONE, text))
        with self.zip.open(part) as file:
            while piece := file.read(2**18):
                parser.Parse(piece)
                yield from events
                events.clear()
        parser.Parse(b"", True)
        yield from events

    def elements(self, name: str) -> Iterator[tuple[str, dict[str, str]]]:
        """The tags of a small part, with their attributes less any prefix."""
        for tag, attributes, _ in self.events(name):
            if tag:
                self.budget.spend(1 + len(attributes))
                yield tag, unprefixed(attributes)


def unprefixed(attributes: dict[str, str]) -> dict[str, str]:
    return {key.rpartition(":")[2]: value for key, value in attributes.items() if not key.startswith("xmlns")}


def inside(events: Iterator[Event], tag: str) -> Iterator[Event]:
    """The events up to the end of the element that has just started."""
    depth, end = 1, "/" + tag
    for event in events:
        depth += (event[0] == tag) - (event[0] == end)
        if not depth:
            return
        yield event
