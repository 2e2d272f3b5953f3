"""Cells of the binary workbooks of Excel 2003 and before."""

import datetime
import io
from collections import Counter
from itertools import pairwise
from typing import Any

import xlrd

from fmeakit.importer.files import workbook
from fmeakit.importer.files.encoding import decode
from fmeakit.importer.files.grid import Grid, Merge, as_text
from fmeakit.importer.files.typography import is_elapsed_time, padded, raised

# The code page for each character set that a Windows font may name.
_CODE_PAGES = {128: 932, 129: 949, 134: 936, 136: 950, 161: 1253, 162: 1254, 186: 1257, 204: 1251, 238: 1250}
_FIRST_WITH_UNICODE = 80
_SUPERSCRIPT = 1


def read(content: bytes, encoding: str | None) -> list[Grid]:
    """xlrd goes first: it reports error cells, and opens report generators' files that calamine refuses."""
    try:
        book = _opened(content, "latin-1")
    except Exception as error:  # On a damaged file xlrd raises errors of any kind.
        if "encrypted" in str(error):
            raise workbook.protected() from None
        return workbook.read_by_calamine(content, {})
    assumed = None
    if book.biff_version < _FIRST_WITH_UNICODE:
        encoding, assumed = _code_page(book, encoding)
        try:
            book = _opened(content, encoding)
        except (UnicodeError, LookupError) as error:
            raise workbook.damaged(error) from None
    return [
        Grid(
            sheet.name,
            [[_text(book, sheet, at, column) for column in range(sheet.row_len(at))] for at in range(sheet.nrows)],
            [Merge(top, left, below - 1, beyond - 1) for top, below, left, beyond in sheet.merged_cells],
            hidden=sheet.visibility != 0,
            assumed_encoding=assumed,
        ).as_shown()
        for sheet in book.sheets()
    ]


def _opened(content: bytes, encoding: str | None) -> Any:
    return xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        ragged_rows=True,
        logfile=io.StringIO(),
        ignore_workbook_corruption=True,
        encoding_override=encoding,
    )


def _code_page(book: Any, given: str | None) -> tuple[str | None, str | None]:
    """The encoding, if not the one that the book states, and again if it was guessed. Excel goes by the fonts."""
    cells = (cell for sheet in book.sheets() for row in sheet.get_rows() for cell in row)
    foreign = [cell for cell in cells if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value.isascii()]
    fonts = Counter(getattr(_font(book, cell), "character_set", 0) for cell in foreign)
    page = _CODE_PAGES.get(max(fonts, key=fonts.__getitem__, default=0))
    if given or page or book.codepage or not foreign:
        return given or (f"cp{page}" if page else None), None
    guessed = decode("\n".join(cell.value for cell in foreign).encode("latin-1"), None)[1]
    return guessed or "utf-8", guessed


def _entry(entries: list[Any], at: int | None) -> Any:
    """Report generators refer to styles that they never wrote."""
    return entries[at] if at is not None and 0 <= at < len(entries) else None


def _font(book: Any, cell: Any) -> Any:
    return _entry(book.font_list, getattr(_entry(book.xf_list, cell.xf_index), "font_index", None))


def _text(book: Any, sheet: Any, row: int, column: int) -> str:
    cell = sheet.cell(row, column)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE) and 0 <= cell.value < 2_900_000:
        key = getattr(_entry(book.xf_list, cell.xf_index), "format_key", None)
        form = getattr(book.format_map.get(key), "format_str", None) or ""
        if is_elapsed_time(form):
            return as_text(datetime.timedelta(cell.value))
        is_date = cell.ctype == xlrd.XL_CELL_DATE
        return (
            as_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
            if is_date
            else padded(as_text(cell.value), form)
        )
    if runs := sheet.rich_text_runlist_map.get((row, column)):
        text = cell.value
        for (start, font), (end, _next) in pairwise([*runs, (len(text), None)]):
            if getattr(_entry(book.font_list, font), "escapement", 0) == _SUPERSCRIPT:
                text = text[:start] + raised(text[start:end]) + text[end:]
        return as_text(text)
    return as_text(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
