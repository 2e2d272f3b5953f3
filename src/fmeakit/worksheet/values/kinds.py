"""From the text of an edited cell to the value of its field."""

import re
from collections.abc import Iterator

from fmeakit.i18n import LANGUAGES, _, language
from fmeakit.methods.guard import settled
from fmeakit.model import Criteria
from fmeakit.model.criteria import rating_text
from fmeakit.model.labels import COUNTERMEASURES, DIAGNOSES, STATUSES
from fmeakit.worksheet.fields import CELLS
from fmeakit.worksheet.fields.context import CellValue
from fmeakit.worksheet.forms.sheet import JOINER
from fmeakit.worksheet.values import units
from fmeakit.worksheet.values.marks import iso_date, number_in, symbol_in

CHOICES = {"status": STATUSES, "classification": DIAGNOSES, "countermeasure": COUNTERMEASURES}
_DATES = ("due", "done_on")
_LAST_DATE = re.compile(r"(?<![\w.-])\d{1,4}[-./]\d\d?[-./]\d{2,4}$")
_FRACTIONS = ("share", "beta", "probability", "coverage", "latent_coverage")


class BadValueError(Exception):
    """Its text is a message, to be prefixed with the cell."""


def _spellings(name: str, label: str) -> Iterator[str]:
    yield name
    for code in LANGUAGES:
        with language(code):
            word = _(label).casefold()
        yield word


def with_joiner(text: str, fields: tuple[str, ...]) -> str:
    """People part the fields of a shared cell with a slash or a new line, and a date with nothing at all."""
    if len(fields) < 2 or JOINER.lstrip() in text or text.startswith("/ "):
        return text
    if fields[-1] in _DATES and (date := _LAST_DATE.search(text)):
        before = text[: date.start()].rstrip(" \n/,;")
        return f"{before}{JOINER}{date[0]}" if before else f"/ {date[0]}"
    parts = re.split("\n" if "\n" in text or fields[-1] in _DATES else " / ", text, maxsplit=len(fields) - 1)
    return JOINER.join(part.strip(" /") for part in parts)


def parse(field: str, text: str, criteria: Criteria, scale: float | None = None) -> CellValue:
    kind = CELLS[field].kind
    if field in CHOICES:
        found = next(
            (name for name, label in CHOICES[field].items() if text.casefold() in _spellings(name, label)), None
        )
        if text and found is None:
            raise BadValueError(
                _("“{text}” is not one of: {names}.").format(
                    text=text, names=", ".join(map(_, CHOICES[field].values()))
                )
            )
        return found
    if kind in ("text", "short"):
        return iso_date(text) if field in _DATES else text
    if not text:
        return None
    if kind == "rating":
        own = criteria.scale(field[-1]) or criteria.s
        rank = next(
            (level.rank for level in own.levels if level.symbol and level.symbol == symbol_in(text)), number_in(text)
        )
        if rank is None or not own.holds(rank):
            message = _("“{text}” is not a rating from {low} to {high}. Correct the cell.")
            raise BadValueError(
                message.format(text=text, low=rating_text(own.low, own), high=rating_text(own.high, own))
            )
        return rank
    read = units.amount(text, None)
    value = settled(read[0] / 100 if read[1] else read[0] * (scale or 1)) if read and read[1] in ("", "%") else -1
    if field in _FRACTIONS and value > 1:
        raise BadValueError(_("“{text}” is more than the whole. Write a share as 0.9 or 90 %.").format(text=text))
    if not 0 <= value <= 1e15:
        raise BadValueError(
            _("“{text}” is not a figure that this column can hold. Correct the cell.").format(text=text)
        )
    return int(value) if value == int(value) and field in ("limit", "quantity") else value
