"""Origin-destination matrices."""

import networkx as nx
import pytest

from certsort.formats.provenance import volumes_of
from tests.formats.saving import paths, workbook

VOLUMES = {"AB": 5, "AC": 7.5, "BA": 4, "CB": 6}


def volumes(folder, content, names="ABC", warning=None):
    instance = folder.read(content, network=nx.complete_graph(names))
    assert [warning in note for note in folder.notes] == ([True] if warning else []), folder.notes
    letters = dict(zip(names, "ABC"))
    return {letters[item.source] + letters[item.destination]: volume for item, volume in volumes_of(instance).items()}


@pytest.mark.parametrize("corner", ["", "origin", "from/to", "From \\ To", "Zone", "Parcels per day", "Unnamed: 0"])
@pytest.mark.parametrize("names", ["ABC", "123", "STO", ("Hub 1", "Hub 2", "Hub 3")])
def test_each_volume_off_the_diagonal_is_a_commodity(folder, corner, names):
    a, b, c = names
    assert volumes(folder, f"{corner},{a},{b},{c}\n{a},9,5,7.5\n{b},4,-,0\n{c},,6,0\n", names) == VOLUMES


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("Week 12\n\n;C;A;B\nB;0;4;0\nA;7,5;0;5\nC;0;0;6", None),
        ("A\tB\tC\nA\t0\t5\t7.5\nB\t4\t0\t0\nC\t0\t6\t0", None),
        ("destination,A,B,C\norigin,,,\nA,0,5,7.5\nB,4,0,0\nC,0,6,0", None),
        (",A,B,C,Total\nA,0,5,7.5,12.5\nB,4,0,0,4\nC,0,6,0,6\nGrand Total,4,11,7.5,22.5", "skipped as a total"),
        ("C,B,A,\n7.5,5,0,A\n0,0,4,B\n0,6,0,C", None),
        (",a,b,c\nA,0,5,7.5\nB,4,0,0\nC,0,6,0", "'a' is read as 'A', as the side spells it (3 in all)"),
        (",A,B,C,Remarks\nA,0,5,7.5,checked\nB,4,0,0,\nC,0,6,0,new", "'Remarks' holds no number, and is skipped"),
        ("to \\ from,A,B,C\nA,0,4,0\nB,5,0,6\nC,7.5,0,0", "each row is a destination"),
        (
            workbook(
                S=[["", "", "To"], ["", "", "A", "B", "C"], ["From", "A", 0, 5, 7.5], ["", "B", 4], ["", "C", 0, 6]]
            ),
            None,
        ),
    ],
    ids=range(9),
)
def test_a_matrix_as_people_save_it(folder, content, warning):
    assert volumes(folder, content, warning=warning) == VOLUMES


def test_half_a_matrix_is_read_one_way_with_a_warning(folder):
    assert volumes(folder, ",A,B,C\nA,,1,2\nB,,,3\nC,,,", warning="only half") == {"AB": 1, "AC": 2, "BC": 3}


@pytest.mark.parametrize(
    ("row", "message"),
    [("B,4,0,many", "holds 'many' under 'C'"), ("B,#N/A,0,1", "holds '#N/A'"), ("B,4,0,1,2", "lacks a facility")],
)
def test_a_cell_that_is_no_volume_is_refused(folder, row, message):
    assert message in folder.refusal(f",A,B,C\nA,0,5,7\n{row}\nC,3,6,0", network=nx.complete_graph("ABC"))


@pytest.mark.parametrize("header", [True, False])
def test_volumes_are_never_read_as_facilities(folder, header):
    assert "it has no routes; give --network" in folder.refusal(",A,B\nA,0,5\nB,4,0", header=header)


def test_a_matrix_with_other_names_on_top_is_refused_with_a_remedy_that_works(folder):
    text, network = ",X,Y\nA,1,2\nB,0,3", nx.complete_graph("ABXY")
    assert "write 'from/to' in the corner" in folder.refusal(text, network=network)
    assert [item[:2] for item in folder.read("from/to" + text, network=network).commodities] == paths("AX AY BY")
    folder.read(text, header=False)
    assert "column 2 holds only numbers" in folder.notes[0]


def test_routes_of_numbered_facilities_are_no_matrix(folder):
    assert folder.routes("1,2,3\n2,3,1\n3,1,2", header=False) == paths("123 231 312")


def test_a_matrix_serves_as_a_network(folder):
    instance = folder.read("from,to\nA,C", network=folder.save("n.csv", ",A,B,C\nA,0,1,0\nB,1,0,1\nC,0,0,0"))
    assert list(instance.edges) == paths("AB BA BC") and "is read as an edge" in folder.notes[0]


def flows(folder, text, **options):
    instance = folder.read(text, network=nx.complete_graph("ABC"), **options)
    return {item.source + item.destination for item in instance.commodities}


@pytest.mark.parametrize(
    "text",
    [
        ",A,B,C,Out\nA,0,1,2,3\nB,4,0,0,4\nC,1,0,0,1",
        ",Razem,A,B,C\nRazem,8,5,1,2\nA,3,,1,2\nB,4,4,,\nC,1,1,,",
        ",A,B,C,Out\nA,0,1,2,3\nB,4,0,0,4\nC,1,0,0,1\nIn,5,1,2,",
    ],
)
def test_sums_in_the_margins_are_no_facilities_whatever_they_are_called(folder, text):
    assert flows(folder, text) == {"AB", "AC", "BA", "CA"} and "skipped as a total" in folder.notes[0]


def test_a_facility_that_looks_like_a_sum_by_chance_stays(folder):
    assert len(flows(folder, ",A,B,C\nA,,1,1\nB,1,,1\nC,1,1,")) == 6 and folder.notes == []


@pytest.mark.parametrize(
    "top", ["Rows are the receiving sites\n", "Destination by origin\n", ",Origin,,Monday\n", "Ziel \\ Quelle"]
)
def test_words_about_direction_that_settle_nothing_are_a_reason_to_ask(folder, top):
    text = top + ",A,B,C\nA,0,0,0\nB,5,0,0\nC,0,0,0"
    assert "--column origin=columns" in folder.refusal(text, network=nx.complete_graph("ABC"))
    assert flows(folder, text, columns={"origin": "columns"}) == {"AB"}
    assert flows(folder, text, columns={"origin": "rows"}) == {"BA"}


def test_a_note_under_a_matrix_may_say_which_way_it_runs(folder):
    network = folder.save("net.csv", "from,to\nA,B\nB,Exit 5")
    text = ",A,B,Exit 5\nA,0,5,0\nB,4,0,2\nExit 5,,,\n"
    assert len(folder.read(text + "Source: survey", network=network, both_ways=True).commodities) == 3
    assert "row 5: 'Rows are destinations' may say" in folder.refusal(text + "Rows are destinations", network=network)
