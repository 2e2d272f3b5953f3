"""Merged cells with no lines around them, whose text stands lower than their first row."""

from bisect import bisect
from itertools import pairwise

from fmeakit.importer.files.pdf.shapes import Page, is_figure
from fmeakit.importer.files.pdf.table import Row


def merge_upwards(pages: list[tuple[Page, list[Row]]], rated: set[int]) -> list[Row]:
    """Left alone, such a cell would serve only the rows below it, and those above would take the cell before."""
    whole = [row for _page, rows in pages for row in rows]
    # Right of the ratings that every row has, a blank is only a blank.
    full = max(rated, key=lambda at: (sum(is_figure(row.cells[at].text) for row in whole), -at), default=0)
    first = next((row for row in whole if is_figure(row.cells[full].text)), whole[0])
    for column in range(full):
        # A blank in the first row cannot mean "as above".
        is_centred = not first.cells[column].text
        for page, rows in pages:
            _merge(rows, column, full, page, is_centred=is_centred)
    # Text midway between two rows has made a row of its own, which is now empty.
    return whole[:1] + [
        row for above, row in pairwise(whole) if any(c.text and c not in above.cells for c in row.cells)
    ]


def _merge(rows: list[Row], column: int, full: int, page: Page, *, is_centred: bool) -> None:
    body = [at for at, row in enumerate(rows) if is_figure(row.cells[full].text)]
    starts = {row.cells[column]: at for at, row in reversed(list(enumerate(rows))) if row.cells[column].box}
    filled = sorted(at for at in starts.values() if body and body[0] <= at <= body[-1])
    if not filled:
        return
    firsts = _by_drawing(rows, column, filled, body, full) or _by_lines(rows, column, filled, body, page)
    if not firsts and (is_centred or _stands_between(rows, column, filled, body)):
        firsts = _by_symmetry(rows, column, filled, body, page)
        for at in () if firsts else filled:
            rows[at].cells[column].is_doubtful = True
    for first, at in zip(firsts, filled, strict=False):
        for row in rows[first:at]:
            row.cells[column] = row.cells[column] if row.cells[column].box else rows[at].cells[column]


def _by_drawing(rows: list[Row], column: int, filled: list[int], body: list[int], full: int) -> list[int]:
    """Where a page is drawn row by row, a merged cell is drawn with its first row."""
    orders = [rows[at].cells[full].order for at in body]
    if orders != sorted(orders):
        return []
    firsts = [[*body, len(rows)][bisect(orders, rows[at].cells[column].order)] for at in filled]
    is_in_step = all(first > at for at, first in zip(filled, firsts[1:], strict=False) if at in body)
    is_in_step = is_in_step and all(first <= at or at not in body for first, at in zip(firsts, filled, strict=True))
    return firsts if is_in_step and any(first < at for first, at in zip(firsts, filled, strict=True)) else []


def _by_lines(rows: list[Row], column: int, filled: list[int], body: list[int], page: Page) -> list[int]:
    """Where lines part the groups of rows, and each group has one cell."""
    boxes = [box for at in filled if (box := rows[at].cells[column].box)]
    floors = [line.top for line in page.across if boxes and line.left < boxes[0].x < line.right]
    bands = [bisect(floors, box.y) for box in boxes]
    if not 1 < len(bands) == len(set(bands)):
        return []
    tops = {bisect(floors, rows[at].box.y): at for at in reversed(body)}
    return [tops.get(band, at) for band, at in zip(bands, filled, strict=True)]


def _by_symmetry(rows: list[Row], column: int, filled: list[int], body: list[int], page: Page) -> list[int]:
    """Where the cells, each grown equally up and down, fill the rows exactly."""
    firsts, rest = [], body
    for at, following in pairwise([*filled, len(rows)]):
        box = rows[at].cells[column].box
        if not box or not rest or rest[0] > at + 1:
            return []
        misses = [abs((rows[rest[0]].box.top + rows[last].box.bottom) / 2 - box.y) for last in rest if last < following]
        if min(misses, default=page.box.height) > 1.5 * page.size:
            return []
        firsts.append(rest[0])
        rest = rest[misses.index(min(misses)) + 1 :]
    return [] if rest else firsts


def _stands_between(rows: list[Row], column: int, filled: list[int], body: list[int]) -> bool:
    """Whether a cell is level with no rating, as one centred on an even number of rows is."""
    return any(at not in body and len(rows[at].texts) > 1 and not rows[at - 1].cells[column].text for at in filled)
