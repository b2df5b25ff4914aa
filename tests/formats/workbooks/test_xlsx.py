"""xlsx: cells read as they look, sheets, and limits on size."""

import datetime
import re
import struct

import pytest

from certsort.formats.provenance import volumes_of
from tests.formats.saving import paths, repacked, workbook

HEADER = ["origin", "via", "destination"]
ROUTES = [HEADER, ["A", "H", "B"]]
PAIRS, EDGES = [["origin", "destination"], ["A", "B"]], [["from", "to"], ["A", "H"], ["H", "B"]]


def test_numbers_read_as_they_look(folder):
    def postcode(sheet):
        sheet["C3"].number_format = "000"

    content = workbook(postcode, S=[HEADER, [12, 13.5, "007"], ["12", None, 7]])
    content = repacked(content, lambda part: part.replace(b"<v>12</v>", b"<v>12.0</v>"))
    assert folder.routes(content, "r.xlsx") == [("12", "13.5", "007"), ("12", "007")]


def test_a_merged_cell_counts_in_each_of_its_rows(folder):
    content = workbook(lambda sheet: sheet.merge_cells("B2:B3"), S=[*ROUTES, ["A", None, "C"], ["A", None, "D"]])
    assert folder.routes(content, "r.xlsx") == paths("AHB AHC AD")


def test_a_header_of_two_rows_is_not_a_route(folder):
    def merged(*ranges):
        return lambda sheet: [sheet.merge_cells(cells) for cells in ranges]

    rows = [[*HEADER, "volume"], [None, None, None, "kg", "parcels"], ["A", "H", "B", 1, 2]]
    content = workbook(merged("A1:A2", "B1:B2", "C1:C2", "D1:E1"), S=rows)
    assert folder.routes(content, "r.xlsx", warning="row 2: skipped") == paths("AHB")
    rows = [["origin", "hubs", None, "destination"], [None, "hub 1", "hub 2"], ["A", "H", "G", "B"]]
    assert folder.routes(workbook(merged("A1:A2", "B1:C1", "D1:D2"), S=rows), "r.xlsx") == paths("AHGB")


def test_a_formula_gives_its_saved_value_and_never_a_gap(folder):
    content = workbook(S=[HEADER, ["A", "=Z9", "B"]])
    assert "row 2: the column 'via' holds a formula that was never computed" in folder.refusal(content, "r.xlsx")
    computed = b'<c r="B2" t="str"><f>Z9</f><v>H</v></c>'
    content = repacked(content, lambda part: re.sub(rb'<c r="B2".*?</c>', computed, part))
    assert folder.routes(content, "r.xlsx") == paths("AHB")


def test_a_date_is_refused_only_where_a_name_belongs(folder):
    day = datetime.date(2025, 3, 1)
    assert folder.routes(workbook(S=[[*HEADER, "day"], ["A", "H", "B", day]]), "r.xlsx") == paths("AHB")
    message = folder.refusal(workbook(S=[HEADER, ["A", day, "B"]]), "r.xlsx")
    assert message.startswith("r.xlsx, sheet 'S', row 2: the column 'via' holds a date")


def test_a_wrongly_declared_size_loses_no_row(folder):
    content = repacked(workbook(S=ROUTES), lambda part: part.replace(b'ref="A1:C2"', b'ref="A1"'))
    assert folder.routes(content, "r.xlsx") == paths("AHB")


@pytest.mark.parametrize(
    ("names", "options", "warnings"),
    [
        (("Limits", "Network", "Demand"), {}, 0),
        (("Hubs", "Lanes", "Flows"), {}, 2),
        (("Sheet1", "Sheet2", "Sheet3"), {"sheet": "sheet3"}, 2),
    ],
)
def test_one_workbook_holds_all_three_tables(folder, names, options, warnings):
    sheets = dict(zip(names, ([["facility", "capacity"], ["H", 2]], EDGES, PAIRS)))
    instance = folder.read(workbook(Notes=[["Week 12"]], **sheets), "r.xlsx", path_length=2, **options)
    assert len(folder.notes) == warnings and instance.to_dict() == {
        "problem": "md-rspp-pl",
        "path_length": 2,
        "capacities": {"H": 2},
        "edges": [["A", "H"], ["H", "B"]],
        "commodities": [{"source": "A", "destination": "B"}],
    }


def test_a_workbook_serves_as_the_network_of_another_table(folder):
    network = folder.save("n.xlsx", workbook(Demand=PAIRS, Edges=EDGES))
    assert folder.read("from,to\nA,B", network=network).edges == (("A", "H"), ("H", "B"))


@pytest.mark.parametrize(
    ("sheets", "warning"),
    [
        ({"Demand": PAIRS, "Routes": ROUTES}, "this sheet is read, and not 'Demand'"),
        ({"Demand": PAIRS, "Via hubs": ROUTES}, "this sheet is read, and not 'Demand'"),
        ({"Notes": [["Week 12"]], "Network": ROUTES}, None),
        ({"Graph": [["Week", 12]], "Data": ROUTES}, None),
    ],
)
def test_the_sheet_of_routes_is_found_among_others(folder, sheets, warning):
    assert folder.routes(workbook(**sheets), "r.xlsx", warning=warning) == paths("AHB")


def test_two_sheets_of_routes_need_a_choice_unless_one_is_hidden(folder):
    sheets = {"North": ROUTES, "South": [HEADER, ["A", "G", "C"]]}
    assert "so could 'South'; choose with --sheet" in folder.refusal(workbook(**sheets), "r.xlsx")
    assert "the sheets are 'North', 'South'" in folder.refusal(workbook(**sheets), "r.xlsx", sheet="East")

    def hide(sheet):
        sheet.sheet_state, sheet.parent.active = "hidden", 1

    assert folder.routes(workbook(hide, **sheets), "r.xlsx") == paths("AGC")
    assert folder.routes(workbook(hide, **sheets), "r.xlsx", sheet="North") == paths("AHB")


def padded(size):
    return repacked(workbook(S=ROUTES), lambda part: part + b" " * size)


def test_the_limit_on_size_counts_bytes_after_decompression(folder, monkeypatch):
    monkeypatch.setenv("CERTSORT_MAX_BYTES", "100000")
    assert len(padded(100_000)) < 10_000 and folder.routes(padded(50_000), "r.xlsx") == paths("AHB")
    assert folder.refusal(padded(100_000), "r.xlsx").startswith(
        "r.xlsx: bytes in the workbook after decompression: over the limit of 100,000; "
        "set CERTSORT_MAX_BYTES to raise it"
    )


def test_a_zip_bomb_is_refused_until_the_limit_is_raised(folder, monkeypatch):
    bomb = padded(2**24)
    assert "set CERTSORT_MAX_EXPANSION" in folder.refusal(bomb, "r.xlsx")
    monkeypatch.setenv("CERTSORT_MAX_EXPANSION", "2000")
    assert folder.routes(bomb, "r.xlsx") == paths("AHB")


def test_a_part_that_lies_about_its_size_is_refused(folder):
    bomb = bytearray(padded(2**24))
    entry = bomb.rindex(b"xl/worksheets/sheet1.xml") - 46  # in the zip's directory
    struct.pack_into("<I", bomb, entry + 24, 1000)
    assert "damaged" in folder.refusal(bytes(bomb), "r.xlsx")


FAR_CELLS = b"".join(b'<row r="%d"><c r="XFD%d"><v>1</v></c></row>' % (row, row) for row in range(3, 200))


@pytest.mark.parametrize(
    "ending",
    [
        FAR_CELLS + b"</sheetData>",
        b'<row r="999999999"><c r="A999999999"><v>1</v></c></row></sheetData>',
        b'</sheetData><mergeCells><mergeCell ref="A2:A9999999"/></mergeCells>',
    ],
    ids=["columns", "rows", "merged"],
)
def test_a_few_bytes_cannot_make_countless_cells(folder, monkeypatch, ending):
    monkeypatch.setenv("CERTSORT_MAX_EXPANSION", "10")
    content = repacked(workbook(S=ROUTES), lambda part: part.replace(b"</sheetData>", ending))
    assert "when its cells are filled in: over the limit" in folder.refusal(content, "r.xlsx")


def test_a_long_text_is_paid_for_each_time_that_it_is_used(folder, monkeypatch):
    monkeypatch.setenv("CERTSORT_MAX_EXPANSION", "10")
    content = workbook(lambda sheet: sheet.merge_cells("B2:B400"), S=[HEADER, *[["A", "H" * 30_000, "B"]] * 399])
    assert "when its cells are filled in: over the limit" in folder.refusal(content, "r.xlsx")


def test_entities_and_damage_are_refused(folder):
    content = workbook(S=ROUTES)
    assert "DOCTYPE" in folder.refusal(
        repacked(content, lambda part: b'<!DOCTYPE a [<!ENTITY b "c">]>' + part), "r.xlsx"
    )
    assert folder.refusal(content[:-40], "r.xlsx").startswith("r.xlsx: not an xlsx workbook, or a damaged one")


def formatted(style, *places):
    def edit(sheet):
        for place in places:
            sheet[place].number_format = style

    return edit


@pytest.mark.parametrize(
    ("value", "style", "shown"),
    [
        (4210.1, "0.00", "4210.10"),
        (2.5, "0", "3"),
        (7, '"DC "000', "DC 007"),
        (1234567, "000\\-000", "1234-567"),
        (18031234, "[<=99999]00000;00000\\-0000", "01803-1234"),
        (12, "#", "12"),
        (12, "@", "12"),
    ],
)
def test_a_name_is_what_its_number_format_shows(folder, value, style, shown):
    content = workbook(formatted(style, "A2"), S=[HEADER, [value, "H", "B"]])
    assert folder.routes(content) == [(shown, "H", "B")]


@pytest.mark.parametrize("style", ["#,##0", "0%", "0.00E+00"])
def test_a_number_format_that_is_not_applied_gets_a_warning(folder, style):
    content = workbook(formatted(style, "A2", "A3"), S=[HEADER, [1803, "H", "B"], [1804, "H", "B"]])
    assert folder.routes(content, warning="row 2: the name 1803 is read without its number format")


def test_a_number_format_changes_no_volume_and_no_capacity(folder):
    routes = workbook(formatted("0", "B2"), S=[["route", "parcels"], ["A>B", 0.4]])
    limits = folder.save("c.xlsx", workbook(formatted("0.000", "B2"), S=[["facility", "chutes"], ["A", 2]]))
    instance = folder.read(routes, capacities=limits)
    assert list(volumes_of(instance).values()) == [0.4] and instance.capacities == {"A": 2} and folder.notes == []


@pytest.mark.parametrize(
    ("rival", "first", "rows", "option"),
    [
        ("Old routes", "New", [["route"], ["A>H>B"]], "sheet"),
        ("Closed links", "Roads", [["from", "to"], ["A", "H"], ["H", "B"]], "network"),
        ("Old limits", "Sites", [["facility", "chutes"], ["A", 1]], "capacities"),
    ],
)
def test_two_sheets_that_fit_one_role_are_a_reason_to_ask(folder, rival, first, rows, option):
    main = {"network": {"Demand": [["from", "to"], ["A", "B"]]}, "capacities": {"Routes": [["route"], ["A>B"]]}}
    content = workbook(**main.get(option, {}), **{first: rows, rival: [rows[0], ["X>Y", 2][: len(rows[0])]]})
    assert f"and so could '{rival}'; choose with --{option}" in folder.refusal(content)
    assert folder.read(content, **{option: first}) == folder.read(workbook(**main.get(option, {}), S=rows))
