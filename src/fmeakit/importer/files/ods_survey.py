"""Surveying the XML of an OpenDocument spreadsheet, whose merged cells calamine does not give."""

import heapq
import re
from collections import deque
from collections.abc import Iterator
from datetime import timedelta
from itertools import chain, islice, pairwise
from typing import NamedTuple
from xml.parsers import expat
from zipfile import ZipFile

from fmeakit.files import MAX_NESTING, too_deep
from fmeakit.importer.files import limits
from fmeakit.importer.files.grid import Merge, as_text
from fmeakit.importer.files.survey import Survey, blocks, repacked
from fmeakit.importer.files.typography import raised

_CONTENT = "content.xml"
_WORTH_A_WALK = (
    rb'-spanned|-type="error"|-rows-repeated="\d\d|-repeated="\d{3}|:c="\d{3}|table:formula'
    rb'|:text-position="[s1-9]|:p>0\d|:time-value'
)
_DURATION = re.compile(r"PT(\d{1,9})H(\d\d)M([\d.]{1,12})S")
_CELLS = ("table:table-cell", "table:covered-table-cell")


def survey(content: bytes, package: ZipFile) -> tuple[bytes, dict[str, Survey]]:
    """The spreadsheet for calamine to read, and by name what was found on each sheet."""
    is_worth_a_walk, filled_blocks = False, 0
    for count, (before, block) in enumerate(pairwise(chain([b""], blocks(package, _CONTENT))), 1):
        text = before[-40:] + block
        is_worth_a_walk = is_worth_a_walk or bool(re.search(_WORTH_A_WALK, text))
        filled_blocks = count if b"office:value-type" in text or b"table:formula" in text else filled_blocks
    if not is_worth_a_walk:
        return content, {}
    walker = _Walker()
    for block in islice(blocks(package, _CONTENT), filled_blocks + 1):
        walker.parser.Parse(block)
    walker.end_table()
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


class _Cell(NamedTuple):
    rows: range
    columns: range
    start: int
    closing: int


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
        self._uncomputed: str | None = None
        self._filled: list[int] = []
        self._cell: dict[str, str] = {}
        self._pieces: list[str] = []
        # The styles of raised text, and for each open element whether it is raised, or is part of a comment.
        self._style, self._raised_styles = "", set[str]()
        self._within: list[str] = [""]
        # Strays can only be among the last cells and the rightmost, so only those are remembered.
        self._last: deque[_Cell] = deque(maxlen=limits.MOST_STRAYS)
        self._rightmost: list[tuple[int, int, _Cell]] = []

    def end_table(self) -> None:
        self._end_row()
        height, width = self._extent.without_strays()
        remembered = {*self._last, *(cell for _column, _start, cell in self._rightmost)}
        for rows, columns, start, closing in sorted(remembered, key=lambda cell: cell.start):
            if rows.start >= height or columns.start >= width:
                self.cuts.append((start, closing, len(columns)))
                self._found.strays += [(row, column) for row in rows for column in columns]
        self._rows, self._extent, self._rightmost, self._cells = range(0), limits.Extent(), [], 0
        self._last.clear()

    def _end_row(self) -> None:
        for row in self._rows if self._filled else ():
            self._extent.add(row, self._filled)
        self._filled = []

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise too_deep()
        within = "raised" if tag == "text:span" and attributes.get("text:style-name") in self._raised_styles else ""
        self._within.append(self._within[-1] or ("comment" if tag == "office:annotation" else within))
        if tag in _CELLS:
            self._start_cell(attributes)
        elif tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif tag == "style:text-properties" and re.match("super|[1-9]", attributes.get("style:text-position", "")):
            self._raised_styles.add(self._style)
        elif tag == "text:p":
            # A result of empty text has a paragraph, though no value.
            self._uncomputed = None
            self._pieces.append("\n")
        elif tag == "text:s":
            self._length += int(attributes.get("text:c", 1))
            self._pieces.append(" ")
        elif tag == "table:table-row":
            self._rows = _after(self._rows, attributes.get("table:number-rows-repeated", "1"))
            self._columns = range(0)
        elif tag == "table:table":
            self._found = self.sheets[attributes.get("table:name", "")] = Survey()

    def _start_cell(self, attributes: dict[str, str]) -> None:
        self._columns = _after(self._columns, attributes.get("table:number-columns-repeated", "1"))
        row, column = self._rows.start, self._columns.start
        height = int(attributes.get("table:number-rows-spanned", 1))
        width = int(attributes.get("table:number-columns-spanned", 1))
        if height > 1 or width > 1:
            self._found.merges.append(Merge(row, column, row + height - 1, column + width - 1))
        self._cell, self._pieces = attributes, []
        # LibreOffice may store these as the numbers 1 and 0, which would pass for ratings.
        if (formula := attributes.get("table:formula")) in ("of:=TRUE()", "of:=FALSE()"):
            self._found.failed[row, column] = str("TRUE" in formula)
        self._uncomputed = None if "office:value-type" in attributes else formula
        is_filled = any(name.startswith("office:") or name == "table:formula" for name in attributes)
        self._filled_from, self._length = self.parser.CurrentByteIndex if is_filled else None, 0

    def _text(self, text: str) -> None:
        self._length += len(text)
        if self._within[-1] != "comment" and self._length <= limits.MAX_CELL_LENGTH and text != "\n":
            self._pieces.append(raised(text) if self._within[-1] else text)

    def _end(self, tag: str) -> None:
        self._depth -= 1
        self._within.pop()
        if tag in _CELLS and self._filled_from is not None:
            self._end_filled_cell(self._filled_from)
        elif tag == "table:table-row":
            self._end_row()
        elif tag == "table:table":
            self.end_table()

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
        if self._uncomputed:
            self._found.failed[rows.start, columns.start] = "=" + self._uncomputed.partition("=")[2]
        if shown := _shown(self._cell, "".join(self._pieces).strip()):
            self._found.shown |= {(row, column): shown for row in rows for column in columns}
        self._filled += columns
        self._last.append(cell := _Cell(rows, columns, start, self.parser.CurrentByteIndex))
        keep = heapq.heappush if len(self._rightmost) < limits.MOST_STRAYS else heapq.heappushpop
        keep(self._rightmost, (columns.start, start, cell))


def _shown(cell: dict[str, str], text: str) -> str | None:
    """What a cell shows, where calamine would give something else."""
    if "error" in (cell.get("calcext:value-type"), cell.get("office:value-type")):
        return text if text.startswith("#") else "#VALUE!"
    if time := _DURATION.fullmatch(cell.get("office:time-value", "")):
        return as_text(timedelta(hours=int(time[1]), minutes=int(time[2]), seconds=float(time[3])))
    is_padded = text.isdecimal() and text.lstrip("0") == cell.get("office:value") != text
    return text if is_padded or (not text.isascii() and re.search("[⁰¹²³⁴-⁻]", text)) else None


def _after(last: range, repeats: str) -> range:
    return range(last.stop, last.stop + min(max(1, int(repeats)), 2**31))
