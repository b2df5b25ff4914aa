from itertools import combinations
from xml.etree import ElementTree

import pytest

import certsort
from tests.report.samples import AWKWARD, EXAMPLES, fan, hub_and_spoke, load, plan_along_edges, routed

SVG = "{http://www.w3.org/2000/svg}"


def drawn(data, certificate=None):
    return ElementTree.fromstring(certsort.draw(data, certificate or plan_along_edges(data)).svg)


def marks(picture):
    """By their tooltips."""
    return {group.find(f"{SVG}title").text: group for group in picture.iter(f"{SVG}g") if "data-at" in group.attrib}


def words(picture):
    return " ".join(text.text for text in picture.iter(f"{SVG}text"))


def assert_boxes_are_apart(picture):
    rectangles = [rect for group in marks(picture).values() for rect in group.iter(f"{SVG}rect")]
    boxes = [[float(rect.get(key)) for key in ("x", "y", "width", "height")] for rect in rectangles]
    for (x, y, width, height), (u, v, across, down) in combinations(boxes, 2):
        assert x + width <= u or u + across <= x or y + height <= v or v + down <= y


def test_figure_1_shows_every_facility_every_lane_and_the_bottleneck():
    data = load("cases/figure1-spp.json")
    result = certsort.solve(data)
    picture = drawn(data, result)
    name_at = {group.get("data-at"): title[:2] for title, group in marks(picture).items()}
    assert sorted(name_at.values()) == ["v1", "v2", "v3", "v4", "v5", "v6"]
    curves = [path.get("data-ends").split() for path in picture.iter(f"{SVG}path") if "data-ends" in path.attrib]
    assert {frozenset(map(name_at.get, ends)) for ends in curves} == set(
        map(frozenset, result.certificate["plan"]["lanes"])
    )
    assert [title for title in marks(picture) if "bottleneck" in title] == ["v3: 2 sort points used, in the bottleneck"]
    assert_boxes_are_apart(picture)


def test_a_dense_network_is_summarised_with_true_counts():
    picture = drawn(hub_and_spoke(8, 5))
    assert len(marks(picture)) == 48 and len(list(picture.iter(f"{SVG}path"))) < 50
    # 8 · 7 lanes join the hubs, in 28 bands, and 2 · 40 join hubs and spokes.
    assert "16 of 28 are drawn, and hold 32 of the 136 lanes; 80 stay within an area" in words(picture)
    assert_boxes_are_apart(picture)


def test_a_large_network_without_hubs_is_shown_in_part():
    picture = drawn(routed([(f"n{index}", f"n{index + 1}") for index in range(400)]))
    assert "the 70 of 401 facilities" in words(picture) and int(picture.get("width")) < 1000
    assert_boxes_are_apart(picture)


def test_like_destinations_share_a_box():
    picture = drawn(fan("hub", [f"end{index}" for index in range(500)]))
    assert len(marks(picture)) == 2 and "500 destinations" in words(picture)


@pytest.mark.parametrize("dense", [False, True])
def test_awkward_names_stay_text(dense):
    names = AWKWARD + [f"{name}2" for name in AWKWARD] * dense
    picture = drawn(routed([(a, b) for a in (names if dense else names[:1]) for b in names if a != b]))
    assert ("A summary" in words(picture)) == dense
    assert {element.tag.removeprefix(SVG) for element in picture.iter()} <= {
        "svg",
        "g",
        "rect",
        "text",
        "title",
        "path",
        "polygon",
        "circle",
    }
    assert any(title.startswith(AWKWARD[1]) for title in marks(picture))
    assert_boxes_are_apart(picture)


def test_a_notebook_gets_the_svg_and_it_touches_nothing_around_it():
    data = fan("hub", "ab")
    picture = certsort.draw(data, certsort.solve(data))
    assert picture._repr_svg_() == picture.svg and picture.svg.startswith("<svg ")
    assert "<style" not in picture.svg and " id=" not in picture.svg


def test_the_picture_in_the_docs_is_of_the_example_beside_it():
    instance = certsort.read(EXAMPLES / "routes.csv")
    kept = ElementTree.parse(EXAMPLES / "routes.svg").getroot()
    assert {title.split(":")[0] for title in marks(kept)} == set(instance.facilities)
    assert kept.get("aria-label") == drawn(instance, certsort.solve(instance)).get("aria-label")
