import os
import shutil

import pytest

import certsort
from tests.report.browser import Browser
from tests.report.samples import AWKWARD, fan, hub_and_spoke, load, plan_along_edges, routed

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(CHROMIUM is None or os.name != "posix", reason="chromium is not on the PATH")

# Labels that stick out of their box or out of the picture, as the browser's own fonts set them.
OVERFLOWING = """[...document.querySelectorAll("svg text")].filter((text) => {
    const frame = text.closest("[data-at]")?.querySelector("rect") ?? text.closest("svg");
    const [inner, outer] = [text.getBoundingClientRect(), frame.getBoundingClientRect()];
    return inner.left < outer.left || inner.right > outer.right || inner.top < outer.top || inner.bottom > outer.bottom;
}).map((text) => text.textContent)"""


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    browser = Browser(CHROMIUM, tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def show(browser, tmp_path):
    """Open a report. Every page must fit its labels, raise no error and load nothing but itself."""
    page = tmp_path / "page.html"

    def show(data, certificate=None):
        certsort.write_report(data, certificate or certsort.solve(data), page, title="Depot <7>")
        browser.open(page)
        assert browser.evaluate(OVERFLOWING) == []

    yield show
    assert browser.evaluate("document.title") == "Depot <7>"
    assert browser.seen("Runtime.exceptionThrown") + browser.seen("Log.entryAdded") == []
    requests = {event["request"]["url"] for event in browser.seen("Network.requestWillBeSent")}
    assert {url for url in requests if not url.startswith("data:")} == {page.as_uri()}


def look_up(browser, source, destination):
    browser.type("#from", source)
    browser.type("#to", destination)
    return browser.text("#found")


def test_figure_1_states_the_claim_and_marks_the_bottleneck(browser, show):
    show(load("cases/figure1-spp.json"))
    assert browser.text("h1") == "2 sort points at each facility are enough, and 1 is not."
    assert browser.text("#usage .hot").split()[:5] == ["v3", "bottleneck", "2", "of", "2"]
    assert "v1 → v3 → v6 → v4 → v2" in look_up(browser, "v1", "V2 ")
    assert "No flow goes from v1 to v5." in look_up(browser, "v1", "v5")
    assert "No facility is named “v9”." in look_up(browser, "v9", "v5")


@pytest.mark.parametrize("problem", ["md-spp", "md-rspp-pl"])
def test_a_witness_shows_the_stops_that_its_bag_passes(browser, show, problem):
    data = routed([("a", "b", "c")], capacities={"b": 0})
    if problem == "md-rspp-pl":
        ends = [{"source": "a", "destination": "c"}]
        data |= {"problem": problem, "path_length": 2, "edges": [["a", "b"], ["b", "c"]], "commodities": ends}
    show(data)
    assert "a bags it for c. The bag stays shut at b." in look_up(browser, "a", "c")
    assert (browser.count(".overlay path"), browser.count(".chosen")) == (1, 2)
    browser.click("#clear")
    assert (browser.count(".overlay path"), browser.count(".chosen")) == (0, 0)


def test_a_summary_traces_a_flow_and_answers_a_click(browser, show):
    data = hub_and_spoke(8, 5)
    show(data, plan_along_edges(data))
    assert "d0 bags it for hub0; hub0 bags it for hub1; hub1 bags it for d9. That is 3 sorts." in look_up(
        browser, "d0", "d9"
    )
    assert browser.count(".overlay path") == 3
    browser.click("[data-at] circle")
    assert "is the source of 39 flows. It uses 1 sort point" in browser.text("#found")
    browser.click("summary")
    assert (
        browser.evaluate("[...document.querySelectorAll('#usage .bar')].filter((bar) => bar.checkVisibility()).length")
        == 48
    )


def test_a_page_without_a_plan_still_looks_up_a_flow(browser, show):
    show(fan("hub", "ab", capacities={"hub": 1}))
    browser.click("#example")
    assert browser.text(".badge") == "No"
    assert "holds no plan. This is one of the flows in the argument" in browser.text("#found")


def test_an_empty_instance_has_a_page(browser, show):
    show(routed([]))
    browser.click("#example")
    assert browser.text(".badge") == "Optimal"


def test_awkward_names_stay_text(browser, show):
    show(fan(AWKWARD[0], AWKWARD[1:]))
    for name in AWKWARD[1:5]:
        assert f"{AWKWARD[0]} bags it for {name}." in look_up(browser, AWKWARD[0], name)
    assert (browser.count("script"), browser.count("img")) == (2, 0)
    browser.send("Emulation.setDeviceMetricsOverride", width=400, height=800, deviceScaleFactor=1, mobile=False)
    assert browser.evaluate("document.documentElement.scrollWidth") <= 400
    browser.send("Emulation.clearDeviceMetricsOverride")
