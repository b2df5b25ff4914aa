"""One workbook as LibreOffice saves it in xlsx, xls and ods, and formulas as other programs leave them."""

import re
import struct
from pathlib import Path

import pytest

from tests.formats.saving import paths, repacked, workbook

SAVED = Path(__file__).parents[2] / "cases" / "workbooks"
ROUTES = [["origin", "via", "destination"], ["A", "H", "B"], ["A", "G", "C"]]


@pytest.fixture(params=["xlsx", "xls", "ods"])
def book(request):
    return (SAVED / f"book.{request.param}").read_bytes()


def test_the_visible_sheet_reads_as_it_looks(folder, book):
    """It has a title, a merged origin, a comment, the format 000, and formulas that give a name and no name."""
    routes = [item.route for item in folder.read(book).commodities]
    assert routes == [("Köln", "Hub  1", "007"), ("Köln", "Hub  1", "12"), ("13.5", "NA")]
    assert len(folder.notes) == book.startswith(b"\xd0")  # only xls cannot tell an empty result from none


@pytest.mark.parametrize("sheet", ["Scans", "Clock"])
def test_dates_and_times_put_stops_in_order(folder, book, sheet):
    assert folder.routes(book, sheet=sheet, warning="reordered" * (sheet == "Scans")) == paths("AHC")


def test_an_error_or_a_date_is_no_stop(folder, book):
    assert "row 2: the column 'via' holds the spreadsheet error #N/A" in folder.refusal(book, sheet="Error")
    assert "row 2: the column 'via' holds a date or time (2024-03-01" in folder.refusal(book, sheet="Date")


def test_a_hidden_row_is_read_with_a_warning(folder, book):
    assert folder.routes(book, sheet="Filtered", warning="row 4: it is hidden") == paths("AHB AHC")


def test_a_hidden_sheet_of_capacities_is_named(folder):
    def hide(sheet):
        sheet.sheet_state, sheet.parent.active = "hidden", 1

    content = workbook(hide, Capacities=[["facility", "capacity"], ["A", 1]], Routes=ROUTES)
    assert folder.routes(content, warning="'Capacities': it is hidden") == paths("AHB AGC")


def with_cell(cell):
    return repacked(workbook(S=ROUTES), lambda part: re.sub(rb'<c r="B2".*?</c>', cell.encode(), part))


@pytest.mark.parametrize(
    "cell",
    [
        '<c r="B2" t="str"><f>Z9</f></c>',
        "<c s='0' r='B2'>\n <f>Z9</f>\n <v> </v>\n</c>",
        '<c><f t="shared" si="0"/></c>',
        '<c r="B2" t="s"><f><![CDATA[Z9>1]]></f><v/></c>',
        '<c r="B2" t="inlineStr"><f>Z9</f><is><t/></is></c>',
        '<y:c xmlns:y="http://schemas.openxmlformats.org/spreadsheetml/2006/main" r="B2"><y:f>Z9</y:f></y:c>',
        '<c r="A2"><f t="array" ref="A2:B2">Y9:Z9</f></c>',
    ],
)
def test_a_formula_with_no_saved_value_in_any_spelling(folder, cell):
    assert re.search("row 2: the column '.*' holds a formula that was never computed", folder.refusal(with_cell(cell)))


def test_a_writers_stand_in_for_a_value_is_not_believed(folder):
    assert "row 3: the column 'via' holds a formula" in folder.refusal((SAVED / "xlsxwriter.xlsx").read_bytes())
    folder.routes((SAVED / "xlwt.xls").read_bytes(), warning="row 3: a formula's saved value is empty")
    unsaved = rb'<table:table-cell table:formula="of:=[.B4]"/>'
    computed = re.compile(rb'<table:table-cell [^>]*table:formula="of:=\[\.B4\]".*?</table:table-cell>')
    content = repacked((SAVED / "book.ods").read_bytes(), lambda part: computed.sub(unsaved, part), "content.xml")
    assert "row 5: the column 'via' holds a formula that was never computed" in folder.refusal(content)


@pytest.mark.parametrize(
    ("cell", "route"),
    [
        ('<c r="B2" t="str"><f>Z9</f><v></v></c>', ("A", "B")),
        ('<c t="inlineStr"><is><r><t>東</t></r><r><t>京</t></r><rPh><t>トウ</t></rPh></is></c>', ("A", "東京", "B")),
        ('<c r="B2" s="999"><v>12345678901234567891</v></c>', ("A", "12345678901234567891", "B")),
    ],
)
def test_cells_that_are_rarely_written(folder, cell, route):
    assert folder.routes(with_cell(cell))[0] == route


@pytest.mark.parametrize("count", [b"table:number-rows-repeated", b"table:number-columns-repeated", b"text:c"])
def test_a_repeat_in_ods_is_paid_for(folder, monkeypatch, count):
    monkeypatch.setenv("CERTSORT_MAX_EXPANSION", "10")
    row = b"<table:table-row R><table:table-cell R><text:p>a<text:s R/>b</text:p></table:table-cell></table:table-row>"
    row = row.replace(b"R", count + b'="999999999"') + b"</table:table>"
    content = repacked(
        (SAVED / "book.ods").read_bytes(), lambda xml: xml.replace(b"</table:table>", row), "content.xml"
    )
    assert "when its cells are filled in: over the limit" in folder.refusal(content)


def test_a_doctype_in_ods_and_a_loop_in_xls_are_refused(folder):
    declared = b'<!DOCTYPE a [<!ENTITY b "c">]><a/>'
    assert "DOCTYPE" in folder.refusal(repacked((SAVED / "book.ods").read_bytes(), lambda _: declared, "content.xml"))
    content = bytearray((SAVED / "book.xls").read_bytes())
    (sector,) = struct.unpack_from("<i", content, 60)  # the table of small sectors, whose first now follows itself
    struct.pack_into("<i", content, 512 * (sector + 1), 0)
    assert "its sectors form a loop" in folder.refusal(bytes(content))
