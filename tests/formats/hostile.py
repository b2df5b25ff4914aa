"""Small files that try to buy much time or memory from each reader, run under caps.

python -m tests.formats.hostile [NAME ...]     measures each just within its price, and then beyond it
"""

import gzip
import io
import math
import os
import random
import re
import resource
import string
import sys
import tempfile
import time
import warnings
import zipfile
from pathlib import Path

import certsort
from certsort.checker.limits import limit
from certsort.exchange.steps import proof_price
from certsort.formats.formulas import dimacs
from certsort.formats.sources import text_price
from tests.formats.saving import repacked, workbook

INSTANCE = certsort.Instance.from_routes([["A", "H", name] for name in "BCD"], target=1)
READERS = {
    "flows": (certsort.read, text_price),
    "network": (lambda path: certsort.read("pairs.csv", network=path), text_price),
    "capacities": (lambda path: certsort.read("routes.csv", capacities=path), text_price),
    "plan": (lambda path: certsort.certify(INSTANCE, path), text_price),
    "proof": (lambda path: certsort.certify(INSTANCE, path), lambda piece: proof_price()(piece)),
    "formula": (dimacs.read_dimacs, dimacs.price),
}
GRAPHML = b'<graphml><graph edgedefault="directed">'
# Each file is a start, a piece that is repeated with its count in place of %d, and an end.
TEXTS = {
    "rows.csv": ("flows", b"route\n", b"A>%d\n", b""),
    "cells.csv": ("flows", b"origin,via,destination\nA,B,C", b",ab", b""),
    "stops.csv": ("flows", b"route\nA", b">%d", b""),
    "list.csv": ("flows", b'route\n"[', b"[],", b']"'),
    "scans.csv": ("flows", b"id,time,site\n", b"k,1700%06d,A\n", b""),
    "legs.csv": ("flows", b"trip,from,to\n", b"%d,A,B\n", b""),
    "matrix.csv": ("flows", b"from/to,A,B,C,D,E,F,G,H\n", b"R%d,1,1,1,1,1,1,1,1\n", b""),
    "trips.tntp": ("flows", b"<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n", b"%d:1;", b""),
    "edges.csv": ("network", b"from,to\n", b"A,%d\n", b""),
    "nested.gml": ("network", b"graph [", b"a[", b""),
    "lists.gml": ("network", b"graph [", b"a[]", b"]"),
    "strings.gml": ("network", b"graph [", b'ab"cd"', b"]"),
    "nodes.gml": ("network", b"graph [", b"node[id %d]", b"]"),
    "nested.graphml": ("network", GRAPHML, b"<a>", b""),
    "nodes.graphml": ("network", GRAPHML, b'<node id="%d"/>', b"</graph></graphml>"),
    "edges.gexf": ("network", b"<gexf><graph>", b'<edge source="A" target="%d"/>', b"</graph></gexf>"),
    "nodes.json": ("network", b'{"links":[],"nodes":[', b"%d,", b"0]}"),
    "sites.csv": ("capacities", b"site,chutes\n", b"%d,1\n", b""),
    "lanes.csv": ("plan", b"from,to\n", b"A,%d\n", b""),
    "lanes.json": ("proof", b"[", b'["A",%d],', b'["A","B"]]'),
    "steps.drat": ("proof", b"", b"a\x03\0", b""),
    "literals.drat": ("proof", b"a\x03\0a", b"\x7f", b"\0"),
    "lines.drat": ("proof", b"", b"-1 0\n", b""),
    "hints.lrat": ("proof", b"99 0", b" 777", b" 0\n"),
    "steps.frat": ("proof", b"o 1 1 0\n", b"a 9 -1 0\n", b""),
    "model.txt": ("proof", b"s SATISFIABLE\nv", b" -%d", b" 0\n"),
    "clauses.cnf": ("formula", b"p cnf 999 999999999\n", b"777 0 ", b""),
}
# A header that goes on with numbered columns, and as many short rows.
RAGGED = {
    "ragged-matrix.csv": ("flows", b"from/to", b",N%d", b"\nN%d,1"),
    "ragged-stops.csv": ("flows", b"from,to", b",via %d", b"\nA,B%d"),
    "ragged-scans.csv": ("flows", b"id,site", b",time %d", b"\nk,%d"),
    "ragged-pairs.csv": ("network", b"from,to", b",x%d", b"\nA,%d"),
    "ragged-plan.csv": ("plan", b"from,to", b",x%d", b"\nA,%d"),
}
# A row of a workbook, and about what it takes from the budget of cells.
SHEETS = {
    "rows.xlsx": ("flows", b'<row><c t="str"><v>A>B</v></c></row>', 22),
    "cells.xlsx": ("flows", b'<row><c t="str"><v>A>B</v></c>' + b"<c><v>12</v></c>" * 9 + b"</row>", 78),
    "rows.ods": ("flows", b"A>B", 21),
    "stops.ods": ("flows", ">".join(string.ascii_letters).encode(), 46),
}
ODS = b"""<document><spreadsheet><table><table-row><table-cell><p>route</p></table-cell></table-row>
<table-row number-rows-repeated="%d"><table-cell><p>%s</p></table-cell></table-row></table></spreadsheet></document>"""
FILES = TEXTS | RAGGED | SHEETS


def text(name, share):
    """Gzipped. Random padding keeps it within the limit on expansion."""
    reader, start, piece, end = TEXTS[name]

    def body(count):
        return b"".join(piece % number for number in range(10**6, 10**6 + count)) if b"%" in piece else piece * count

    content = body(
        int(share * limit("PARSED") * 1000 / (READERS[reader][1](start[:1] + body(1000)) + 4 * len(body(1000))))
    )
    padding = random.Random(0).randbytes(len(content) // 300).hex().encode()
    packed = gzip.compress(start + content + end, 6)
    return packed[:3] + b"\x10" + packed[4:10] + padding + b"\0" + packed[10:]  # as the file's comment


def content(name, share):
    """A file that is priced at this share of the limit."""
    if name in TEXTS:
        return text(name, share)
    if name in RAGGED:
        _, start, *pieces = RAGGED[name]
        count = math.isqrt(int(share * limit("PARSED") / 32))
        return start + b"".join(piece % number for piece in pieces for number in range(count))
    (_, row, price), size = SHEETS[name], limit("PARSED") * 9 // limit("EXPANSION") // 10  # 3 MB by default
    count, book = int(share * limit("EXPANSION") * size / 8 / price), b""
    if name.endswith(".xlsx"):
        book = repacked(
            workbook(S=[["route"]]), lambda xml: xml.replace(b"</sheetData>", row * count + b"</sheetData>")
        )
    with zipfile.ZipFile(file := io.BytesIO(book), "a") as archive:
        if not book:
            archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            archive.writestr("content.xml", ODS % (count, row))
        archive.writestr("padding", bytes(max(size - len(book), 0)))
    return file.getvalue()


def measure(name, share):
    """Prints the file's size, how reading it ended, the CPU seconds, and the MB that the process gained."""
    path = name + ".gz" * (name in TEXTS)
    in_child(lambda: Path(path).write_bytes(content(name, share)))
    allowed = max(limit("PARSED"), limit("EXPANSION") * os.path.getsize(path))
    memory, seconds = 3 * allowed + 2**22, 10 + allowed // 2**22

    def read():
        before = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (before + memory, before + memory))
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
        peak, outcome = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, "read"
        try:
            with warnings.catch_warnings(action="ignore"):
                READERS[FILES[name][0]][0](path)
        except (certsort.BadInput, certsort.Rejected) as error:
            outcome = "over a limit" if re.search("MAX_(PARSED|EXPANSION)", str(error)) else "refused"
        gain = (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - peak) // 1024
        print(f"| {name} | {os.path.getsize(path):,} | {outcome} | {time.process_time():.1f} | {gain:,} |", flush=True)

    return in_child(read)


def in_child(work):
    if not (child := os.fork()):
        try:
            work()
        except BaseException as error:
            print(f"failed: {error!r}"[:200], flush=True)
            os._exit(1)
        os._exit(0)
    return os.waitpid(child, 0)[1] == 0


def main(names):
    """A file that only just fits may take three times the limit on parsing, which is 2 GB by default."""
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        Path("pairs.csv").write_text("from,to\nA,B"), Path("routes.csv").write_text("route\nA>B")
        import certsort.exchange.refuting
        import certsort.formats.workbooks.sheets  # noqa: F401

        failed = [name for name in names or FILES if not all(measure(name, share) for share in (0.95, 1.5))]
    sys.exit(f"over a cap: {failed}" if failed else 0)


if __name__ == "__main__":
    main(sys.argv[1:])
