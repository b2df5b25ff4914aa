"""Dates and times in their usual spellings. Where a date can be read in several ways, every reading is kept."""

import datetime
import re
from contextlib import suppress
from typing import NamedTuple

from certsort.formats.settings import ORDERS
from certsort.formats.tables.table import Dated

DAY = 86_400

_MONTH_NAMES = (  # English, German, French, Spanish, Italian and Dutch, by their first letters
    "jan ene gen jän, feb fév fev, mar mär mrz maa mrt, apr avr abr, may mai mag mei, jun juin giu, jul juil lug, "
    "aug aoû aou ago, sep set, oct okt ott, nov, dec dez déc dic"
)
_MONTHS = {start: number for number, starts in enumerate(_MONTH_NAMES.split(","), 1) for start in starts.split()}
_ZONES = {
    name: hours * 3600
    for hours, names in {
        0: "z utc gmt wet",
        1: "cet mez bst west",
        2: "cest mesz eet",
        3: "eest",
        -4: "edt",
        -5: "est cdt",
        -6: "cst mdt",
        -7: "mst pdt",
        -8: "pst",
    }.items()
    for name in names.split()
}
_CLOCK = re.compile(
    r"(?:(?<=\d)t|(?<=\d{4}):|(?<![\d:])(?:at )?)(?P<hour>\d{1,3})"
    r"(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?|(?= ?[ap]\.?m\b))"
    r" ?(?:(?P<half>[ap])\.? ?m\b\.?|uhr|hrs|h\b)?"
    r" ?(?P<zone>(?:utc|gmt)? ?[-+]\d\d?(?::?\d\d)?(?![\d/.-])|\(?(?:z|utc|[a-z]{1,3}[tz])\b\)?(?! ?\d\d?\b))?"
)
# A time with dots, as Oracle and Db2 write it; and a zone's name after its offset, as Go, Java and browsers do.
_DOTTED = re.compile(r"(?:(?<=\d) |(?<=\d-\d\d-\d\d)-)(\d\d?)\.(\d\d)(?:\.(\d\d(?:[.,]\d+)?))?(?=(?: ?[ap]m)?$)")
_ZONE_AGAIN = re.compile(r"(:\d\d(?:\.\d+)? ?(?:(?:gmt)?[-+]\d\d:?\d\d|z))(?: [a-z]{3,4}| ?\[[\w/+-]+\]| \([\w ]+\))$")
_WEEKDAY = re.compile(r"\b(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b|^(mo|di|mi|do|fr|sa|so)\b|\bof\b")
_COMPACT = re.compile(r"((?:19|20)\d\d)([01]\d)([0-3]\d)(?:[t _-]?([0-2]\d)([0-5]\d)([0-5]\d)?)?(?![\d])")
_DIGITS = re.compile(r"(\d\d)(\d\d)((?:19|20)\d\d|\d\d$)(?:(\d\d)(\d\d)(\d\d)?)?")


class Moment(NamedTuple):
    days: dict[str, int] | None  # under each order of day, month and year that gives a date; None for a time alone
    seconds: float | None  # None for a date alone
    zone: str
    short_year: bool = False


def moment_of(cell: str) -> Moment | None:
    text = cell.written if isinstance(cell, Dated) else cell
    if not 2 < len(text) < 80:
        return None
    text = " ".join(text.lower().split())
    if match := _COMPACT.match(text):
        year, month, day, hour, minute, second = match.groups()
        text = f"{year}-{month}-{day} " + (f"{hour}:{minute}:{second or '00'}" if hour else "") + text[match.end() :]
    elif text.isdecimal():  # as in 31012024 or 310124, perhaps with a time
        if not (match := _DIGITS.fullmatch(text)):
            return None
        text = "/".join(match.groups()[:3]) + " " + ":".join(filter(None, match.groups()[3:]))
    text = _DOTTED.sub(lambda clock: " " + ":".join(filter(None, clock.groups())), _ZONE_AGAIN.sub(r"\1", text))
    seconds, zone = None, ""
    if clock := _CLOCK.search(text):
        hour, minute = int(clock["hour"]), int(clock["minute"] or 0)
        if minute > 59 or (clock["half"] and hour > 12):
            return None
        hour = hour % 12 + 12 * (clock["half"] == "p") if clock["half"] else hour  # a timetable may go on to 25:00
        seconds = 3600 * hour + 60 * minute + float((clock["second"] or "0").replace(",", "."))
        zone, text = (clock["zone"] or "").strip("() "), f"{text[: clock.start()]} {text[clock.end() :]}"
    if not (text := _WEEKDAY.sub(" ", text).strip(" ,-@")):
        return None if seconds is None or _WEEKDAY.search(cell.lower()) else Moment(None, seconds, zone)
    days = _days(text)
    return Moment(days, seconds, zone, not re.search(r"\d{4}", text)) if days else None


def _days(text: str) -> dict[str, int]:
    words = re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b|[年月日년월일]|\bde\b", " ", text))
    if len(words) != 3:
        return {}
    named = [index for index, word in enumerate(words) if not word.isdecimal()]
    numbers = [int(word) if word.isdecimal() else _MONTHS.get(word[:4], _MONTHS.get(word[:3], 0)) for word in words]
    found = {}
    for order in ORDERS:
        year, month, day = (order.index(part) for part in "ymd")
        if named in ([], [month]) and len(words[year]) in (2, 4) and len(words[day]) <= 2:
            with suppress(ValueError, OverflowError):
                full = numbers[year] if len(words[year]) == 4 else 1969 + (numbers[year] - 69) % 100  # as in POSIX
                found[order] = datetime.date(full, numbers[month], numbers[day]).toordinal()
    if found and (named or len(words[0]) == 4):  # 1-Mar-24 and 2024-03-01 mean the same everywhere
        return dict.fromkeys(ORDERS, next(iter(found.values())))
    return found


def offset_of(zone: str) -> int | None:
    """The seconds by which a time zone is ahead of UTC, if its name says."""
    if match := re.fullmatch(r"(?:utc|gmt)? ?([-+])(0?\d|1[0-4])(?:(?::|(?<=\d\d))(\d\d))?", zone):
        return (int(match[2]) * 3600 + int(match[3] or 0) * 60) * (-1 if match[1] == "-" else 1)
    return _ZONES.get(zone)
