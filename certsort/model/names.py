"""Users' text, made safe to show."""

import unicodedata


def printable(text: str) -> str:
    """The text with an escape for each character that could move a terminal's cursor or break a line."""
    return "".join(sign if _harmless(sign) else sign.encode("unicode_escape").decode() for sign in text)


def _harmless(character: str) -> bool:
    """Spaces of all widths, and the joiners of Persian, Indic scripts and emoji, are part of ordinary names."""
    return character.isprintable() or character in "\u200c\u200d" or unicodedata.category(character) == "Zs"
