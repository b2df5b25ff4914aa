"""How a plan file spells a name, and from that spelling back to the instance's facility."""

import re
from functools import cached_property

from certsort.checker import BadInput
from certsort.formats.settings import quoted, some
from certsort.formats.tables.table import tidy
from certsort.model.instance import Instance

_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def csv_text(cell: str) -> str:
    """A spreadsheet would run a cell that starts like a formula. The apostrophe is its mark for text."""
    return f"'{cell}" if re.match(r"(?!-\d+\Z)'*([\t\r]|\s*[-+=@])", cell) else cell


def xml_text(text: str) -> str:
    """XML 1.0 cannot hold most control characters, so they are spelled out."""
    return _NOT_XML.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def spellings(name: str) -> dict[str, str]:
    """How a text that we wrote comes back from each kind of file."""
    forms = (
        csv_text(name).encode("utf-8", "backslashreplace").decode(),
        re.sub("\r\n?", "\n", xml := xml_text(name)),
        xml,
    )
    return dict(zip((".csv", ".xlsx", ".graphml"), map(tidy, forms)))


class Lookup:
    """Our writers escape some names, and readers of tables trim them all. This undoes both."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._meanings: dict[str, dict[str, None]] = {}
        for name in instance.facilities:
            self._meanings.setdefault(tidy(name), {})[name] = None
        plain = set(self._meanings)
        for name in instance.facilities:
            for form in set(spellings(name).values()) - plain:
                self._meanings.setdefault(form, {})[name] = None
        self.written = self._meanings.keys()
        # The facilities '=1 and =1 are written as ''=1 and '=1. Only a CSV file of ours says which is meant.
        self._escaped = {tidy(csv_text(name)): name for name in instance.facilities if csv_text(name) != name}

    @cached_property
    def routes(self) -> dict[str, str]:
        """A route stands in one cell, which is escaped and trimmed as a whole."""
        texts = [" > ".join(commodity.route) for commodity in self._instance.commodities]
        return {form: text for text in texts for form in spellings(text).values()} | {text: text for text in texts}

    def expect_escapes(self, cells: set[str]) -> None:
        """If a table has no bare name that starts like a formula, its apostrophes are marks for text."""
        if cells and not any(cell[0] != "'" and csv_text(cell) != cell for cell in cells if cell):
            self._meanings.update({form: {name: None} for form, name in self._escaped.items() if form in self.written})

    def require_legible(self, names: set[str], suffix: str) -> None:
        """JSON can give a name that is blank, or that differs from another by what nobody sees."""
        forms = {name: spellings(name)[suffix] for name in sorted(names)}
        self.expect_escapes(set(forms.values()) if suffix == ".csv" else set())
        for name, form in forms.items():
            if not form or list(self._meanings[form]) != [name]:
                other = "another facility" if form else "an empty cell"
                raise BadInput(f"the name {name!a} cannot be told from {other} here; rename it, or use the certificate")

    def facility(self, text: str, place: str) -> str:
        """A name that the instance lacks stays as it is, for the audit to list."""
        first, *others = self._meanings.get(text, (text,))
        if others:
            raise BadInput(
                f"{place}: {quoted(text)} may be any of the facilities {some([first, *others])}; give the plan as JSON"
            )
        return first
