"""Translation of the text that users see."""

import gettext
import io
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
def _catalog(code: str) -> gettext.NullTranslations:
    if code == "en":
        return gettext.NullTranslations()
    # Compiled on first use, so that no binary catalogue can fall behind its source.
    from babel.messages import mofile, pofile

    compiled = io.BytesIO()
    with (DATA / "locale" / f"{code}.po").open("rb") as source:
        mofile.write_mo(compiled, pofile.read_po(source))
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)


def _(message: str) -> str:
    return _catalog(_current.get()).gettext(message)


def ngettext(singular: str, plural: str, count: int) -> str:
    """Choose the plural form and put the count in place of {n}."""
    return _catalog(_current.get()).ngettext(singular, plural, count).replace("{n}", str(count))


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
