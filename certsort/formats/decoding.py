"""From bytes to text. A byte-order mark or valid UTF-8 settles it; a code page has to be recognised.

A table's only evidence is a few names, too little for letter statistics. So each Windows code page is asked whether
the names come out spelled as its script spells words. One that fits is used, with a warning. Otherwise the user picks.
"""

import codecs
import re
from collections.abc import Callable

from certsort.checker import BadInput
from certsort.formats.settings import Settings, quoted

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
PUNCTUATION = "\xa0–—‘’“”„«»°€·…×§®™№ºª´、。（）・　"
WORD = re.compile(f"[^\\x00-@\\[-`{{-\\x7f{PUNCTUATION}]+")
FOREIGN = re.compile(rb"(?<![@-\xff])[@-\x7f]*+[\x80-\xff][@-\xff]*")  # a word with a byte that is not ASCII


def decode(data: bytes, place: str, settings: Settings) -> str:
    encoding = next((name for mark, name in MARKS.items() if data.startswith(mark)), settings.encoding)
    encoding = encoding or _unmarked_utf16(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = len((data[: error.start] + b".").splitlines())
        if encoding:
            raise BadInput(
                f"{place}, line {line}: this is not {encoding} text; check the file, or --encoding"
            ) from None
    except (LookupError, ValueError):
        raise BadInput(f"--encoding: {quoted(encoding or '')} is not an encoding; try cp1252 or utf-16") from None
    return _decode_code_page(data, f"{place}, line {line}", settings)


def glimpse(data: bytes) -> bytes:
    """The start of a text, as far as it is ASCII and whatever its encoding: enough to tell its format."""
    return data[:4000].translate(None, b"\0\xef\xbb\xbf\xff\xfe").lstrip()


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_code_page(data: bytes, place: str, settings: Settings) -> str:
    foreign = b"\n".join(dict.fromkeys(match[0] for match in FOREIGN.finditer(data)))
    if any(_is_utf8(line) for line in foreign.split(b"\n")) and re.search(rb"[\xc2-\xc5][\x80-\xbf]", foreign):
        lenient = foreign.decode("utf-8", "replace")
        if 2 * lenient.count("\ufffd") <= sum(character > "\x7f" for character in lenient):
            raise BadInput(f"{place}: the file mixes UTF-8 with another encoding; retype the accents on this line")
    readings: dict[str, list[str]] = {}
    for page in CODE_PAGES:
        try:
            data.decode(page)
            readings[page] = [word for word in WORD.findall(foreign.decode(page)) if not word.isascii()]
        except UnicodeDecodeError:
            continue
    fitting = [page for page, words in readings.items() if CODE_PAGES[page](words)]
    if fitting[:1] == ["cp1252"] or len(fitting) == 1:
        page = fitting[0]
        example = f", which gives {quoted(readings[page][0])}" if readings[page] else ""
        settings.warn(f"{place}: not UTF-8, so it is read as {page}{example}; if that is wrong, give --encoding")
        return data.decode(page)
    choices = [f"{page} gives {quoted(''.join(readings[page][:1]))}" for page in fitting or readings]
    raise BadInput(
        f"{place}: not UTF-8, and the code page is unclear; save it as UTF-8 or give --encoding"
        + (f" ({', '.join(choices)})" if choices else "")
    )


def _is_utf8(line: bytes) -> bool:
    return "\ufffd" not in line.decode("utf-8", "replace")


def _latin(words: list[str]) -> bool:
    """Accented letters stand among plain ones."""
    return all(
        word.isalpha() and not re.search(r"[^\0-\x7f]{4}|^[^\0-\x7f]{2,}$|[a-z][À-Þ]|[Ÿƒˆ]", word) for word in words
    )


def _alphabet(letters: str, words: list[str]) -> bool:
    cased = all(word.islower() or word.istitle() or word.isupper() for word in words)
    return cased and all(re.fullmatch(f"[{letters}]+", word) for word in words) and not "".join(words).islower()


def _greek(words: list[str]) -> bool:
    accented = all(word.isupper() or len(word) < 4 or re.search("[Ά-Ώά-ίό-ώ]", word) for word in words)
    return accented and _alphabet("Ά-ώ", words) and not any("ς" in word[:-1] for word in words)


def _common(letters: str, standard: str, words: list[str]) -> bool:
    """Every character is of this script, and of the everyday set that the code page extends."""
    text = re.sub("[A-Za-z]", "", "".join(words))
    return bool(re.fullmatch(f"[{letters}]+", text)) and text.encode(standard, "ignore").decode(standard) == text


def _chinese(words: list[str]) -> bool:
    # Korean also decodes as Chinese, but only ever to the first half of the characters in pinyin order.
    # Cyrillic and Greek do too, but mostly to the rare characters, which come after those.
    codes = [character.encode("gb2312", "ignore") for character in set("".join(words))]
    late, rare = (sum(code >= first for code in codes) for first in (b"\xc9", b"\xd8"))
    return _common("一-鿿", "gb2312", words) and 2 * rare <= len(codes) and (late > 0 or len(codes) < 8)


CODE_PAGES: dict[str, Callable[[list[str]], bool]] = {
    "cp1252": _latin,
    "cp1250": _latin,
    "cp1251": lambda words: _alphabet("Ё-џҐґ", words),
    "cp1253": _greek,
    "cp932": lambda words: _common("々ぁ-ー一-鿿", "shift_jis", words),
    "gbk": _chinese,
    "cp949": lambda words: _common("가-힣", "iso2022_kr", words),
}
