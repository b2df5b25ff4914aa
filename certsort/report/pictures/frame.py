"""A layered layout on the page: where each box stands, and the course of each link and strand."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, pairwise

from certsort.model.instance import Instance
from certsort.report.pictures.layers import SLOT, Layers, Link, layered, offsets
from certsort.report.pictures.strands import Strand
from certsort.report.pictures.svg import unit, xy

PAGE = 1050  # the width to aim for
PITCH = 8  # between strands


def layout_of(instance: Instance, boxes: Sequence[Sequence[str]], links: Iterable[Link]) -> Layers:
    outflow = Counter(commodity.source for commodity in instance.commodities)
    outflow.subtract(commodity.destination for commodity in instance.commodities)
    return layered(len(boxes), sorted(links), {index: outflow[names[0]] for index, names in enumerate(boxes)})


class Frame:
    """It is worked out from left to right; `down` mirrors it in the diagonal. `strands` gives each one's two boxes."""

    def __init__(
        self, layout: Layers, sizes: Sequence[complex], strands: Mapping[Strand, Link], *, down: bool, page: int = PAGE
    ) -> None:
        self.layout, self.down, self.strands, after = layout, down, strands, layout.neighbours[1]
        self.bundles = Counter(link if link in layout.chains else (link[1], link[0]) for link in strands.values())
        # The breadth of the strands between two neighbours, either way round.
        self._bundle: Counter[Link] = Counter()
        for link, count in self.bundles.items():
            for u, v in pairwise(layout.chains[link]):
                self._bundle[u, v] = self._bundle[v, u] = PITCH * count
        own = [self._turned(size) for size in sizes]
        self.breadths = []
        for node in range(len(after)):
            ports = max(sum(self._bundle[node, other] for other in side[node]) for side in layout.neighbours)
            self.breadths.append(max(own[node].imag, ports + 8) if node < len(own) else max(SLOT, ports))
        self.across = offsets(layout, self.breadths)
        lengths = [max((own[node].real for node in layer if node < len(own)), default=0) for layer in layout.layers]
        # Steep links want a wide gap. The gaps then give and take, to fill the page's width.
        gaps = [
            min(
                58 + 0.22 * max((abs(self.across[u] - self.across[v]) for u in layer for v in after[u]), default=0), 230
            )
            for layer in layout.layers
        ]
        stretch = 0.65 if down else min(max((page - sum(lengths)) / (sum(gaps[:-1]) or 1), 0.65), 1.15)
        self.spans: dict[int, tuple[float, float]] = {}  # where each node's layer starts and ends
        start = end = 0.0
        for layer, length, gap in zip(layout.layers, lengths, gaps):
            end = start + length
            self.spans.update(dict.fromkeys(layer, (start, end)))
            start = end + gap * stretch
        nodes = range(len(sizes))
        self.centres = [self._turned(complex(sum(self.spans[node]) / 2, self.across[node])) for node in nodes]
        self.sizes = [self._turned(complex(self.spans[n][1] - self.spans[n][0], self.breadths[n])) for n in nodes]
        reach = (offset + max(self.breadths[node] / 2, 4) for node, offset in self.across.items())
        self.extent = self._turned(complex(end, max(reach, default=0)))

    def _turned(self, point: complex) -> complex:
        return complex(point.imag, point.real) if self.down else point

    def _port(self, node: int, other: int, side: int) -> float:
        """Links leave a box side by side, in the order of their other ends."""
        others = sorted(self.layout.neighbours[side][node], key=self.across.__getitem__)
        if self.strands:
            ends = [0, *accumulate(self._bundle[node, each] for each in others)]
            return self.across[node] + (sum(ends[others.index(other) :][:2]) - ends[-1]) / 2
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

    def strand_courses(self) -> Iterator[tuple[Strand, Link, list[complex]]]:
        """Each strand in the order given, with its link, and its points from that link's first box to its last."""
        courses, passed = self.courses(), Counter[Link]()
        for strand, arrow in self.strands.items():
            link = arrow if arrow in courses else (arrow[1], arrow[0])
            shift = self._turned(1j) * PITCH * (passed[link] - (self.bundles[link] - 1) / 2)
            passed[link] += 1
            yield strand, link, [point + shift for point in courses[link]]
