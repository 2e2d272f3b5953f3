"""Dates as people write them. A study keeps a date as ISO text where it is known to the day, and else as written."""

import calendar
import datetime
import re
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import islice

from fmeakit.i18n import current_language

_MONTHS = (
    "jan|янв", "feb|фев", "mar|mär|мар", "apr|апр", "may|mai|ма[йя]", "jun|июн",
    "jul|июл", "aug|авг", "sep|сен", "oct|okt|окт", "nov|ноя", "dec|dez|дек",
)  # fmt: skip
# What may follow those beginnings. Any ending would make months of "marked" and "decided".
_ENDINGS = r"(?:r?uary?|ch|il|[eyiz]|ust|t|t?ember|ober|[тбр]|(?:ар|рал|ел|т?я?бр|абр)?[ья]|(?:т|уст)а?)?\.?"
_MONTH = rf"(?P<name>{'|'.join(_MONTHS)}){_ENDINGS}"
_DAY, _YEAR = r"(?P<day>\d\d?)(?:st|nd|rd|th|-?г?о)?", r"(?P<year>\d{4}|\d\d)"
_DAYS = (
    r"(?P<year>\d{4})[-./年] ?(?P<month>\d\d?)[-./月] ?(?P<day>\d\d?)日?",
    rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}",
    rf"(?P<one>\d\d?)(?:/|-(?=\d\d?-\d{{4}}))(?P<other>\d\d?)[/-]{_YEAR}",
    rf"[«\"]?{_DAY}[»\"]?(?: of)?[-./ ]*{_MONTH}[-,/ ]*{_YEAR}",
    rf"{_MONTH}[- ]?{_DAY}[-, ]+{_YEAR}",
)
_PERIODS = (
    rf"{_MONTH}[-, ]*(?P<year>\d{{4}})",
    # As Excel shows a month. A day it shows as 20-Jan.
    rf"{_MONTH}-(?P<year>\d\d)",
    r"(?P<month>\d\d?)[./](?P<year>\d{4})",
    r"(?P<year>20\d\d)",
    rf"(?:cw|kw|wk?|week) ?(?P<week>\d\d?)[-,/ ]+{_YEAR}",
    r"(?P<year>\d{4})-(?P<month>\d\d)",
    rf"q(?P<quarter>[1-4])[-,/ ']*{_YEAR}",
    r"(?P<year>\d{4})[-,/ ]*q(?P<quarter>[1-4])",
    r"(?P<quarter>[1-4]|iv|i{1,3})(?:-?й)? ?кв(?:артал|\.)? ?(?P<year>\d{4})",
)
_BEFORE = r"(?<![\w./])(?<!\d-)(?:(?:до|к|срок|by|due):? *)?"
_AFTER = r"(?![./-]?\d)(?:[ t]\d\d?:[\d:.]+(?: ?[ap]m|z)?)?(?: ?г(?:ода?|\.|\b))?(?!\w)"
_ISO = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
_LONGEST = 300
_WORDINGS_READ = 200
# An English study may name a few parts or people in other letters.
_FOREIGN_SHARE = 0.1


@cache
def _compiled(forms: tuple[str, ...]) -> list[re.Pattern[str]]:
    return [re.compile(_BEFORE + form + _AFTER, re.IGNORECASE) for form in forms]


def date_in(text: str) -> re.Match[str] | None:
    """The one date that a text holds. With several it is not clear which counts."""
    if len(text) > _LONGEST or not any(map(str.isdigit, text)):
        return None
    forms = _compiled(_DAYS[:1] if _ISO.fullmatch(text) else _DAYS)
    found = [match for form in forms for match in form.finditer(text)]
    return found[0] if len(found) == 1 else None


def _month(parts: dict[str, str]) -> int:
    if name := parts.get("name"):
        return next(number for number, start in enumerate(_MONTHS, 1) if re.match(start, name, re.IGNORECASE))
    if quarter := parts.get("quarter"):
        return 3 * (int(quarter) if quarter.isdigit() else 4 if quarter.lower() == "iv" else len(quarter))
    return int(parts.get("month", 12))


def _year(parts: dict[str, str]) -> int:
    return int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0)


def _readings(match: re.Match[str] | None) -> list[datetime.date]:
    """The days that it can mean: with the day first, and then with the month first."""
    if match is None:
        return []
    parts, days = match.groupdict(), []
    year = _year(parts)
    if "one" in parts:
        orders = [(int(parts["other"]), int(parts["one"])), (int(parts["one"]), int(parts["other"]))]
    else:
        orders = [(_month(parts), int(parts["day"]))]
    for month, day in dict.fromkeys(orders):
        if year and 1 <= month <= 12 and 1 <= day <= calendar.monthrange(year, month)[1]:
            days.append(datetime.date(year, month, day))
    return days


@lru_cache(maxsize=4096)
def as_date(text: str) -> datetime.date | None:
    """A date that is known to the day. Of the two that 03/04/2027 can mean, the later."""
    try:
        return datetime.date.fromisoformat(text[:10])
    except ValueError:
        return max(_readings(date_in(text)), default=None)


def last_day(text: str) -> datetime.date | None:
    """When a deadline ends, be it a day, a week, a month, a quarter or a year."""
    if (day := as_date(text)) or not text:
        return day
    match = next(filter(None, (form.fullmatch(text) for form in _compiled(_PERIODS))), None)
    parts = match.groupdict() if match else {}
    year, month = (_year(parts), _month(parts)) if parts else (0, 0)
    if 0 < year < datetime.MAXYEAR and "week" in parts:
        weeks = int(parts["week"]) - 1
        return datetime.date.fromisocalendar(year, 1, 7) + datetime.timedelta(weeks=weeks) if 0 <= weeks < 53 else None
    return datetime.date(year, month, calendar.monthrange(year, month)[1]) if year and 1 <= month <= 12 else None


@lru_cache(maxsize=4096)
def iso_date(text: str, month_first: bool) -> str:
    """Rewrite a text that is nothing but a date."""
    if re.fullmatch("[45][0-9]{4}", text):
        # A spreadsheet's own count of days, from a cell that has lost its format.
        return (datetime.date(1899, 12, 30) + datetime.timedelta(days=int(text))).isoformat()
    match = date_in(plain := " ".join(text.split()))
    days = _readings(match) if match and match[0].rstrip(".") == plain.rstrip(".") else []
    return days[-1 if month_first else 0].isoformat() if days else text


def reads_two_ways(text: str) -> bool:
    return len(_readings(date_in(text))) > 1


def order_shown(texts: Iterable[str]) -> bool | None:
    """Whether these dates put the month first, if one such as 15/01/2027 shows it and none shows the opposite."""
    matches = (match for text in texts if (match := date_in(text)) and "one" in match.groupdict())
    shown = {int(match["other"]) > 12 for match in matches if len(_readings(match)) == 1 and match[1] != match[2]}
    return shown.pop() if len(shown) == 1 else None


def is_english(wordings: Iterable[str]) -> bool:
    """English puts the month first, and other languages the day. With no wording yet, the user's language counts."""
    texts = list(islice(filter(None, wordings), _WORDINGS_READ))
    foreign = sum(bool(re.search("[À-ÖÙ-öù-ɏЀ-ԯ]", text)) for text in texts)
    return foreign <= _FOREIGN_SHARE * len(texts) if texts else current_language() == "en"
