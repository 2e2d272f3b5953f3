"""Translation of the text that users see."""

import ast
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from fmeakit.resources import DATA

LANGUAGES = ("en", "ru")

_current: ContextVar[str] = ContextVar("language", default="en")


@contextmanager
def language(code: str) -> Iterator[None]:
    """Write messages, findings and reports in this language ("en" or "ru") inside the block."""
    if code not in LANGUAGES:
        raise ValueError(f"language must be one of {LANGUAGES}, not {code!r}")
    token = _current.set(code)
    try:
        yield
    finally:
        _current.reset(token)


def current_language() -> str:
    return _current.get()


@cache
def russian() -> dict[str, list[str]]:
    """Each message's translation, or its plural forms.

    The catalogue is read as it is written, so no binary copy can fall behind it. Babel would take a fifth of a
    small file's whole analysis to do that.
    """
    source = (DATA / "locale" / "ru.po").read_text(encoding="utf-8").replace('"\n"', "")
    messages: dict[str, list[str]] = {}
    forms: list[str] = []
    for keyword, quoted in re.findall(r'^(msgid|msgstr)(?:\[\d])? (".*")$', source, re.MULTILINE):
        text = ast.literal_eval(quoted) if "\\" in quoted else quoted[1:-1]
        if keyword == "msgid":
            forms = messages[text] = []
        elif text:
            forms.append(text)
    del messages[""]
    return messages


def _(message: str) -> str:
    return message if _current.get() == "en" else (russian().get(message) or [message])[0]


def ngettext(singular: str, plural: str, count: int) -> str:
    """Choose the plural form and put the count in place of {n}."""
    text = singular if count == 1 else plural
    if _current.get() == "ru" and (forms := russian().get(singular)):
        units = 0 if 11 <= count % 100 <= 14 else count % 10
        text = forms[0 if units == 1 else 1 if 2 <= units <= 4 else 2]
    return text.replace("{n}", str(count))


def N_(message: str) -> str:
    """Mark a message that is translated later, where it is shown."""
    return message


def number(value: float | None, digits: int = 6) -> str:
    """Write a figure with the language's decimal sign; nothing for no figure."""
    if value is None:
        return ""
    if isinstance(value, int):
        return str(value)
    text = f"{value:.{digits}g}"
    return text.replace(".", ",") if _current.get() == "ru" else text


def percent(fraction: float | None) -> str:
    """Cut, not rounded, so that 89.996 % is never shown as reaching 90 %."""
    return "" if fraction is None else f"{number(int(round(fraction * 10_000, 6)) / 100)} %"
