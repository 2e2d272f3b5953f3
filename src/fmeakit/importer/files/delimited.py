"""Cells of CSV, TSV and other separated text."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from fmeakit.files import UnreadableError
from fmeakit.i18n import _
from fmeakit.importer.files import limits
from fmeakit.importer.files.grid import Grid

_SEPARATORS = "\t;,|"
_NUMBER = re.compile(r"\s*\d+([.,]\d+)?\s*")


def read(text: str) -> Grid:
    first_line = 1
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        separator, text, first_line = declared[1], text[declared.end() :], 2
    else:
        start = text.rfind("\n", 0, len(text) - len(text.lstrip(_SEPARATORS + "\n "))) + 1
        separator = max(_SEPARATORS, key=lambda candidate: _fitness(text[start : start + 100_000], candidate))
    # A sheet that was formatted to its last row is saved with a million lines of separators.
    if (end := text.find("\n", len(text.rstrip(f"{separator}\n ")))) > 0:
        text = text[: end + 1]
    if text.count("\n") > limits.MAX_ROWS or text.count(separator) > limits.MAX_CELLS:
        raise limits.too_large()
    try:
        rows = _records(text, separator, strict=True)
    except UnreadableError:
        # Quotes typed by hand, as in `"Big" hole`, are harmless unless one swallows the rows after it.
        rows = _records(text, separator, strict=False)
        if any("\n" in cell and cell.count(separator) > 1 for row in rows for cell in row):
            raise
    if re.search("'[=+@-]", text):
        # An apostrophe that only keeps a spreadsheet from running the text is no part of it.
        rows = [[cell[1:] if re.match("'[=+@-]", cell) else cell for cell in row] for row in rows]
    return Grid(None, rows, first_line=first_line, widths=list(map(len, rows)))


def _records(text: str, separator: str, *, strict: bool) -> list[list[str]]:
    rows: list[list[str]] = []
    try:
        for record in csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict):
            rows.append(list(map(str.strip, record)))
    except (csv.Error, ValueError):
        message = _(
            "in record {line} a quotation mark is never closed, or a cell is longer than the limit of {size} "
            "characters. Correct that record."
        )
        raise UnreadableError(message.format(line=len(rows) + 1, size=limits.MAX_CELL_LENGTH)) from None
    return rows


def _fitness(sample: str, separator: str) -> float:
    """The right separator gives rows of one width, and sets the ratings free as cells of their own."""
    rows = [row for row in islice(csv.reader(io.StringIO(sample), delimiter=separator), 300) if row]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0
    width, count = widths.most_common(1)[0]
    numbers = sum(1 for row in rows if len(row) > 1 for cell in row if _NUMBER.fullmatch(cell))
    return count / len(rows) * count * min(width - 1, 4) + 2 * numbers
