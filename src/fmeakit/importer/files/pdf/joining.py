"""Making one table of its pieces on several pages: downwards, and across."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import groupby, pairwise, product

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
    for row, (at, following) in product(piece.rows, pairwise(columns)):
        # With a line missing from the whole piece, the text of two columns may have run together.
        row.cells[at].is_doubtful |= at == following and bool(row.cells[at].text)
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
    depth = next((at for at, row in enumerate(rows) if _is_data(row)), 2)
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
            if pairs := _rows_beside(left, table):
                _widen(left, pairs)
                break
        else:
            kept.append(table)
    return kept


def _by_page(table: Table) -> list[list[int]]:
    return [list(rows) for _page, rows in groupby(range(len(table.rows)), lambda at: table.rows[at].page)]


def _rows_beside(left: Table, right: Table) -> list[tuple[Row, Row]]:
    """A row that is all merged cells on one page may be several rows on the other."""
    if right.rows[0].page <= left.rows[0].page or repeats_header(left, right):
        return []
    names = [[row.cells[0].text for row in table.rows] for table in (left, right)]
    if names[0] == names[1] and len(set(names[0])) > 2 and min(len(each.rows[0].cells) for each in (left, right)) > 2:
        return list(zip(left.rows, right.rows, strict=True))
    pages = _by_page(left), _by_page(right)
    if right.heading != left.heading or len(pages[0]) != len(pages[1]):
        return []
    ruled = bool(left.edges and right.edges)
    pairs: list[tuple[Row, Row]] = []
    for own, others in zip(*pages, strict=True):
        for row in (left.rows[at] for at in own):
            level = [right.rows[at] for at in others if _are_level(row, right.rows[at], ruled=ruled)]
            if ruled and not level and _is_data(row):
                return []
            pairs += [(row, other) for other in level or [Row(0, row.box, [Cell() for _cell in right.rows[0].cells])]]
    matched = [pair for pair in pairs if pair[1].page]
    lefts, rights = {row for row, _other in matched}, {other for _row, other in matched}
    # Were both sides to have rows that span the other's, the heights would agree only by chance.
    is_alike = len(matched) <= 1.1 * max(len(lefts), len(rights)) and min(len(lefts), len(rights)) > 1
    is_whole = all(row in rights for row in right.rows if row.texts) and 2 * len(lefts) > len(left.rows)
    return pairs if is_alike and is_whole else []


def _are_level(left: Row, right: Row, *, ruled: bool) -> bool:
    shared = left.box.shared_height(right.box)
    return shared > max(_SAME_PLACE, min(left.box.height, right.box.height) - _SAME_PLACE) if ruled else shared > 0


def _widen(left: Table, pairs: list[tuple[Row, Row]]) -> None:
    """The columns that name the rows may be printed again on each page."""
    repeated = 0
    while repeated < min(len(pairs[0][0].cells), len(pairs[0][1].cells) - 1) and all(
        row.cells[repeated].text == other.cells[repeated].text for row, other in pairs if other.page
    ):
        repeated += 1
    left.rows = [
        Row(row.page, min(row.box, other.box, key=lambda box: box.height), row.cells + other.cells[repeated:])
        for row, other in pairs
    ]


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
            _return_tails(rows, piece[0], capitalised)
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


def _return_tails(rows: list[Row], row: Row, capitalised: set[int]) -> None:
    """Without lines, a merged cell shows that it was cut only by its small letter under blanks."""
    for at in capitalised:
        if row.cells[at].box and row.cells[at].text[:1].islower() and not row.cells[0].text:
            above = next((each.cells[at] for each in reversed(rows) if each.cells[at].text), None)
            if above and above is not row.cells[at] and not rows[-1].cells[at].text:
                above.text, row.cells[at].text = f"{above.text} {row.cells[at].text}", ""


def _fuse(last: Row, piece: list[Row], columns: Iterable[int]) -> None:
    for at in columns:
        above, cell = last.cells[at], piece[0].cells[at]
        # A spreadsheet draws the text of a cut cell on both pages.
        if cell is not above and cell.text != above.text:
            above.text, cell.text = f"{above.text} {cell.text}".strip(), ""
        for row in piece:
            if row.cells[at] is cell:
                row.cells[at] = above
