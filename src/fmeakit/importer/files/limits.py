"""How large a sheet may be, and which of its cells stand too far off to belong to it."""

from collections import Counter
from collections.abc import Collection
from itertools import pairwise

from fmeakit.files import UnreadableError
from fmeakit.i18n import _
from fmeakit.model.source import column_letters

MAX_UNPACKED_BYTES = 2**30
MAX_ROWS = 1_048_576
MAX_COLUMNS = 16_384
MAX_CELLS = 30_000_000
MAX_CELL_LENGTH = 131_072
MAX_PAGES = 1_000
MAX_PDF_CHARACTERS = 2_000_000
# Characters and strokes, and the bytes that draw them.
MAX_PAGE_MARKS, MAX_PAGE_BYTES = 300_000, 2**25
MAX_SLIDE_TAGS = 1_000_000

FAR_ROWS, FAR_COLUMNS = 10_000, 256
MOST_STRAYS = 100
_EASY_CELLS = 1_000_000

# A row and a column, counted from 0.
Address = tuple[int, int]


def refuse_if_too_large(height: int, width: int) -> None:
    if height > MAX_ROWS or width > MAX_COLUMNS or height * width > MAX_CELLS:
        last = _("It reaches the cell {cell}.").format(cell=f"{column_letters(max(width, 1) - 1)}{height}")
        raise UnreadableError(f"{too_large()} {last}")


def too_large() -> UnreadableError:
    message = _(
        "a table is larger than the limit of {rows} rows, {columns} columns or {cells} million cells. "
        "Delete stray cells, or split the file."
    )
    return UnreadableError(message.format(rows=MAX_ROWS, columns=MAX_COLUMNS, cells=MAX_CELLS // 10**6))


def too_long(line: int | None = None) -> UnreadableError:
    message = _("a cell holds more than the limit of {size} characters. Shorten it.").format(size=MAX_CELL_LENGTH)
    return UnreadableError(message if line is None else _("line {line}").format(line=line) + f": {message}")


def too_much_text() -> UnreadableError:
    return UnreadableError(
        _("the file unpacks to more than {size} MB. Split it.").format(size=MAX_UNPACKED_BYTES >> 20)
    )


def too_many_pages() -> UnreadableError:
    message = _("the file has more than the limit of {count} pages or slides. Save those with the table on their own.")
    return UnreadableError(message.format(count=MAX_PAGES))


class Extent:
    """Where a sheet's filled cells are. A few beyond a wide gap are strays, as after a slip of Ctrl+End."""

    def __init__(self) -> None:
        self._rows: Counter[int] = Counter()
        self._columns: Counter[int] = Counter()

    def add(self, row: int, columns: Collection[int]) -> None:
        if columns:
            self._rows[row] += len(columns)
            self._columns.update(columns)

    def without_strays(self) -> tuple[int, int]:
        """The height and the width of the rest, which must be within the limits."""
        filled = self._rows.total()
        # What outnumbers the rest may be the table itself, so it is given up only if the sheet is still vast.
        for most, row_gap, column_gap in (
            (min(MOST_STRAYS, (filled - 1) // 2), FAR_ROWS, FAR_COLUMNS),
            (MOST_STRAYS, FAR_ROWS, FAR_COLUMNS),
            (MOST_STRAYS, FAR_ROWS // 10, FAR_COLUMNS // 10),
        ):
            height, width = _reach(self._rows, row_gap, most), _reach(self._columns, column_gap, most)
            if height * max(width, 10) <= max(_EASY_CELLS, 10 * filled):
                break
        refuse_if_too_large(height, width)
        return height, width


def _reach(filled: Counter[int], gap: int, most: int) -> int:
    end, beyond = max(filled, default=-1) + 1, 0
    for outer, inner in pairwise([*sorted(filled, reverse=True), -1]):
        beyond += filled[outer]
        if beyond > most:
            break
        if outer - inner > gap:
            end = inner + 1
    return end
