"""Tables whose cells have lines around them."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import pairwise

from fmeakit.importer.files import limits
from fmeakit.importer.files.pdf.drawing import too_crowded
from fmeakit.importer.files.pdf.phrases import tolerance
from fmeakit.importer.files.pdf.shapes import Box, Page, Phrase, around, is_figure
from fmeakit.importer.files.pdf.table import Cell, Row, Table
from fmeakit.importer.files.pdf.wrapping import Unwrapper, overprint


def take_ruled(page: Page, unwrapper: Unwrapper) -> list[Table]:
    """The page's ruled tables. Their phrases are taken off the page."""
    tables = []
    near = tolerance(page.size)
    # A table goes before the frame around it.
    for across, down in sorted(_networks(page, near), key=lambda lines: around(lines[0] + lines[1]).height):
        lattice = _Lattice(page, across, down, near)
        if lattice.parts_the_text():
            tables.append(lattice.table(unwrapper))
            page.phrases = lattice.outside
    return tables


def _networks(page: Page, near: float) -> list[tuple[list[Box], list[Box]]]:
    """Sets of lines that touch."""
    networks: list[tuple[set[int], list[Box]]] = []
    levels = [line.top for line in page.across]
    for line in page.down:
        reach = range(bisect_left(levels, line.top - near), bisect_right(levels, line.bottom + near))
        met = {at for at in reach if page.across[at].left - near <= line.left <= page.across[at].right + near}
        touched = [network for network in networks if not met.isdisjoint(network[0])]
        if met:
            networks = [network for network in networks if met.isdisjoint(network[0])]
            down = [line, *(each for network in touched for each in network[1])]
            networks.append((met.union(*(network[0] for network in touched)), down))
    return [([page.across[at] for at in met], down) for met, down in networks]


def _stops(places: set[float], start: float, end: float, near: float) -> list[float]:
    """A table may have no outer border."""
    return sorted(places | {edge for edge in (start, end) if all(abs(edge - place) > 2 * near for place in places)})


def _covered(stops: list[float], start: float, end: float, near: float) -> range:
    return range(bisect_left(stops, start - 1.5 * near), bisect_right(stops, end + 1.5 * near) - 1)


def _under_shaded_header(page: Page, table: Box, across: list[Box], near: float) -> list[Box]:
    """Only its colour may part a header from the first row."""
    shades = {box for _colour, box in page.shades if abs(box.top - table.top) < near and box.shared_width(table) > 0}
    bottom = max((box.bottom for box in shades), default=table.bottom)
    width = sum(box.shared_width(table) for box in shades if bottom - box.bottom < near)
    is_unmarked = all(abs(y - bottom) > 2 * near for y in (table.bottom, *(line.top for line in across)))
    is_header = is_unmarked and bottom < table.bottom and width > 0.9 * table.width
    return [table._replace(top=bottom, bottom=bottom)] if is_header else []


class _Lattice:
    """Every line is drawn out to its full length, and the small rectangles that no real line parts are one cell."""

    def __init__(self, page: Page, across: list[Box], down: list[Box], near: float) -> None:
        self._page, self._box = page, around(across + down)
        across = across + _under_shaded_header(page, self._box, across, near)
        self._xs = xs = _stops({line.left for line in down}, self._box.left, self._box.right, near)
        self._ys = ys = _stops({line.top for line in across}, self._box.top, self._box.bottom, near)
        if len(xs) * len(ys) > limits.MAX_PAGE_MARKS:
            raise too_crowded(page.number)
        self._floors = {(line.top, at) for line in across for at in _covered(xs, line.left, line.right, near)}
        walls = {(line.left, at) for line in down for at in _covered(ys, line.top, line.bottom, near)}
        self._order = {id(phrase): at for at, phrase in enumerate(page.phrases)}
        self._lay_out(walls)
        unruled = [self._boxes[cell] for cell, phrases in self._held.items() if self._lacks_lines(phrases)]
        if unruled and self.parts_the_text():
            for box in unruled:
                columns, lines = _covered(xs, box.left, box.right, 0), _covered(ys, box.top, box.bottom, 0)
                self._floors |= {(ys[line], at) for line in lines for at in columns}
                walls |= {(xs[at], line) for line in lines for at in columns}
            self._lay_out(walls)

    def _lacks_lines(self, phrases: list[Phrase]) -> bool:
        """Some columns of a ruled table may have no borders. Unlike a merged cell's, their text keeps to the rows."""
        rows = [(bisect_right(self._ys, each.box.top), bisect_right(self._ys, each.box.bottom)) for each in phrases]
        columns = [(bisect_right(self._xs, each.box.left), bisect_right(self._xs, each.box.right)) for each in phrases]
        if any(top != bottom for top, bottom in rows):
            return False
        if len(set(columns)) > 1 and all(left == right for left, right in columns):
            return len(set(rows)) < len(set(zip(rows, columns, strict=True)))
        return len(set(rows)) > 3 and self._scattered([phrases]) > 0

    def _scattered(self, cells: Iterable[list[Phrase]]) -> int:
        """The lines of one cell are drawn together; those of several rows have other columns between them."""
        order = self._order
        return sum(len(own) for own in cells if own and order[id(own[-1])] - order[id(own[0])] > 2 * len(own))

    def _lay_out(self, walls: set[tuple[float, int]]) -> None:
        xs, ys = self._xs, self._ys
        self._boxes: dict[Cell, Box] = {}
        self._rows: list[list[Cell]] = []
        for line, (top, bottom) in enumerate(pairwise(ys)):
            cuts = [0, *(at for at in range(1, len(xs) - 1) if (xs[at], line) in walls), len(xs) - 1]
            self._rows.append([])
            for start, end in pairwise(cuts) if len(xs) > 1 else ():
                self._rows[-1] += [self._cell(Box(xs[start], top, xs[end], bottom), range(start, end))] * (end - start)
        self._held: defaultdict[Cell, list[Phrase]] = defaultdict(list)
        self.outside: list[Phrase] = []
        for phrase in self._page.phrases:
            cell = self._holder(phrase)
            (self._held[cell] if cell else self.outside).append(phrase)

    def _cell(self, box: Box, columns: range) -> Cell:
        cell = self._rows[-2][columns[0]] if len(self._rows) > 1 else None
        is_open = not any((box.top, at) in self._floors for at in columns)
        if cell and is_open and self._boxes[cell][::2] == box[::2]:
            box = box._replace(top=self._boxes[cell].top)
        else:
            cell = Cell(is_open=is_open)
        self._boxes[cell] = box
        return cell

    def _holder(self, phrase: Phrase) -> Cell | None:
        box, xs, ys = phrase.box, self._xs, self._ys
        # Text that runs over its cell's edge belongs where it starts.
        x = min(box.x, box.left + phrase.size) if phrase.upright else box.x
        if not (xs[0] - 1 <= x <= xs[-1] + 1 and ys[0] - 1 <= box.y <= ys[-1] + 1) or min(len(xs), len(ys)) < 2:
            return None
        return self._rows[bisect_right(ys, box.y, 1, len(ys) - 1) - 1][bisect_right(xs, x, 1, len(xs) - 1) - 1]

    def parts_the_text(self) -> bool:
        """Not so for a frame, or where only the header, some columns or some rows are ruled."""
        held = self._held
        if not any(len(held.keys() & set(row)) > 1 for row in self._rows):
            return False
        figures = [[phrase for phrase in phrases if is_figure(phrase.text)] for phrases in held.values()]
        count = sum(map(len, figures))
        if not count:
            below = [phrase for phrase in self.outside if 0 < phrase.box.y - self._box.bottom < 4 * phrase.size]
            is_header = len({bisect_right(self._xs, phrase.box.left) for phrase in below}) > 2
            is_unparted = is_header or 2 * self._scattered(held.values()) > sum(map(len, held.values())) > 20
            return (
                not (is_unparted and len(self._rows) <= 3)
                and max(map(len, held.values())) < 30 * len(self._rows) ** 0.5
            )
        beside = sum(
            any(other is not figure and other.box.shared_height(figure.box) > 0 for other in phrases)
            for phrases, own in zip(held.values(), figures, strict=True)
            for figure in own[:50]
        )
        stacked = self._scattered(figures) + sum(len(own) for own in figures if len(own) > 3 and len(self._rows) < 3)
        return 4 * beside <= count and 2 * stacked <= count

    def table(self, unwrapper: Unwrapper) -> Table:
        for cell, phrases in self._held.items():
            cell.text, cell.is_doubtful = unwrapper.text(phrases, self._boxes[cell]), overprint(phrases)
        edges = self._edges()
        rows: list[Row] = []
        for cells, (top, bottom) in zip(self._rows, pairwise(self._ys), strict=True):
            starting = [cell for cell in cells if self._boxes[cell].top == top]
            # A line that is only a little out of level with its neighbour starts no row.
            if rows and not any(cell.text for cell in starting) and len(starting) < len(cells):
                rows[-1].box = rows[-1].box._replace(bottom=bottom)
            else:
                rows.append(Row(self._page.number, Box(edges[0], top, edges[-1], bottom), self._fitted(cells, edges)))
        return Table(rows, edges)

    def _edges(self) -> list[float]:
        """The columns of the main rows. A title block in the same frame has edges of its own."""
        kinds = Counter(frozenset(self._boxes[cell].left for cell in row) for row in self._rows)
        main = max(kinds, key=lambda lefts: kinds[lefts] * len(lefts) ** 3)
        alike = [lefts for lefts in kinds if 3 * len(lefts & main) >= 2 * len(main)]
        return [*sorted(main.union(*alike)), self._xs[-1]]

    def _fitted(self, cells: list[Cell], edges: list[float]) -> list[Cell]:
        row = [cells[bisect_right(self._xs, (left + right) / 2) - 1] for left, right in pairwise(edges)]
        for cell in dict.fromkeys(cells):
            if cell.text and cell not in row:
                at = bisect_right(edges, self._boxes[cell].x) - 1
                if row.count(row[at]) > 1 and at in (row.index(row[at]), row.index(row[at]) + row.count(row[at]) - 1):
                    row[at] = cell
                else:
                    pair = sorted((cell, row[at]), key=self._boxes.__getitem__)
                    row[at].text, cell.text = " ".join(each.text for each in pair).strip(), ""
        return row
