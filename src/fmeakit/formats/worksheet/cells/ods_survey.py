"""Surveying the XML of an OpenDocument spreadsheet, whose merged cells calamine does not give."""

import re
from collections.abc import Iterator
from itertools import chain, pairwise
from xml.parsers import expat
from zipfile import ZipFile

from fmeakit.formats.files import MAX_NESTING, too_deep
from fmeakit.formats.worksheet.cells import limits
from fmeakit.formats.worksheet.cells.grid import Merge
from fmeakit.formats.worksheet.cells.survey import Survey, blocks, repacked

_CONTENT = "content.xml"
_WORTH_A_WALK = rb'-spanned|-type="error"|-rows-repeated="\d\d|-repeated="\d{3}|:c="\d{3}'
_CELLS = ("table:table-cell", "table:covered-table-cell")


def survey(content: bytes, package: ZipFile) -> tuple[bytes, dict[str, Survey]]:
    """The spreadsheet for calamine to read, and by name what was found on each sheet."""
    pieces = pairwise(chain([b""], blocks(package, _CONTENT)))
    if not any(re.search(_WORTH_A_WALK, before[-40:] + block) for before, block in pieces):
        return content, {}
    walker = _Walker()
    for block in blocks(package, _CONTENT):
        walker.parser.Parse(block)
    walker.parser.Parse(b"", True)
    if walker.cuts:
        content = repacked(package, {_CONTENT: _emptied(package.read(_CONTENT), walker.cuts)})
    return content, walker.sheets


def _emptied(xml: bytes, cuts: list[tuple[int, int, int]]) -> Iterator[bytes]:
    kept = 0
    for start, closing, repeats in cuts:
        yield xml[kept:start]
        yield b'<table:table-cell table:number-columns-repeated="%d"/>' % repeats
        opening_end = xml.index(b">", start) + 1
        kept = opening_end if xml[opening_end - 2 : opening_end] == b"/>" else xml.index(b">", closing) + 1
    yield xml[kept:]


class _Walker:
    """`cuts` has, for each stray cell, where its tags start in the XML and how many columns it stands for."""

    def __init__(self) -> None:
        self.sheets: dict[str, Survey] = {}
        self.cuts: list[tuple[int, int, int]] = []
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text
        self._found, self._extent = Survey(), limits.Extent()
        self._rows = self._columns = range(0)
        self._depth = self._cells = self._length = self._characters = 0
        self._filled_from: int | None = None
        self._filled: list[int] = []
        # Only cells that could be strays are remembered, with their place in the XML.
        self._far: list[tuple[range, range, int, int]] = []

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise too_deep()
        if tag in _CELLS:
            self._start_cell(attributes)
        elif tag == "text:s":
            self._length += int(attributes.get("text:c", 1))
        elif tag == "table:table-row":
            self._rows = _after(self._rows, attributes.get("table:number-rows-repeated", "1"))
            self._columns, self._filled = range(0), []
        elif tag == "table:table":
            self._found = self.sheets[attributes.get("table:name", "")] = Survey()
            self._rows, self._extent, self._far, self._cells = range(0), limits.Extent(), [], 0

    def _start_cell(self, attributes: dict[str, str]) -> None:
        self._columns = _after(self._columns, attributes.get("table:number-columns-repeated", "1"))
        row, column = self._rows.start, self._columns.start
        height = int(attributes.get("table:number-rows-spanned", 1))
        width = int(attributes.get("table:number-columns-spanned", 1))
        if height > 1 or width > 1:
            self._found.merges.append(Merge(row, column, row + height - 1, column + width - 1))
        if attributes.get("calcext:value-type") == "error":
            self._found.failed[row, column] = "#VALUE!"
        is_filled = any(name.startswith("office:") or name == "table:formula" for name in attributes)
        self._filled_from, self._length = self.parser.CurrentByteIndex if is_filled else None, 0

    def _text(self, text: str) -> None:
        self._length += len(text)

    def _end(self, tag: str) -> None:
        self._depth -= 1
        if tag in _CELLS and self._filled_from is not None:
            self._end_filled_cell(self._filled_from)
        elif tag == "table:table-row" and self._filled:
            for row in self._rows:
                self._extent.add(row, self._filled)
        elif tag == "table:table":
            height, width = self._extent.without_strays()
            for rows, columns, start, closing in self._far:
                if rows.start >= height or columns.start >= width:
                    self.cuts.append((start, closing, len(columns)))
                    self._found.strays += [(row, column) for row in rows for column in columns]

    def _end_filled_cell(self, start: int) -> None:
        rows, columns = self._rows, self._columns
        self._cells += len(rows) * len(columns)
        self._characters += len(rows) * len(columns) * self._length
        if self._cells > limits.MAX_CELLS or rows.stop > limits.MAX_ROWS or columns.stop > limits.MAX_COLUMNS:
            raise limits.too_large()
        if self._length > limits.MAX_CELL_LENGTH:
            raise limits.too_long(rows.start + 1)
        if self._characters > limits.MAX_UNPACKED_BYTES:
            raise limits.too_much_text()
        self._filled += columns
        if rows.start > limits.FAR_ROWS or columns.start > limits.FAR_COLUMNS:
            self._far.append((rows, columns, start, self.parser.CurrentByteIndex))


def _after(last: range, repeats: str) -> range:
    return range(last.stop, last.stop + min(max(1, int(repeats)), 2**31))
