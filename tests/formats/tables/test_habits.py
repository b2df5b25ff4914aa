"""A file as people really save it gives the same result as a clean one, in every shape."""

import csv
import gzip
import unicodedata

import pytest

from tests.formats.saving import ROUTES, SHAPES, delimited, paths, workbook


def renamed(rows, change):
    return delimited([list(map(change, rows[0])), *rows[1:]])


SYNONYMS = {"origin": "Source", "destination": "Sink", "route": "Path", "from": "origin", "facility": "Site ID"}
HABITS = {
    "clean": delimited,
    "UTF-8 with a mark": lambda rows: delimited(rows).encode("utf-8-sig"),
    "UTF-16 with tabs": lambda rows: delimited(rows, delimiter="\t").encode("utf-16"),
    "UTF-16 big-endian": lambda rows: ("\ufeff" + delimited(rows)).encode("utf-16-be"),
    "UTF-16 without a mark": lambda rows: delimited(rows).encode("utf-16-le"),
    "decomposed accents": lambda rows: unicodedata.normalize("NFD", delimited(rows)),
    "no-break spaces": lambda rows: delimited(rows).replace(" ", "\xa0"),
    "Unix line ends": lambda rows: delimited(rows, lineterminator="\n").rstrip(),
    "Mac line ends": lambda rows: delimited(rows, lineterminator="\r"),
    "semicolons": lambda rows: delimited(rows, delimiter=";"),
    "tabs": lambda rows: delimited(rows, delimiter="\t"),
    "a sep= line": lambda rows: "sep=~\r\n" + delimited(rows, delimiter="~"),
    "all quoted": lambda rows: delimited(rows, quoting=csv.QUOTE_ALL),
    "spaces round cells": lambda rows: delimited([f" {cell} " for cell in row] for row in rows),
    "capitals": lambda rows: renamed(rows, lambda heading: f" {heading.upper().replace(' ', '_')} "),
    "synonyms": lambda rows: renamed(rows, lambda heading: SYNONYMS.get(heading, heading)),
    "from and to": lambda rows: renamed(rows, lambda h: {"origin": "From", "destination": "To"}.get(h, h)),
    "remarks in headings": lambda rows: renamed(rows, lambda heading: f"{heading} (code)"),
    "a title": lambda rows: delimited([["Routes"], ["From origin to destination; week 12, draft"], [], *rows]),
    "filters above": lambda rows: delimited([["Origin:", "all", "Destination:", "all"], ["Printed", "today"], *rows]),
    "empty rows": lambda rows: delimited([[], rows[0], [], *rows[1:3], ["", "", ""], *rows[3:], [" "], []]),
    "extra columns": lambda rows: delimited([["", *rows[0], "kg", ""], *(["x", *row, "1,5", ""] for row in rows[1:])]),
    "columns reversed": lambda rows: delimited(row[::-1] for row in rows),
    "repeated rows": lambda rows: delimited([*rows, *rows[1:]]),
    "files joined": lambda rows: delimited([*rows[:3], [cell.title() for cell in rows[0]], *rows[3:]]),
    "Markdown": lambda rows: "".join(f"| {' | '.join(r)} |\n" for r in [rows[0], ["---"] * len(rows[0]), *rows[1:]]),
    "Excel's text formula": lambda rows: delimited([f'="{cell}"' for cell in row] for row in rows),
    "lines in one cell": lambda rows: delimited([",".join(row)] for row in rows),
    "gzipped": lambda rows: gzip.compress(delimited(rows).encode()),
    "xlsx": lambda rows: workbook(Sheet1=[["Week 12"], [], *rows]),
    "xlsx, lines in one cell": lambda rows: workbook(Sheet1=[[";".join(row)] for row in rows]),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("habit", HABITS)
def test_a_habit_of_saving_changes_nothing(folder, shape, habit):
    assert folder.routes(HABITS[habit](SHAPES[shape])) == ROUTES


@pytest.mark.parametrize("name", ["r.tsv", "r.txt", "R.CSV", "r.csv.gz", "r"])
def test_the_content_decides_the_delimiter_whatever_the_suffix(folder, name):
    assert folder.routes(delimited(SHAPES["columns"], delimiter="\t"), name) == ROUTES


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "footer", ["Total,,\n", "Grand total:,1200\n", "\nExported on 3 May\nPage 1 of 1\n", "(4 rows)\n", "# A,1,B\n"]
)
def test_totals_and_remarks_are_skipped_with_a_warning(folder, shape, footer):
    assert folder.routes(delimited(SHAPES[shape]) + footer, warning="starts a total or a remark") == ROUTES


def test_a_row_of_units_is_skipped(folder):
    assert folder.routes("commodity,order,facility\n,-,(code)\nk,1,A\nk,2,B", warning="row 2: skipped") == paths("AB")


def test_names_that_resemble_remarks_are_kept(folder):
    text = "origin,via,destination\nTotal,,B\n#12,H,B\n# 13,H,B\n"
    assert folder.routes(text) == [("Total", "B"), ("#12", "H", "B"), ("# 13", "H", "B")]
    assert folder.routes("route\nA > B\n\nA > Depot Total\n") == [("A", "B"), ("A", "Depot Total")]


@pytest.mark.parametrize(
    ("page", "route"),
    [
        ("cp1252", ("Köln", "Besançon", "São Paulo")),
        ("cp1250", ("Łódź", "Plzeň", "Piešťany")),
        ("cp1251", ("Москва", "Нижний Новгород", "Київ")),
        ("cp1253", ("Αθήνα", "Βόλος", "Θεσσαλονίκη")),
        ("cp932", ("東京", "さいたま", "大阪")),
        ("gbk", ("北京", "郑州", "乌鲁木齐")),
        ("cp949", ("서울", "대전", "부산")),
    ],
)
def test_a_windows_code_page_is_read_with_a_warning_or_asked_for(folder, page, route):
    content = f"origin;via;destination\n{';'.join(route)}\n".encode(page)
    assert folder.routes(content, encoding=page) == [route]
    if page == "cp949":  # so few Korean words are also good Chinese
        assert "--encoding" in (message := folder.refusal(content)) and "cp949 gives '서울'" in message
    else:
        assert folder.routes(content, warning=f"line 2: not UTF-8, so it is read as {page}") == [route]


def test_mixed_encodings_are_refused_at_the_line(folder):
    content = "route\nKöln > A\n".encode() + "Köln > B\n".encode("cp1252")
    assert folder.refusal(content).startswith("routes.csv, line 3: the file mixes UTF-8 with another encoding")


def test_a_wrong_encoding_is_named(folder):
    assert "line 2: this is not ascii text" in folder.refusal("route\nKöln > A", encoding="ascii")
    assert "'klingon' is not an encoding" in folder.refusal("route\nA > B", encoding="klingon")


@pytest.mark.parametrize(
    ("first", "second", "warning"),
    [
        ("Leeds", "LEEDS", "differ only by case"),
        ("New York", "New  York", "differ only by case, spacing"),
        ("St John's", "St John’s", "differ only by"),
        ("12", "12.0", "differ only by"),
        ("Leeds", "1.23457E+11", "has rounded the name"),
        ("Leeds", "New\nYork", "a line break"),
        ("Leeds", "Leeds, B", "read as one facility"),
        ("Leeds", "N/A", "leave the cell empty"),
        ("Leeds", "0", "leave the cell empty"),
        ("007", "07", "or zeros"),
        ("4210.10", "4210.1", "or zeros"),
        ("10", "100", None),
        ("NA", "Leeds-North", None),
    ],
)
def test_a_likely_slip_is_read_as_typed_with_a_warning(folder, first, second, warning):
    text = delimited([["origin", "via", "destination"], ["A", first, "B"], ["A", second, "B"]])
    assert folder.routes(text, warning=warning) == [("A", first, "B"), ("A", second, "B")]
