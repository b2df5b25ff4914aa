"""What is not read, or is read against appearances, is named if it could change the answer."""

import pytest

from tests.formats.saving import paths


@pytest.mark.parametrize(
    ("heading", "plain", "telling"),
    [
        ("Active", "yes", "no"),
        ("in use", "x", ""),
        ("Cancelled?", "0", "1"),
        ("Lane status", "open", "Closed"),
        ("sort points", "", "3"),
        ("lane capacity", "900", "0.0"),
        ("max hops", "", "2"),
        ("round trip", "N", "Y"),
    ],
)
def test_a_column_that_switches_or_limits_a_row(folder, heading, plain, telling):
    assert folder.routes(f"route,{heading}\nA>B,{plain}\nA>C,{plain}") == paths("AB AC")
    text = f"route,{heading}\nA>B,{plain}\nA>C,{telling}"
    assert folder.routes(text, warning=f"row 3: the column '{heading}' holds '{telling}'") == paths("AB AC")
    assert folder.routes(text, columns={"ignore": heading}) == paths("AB AC")


def test_a_closed_edge_is_named(folder):
    network = folder.save("n.csv", "from,to,status\nA,B,closed")
    folder.routes("from,to\nA,B", network=network, warning="n.csv, row 2: the column 'status' holds 'closed'")


@pytest.mark.parametrize(
    ("heading", "other", "warning"),
    [("state", "ME", "all places called 'P' are one"), ("state", "or", None), ("buyer country", "ME", None)],
)
def test_two_places_of_one_name_are_pointed_out(folder, heading, other, warning):
    text = f"shipment,city,{heading}\nk,A,MA\nk,P,OR\nj,B,TN\nj,P,{other}"
    assert folder.routes(text, warning=warning) == paths("AP BP")


def test_an_adjacency_list_does_not_lose_its_further_neighbours_in_silence(folder):
    options = {"network": folder.save("n.txt", "A B C\nB C\nC A"), "header": False}
    folder.routes("A,C", warning="the column '#3' is not read, yet holds facilities such as 'C'", **options)
    folder.routes("A,C", network_columns=(1, 2), **options)


def test_volumes_in_a_table_with_no_header_are_pointed_out(folder):
    assert folder.routes("A,B,5\nA,C,7", header=False, warning="column 3 holds only numbers") == paths("AB5 AC7")
    assert folder.routes("A,B,5\nA,C,7", header=False, columns={"via": ["#1", "#2"]}) == paths("AB AC")


@pytest.mark.parametrize(
    ("table", "options", "warning", "expected"),
    [
        ("site,capacity (pcs/h)\nA,40", {}, "so it is not read", {}),
        ("site,Capacity [m³],sort points\nA,40,2", {}, None, {"A": 2}),
        ("site,daily capacity\nA,40", {"columns": {"capacity": "daily capacity"}}, "as you asked", {"A": 40}),
        ("site,capacity\nA,12000", {}, "row 2: the capacity of 'A' is read as 12,000 sort points", {"A": 12000}),
        ("site,capacity ('000s)\nA,40", {}, "so it is not read", {}),
        ("site,capacity,unit\nA,40,parcels/h", {}, "though 'unit' says 'parcels/h'", {"A": 40}),
        ("site,capacity,unit\nA,40,chutes", {}, None, {"A": 40}),
        ("site,capacity (sort points)\nA,40", {}, None, {"A": 40}),
    ],
)
def test_a_capacity_in_parcels_is_not_taken_for_sort_points(folder, table, options, warning, expected):
    options = {"capacities": folder.save("c.csv", table), **options}
    folder.routes("route\nA>B", warning=warning, **options)
    assert folder.read("route\nA>B", **options).capacities == expected
