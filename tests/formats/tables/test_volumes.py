"""Volumes, and the line that says how a table was read. Neither is part of the instance."""

import pickle

import pytest

import certsort
from certsort.formats.provenance import how_read, volumes_of


def volumes(instance):
    return {"".join(commodity.route): volume for commodity, volume in volumes_of(instance).items()}


def test_volumes_add_up_and_stay_out_of_the_instance(folder):
    instance = folder.read("route,kg,Parcels per day\nA>B,1,5\nA>C,1,2.5\nA>B,1,7")
    assert volumes(instance) == volumes(instance.with_target(2)) == {"AB": 12, "AC": 2.5} and folder.notes == []
    bare = certsort.Instance.from_dict(folder.read("route\nA>B\nA>C").to_dict())
    assert instance.to_dict() == bare.to_dict() and instance == bare == instance != bare.with_target(1)
    assert pickle.loads(pickle.dumps(instance)) == bare
    assert volumes_of(bare) is None and how_read(bare) is None


@pytest.mark.parametrize(
    ("text", "expected", "warning"),
    [
        ('route,qty\nA>B,"1,200"\nA>C,1.5', (1200, 1.5), None),
        ("route;qty\nA>B;1.200\nA>C;1,5", (1200, 1.5), None),
        ("route;qty\nA>B;1 200\nA>C;2E+01", (1200, 20), None),
        ("route;qty\nA>B;1.200\nA>C;3", (1.2, 3), "the volume '1.200' is read as 1.2"),
        ("route,flow\nA>B,7\nA>C,3", (7, 3), None),
        ("route,flow\nA>B,0\nA>C,1", None, None),
        ("route,volume\nA>B,high\nA>C,low", None, None),
        ("route,volume\nA>B,4\nA>C,", None, "row 3: there is no volume under 'volume'"),
    ],
)
def test_volumes_as_they_are_written(folder, text, expected, warning):
    folder.routes(text, warning=warning)
    found = volumes_of(folder.read(text))
    assert (found and tuple(found.values())) == expected


def test_a_volume_of_0_is_served_with_a_warning_or_dropped(folder):
    text = "route,Menge\nA>B,5\nA>C,0\nA>B,0"
    options = {"columns": {"volume": "Menge"}}
    assert folder.routes(text, warning="row 3: 'Menge' is 0, and", **options) == [("A", "B"), ("A", "C")]
    assert folder.routes(text, drop_zero_volume=True, **options) == [("A", "B")]
    assert "needs volumes" in folder.refusal(text, drop_zero_volume=True)


def test_the_account_has_the_shape_and_every_column(folder):
    network = folder.save("n.csv", "from,to,km\nA,B,3")
    assert how_read(folder.read("origin,destination,note,volume\nA,B,x,3", network=network)) == (
        "read routes.csv as origins and destinations, using 'origin', 'destination', 'volume' and leaving out 'note'; "
        "n.csv as edges, using 'from', 'to' and leaving out 'km'"
    )
