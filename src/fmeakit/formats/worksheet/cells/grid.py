"""A sheet of any format, reduced to text in rows and columns."""

import datetime
from dataclasses import dataclass, field
from typing import NamedTuple

from fmeakit.formats.files import UnreadableError
from fmeakit.i18n import _

MAX_COLUMNS = 16_384
MAX_CELLS = 100_000_000


class Merge(NamedTuple):
    """Rows and columns counted from 0, both ends included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(eq=False)
class Grid:
    """Rows are equally long and their cells are stripped.

    `heading` is the title of the document section that holds the table. `prose` marks running text, one paragraph
    to a row. `widths` counts the cells on each line of a text file, where a stray separator shifts the rest.
    """

    name: str | None
    rows: list[list[str]]
    merges: list[Merge] = field(default_factory=list)
    first_line: int = 1
    heading: str = ""
    hidden: bool = False
    lettered: bool = True
    prose: bool = False
    widths: list[int] | None = None
    assumed_encoding: str | None = None

    def __post_init__(self) -> None:
        self.width = max(map(len, self.rows), default=0)
        refuse_if_too_large(len(self.rows), self.width)
        for row in self.rows:
            if len(row) < self.width:
                row += [""] * (self.width - len(row))
        self.merges = [
            Merge(top, left, min(bottom, len(self.rows) - 1), min(right, self.width - 1))
            for top, left, bottom, right in self.merges
            if top < len(self.rows) and left < self.width
        ]


def refuse_if_too_large(height: int, width: int) -> None:
    if width > MAX_COLUMNS or height * width > MAX_CELLS:
        message = _("a table of {rows} rows and {columns} columns is too large. Delete stray cells, or split the file.")
        raise UnreadableError(message.format(rows=height, columns=width))


def prose(paragraphs: list[str]) -> Grid:
    return Grid(None, [[paragraph] for paragraph in paragraphs], lettered=False, prose=True)


def as_text(value: object) -> str:
    """Write a typed cell the way it would be typed."""
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime.datetime):
        return value.date().isoformat() if value.time() == datetime.time() else value.isoformat(" ")
    return str(value).strip()
