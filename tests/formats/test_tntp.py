"""TNTP links and trips."""

from pathlib import Path

import pytest

from certsort.formats.provenance import volumes_of
from tests.formats.saving import paths

DATA = Path(__file__).parents[3] / "shared/data"
LINKS = "<NUMBER OF LINKS> 2\n<END OF METADATA>\n\n~ init term capacity ;\n\t1\t2\t10\t;\n 2 3 10;\n"
TRIPS = "<TOTAL OD FLOW> 10.5\n<END OF METADATA>\n\nOrigin \t1\n 1 : 1.0; 2 : 0.0;\n 3 : 5.0;\nOrigin 2\n3:4.5"


@pytest.mark.parametrize("save", [str.encode, lambda text: text.replace("\n", "\r\n").encode("utf-16")])
def test_each_pair_with_trips_is_a_commodity(folder, save):
    instance = folder.read(save(TRIPS), "trips.txt", network=folder.save("net.txt", save(LINKS)))
    assert {item[:2]: volume for item, volume in volumes_of(instance).items()} == {("1", "3"): 5, ("2", "3"): 4.5}
    assert (list(instance.edges), folder.notes) == (paths("12 23"), [])


@pytest.mark.parametrize(
    ("trips", "links", "warning"),
    [
        (TRIPS.replace("10.5", "20"), LINKS, "<TOTAL OD FLOW> is '20', and the file holds 10.5"),
        (TRIPS, LINKS.replace("> 2", "> 3"), "<NUMBER OF LINKS> is '3', and the file holds 2"),
        (TRIPS, "<FIRST THRU NODE> 3\n" + LINKS, "a route may pass through any node"),
    ],
)
def test_metadata_that_is_not_met_gets_a_warning(folder, trips, links, warning):
    folder.read(trips, "trips.tntp", network=folder.save("net.tntp", links))
    assert [warning in note for note in folder.notes] == [True]


@pytest.mark.parametrize(
    ("trips", "links", "message"),
    [
        (LINKS, TRIPS, "trips.tntp: this TNTP file holds links"),
        (TRIPS, TRIPS, "net.tntp: this TNTP file holds trips"),
        (TRIPS.replace("5.0", "nan"), LINKS, "trips.tntp, line 6: expected a number of trips"),
        (TRIPS.replace("3 :", "3"), LINKS, "trips.tntp, line 6: expected 'Origin 1'"),
        (TRIPS, LINKS + "x 3;", "net.tntp, line 7: expected the number of a node"),
    ],
)
def test_a_faulty_file_is_refused_with_its_line(folder, trips, links, message):
    assert folder.refusal(trips, "trips.tntp", network=folder.save("net.tntp", links)).startswith(message)


@pytest.mark.skipif(not DATA.exists(), reason="needs the Transportation Networks data")
@pytest.mark.parametrize(("name", "links", "pairs"), [("SiouxFalls", 76, 528), ("EMA", 258, 1113)])
def test_published_networks(folder, name, links, pairs):
    trips, network = (DATA / f"sources/{name}_{part}.tntp" for part in ("trips", "net"))
    instance = folder.read(trips.read_bytes(), "trips.tntp", network=network)
    assert (len(instance.edges), len(instance.commodities), folder.notes) == (links, pairs, [])
