"""The characters, lines and shades that each page draws, in their order, as pdfminer reports them."""

import cmath
import io
import logging
import math
import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, pairwise
from typing import Any, NamedTuple

from pdfminer.pdfdevice import PDFTextDevice
from pdfminer.pdfdocument import PDFDocument, PDFEncryptionError
from pdfminer.pdffont import PDFFont, PDFUnicodeNotDefined
from pdfminer.pdfinterp import PDFGraphicState, PDFPageInterpreter, PDFResourceManager
from pdfminer.pdfpage import PDFPage
from pdfminer.pdfparser import PDFParser
from pdfminer.pdftypes import stream_value
from pdfminer.utils import Matrix, apply_matrix_pt

from fmeakit.files import UnreadableError
from fmeakit.i18n import _
from fmeakit.importer.files import limits, workbook
from fmeakit.importer.files.pdf.shapes import Box, through
from fmeakit.importer.files.typography import with_symbols

# Its remarks on fonts and colours would reach standard error.
logging.getLogger("pdfminer").addHandler(logging.NullHandler())

# Most programs draw a line as a filled rectangle, no thicker than this.
_THIN_LINE, _THICKEST_LINE = 1.6, 3.1
_STRING, _HEXADECIMAL = re.compile(rb"\([^()]*\)"), re.compile(rb"<([0-9A-Fa-f]+)>")
_WHITE = ("1.0", "(1.0, 1.0, 1.0)", "(0.0, 0.0, 0.0, 0.0)")


class Glyph(NamedTuple):
    """`angle` is in degrees against the clock. `string` numbers the command that drew it."""

    text: str
    origin: complex
    angle: int
    width: float
    size: float
    font: str
    string: int
    clip: Box


class Drawing(PDFTextDevice):
    """One page. Points are complex numbers, so that turning is multiplying."""

    def __init__(self, resources: PDFResourceManager, number: int) -> None:
        super().__init__(resources)
        self.number = number
        self.box = self.clip = Box(0, 0, 0, 0)
        self.glyphs: list[Glyph] = []
        self.lines: list[Box] = []
        self.shades: list[tuple[str, Box]] = []
        self.bars: list[tuple[str, Box]] = []
        self.pictured = 0.0
        self.curves = self.unpacked = self._strings = self._marks = 0

    def points(self, path: Sequence[Any]) -> list[complex]:
        matrix = self.ctm or (1, 0, 0, 1, 0, 0)
        return [complex(*apply_matrix_pt(matrix, step[-2:])).conjugate() for step in path if len(step) > 2]

    def begin_page(self, page: PDFPage, ctm: Matrix) -> None:
        self.ctm = ctm
        self.box = self.clip = through(self.points([("m", *page.mediabox[:2]), ("l", *page.mediabox[2:])]))

    def render_image(self, name: str, stream: object) -> None:
        box = through(self.points([("m", 0, 0), ("l", 1, 1)]))
        self.pictured += box.width * box.height

    def render_string(self, *arguments: Any, **named: Any) -> None:
        self._strings += 1
        super().render_string(*arguments, **named)

    def render_char(
        self, matrix: Matrix, font: PDFFont, fontsize: float, scaling: float, rise: float, cid: int, *_colours: object
    ) -> float:
        self._count(1)
        name = str(font.fontname)
        try:
            text = with_symbols(font.to_unichr(cid), name)
        except PDFUnicodeNotDefined:
            text = "\ufffd"
        a, b, c, d, x, y = matrix
        advance = font.char_width(cid) * fontsize * scaling
        along, size = complex(a, b) * fontsize, abs(fontsize * (a * d - b * c)) / (math.hypot(a, b) or 1)
        if size > 0 and math.isfinite(size + x + y + advance):
            origin, angle = complex(x + c * rise, -y - d * rise), round(math.degrees(cmath.phase(along)) / 5) * 5 % 360
            width = abs(advance) * math.hypot(a, b)
            self.glyphs.append(Glyph(text, origin, angle, width, size, name, self._strings, self.clip))
        return advance

    def paint_path(
        self, graphicstate: PDFGraphicState, stroke: bool, fill: bool, evenodd: bool, path: Sequence[Any]
    ) -> None:
        self._count(len(path) // 5 + 1)
        starts = [at for at, step in enumerate(path) if step[0] == "m"]
        colour = str(graphicstate.ncolor)
        for start, end in pairwise([*starts, len(path)]):
            steps = path[start:end]
            points = self.points(steps)
            box = through(points)
            is_curved = any(step[0] in "cvy" for step in steps)
            self.curves += is_curved
            if stroke or (evenodd and len(starts) == 2 and min(box.width, box.height) > _THICKEST_LINE):
                sides = (through([*ends]) for ends in pairwise(points + points[:1] * (steps[-1][0] == "h")))
                self._add_lines([side for side in sides if min(side.width, side.height) < 1])
            elif _THIN_LINE < min(box.width, box.height) <= _THICKEST_LINE and not is_curved:
                self.bars += [] if colour in _WHITE else [(colour, box.within(self.clip))]
            elif min(box.width, box.height) <= _THIN_LINE and not is_curved:
                self._add_lines([box] if max(box.width, box.height) > 2 * min(box.width, box.height) else [])
            elif colour not in _WHITE:
                self.shades.append((colour, box.within(self.clip)))

    def _add_lines(self, lines: list[Box]) -> None:
        clip = self.clip
        self.lines += [
            line.within(clip) for line in lines if min(line.shared_width(clip), line.shared_height(clip)) > -1
        ]

    def _count(self, marks: int) -> None:
        self._marks += marks
        if self._marks > limits.MAX_PAGE_MARKS:
            raise too_crowded(self.number)


class _Interpreter(PDFPageInterpreter):
    """Adds the clipping that pdfminer leaves out: text that a cell cuts off must not land in the next cell."""

    device: Drawing

    def do_W(self) -> None:
        if points := self.device.points(self.curpath):
            self.device.clip = through(points).within(self.device.clip)

    do_W_a = do_W

    def get_current_state(self) -> Any:
        return super().get_current_state(), self.device.clip

    def set_current_state(self, state: Any) -> None:
        super().set_current_state(state[0])
        self.device.clip = state[1]

    def render_contents(self, resources: Any, streams: Sequence[object], *arguments: Any, **named: Any) -> None:
        for stream in map(stream_value, streams):
            self.device.unpacked += len(_unpacked(stream))
            if self.device.unpacked > limits.MAX_PAGE_BYTES:
                raise too_crowded(self.device.number)
        before = self.device.ctm, self.device.clip
        super().render_contents(resources, streams, *arguments, **named)
        self.device.ctm, self.device.clip = before


def _unpacked(stream: Any) -> bytes:
    """No more of it than shows that it is past the limit."""
    packed: bytes = stream.rawdata or stream.data or b""
    if stream.rawdata and stream.decipher:
        packed = stream.decipher(stream.objid, stream.genno, packed, stream.attrs)
    try:
        return zlib.decompressobj().decompress(packed, limits.MAX_PAGE_BYTES + 1)
    except zlib.error:
        return packed


def _refuse_if_plainly_too_long(pages: list[PDFPage]) -> None:
    """Reading up to the limit takes minutes, so the strings are measured first. A character has at most two bytes."""
    size = 0
    for number, page in enumerate(pages, 1):
        for commands in (_unpacked(stream_value(stream)) for stream in page.contents):
            if len(commands) > limits.MAX_PAGE_BYTES:
                raise too_crowded(number)
            size += sum(len(string[0]) - 2 - 3 * string[0].count(b"\\") for string in _STRING.finditer(commands))
            size += sum(len(string[1]) // 2 for string in _HEXADECIMAL.finditer(commands))
        if size > 2 * limits.MAX_PDF_CHARACTERS:
            raise too_much_text()


def drawings(content: bytes, progress: Callable[[str], None]) -> Iterator[Drawing]:
    try:
        if b"%%EOF" not in content[-4096:]:
            raise EOFError(_("its end is missing"))
        document = PDFDocument(PDFParser(io.BytesIO(content[content.index(b"%PDF") :])))
        pages = list(islice(PDFPage.create_pages(document), limits.MAX_PAGES + 1))
        if len(pages) > limits.MAX_PAGES:
            raise limits.too_many_pages()
        if not pages:
            raise EOFError(_("it has no pages"))
        _refuse_if_plainly_too_long(pages)
        resources = PDFResourceManager()
        for number, page in enumerate(pages, 1):
            if number % 10 == 1 and len(pages) > 1:
                progress(_("Reading page {number} of {count}").format(number=number, count=len(pages)))
            drawing = Drawing(resources, number)
            _Interpreter(resources, drawing).process_page(page)
            yield drawing
    except UnreadableError:
        raise
    except PDFEncryptionError:
        raise workbook.protected() from None
    except Exception as error:  # On a damaged file pdfminer raises errors of any kind.
        raise workbook.damaged(ValueError(str(error)[:80] or type(error).__name__)) from None


def too_much_text() -> UnreadableError:
    message = _("the PDF has more than the limit of {count} characters. Save the pages with the table on their own.")
    return UnreadableError(message.format(count=limits.MAX_PDF_CHARACTERS))


def too_crowded(page: int) -> UnreadableError:
    message = _(
        "page {page} draws more than the limit of {count} characters and lines, or takes more than {size} MB. "
        "Save the pages with the table on their own."
    )
    return UnreadableError(message.format(page=page, count=limits.MAX_PAGE_MARKS, size=limits.MAX_PAGE_BYTES >> 20))
