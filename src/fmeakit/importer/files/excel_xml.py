"""Cells of an Excel 2003 XML spreadsheet, which many systems export under the name .xls."""

import datetime
import re
from contextlib import suppress
from xml.parsers import expat

from fmeakit.files import MAX_NESTING, too_deep
from fmeakit.importer.files import limits
from fmeakit.importer.files.grid import Grid, Merge, as_text
from fmeakit.importer.files.typography import is_elapsed_time, padded, raised

_DAY_ZERO = datetime.datetime(1899, 12, 31)


def read(text: str) -> list[Grid]:
    if text.count("<") > 4 * limits.MAX_CELLS:
        raise limits.too_large()
    book, parser = _Book(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = book.start, book.end, book.write
    parser.Parse(text.lstrip(), True)
    return book.grids


class _Book:
    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self._open: list[tuple[str, dict[str, str]]] = []
        self._formats: dict[str, str] = {}
        self._cells: dict[limits.Address, str] = {}
        self._merges: list[Merge] = []
        self._row = self._column = self._next_row = self._next_column = 0
        self._text: list[str] | None = None
        self._is_hidden = False

    def start(self, tag: str, named: dict[str, str]) -> None:
        tag, own = tag.rpartition(":")[2], {key.rpartition(":")[2]: value for key, value in named.items()}
        parent, above = self._open[-1] if self._open else ("", {})
        self._open.append((tag, own))
        if len(self._open) > MAX_NESTING:
            raise too_deep()
        # Without an index, a row or a cell follows all that the one before it covers.
        if (parent, tag) == ("Table", "Row"):
            self._row, self._next_column = int(own.get("Index", self._next_row + 1)) - 1, 0
            self._next_row = self._row + 1 + int(own.get("Span", 0))
        elif (parent, tag) == ("Row", "Cell"):
            self._column = int(own.get("Index", self._next_column + 1)) - 1
            across, down = int(own.get("MergeAcross", 0)), int(own.get("MergeDown", 0))
            self._next_column = self._column + 1 + across
            if min(self._row, self._column, across, down) < 0:
                raise ValueError(f"{tag} {own}")
            if across or down:
                self._merges.append(Merge(self._row, self._column, self._row + down, self._column + across))
            if "Formula" in own:
                self._cells[self._row, self._column] = own["Formula"]
        elif (parent, tag) == ("Cell", "Data") or (parent, tag) == ("WorksheetOptions", "Visible"):
            self._text = []
        elif tag == "NumberFormat":
            self._formats[above.get("ID", "")] = own.get("Format", "")

    def write(self, text: str) -> None:
        if self._text is not None:
            self._text.append(raised(text) if any(tag == "Sup" for tag, _own in self._open) else text)

    def end(self, _tag: str) -> None:
        tag, own = self._open.pop()
        if tag == "Worksheet":
            self._end_sheet(own.get("Name", ""))
        elif tag in ("Data", "Visible") and self._text is not None:
            text, self._text = "".join(self._text).strip(), None
            if tag == "Visible":
                self._is_hidden = "Hidden" in text
            else:
                form = self._formats.get(self._open[-1][1].get("StyleID", ""), "")
                self._cells[self._row, self._column] = _shown(text, own.get("Type", ""), form)

    def _end_sheet(self, name: str) -> None:
        filled = {address: text for address, text in self._cells.items() if text}
        extent = limits.Extent()
        for row, column in filled:
            extent.add(row, (column,))
        height, width = extent.without_strays()
        rows = [[filled.pop((row, column), "") for column in range(width)] for row in range(height)]
        self.grids.append(Grid(name, rows, self._merges, hidden=self._is_hidden, strays=list(filled)).as_shown())
        self._cells, self._merges, self._next_row, self._is_hidden = {}, [], 0, False


def _shown(text: str, kind: str, form: str) -> str:
    with suppress(ValueError, OverflowError):
        if kind == "Number":
            return (
                as_text(datetime.timedelta(float(text)))
                if is_elapsed_time(form)
                else padded(as_text(float(text)), form)
            )
        if kind == "DateTime":
            moment = datetime.datetime.fromisoformat(text)
            # Excel counts a 29 February 1900.
            elapsed = moment.replace(tzinfo=None) - _DAY_ZERO + datetime.timedelta(text >= "1900-03")
            return as_text(elapsed if is_elapsed_time(form) else moment)
    return str(text == "1") if kind == "Boolean" else re.sub(r"\r\n?", "\n", text)
