"""Files as users save them, and what certsort makes of them."""

import csv
import io
import warnings
import zipfile

import openpyxl
import pytest

import certsort

ROUTES = [("Köln", "Leeds", "New York"), ("Köln", "NA", "007"), ("12", "007"), ("St. Mary's", "Köln", "Leeds", "8")]
ONE_CELL = [["origin", "destination", "route"], *([route[0], route[-1], " > ".join(route)] for route in ROUTES)]
COLUMNS = [
    ["origin", "via 1", "via 2", "destination"],
    ["Köln", "Leeds", "", "New York"],
    ["Köln", "", "NA", "007"],
    ["12", "", "", "007"],
    ["St. Mary's", "Köln", "Leeds", "8"],
]
ROWS = [["commodity", "order", "facility"]]
ROWS += [[f"k{k}", str(order), stop] for k, route in enumerate(ROUTES) for order, stop in enumerate(route, 1)]
LEGS = [["shipment", "leg", "from", "to"]]
LEGS += [
    [f"k{k}", str(leg), *route[leg - 1 : leg + 1]] for k, route in enumerate(ROUTES) for leg in range(1, len(route))
]
SHAPES = {"one cell": ONE_CELL, "columns": COLUMNS, "rows": ROWS, "legs": LEGS}


def delimited(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def workbook(edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    if edit:
        edit(book.worksheets[0])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def repacked(data, change, name="xl/worksheets/sheet1.xml"):
    """A workbook with one of its parts changed."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if part == name else old.read(part))
    return file.getvalue()


class Folder:
    """The working folder. `notes` holds the warnings of the last reading."""

    def __init__(self, path):
        self.path, self.notes = path, []

    def save(self, name, content):
        (self.path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    def read(self, content, name="routes.csv", **options):
        with warnings.catch_warnings(record=True, action="always") as caught:
            instance = certsort.read(self.save(name, content), **options)
        self.notes = [str(note.message) for note in caught if note.category is certsort.InputWarning]
        return instance

    def routes(self, content, name="routes.csv", warning=None, **options):
        """The routes that are read, with no warning but the expected one."""
        instance = self.read(content, name, **options)
        assert [warning in note for note in self.notes] == [True] if warning else self.notes == [], self.notes
        return [commodity.route for commodity in instance.commodities]

    def refusal(self, content, name="routes.csv", **options):
        with pytest.raises(certsort.BadInput) as caught:
            self.read(content, name, **options)
        return str(caught.value)


def paths(text):
    """Routes of one-letter facilities: "AHB AC" is A > H > B and A > C."""
    return [tuple(word) for word in text.split()]
