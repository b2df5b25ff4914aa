"""The report: one HTML file that needs nothing else, and may load nothing else."""

import base64
import hashlib
import json
import math
import os
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from itertools import starmap
from typing import Any

from certsort import __version__
from certsort.checker import BadInput
from certsort.formats.atomic import FileName, write_text
from certsort.formats.lanes.ways import base_paths_of
from certsort.formats.provenance import volumes_of
from certsort.model.instance import Instance
from certsort.proofs.sorts import mean, shares, weights_of
from certsort.report.contents import GLOSS, TIME_LIMIT, Findings, findings_of
from certsort.report.phrases import (
    all_have_capacities,
    facilities,
    listing,
    natural,
    number,
    sorts_sentence,
    visible,
)
from certsort.report.pictures.drawing import drawing_of, framed
from certsort.report.pictures.figures import dot, tikz
from certsort.report.pictures.marks import is_full
from certsort.report.pictures.svg import Drawing, tag, xy

FIRST_ROWS, MOST_ROWS = 12, 2000
MOST_SORTS = 12  # this many and more share a row
FIGURES, PICTURES = {".dot": dot, ".gv": dot, ".tex": tikz, ".tikz": tikz}, ".svg, .dot or .tex"
ANSWERS = {"yes": "Yes", "no": "No", "optimal": "Optimal", "infeasible": "Infeasible", "unknown": "Not settled"}


def write_report(
    instance: Instance | dict[str, Any],
    certificate: Any,
    path: FileName,
    *,
    title: str = "Sortation report",
    time_limit: float = TIME_LIMIT,
) -> None:
    """Verify a result or a certificate, and write the page (.html) or the picture alone (.svg, .dot or .tex).

    With None for the certificate, the picture is of the instance.
    """
    require_report_suffix(path, solved=certificate is not None)
    write_findings(findings_of(instance, certificate, time_limit), path, title)


def require_report_suffix(path: FileName, *, solved: bool = True) -> str:
    suffix = os.path.splitext(os.fspath(path).lower().removesuffix(".gz"))[1]
    if suffix not in (".html", ".htm", "", ".svg", *FIGURES):
        raise BadInput(f"{path}: the name of a report must end in .html, or for the picture alone in {PICTURES}")
    if not solved and suffix not in (".svg", *FIGURES):
        raise BadInput(f"{path}: a page needs a certificate; without one, name a picture that ends in {PICTURES}")
    return suffix


def write_findings(findings: Findings, path: FileName, title: str) -> None:
    if (suffix := require_report_suffix(path)) in FIGURES:
        try:
            content = FIGURES[suffix](findings)
        except BadInput as error:
            raise BadInput(f"{path}: {error}") from None
    elif suffix == ".svg":
        content = framed(findings, drawing_of(findings), titled=True) + "\n"
    else:
        content = _page(findings, drawing_of(findings), escape(visible(title, 200)))
    write_text(path, content)


def _page(findings: Findings, drawing: Drawing, title: str) -> str:
    style, script = (files(__package__).joinpath(name).read_text("utf-8") for name in ("page.css", "page.js"))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    data = json.dumps(_data(findings, drawing), separators=(",", ":")).replace("<", "\\u003c")
    answer, badge = findings.verdict.answer, ANSWERS[findings.verdict.answer]
    if answer != "unknown" and (findings.extra or all_have_capacities(findings.instance)):
        badge = "Proved fewest" if findings.added else "No" if answer in ("no", "infeasible") else "Yes"
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'">
<title>{title}</title>
<style>{style}</style>
</head>
<body>
<header>
<p class="title">{title}</p>
<h1>{escape(findings.claim[0].upper() + findings.claim[1:])}</h1>
<p><span class="badge {answer}">{badge}</span> {escape(_scope(findings))}</p>
<p class="note">{GLOSS}</p>
</header>
<main>
{_additions(findings)}
{_why(findings)}
<section id="network">
<h2>The network{" and the plan" * bool(findings.plan)}</h2>
<div id="lookup" role="search" hidden>
<label>Look up a flow from <input id="from" list="sources" autocomplete="off"></label>
<label>to <input id="to" list="destinations" autocomplete="off"></label>
<button id="example" type="button">Show an example</button> <button id="clear" type="button">Clear</button>
<datalist id="sources"></datalist><datalist id="destinations"></datalist>
<div id="found" aria-live="polite"></div>
</div>
<noscript><p class="note">Looking up a flow needs JavaScript.</p></noscript>
<figure>{framed(findings, drawing, titled=False)}</figure>
</section>
{_sort_points(findings)}
{_sorts(findings)}
</main>
<footer>Written by certsort {__version__} after its checker had verified the certificate. This page is not itself
a proof: to verify the claim, run <code>certsort check</code> on the instance and the certificate.</footer>
<script type="application/json" id="data">{data}</script>
<script>{script}</script>
</body>
</html>
"""


def _scope(findings: Findings) -> str:
    plan = ""
    if (upper := findings.verdict.upper) is not None:
        targeted = not findings.extra and not all_have_capacities(findings.instance)
        target = f"is for {number(upper, 'sort point')}, and " * targeted
        plan = f" The plan {target}has {number(len(findings.lanes), 'lane')}."
    return f"Verified for {findings.size}.{plan}"


def _additions(findings: Findings) -> str:
    if not findings.additions:
        return ""
    headings, *rows = findings.additions
    size = max(FIRST_ROWS, math.ceil(len(rows) / 2))
    parts = (rows[start : start + size] for start in range(0, len(rows), size))
    tables = (_table(headings, (_row(map(escape, row)) for row in part), "sum") for part in parts)
    content = tag("div", "".join(tables), class_="abreast") + tag("p", escape(findings.freedom), class_="note")
    return tag("section", tag("h2", "Where to add them") + content, id="add")


def _why(findings: Findings) -> str:
    reason = findings.reason
    parts = [tag("h2", findings.question or "What is proved"), tag("p", escape(reason.summary), class_="lead")]
    if reason.needs:
        parts.append(tag("ul", "".join(tag("li", escape(line)) for line in reason.needs)))
    if reason.sharing:
        parts.append(tag("p", reason.sharing))
    if reason.table:
        headings, *rows = reason.table
        parts.append(_table(headings, (_row(map(escape, row)) for row in rows), "sum"))
    parts += (tag("p", note, class_="note") for note in (findings.remark, findings.advice) if note)
    return tag("section", "\n".join(parts), id="why")


def _row(cells: Iterable[str], kind: str | None = None) -> str:
    return tag("tr", "".join(tag("td", cell) for cell in cells), class_=kind)


def _table(headings: Sequence[str], rows: Iterable[str], kind: str) -> str:
    head = tag("thead", tag("tr", "".join(tag("th", heading, scope="col") for heading in headings)))
    return tag("div", tag("table", head + tag("tbody", "\n".join(rows)), class_=kind), class_="scroll")


def _sort_points(findings: Findings) -> str:
    if findings.plan is None:
        return ""
    heads: dict[str, list[str]] = {}
    for tail, head in findings.lanes:
        heads.setdefault(tail, []).append(head)
    listed = [name for name in findings.facilities if name in heads or name in findings.bottleneck]
    listed.sort(key=lambda name: (-findings.added.get(name, 0), name not in findings.bottleneck, -findings.used[name]))
    most = max(findings.used.values(), default=1)

    def row(name: str) -> str:
        hot, limit = name in findings.bottleneck, findings.sort_points(name)
        bar = tag("span", style=f"width:{min(findings.used[name] / max(limit or most, 1), 1):.0%}")
        mark = f"add {findings.added[name]:,}" if name in findings.added else "bottleneck"
        cells = (
            tag("bdi", escape(visible(name, 80))) + f" <small>{mark}</small>" * hot,
            f"{findings.used[name]:,}{', no limit' if limit is None else f' of {limit:,}'}",
            tag("div", bar, class_="bar"),
            escape(listing(sorted(heads.get(name, ()), key=natural), 7)),
        )
        return _row(cells, "hot" if hot else None)

    full, idle = sum(is_full(findings, name) for name in listed), len(findings.facilities) - len(heads)
    summary = f"{full:,} of the {facilities(len(findings.facilities))} {'has' if full == 1 else 'have'} none spare"
    summary += f", and {idle:,} {'sorts' if idle == 1 else 'sort'} nothing." if idle else "."
    parts = [tag("h2", "Sort points used"), tag("p", summary)]
    headings, first = ("facility", "used", "", "bags for"), FIRST_ROWS if len(listed) > 2 * FIRST_ROWS else len(listed)
    if listed:
        parts.append(_table(headings, map(row, listed[:first]), "usage"))
    if rest := listed[first:MOST_ROWS]:
        table = _table(headings, map(row, rest), "usage")
        parts.append(tag("details", tag("summary", f"Show {len(rest):,} more") + table))
    if len(listed) > MOST_ROWS:
        parts.append(tag("p", f"For the other {len(listed) - MOST_ROWS:,}, use the look-up above.", class_="note"))
    return tag("section", "\n".join(parts), id="usage")


def _sorts(findings: Findings) -> str:
    weights = weights_of(findings.instance, volumes_of(findings.instance))
    if (average := mean(findings.witnesses, weights)) is None:
        return ""
    parts: dict[int, float] = {}
    for sorts, share in shares(findings.witnesses, weights).items():
        parts[min(sorts, MOST_SORTS)] = parts.get(min(sorts, MOST_SORTS), 0) + share

    def row(sorts: int, share: float) -> str:
        bar = tag("div", tag("span", style=f"width:{share:.0%}"), class_="bar")
        return _row((f"{sorts}{' or more' * (sorts == MOST_SORTS)}", f"{share:.1%}", bar))

    summary = sorts_sentence(findings.instance, findings.verdict, average)
    table = _table(("sorts", "of the volume" if weights else "of the flows", ""), starmap(row, parts.items()), "sorts")
    words = tag("p", f"Each lane that it takes is one sort, and {summary}.")
    return tag("section", tag("h2", "Sorts for each parcel") + words + table, id="sorts")


def _data(findings: Findings, drawing: Drawing) -> dict[str, Any]:
    """For the look-up. A facility is its place in `names`; a flow is its way, its witness and whether it is cited."""
    index = {name: place for place, name in enumerate(findings.facilities)}
    base_paths, flows = base_paths_of(findings.ruled) if findings.plan else {}, []
    for commodity in dict.fromkeys(findings.instance.commodities):
        witness = findings.witnesses.get(commodity, ())
        way = commodity.route or base_paths.get(witness) or witness or commodity[:2]
        flows.append(
            [[index[name] for name in way], [index[name] for name in witness], int(commodity in findings.cited)]
        )
    return {
        "names": [visible(name, 1000) for name in index],
        "places": [xy(drawing.places[name]) if name in drawing.places else None for name in index],
        "lanes": [[index[tail], index[head]] for tail, head in findings.lanes],
        "flows": flows,
        "planned": bool(findings.plan),
    }
