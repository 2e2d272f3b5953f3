"""Making one table of its pieces on several pages: downwards, and across."""

import re
from collections import Counter
from itertools import groupby, pairwise

from fmeakit.importer.files.pdf.shapes import is_figure
from fmeakit.importer.files.pdf.table import Cell, Row, Table

_SAME_PLACE = 2.5
_DEEPEST_HEADER = 15


def continues(table: Table, piece: Table) -> bool:
    """Whether a ruled piece has the table's columns, and no header of its own."""
    if _columns_of(piece, table) is None:
        return False
    first = piece.rows[0]
    is_header = not first.has_figures and len(first.texts) == len(first.cells) and not _starts_small(first)
    return not (is_header and any(row.has_figures for row in piece.rows) and not repeats_header(table, piece))


def repeats_header(table: Table, piece: Table) -> bool:
    header = _header(table)
    return any(_wording(row) in header for row in piece.rows[:_DEEPEST_HEADER] if len(row.texts) > 2)


def append(table: Table, piece: Table) -> None:
    columns = _columns_of(piece, table) or []
    table.rows += [Row(row.page, row.box, [row.cells[at] for at in columns]) for row in piece.rows]


def _columns_of(piece: Table, table: Table) -> list[int] | None:
    """For each of the table's columns, the piece's. Facing pages have other margins, and some lines may be lacking."""
    own, wanted = ([edge - each.edges[0] for edge in each.edges] for each in (piece, table))
    if (
        len(own) == len(wanted) > 4
        and repeats_header(table, piece)
        and _wording(piece.rows[0]) == _wording(table.rows[0])
    ):
        return list(range(len(own) - 1))
    if abs(own[-1] - wanted[-1]) > _SAME_PLACE or 3 * len(own) < 2 * len(wanted):
        return None
    if not all(any(abs(edge - other) < _SAME_PLACE for other in wanted) for edge in own):
        return None
    return [sum(edge < (left + right) / 2 for edge in own[1:-1]) for left, right in pairwise(wanted)]


def _header(table: Table) -> list[list[str]]:
    """The rows above the first that is rated, which may include the row of column numbers."""
    rows = table.rows[:_DEEPEST_HEADER]
    depth = next((at for at, row in enumerate(rows) if _is_data(row)), 1)
    return [_wording(row) for row in rows[: max(depth, 1)]]


def _is_data(row: Row) -> bool:
    figures = [text for text in row.texts if is_figure(text)]
    is_numbering = len(row.texts) > 2 and row.texts == [
        str(int(figures[0]) + at) for at in range(len(figures)) if figures[0].isdecimal()
    ]
    return len(figures) > 1 and not is_numbering and not any(text.endswith(":") for text in row.texts)


def _wording(row: Row) -> list[str]:
    """Without the page number that a title block may have."""
    return [re.sub(r"\s|\d+ ?(?:of|из|von|/) ?\d+", "", text) for text in row.texts]


def _starts_small(row: Row) -> bool:
    return any(text[0].islower() for text in row.texts)


def joined_across(tables: list[Table]) -> list[Table]:
    """A spreadsheet prints the columns that do not fit on further pages, with each row at the same height."""
    kept: list[Table] = []
    for table in tables:
        for left in reversed(kept[-3:]):
            if matches := _rows_beside(left, table):
                _widen(left, table, matches)
                break
        else:
            kept.append(table)
    return kept


def _by_page(table: Table) -> list[list[int]]:
    return [list(rows) for _page, rows in groupby(range(len(table.rows)), lambda at: table.rows[at].page)]


def _rows_beside(left: Table, right: Table) -> dict[int, Row]:
    if right.rows[0].page <= left.rows[0].page or _wording(right.rows[0]) in _header(left):
        return {}
    names = [[row.cells[0].text for row in table.rows] for table in (left, right)]
    if names[0] == names[1] and len(set(names[0])) > 2 and len(left.rows[0].cells) > 3:
        return dict(enumerate(right.rows))
    pages = _by_page(left), _by_page(right)
    if right.heading != left.heading or len(pages[0]) != len(pages[1]):
        return {}
    matches: dict[int, Row] = {}
    for own, others in zip(*pages, strict=True):
        for row in (right.rows[at] for at in others):
            level = [at for at in own if _are_level(left.rows[at], row, ruled=bool(left.edges and right.edges))]
            if row.texts and (not level or level[0] in matches):
                return {}
            matches |= dict.fromkeys(level, row)
    rated = {at for at, row in enumerate(left.rows) if _is_data(row)}
    is_whole = rated <= matches.keys() if right.edges else 2 * len(rated & matches.keys()) >= len(rated)
    return matches if is_whole and 2 * len(matches) > len(left.rows) and len(matches) > 1 else {}


def _are_level(left: Row, right: Row, *, ruled: bool) -> bool:
    if ruled:
        # A cell of the right piece may be merged over several rows, which are then not seen there.
        return right.box.top - _SAME_PLACE < left.box.top and left.box.bottom < right.box.bottom + _SAME_PLACE
    return left.box.shared_height(right.box) > 0


def _widen(left: Table, right: Table, matches: dict[int, Row]) -> None:
    width = len(right.rows[0].cells)
    repeated = 0
    while repeated < min(width - 1, len(left.rows[0].cells)) and all(
        row.cells[repeated].text == left.rows[at].cells[repeated].text for at, row in matches.items()
    ):
        repeated += 1
    for at, row in enumerate(left.rows):
        row.cells += (matches[at].cells if at in matches else [Cell() for _column in range(width)])[repeated:]


def mend_breaks(table: Table) -> None:
    """Drop the repeated headers, and make whole the rows and the merged cells that a page's end cut."""
    header, (first, *others) = _header(table), _by_page(table)
    counts = Counter(at for row in table.rows for at, cell in enumerate(row.cells) if is_figure(cell.text))
    rated = [at for at in counts if 3 * counts[at] > len(table.rows) - len(header) * (len(others) + 1)]
    starts = Counter(
        (at, cell.text[:1].islower()) for row in table.rows for at, cell in enumerate(row.cells) if cell.text
    )
    capitalised = {at for at, _small in starts if starts[at, False] > 3 * starts[at, True]}
    rows = [table.rows[at] for at in first]
    for page in others:
        piece = [table.rows[at] for at in page]
        while piece and (_wording(piece[0]) in header or _is_numbering(piece[0])):
            del piece[0]
        if piece and _is_rest_of(rows[-1], piece[0], rated, capitalised):
            _fuse(rows[-1], piece, range(len(piece[0].cells)))
            del piece[0]
        elif piece:
            _fuse(rows[-1], piece, [at for at in range(len(piece[0].cells)) if _is_cut(rows, piece, at, capitalised)])
        rows += piece
    table.rows = rows


def _is_numbering(row: Row) -> bool:
    return len(row.texts) > 3 and row.texts == [str(at + 1) for at in range(len(row.texts))]


def _is_rest_of(last: Row, row: Row, rated: list[int], capitalised: set[int]) -> bool:
    if len(set(row.cells)) < len(row.cells) or len(set(last.cells)) < len(last.cells):
        return False
    if any(last.cells[at].text and row.cells[at].text for at in rated):
        return False
    goes_on = any(row.cells[at].text[:1].islower() and last.cells[at].text for at in capitalised)
    is_bare = bool(rated) and not any(row.cells[at].text for at in rated) and not row.cells[0].text
    return goes_on or is_bare or not (last.texts and row.texts)


def _is_cut(rows: list[Row], piece: list[Row], at: int, capitalised: set[int]) -> bool:
    above, cell = rows[-1].cells[at], piece[0].cells[at]
    is_tall = any(len(each) > 1 and each[0].cells[at] is each[1].cells[at] for each in (rows[-2:], piece))
    # Where a page has no line at its top at all, an open cell says nothing.
    is_open = cell.is_open and not all(each.is_open for each in piece[0].cells)
    goes_on = is_tall and at in capitalised and cell.text[:1].islower()
    return is_open or goes_on or (is_tall and not cell.text and rows[-2:][0].cells[at] is above and len(rows) > 1)


def _fuse(last: Row, piece: list[Row], columns: "range | list[int]") -> None:
    for at in columns:
        above, cell = last.cells[at], piece[0].cells[at]
        # A spreadsheet draws the text of a cut cell on both pages.
        if cell is not above and cell.text != above.text:
            above.text, cell.text = f"{above.text} {cell.text}".strip(), ""
        for row in piece:
            if row.cells[at] is cell:
                row.cells[at] = above
