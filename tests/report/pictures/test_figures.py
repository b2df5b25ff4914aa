"""Pictures of an instance alone, and figures in DOT and TikZ."""

import json
import re
import shutil
import subprocess
from collections import Counter
from itertools import pairwise
from xml.etree import ElementTree

import pytest

import certsort
from tests.report.pictures.test_pictures import SVG, assert_boxes_are_apart, marks, words
from tests.report.samples import AWKWARD, fan, hub_and_spoke, load, routed

ROUTES = ["ahb", "ahc", "bha"]
GADGET = routed(ROUTES, edges=[list(e) for e in ("ah", "hb", "hc", "bh", "ha", "cb")], forbidden=[["a", "c"]])
NAMES = [*AWKWARD[:6], r"\input{x} $_^~%#{}\N", "a--b"]


def dot_arrows(picture):
    names = dict(re.findall(r'(n\d+) \[label="(.*?)"', picture.dot))
    found = re.findall(r'(n\d+) -> (n\d+) \[class="(\w+)", (.*)\]', picture.dot)
    return [(kind, look, names[tail], names[head]) for tail, head, kind, look in found]


def tikz_arrows(picture):
    names = dict(re.findall(r"\((n\d+)\) at \S+ \{(.*)\};", picture.tikz))
    found = re.findall(r"\\draw\[(\w+)(.*), (->|<-)\] .*?(n\d+)\.east.*(n\d+)\.west", picture.tikz)
    return [
        (kind.replace("network", "edge"), look, *(names[u], names[v])[:: 1 if tip == "->" else -1])
        for kind, look, tip, u, v in found
    ]


def of_kind(arrows, wanted):
    return sorted((tail, head) for kind, _, tail, head in arrows if kind == wanted)


@pytest.mark.parametrize("arrows_of", [dot_arrows, tikz_arrows])
def test_a_figure_holds_each_route_in_its_own_look_or_else_the_plan(arrows_of):
    arrows, routes = arrows_of(certsort.draw(GADGET)), {}
    for _, look, *edge in (arrow for arrow in arrows if arrow[0] == "route"):
        routes.setdefault(look, []).append(tuple(edge))
    assert list(routes.values()) == [list(pairwise(route)) for route in ROUTES]
    assert (of_kind(arrows, "edge"), of_kind(arrows, "forbidden")) == ([("c", "b")], [("a", "c")])
    result = certsort.solve(GADGET)
    arrows = arrows_of(certsort.draw(GADGET, result))
    assert of_kind(arrows, "lane") == sorted(result.lanes) and not of_kind(arrows, "route")
    assert of_kind(arrows, "edge") == sorted(map(tuple, GADGET["edges"]))


@pytest.mark.parametrize("arrows_of", [dot_arrows, tikz_arrows])
def test_a_commodity_without_a_route_is_an_arrow_between_its_ends(arrows_of):
    data = load("cases/figure1-rspp.json")
    ends = sorted((commodity["source"], commodity["destination"]) for commodity in data["commodities"])
    assert of_kind(arrows_of(certsort.draw(data)), "demand") == ends


def test_an_instance_alone_is_drawn_with_its_routes_and_no_claim():
    svg = certsort.draw(GADGET).svg
    picture = ElementTree.fromstring(svg)
    assert sorted(marks(picture)) == list("abch") and "3 flows among 4 facilities" in words(picture)
    assert "Verified" not in svg and "sort points" not in svg
    links = next(group for group in picture.iter(f"{SVG}g") if group.get("class") == "links")
    assert sorted(Counter(path.get("stroke") for path in links.iter(f"{SVG}path")).values()) == [1, 1, 2, 2, 2]
    assert_boxes_are_apart(picture)


def test_what_is_too_large_to_draw_is_said_so():
    assert "The flows are too many to draw." in certsort.draw(fan("hub", "abcdefghijklmnopqrstuvwxy")).svg
    picture = certsort.draw(hub_and_spoke(8, 5))
    assert "A summary" in picture.svg and picture.dot.count("label=") == 48
    with pytest.raises(certsort.BadInput, match=r"write \.dot or \.svg"):
        _ = picture.tikz


def test_an_empty_instance_has_empty_figures():
    picture = certsort.draw(routed([]))
    assert "label" not in picture.dot and r"\node" not in picture.tikz


def test_names_stay_text_in_tex():
    tikz = certsort.draw(fan("hub", NAMES)).tikz
    assert r"{\textbackslash{}input\{x\} \$\_\textasciicircum{}\textasciitilde{}\%\#\{\}\textbackslash{}N};" in tikz


@pytest.mark.skipif(not shutil.which("dot"), reason="it needs Graphviz")
def test_graphviz_shows_the_names_as_they_are():
    done = subprocess.run(["dot", "-Tjson"], input=certsort.draw(fan("hub", NAMES)).dot.encode(), capture_output=True)
    shown = {step["text"] for node in json.loads(done.stdout)["objects"] for step in node["_ldraw_"] if "text" in step}
    assert done.stderr == b"" and shown >= {*NAMES[:5], *NAMES[6:]}


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="it needs LaTeX")
def test_latex_takes_the_figures(tmp_path):
    if not subprocess.run(["kpsewhich", "tikz.sty"], capture_output=True).stdout:
        pytest.skip("it needs TikZ")
    pictures = certsort.draw(fan("hub", NAMES)), certsort.draw(GADGET), certsort.draw(GADGET, certsort.solve(GADGET))
    body = "".join(picture.tikz for picture in pictures)
    (tmp_path / "a.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{body}\end{{document}}"
    )
    done = subprocess.run(
        ["pdflatex", "-draftmode", "-halt-on-error", "a"], cwd=tmp_path, capture_output=True, input=b""
    )
    assert done.returncode == 0, done.stdout[-800:]
