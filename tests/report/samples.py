"""Instances whose bottlenecks are known by construction."""

import json
from pathlib import Path

TESTS = Path(__file__).parent.parent
EXAMPLES = TESTS.parent / "docs" / "examples"
AWKWARD = [
    "</script><script>document.title='broken'</script>",
    "<img src=x onerror=\"document.title='broken'\">",
    "<!--",
    "a&amp;b ]]> \"c\" 'd'",
    "__proto__",
    "line\nbreak\x1b[2J\x00\u202e",
    "東京 Zürich",
    "x" * 300,
]


def load(name):
    return json.loads((TESTS / name).read_text())


def routed(routes, **rest):
    commodities = [{"source": route[0], "destination": route[-1], "route": list(route)} for route in routes]
    return {"problem": "md-spp", "commodities": commodities, **rest}


def fan(hub, ends, **rest):
    """The hub needs a sort point for each end."""
    return routed([(hub, end) for end in ends], **rest)


def hub_and_spoke(hubs, spokes):
    """Every spoke sends to every other, through its own hub and then the other's."""
    homes = {f"d{index}": f"hub{index % hubs}" for index in range(hubs * spokes)}
    return routed([[*dict.fromkeys((a, homes[a], homes[b], b))] for a in homes for b in homes if a != b])


def plan_along_edges(data):
    """A certificate, made without a solver, of the plan that sorts every parcel at every stop."""
    routes = [commodity["route"] for commodity in data["commodities"]]
    lanes = sorted({(route[place], route[place + 1]) for route in routes for place in range(len(route) - 1)})
    plan = {"lanes": [list(lane) for lane in lanes], "witnesses": routes}
    return {"version": 1, "problem": "md-spp", "target": None, "answer": "unknown", "plan": plan}
