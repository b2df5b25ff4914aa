"""From a name as a plan file spells it to the instance's facility."""

from certsort.checker import BadInput
from certsort.formats.plans import csv_text, xml_text
from certsort.formats.settings import quoted, some
from certsort.formats.tables.table import tidy
from certsort.model.instance import Instance


class Lookup:
    """Our writers escape some names, and readers of tables trim them all. This undoes both."""

    def __init__(self, instance: Instance) -> None:
        self._meanings: dict[str, dict[str, None]] = {}
        for name in instance.facilities:
            self._meanings.setdefault(tidy(name), {})[name] = None
        plain = set(self._meanings)
        for name in instance.facilities:
            for form in spellings(name) - plain:
                self._meanings.setdefault(form, {})[name] = None
        self.written = self._meanings.keys()
        # The facilities '=1 and =1 are written as ''=1 and '=1. Only a CSV file of ours says which is meant.
        self._escaped = {tidy(csv_text(name)): name for name in instance.facilities if csv_text(name) != name}

    def expect_escapes(self, cells: set[str]) -> None:
        """If a table has no bare name that starts like a formula, its apostrophes are marks for text."""
        if not any(cell[0] != "'" and csv_text(cell) != cell for cell in cells if cell):
            self._meanings.update({form: {name: None} for form, name in self._escaped.items() if form in self.written})

    def facility(self, text: str, place: str) -> str:
        """A name that the instance lacks stays as it is, for the audit to list."""
        first, *others = self._meanings.get(text, (text,))
        if others:
            raise BadInput(
                f"{place}: {quoted(text)} may be any of the facilities {some([first, *others])}; give the plan as JSON"
            )
        return first


def spellings(name: str) -> set[str]:
    """How a text that we wrote comes back from each kind of file."""
    if name.isalnum() and name.isascii():
        return {name}
    return {tidy(form) for form in (name, csv_text(name).encode("utf-8", "backslashreplace").decode(), xml_text(name))}
