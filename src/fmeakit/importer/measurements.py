"""A column of measurements from any file that the worksheet importer can open."""

import re

from fmeakit.files import UnreadableError
from fmeakit.i18n import _
from fmeakit.importer.files import read_grids
from fmeakit.importer.selection import chosen_grids
from fmeakit.model.source import column_index, column_letters
from fmeakit.model.wording import comparable
from fmeakit.worksheet.values import units
from fmeakit.worksheet.values.vocabulary import meanings_of

_HEADER_ROWS = 20


def read_measurements(content: bytes, column: str | None, sheet: str | None) -> list[float]:
    """`column` is a header, letter or number. It may be left out where only one column holds numbers."""
    grids = chosen_grids(read_grids(content), sheet)
    # In a lone column of numbers, as typed in Russian, the commas are decimal ones.
    if (
        grids
        and grids[0].widths
        and re.fullmatch(rb"[^\n]*(?:\s++-?\d+(?:,\d+)?)++\s*", content)
        and _is_lone(grids[0].rows)
    ):
        grids[0].rows = [
            [(", " if at == 0 and not row[0][-1:].isdigit() else ",").join(filter(None, row))]
            for at, row in enumerate(grids[0].rows)
        ]
    rows = grids[0].rows if grids else []
    columns = [list(cells) for cells in zip(*rows, strict=True)]
    chosen = _chosen(columns, column)
    cells = columns[chosen]
    mark, values = units.decimal_mark(cells), list[float]()
    for line, cell in enumerate(cells, grids[0].first_line):
        read = units.amount(cell, mark)
        label = next(
            (each for each in rows[line - grids[0].first_line] if "statistic" in meanings_of("words", each)), ""
        )
        if read and label:
            message = _("{cell}: the row “{text}” is a summary or a limit. Leave only measurements under the header.")
            raise UnreadableError(message.format(cell=f"{column_letters(chosen)}{line}", text=label))
        if read and not read[1]:
            values.append(read[0])
        elif cell and (values or cell[0].isdigit()):
            message = _("{cell}: “{text}” is not a measurement. Leave only numbers under the header.")
            raise UnreadableError(message.format(cell=f"{column_letters(chosen)}{line}", text=cell[:60]))
    return values


def _chosen(columns: list[list[str]], name: str | None) -> int:
    numeric = [
        at for at, cells in enumerate(columns) if sum(units.amount(cell, ",") is not None for cell in cells[:200]) > 1
    ]
    matches = numeric if name is None else _named(columns, name)
    if len(matches) != 1:
        message = _("the column of measurements is not clear. Name it with --column; numbers stand in: {columns}.")
        raise UnreadableError(message.format(columns=", ".join(map(column_letters, numeric)) or "—"))
    return matches[0]


def _named(columns: list[list[str]], name: str) -> list[int]:
    if name.isdecimal():
        headed, address = [], int(name) - 1
    else:
        headed = [at for at, cells in enumerate(columns) if comparable(name) in map(comparable, cells[:_HEADER_ROWS])]
        address = column_index(name) if name.isascii() and name.isalpha() else -1
    return headed or [address] * (0 <= address < len(columns))


def _is_lone(rows: list[list[str]]) -> bool:
    """A first column that repeats itself is whole parts; one that never does may be the numbers of the parts."""
    firsts = [row[0] for row in rows[1:] if row[0]]
    return len(set(firsts)) < len(firsts)
