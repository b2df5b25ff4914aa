"""Trips with one row a leg and no numbers."""

import networkx as nx
import pytest

from tests.formats.saving import paths

NETWORK = nx.complete_graph("ABCGH")


@pytest.mark.parametrize(
    "text",
    [
        "trip,from,to\nk,A,H\nk,H,B\nl,A,C",
        "trip,from,to,start time\nk,H,B,2024-03-01 12:00\nl,A,C,2024-03-01 09:00\nk,A,H,2024-03-01 08:00",
        "trip, from, to, start time\nk, A, H, 2024-03-01 08:00\nk, H, B, 2024-03-01 12:00\nl, A, C, 2024-03-01 09:00",
        'trip from to "kg, net"\nk A H 1\nk H B 1\nl A C 2',
        "trip,from,to,departs\nk,A,H,22:00\n,H,B,02:00\nl,A,C,09:00",
        "trip,from,to,date\nk,H,B,01/02/2024\nk,A,H,02/01/2024\nl,A,C,02/01/2024",
        "trip,name,from,to,day\nk,Jo,A,H,2024-03-02\nk,Jo,H,B,2024-03-02\nk,Al,A,H,2024-03-01\nl,Al,A,C,2024-03-01",
    ],
)
def test_legs_join_into_routes(folder, text):
    assert folder.routes(text) == paths("AHB AC")


def test_a_network_does_not_turn_legs_into_commodities(folder):
    text = "trip,from,to,time\nk,A,H,2024-03-01\nk,H,B,2024-03-02"
    assert folder.routes(text, network=NETWORK) == folder.routes(text, columns={"order": "time"}) == paths("AHB")
    text = "trip,from,to\nk,A,H\nk,H,B"
    assert folder.routes(text, network=NETWORK, warning="--column ignore=trip") == paths("AHB")
    assert folder.routes(text, network=NETWORK, columns={"ignore": "trip"}) == [(), ()]


def test_legs_under_an_unknown_heading_are_pointed_out(folder):
    text = "Fahrt,from,to\nk,A,H\nk,H,B"
    assert "--column commodity=HEADING if a row is one leg" in folder.refusal(text)
    assert folder.routes(text, network=NETWORK, warning="--column commodity=Fahrt") == [(), ()]
    assert folder.routes(text, columns={"commodity": "Fahrt"}) == paths("AHB")


def test_pairs_that_only_share_a_name_or_a_volume_stay_pairs(folder):
    assert folder.routes("order,from,to,parcels\nk,A,H,5\nk,A,B,2\nl,H,C,5", network=NETWORK) == [(), (), ()]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("trip,from,to\nk,A,H\nk,H,B\nl,A,H\nl,G,C", "row 5: this leg of 'l' starts at 'G'"),
        ("trip,from,to\nk,A,H\nk,H,B\nk,B,A", "visits 'A' twice"),
        ("trip,from,to,time\nk,A,H,2024-03-02\nk,H,B,2024-03-01", "by 'time', row 3 comes before row 2"),
    ],
)
def test_legs_that_are_no_route_are_refused(folder, text, message):
    assert message in folder.refusal(text, network=NETWORK)


def test_legs_are_recognised_though_thousands_of_first_legs_come_first(folder):
    rows = [f"k{trip},{leg}" for leg in ("A,H", "H,B") for trip in range(5100)]
    text = "\n".join(["trip,from,to", *rows])
    assert folder.routes(text, network=NETWORK, warning="read as the legs") == paths("AHB")


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("trip,from,to\nk,A,H\nk,G,C", {"commodity": "trip"}, "row 3: this leg of 'k' starts at 'G'"),
        ("trip,from,via,to\nk,A,G,H\nk,H,,B", {"commodity": "trip"}, "--column commodity=trip has no use"),
        ("n,from,to\n2,A,H", {"order": "n"}, "--column order=n has no use"),
        ("n,from,to\n2,A,H", {"capacity": "n"}, "--column capacity=n has no use"),
    ],
)
def test_a_role_that_is_not_obeyed_is_refused(folder, text, columns, message):
    assert message in folder.refusal(text, network=NETWORK, columns=columns)


def test_a_name_for_each_commodity_is_obeyed(folder):
    assert folder.routes("Nr,route\n1,A>B\n2,A>C\n1,A>B", columns={"commodity": "Nr"}) == paths("AB AC")
