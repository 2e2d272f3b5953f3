"""Cells of the tables in a PDF, which holds only characters and lines at places on a page.

drawing → phrases → ruled tables; the rest → blocks → runs → spaced tables, or prose; then joining over the pages.
"""

import re
from collections.abc import Callable

from fmeakit.files import UnreadableError
from fmeakit.i18n import _
from fmeakit.importer.files import limits
from fmeakit.importer.files.grid import Grid, prose
from fmeakit.importer.files.pdf import joining
from fmeakit.importer.files.pdf.blocks import Block, Strip, strips_of, take_running_heads
from fmeakit.importer.files.pdf.drawing import Drawing, drawings, too_much_text
from fmeakit.importer.files.pdf.phrases import pages_of
from fmeakit.importer.files.pdf.ruled import take_ruled
from fmeakit.importer.files.pdf.runs import Run, runs_in
from fmeakit.importer.files.pdf.shapes import Page
from fmeakit.importer.files.pdf.spaced import spaced_table
from fmeakit.importer.files.pdf.table import Table
from fmeakit.importer.files.pdf.wrapping import Unwrapper
from fmeakit.importer.files.typography import says_continued

# A scanner may stamp a line of real text on its picture.
_STAMP = 200
# A wide sheet may be printed across first, so that its next rows come this many pages later.
_PAGES_ACROSS = 4
_LONGEST_HEADING = 120


def read(content: bytes, progress: Callable[[str], None]) -> list[Grid]:
    pages, scans = _pages(content, progress)
    document = _Document(Unwrapper(pages))
    ruled = [take_ruled(page, document.unwrapper) for page in pages]
    strips = [strips_of(page) for page in pages]
    heads = take_running_heads(strips)
    for tables, loose in zip(ruled, strips, strict=True):
        document.add_page(tables, loose)
    grids = []
    for number, table in enumerate(joining.joined_across(document.tables()), 1):
        joining.mend_breaks(table)
        name, numbers = _("Table {number}").format(number=number), [row.page for row in table.rows]
        grids.append(
            Grid(
                name,
                *table.laid_out(),
                heading=table.heading,
                lettered=False,
                pages=numbers,
                by_spacing=not table.edges,
            )
        )
        grids[-1].doubtful = [at for at, row in enumerate(table.rows) if any(cell.is_doubtful for cell in row.cells)]
        grids[-1].refuse_long_cells()
    if scans and not any(grid.width > 2 for grid in grids):
        raise _scanned()
    # As sheets with no worksheet, these are named among what was not read.
    grids += [
        Grid(_("Page {number}, a scan").format(number=page), [["…"]], lettered=False, pages=[page]) for page in scans
    ]
    # A running head comes last: it is the title only if nothing else is.
    paragraphs = [*document.paragraphs, *heads.items()]
    return [*grids, prose([text for text, _page in paragraphs], [page for _text, page in paragraphs])]


def _pages(content: bytes, progress: Callable[[str], None]) -> tuple[list[Page], list[int]]:
    pages, scans = [], []
    characters = unknown = 0
    for drawing in drawings(content, progress):
        characters += len(drawing.glyphs)
        unknown += sum(glyph.text == "\ufffd" or glyph.text < "\t" for glyph in drawing.glyphs)
        if characters > limits.MAX_PDF_CHARACTERS:
            raise too_much_text()
        if _is_scan(drawing):
            scans.append(drawing.number)
        if drawing.glyphs:
            pages += pages_of(drawing)
    if not pages:
        raise _scanned()
    if 3 * unknown > characters:
        raise UnreadableError(
            _(
                "the fonts of this PDF do not say which letters they draw. Use the file that it was made from, "
                "or have a text recognition (OCR) program save it as xlsx."
            )
        )
    return pages, scans


def _is_scan(drawing: Drawing) -> bool:
    """A picture over much of the page, or letters turned into curves."""
    is_drawn = 4 * drawing.pictured > drawing.box.width * drawing.box.height or drawing.curves > _STAMP
    return is_drawn and len(drawing.glyphs) < _STAMP


def _scanned() -> UnreadableError:
    return UnreadableError(
        _(
            "this PDF is a scan: its pages are pictures, with no text to read. Use the file that it was made from, "
            "or have a text recognition (OCR) program save it as xlsx, and check the ratings."
        )
    )


class _Document:
    """Takes the pages in order, and gives each piece of a table to the table that it continues."""

    def __init__(self, unwrapper: Unwrapper) -> None:
        self.unwrapper = unwrapper
        self.paragraphs: list[tuple[str, int]] = []
        self._found: dict[Table | Run, str] = {}
        self._heading = ""

    def add_page(self, tables: list[Table], strips: list[Strip]) -> None:
        tops = sorted(table.rows[0].box.top for table in tables)
        stretches: dict[int, list[Strip]] = {}
        for strip in (strip for strip in strips if not strip.is_aside):
            stretches.setdefault(sum(top < strip.box.top for top in tops), []).append(strip)
        runs = [run for stretch in stretches.values() for run in runs_in(stretch)]
        taken = {strip for run in runs for strip in run.strips}
        parts: list[tuple[float, Table | Run | Strip]] = [(table.rows[0].box.top, table) for table in tables]
        parts += [(run.strips[0].box.top, run) for run in runs]
        parts += [(strip.box.top, strip) for strip in strips if strip not in taken]
        for _top, part in sorted(parts, key=lambda pair: pair[0]):
            if isinstance(part, Strip):
                self._add_prose(part)
            elif not (self._continue_run(part) if isinstance(part, Run) else self._continue_table(part)):
                self._found[part] = self._heading

    def _add_prose(self, strip: Strip) -> None:
        for block in strip.blocks:
            lines = self.unwrapper.text(block.phrases, block.box).split("\n")
            self.paragraphs += [(line, strip.page.number) for line in lines]
            if len(strip.blocks) == 1 and _is_heading(block, strip.page):
                self._heading = " ".join(lines)

    def _continue_table(self, piece: Table) -> bool:
        page = piece.rows[0].page
        for table, heading in list(self._found.items())[: -4 * _PAGES_ACROSS : -1]:
            if isinstance(table, Table) and 0 < page - table.rows[-1].page <= _PAGES_ACROSS:
                is_anew = heading != self._heading and (
                    joining.repeats_header(table, piece) or page > table.rows[-1].page + 1
                )
                if not is_anew and joining.continues(table, piece):
                    joining.append(table, piece)
                    return True
        return False

    def _continue_run(self, piece: Run) -> bool:
        page = piece.strips[0].page.number
        for run, heading in list(self._found.items())[: -4 * _PAGES_ACROSS : -1]:
            if isinstance(run, Run) and 0 <= page - run.strips[-1].page.number <= _PAGES_ACROSS:
                is_anew = heading != self._heading or page == run.strips[-1].page.number
                if (piece.strips[0].figures > 1 or not is_anew) and run.is_continued_by(piece):
                    run.strips += piece.strips
                    for strip in piece.strips:
                        run.columns.add(strip)
                    return True
        return False

    def tables(self) -> list[Table]:
        tables = [
            each if isinstance(each, Table) else spaced_table(each.strips, self.unwrapper) for each in self._found
        ]
        for table, heading in zip(tables, self._found.values(), strict=True):
            table.heading = heading
        return tables


def _is_heading(block: Block, page: Page) -> bool:
    first = block.phrases[0]
    stands_out = first.size > 1.1 * page.size or re.search("bold|bx|black", first.font, re.IGNORECASE)
    is_short = len(block.text) < _LONGEST_HEADING and not block.text.endswith((".", ":"))
    return bool(stands_out) and is_short and not block.is_figure and not says_continued(block.text)
