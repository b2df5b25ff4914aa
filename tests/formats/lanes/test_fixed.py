"""Locked lanes, and the changes from a starting plan's rules."""

import io
import json

import openpyxl
import pytest
from click.testing import CliRunner

import certsort
from certsort.cli import cli
from certsort.formats.lanes.fixed import with_locks
from certsort.formats.lanes.given import given_plan
from certsort.model.plans import Move
from tests.formats.saving import workbook

INSTANCE = certsort.Instance.from_routes([list("AHZ"), list("AH"), list("AHZY"), list("HZ")], target=2)


def as_json():
    return io.StringIO(json.dumps(INSTANCE.to_dict()))


def read(tmp_path, text):
    (tmp_path / "today.csv").write_text(text)
    return given_plan(INSTANCE, tmp_path / "today.csv", pytest.fail)


def test_a_locked_lane_stays_open_or_closed(tmp_path):
    plan = read(tmp_path, "from,to,open,Locked\nA,H,1,\nH,Z,1,x\nA,Z,0,yes\nZ,Y,1,no\nA,Y,0,\n")
    assert plan.lanes == {("A", "H"), ("H", "Z"), ("Z", "Y")}
    for fixed in with_locks(INSTANCE, plan), certsort.read(as_json(), required=tmp_path / "today.csv"):
        assert (fixed.required, fixed.forbidden) == ((("H", "Z"),), (("A", "Z"),))


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Z,A,1", "the required lane 'Z' > 'A' does not follow any path"),
        ("A,Q,1", "the instance has no facility 'Q'"),
        ("A,A,1", "a facility does not bag for itself"),
        ("A,Z,maybe", "'maybe' under 'locked' is neither"),
    ],
)
def test_a_lock_that_no_plan_can_obey_is_refused_with_its_row(tmp_path, row, cause):
    with pytest.raises(certsort.BadInput, match=f"today.csv, row 3: {cause}"):
        with_locks(INSTANCE, read(tmp_path, f"from,to,locked\nA,H,1\n{row}\n"))


def test_a_lock_can_be_set_in_the_workbook_that_we_wrote(tmp_path):
    certsort.write_plan(INSTANCE, certsort.certify(INSTANCE, map(tuple, ["AH", "HZ", "ZY"])), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    book["lanes"]["D3"] = "x"
    book["lanes"].append(["A", "Y", None, "yes"])
    book.save(tmp_path / "plan.xlsx")
    plan = given_plan(INSTANCE, tmp_path / "plan.xlsx", pytest.fail)
    assert plan.rules and with_locks(INSTANCE, plan).required == (("A", "Y"), ("H", "Z"))


def test_the_audit_names_a_missing_and_a_forbidden_lane():
    data = INSTANCE.to_dict() | {"required": [["A", "Y"]], "forbidden": [["A", "Z"]]}
    with pytest.raises(certsort.Rejected, match=r"(?s)A > Z: it is forbidden.*missing \(1\):\n  A > Y"):
        certsort.certify(data, map(tuple, ["AH", "HZ", "ZY", "AZ"]))


def test_a_parcel_that_moves_to_another_bag_is_a_change_though_no_lane_is(tmp_path):
    start = read(tmp_path, "facility,destination,bag for\nA,Z,H\nA,H,H\nH,Z,Z\nA,Y,Z\nZ,Y,Y\n")
    assert certsort.solve(INSTANCE, start=start).changes.moved == ()
    result = certsort.solve(INSTANCE, start=start, prefer="few-sorts")
    assert (result.changes.open, result.changes.close) == ((), ())
    assert result.changes.moved == (Move("A", "Z", "", was="H", bag_for="Z"),)
    assert result.tables(INSTANCE)["changes"] == [
        {"facility": "A", "change": "move", "bag for": "Z", "destination": "Z", "was in bag for": "H"}
    ]


def test_tables_of_required_and_forbidden_lanes_are_read_and_accounted_for(folder):
    folder.save("routes.csv", "route\nA>H>Z\nA>H>Y")
    folder.save("must.csv", "from,to\nA,H"), folder.save("never.csv", "facility,bag for\nH,Y\nA,Z")
    words = ["routes.csv", "--required", "must.csv", "--forbidden", "never.csv"]
    data = json.loads(CliRunner().invoke(cli, ["convert", *words]).stdout)
    assert (data["required"], data["forbidden"]) == ([["A", "H"]], [["A", "Z"], ["H", "Y"]])
    folder.save("plan.csv", "from,to\nA,H\nA,Y\nH,Z")
    output = CliRunner().invoke(cli, ["certify", *words, "plan.csv"]).stdout
    assert "must.csv as lanes, 1 required; never.csv as lanes, 2 forbidden" in output
    assert CliRunner().invoke(cli, ["certify", *words, "plan.csv", "-o", "must.csv"]).exit_code == 2


def test_fixed_lanes_come_as_pairs_or_in_sheets(folder):
    routes, lanes = [["route"], ["A>H>Z"]], [["from", "to"], ["A", "Z"]]
    assert folder.read(workbook(Routes=routes, Forbidden=lanes)).forbidden == (("A", "Z"),) and folder.notes == []
    assert folder.read(workbook(S=routes, Deals=lanes), required="Deals").required == (("A", "Z"),)
    assert "choose with --required" in folder.refusal(workbook(S=routes, Required=lanes, required_lanes=lanes))
    folder.read(workbook(Demand=lanes, Forbidden_links=lanes))
    assert "'Forbidden_links': it is read as the network" in folder.notes[0]
    assert folder.read("route\nA>H>Z", forbidden=[("A", "H")]).forbidden == (("A", "H"),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to\nA,H\nA,Z", "no.csv, row 3: the lane 'A' > 'Z' is both required and forbidden"),
        ("from,to\nA,Q", "no.csv, row 2: the instance has no facility 'Q'"),
        ("from,to,status\nA,H,closed\nH,Z,open", "unclear which are forbidden"),
    ],
)
def test_a_table_of_forbidden_lanes_is_refused_with_its_row(folder, text, message):
    assert message in folder.refusal("route\nA>H>Z", required=[("A", "Z")], forbidden=folder.save("no.csv", text))


def test_a_closed_lane_in_a_table_of_required_ones_is_not_required(folder):
    lanes = folder.save("lanes.csv", "from,to,status\nA,H,required\nA,Z,forbidden")
    assert folder.read("route\nA>H>Z", required=lanes).required == (("A", "H"),) and "left free" in folder.notes[0]


def test_a_locked_lane_is_not_called_idle(tmp_path):
    notes = certsort.certify(INSTANCE, read(tmp_path, "from,to,locked\nA,H,\nH,Z,\nZ,Y,\nH,Y,x\nA,Y,\n")).notes
    assert "  H > Y" not in notes and "  Z > Y" in notes
