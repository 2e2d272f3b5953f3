"""Merged cells with no lines around them, whose text stands midway down their rows."""

from bisect import bisect
from itertools import groupby

from fmeakit.importer.files.pdf.shapes import Page, is_figure
from fmeakit.importer.files.pdf.table import Row


def merge_centred(rows: list[Row], page: Page, rated: set[int]) -> list[Row]:
    """Left alone, such a cell would serve the rows below it, and those above would take the cell before."""
    counts = [sum(is_figure(row.cells[at].text) for row in rows) for at in range(len(rows[0].cells))]
    # Right of the ratings that every row has, a blank is only a blank.
    full = max(rated, key=lambda at: (counts[at], -at), default=0)
    body = [at for at, row in enumerate(rows) if is_figure(row.cells[full].text)]
    inner = rows[body[0] : body[-1] + 1] if body else []
    for column in range(full):
        if box := next((row.cells[column].box for row in inner if row.cells[column].box), None):
            floors = [line.top for line in page.across if line.left < box.x < line.right]
            bands = {row: bisect(floors, row.box.y) for row in inner}
            for _floor, band in groupby(inner, bands.get):
                _tile(list(band), column, page.size)
    return [row for row in rows if row.has_figures or row not in inner or _has_own_text(row, inner)]


def _has_own_text(row: Row, rows: list[Row]) -> bool:
    above = rows[rows.index(row) - 1]
    return any(cell.text and cell is not upper for cell, upper in zip(row.cells, above.cells, strict=True))


def _tile(rows: list[Row], column: int, size: float) -> None:
    """Only if the cells, each grown equally up and down, fill the rows exactly, and are not simply set at the top."""
    cells = [cell for cell in dict.fromkeys(row.cells[column] for row in rows) if cell.box]
    tops = {row.cells[column]: row.box.top for row in reversed(rows)}
    if rows[0].cells[column].box and all(cell.box and cell.box.top - tops[cell] < size / 3 for cell in cells):
        return
    spans, start = [], 0
    for cell in cells:
        if start == len(rows) or not cell.box:
            return
        misses = [abs((rows[start].box.top + row.box.bottom) / 2 - cell.box.y) for row in rows[start:]]
        end = start + misses.index(min(misses)) + 1
        held = {row.cells[column] for row in rows[start:end] if row.cells[column].box}
        if min(misses) > 1.5 * size or held != {cell}:
            return
        spans.append((cell, rows[start:end]))
        start = end
    for cell, own in spans if start == len(rows) else ():
        for row in own:
            row.cells[column] = cell
