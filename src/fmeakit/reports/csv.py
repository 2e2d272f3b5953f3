"""The ranked rows as CSV, with the field names of the JSON output."""

import csv
from collections.abc import Iterable
from typing import TextIO

from fmeakit.views.rows import Row

_BEFORE = ("sheet", "line", "item", "mode", "cause", "effects", "s", "o", "d", "rpn", "arpn", "ap", "needs_action")
_REVISED = ("s", "o", "d", "rpn", "ap")
_AFTER = ("criticality", "probability", "probability_class")


def write_csv(rows: Iterable[Row], file: TextIO) -> None:
    writer = csv.writer(file)
    writer.writerow([*_BEFORE, *(f"revised_{name}" for name in _REVISED), *_AFTER])
    for row in rows:
        values = [getattr(row, name) for name in _BEFORE]
        values += [getattr(row.revised, name, None) for name in _REVISED]
        values += [getattr(row, name) for name in _AFTER]
        writer.writerow(map(_cell, values))


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list):
        value = "; ".join(value)
    # A spreadsheet would run text that starts like a formula.
    return "'" + value if isinstance(value, str) and value.lstrip()[:1] in ("=", "+", "-", "@") else value
