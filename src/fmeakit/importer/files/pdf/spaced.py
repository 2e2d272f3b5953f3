"""The rows and cells of a table that has no lines around its cells."""

from collections import Counter, defaultdict
from itertools import groupby, pairwise

from fmeakit.importer.files.pdf.blocks import Block, Strip
from fmeakit.importer.files.pdf.centring import merge_upwards
from fmeakit.importer.files.pdf.columns import Columns
from fmeakit.importer.files.pdf.shapes import Box, around
from fmeakit.importer.files.pdf.table import Cell, Row, Table
from fmeakit.importer.files.pdf.wrapping import Unwrapper, overprint


def spaced_table(strips: list[Strip], unwrapper: Unwrapper) -> Table:
    layout = _Layout(strips, unwrapper)
    pages = [list(group) for _page, group in groupby(strips, lambda strip: strip.page.number)]
    rows = [(page[0].page, [row for group in layout.groups(page) for row in layout.rows(group)]) for page in pages]
    return Table(merge_upwards(rows, layout.rated))


class _Layout:
    def __init__(self, strips: list[Strip], unwrapper: Unwrapper) -> None:
        self._unwrapper = unwrapper
        self._columns = columns = Columns([strip for strip in strips if len(strip.blocks) > 1])
        first = next((at for at, strip in enumerate(strips) if strip.figures), 1)
        names = {block.text for strip in strips[:first] for block in strip.blocks}
        body = [strip for strip in strips[first:] if not names.issuperset(block.text for block in strip.blocks)]
        columns.pair_with_headers(strips[:first], body)
        self._box = around(columns.boxes)
        self._places = {block: self._place(block) for strip in strips for block in strip.blocks}
        blocks = [block for strip in body for block in strip.blocks]
        counts = Counter(self._places[block][0] for block in blocks)
        figures = Counter(self._places[block][0] for block in blocks if block.is_figure)
        self.rated = {at for at in figures if 2 * figures[at] > counts[at]}
        # Some programs draw a line of the page at a time, and then each line of a cell is a block.
        self._by_line = not any(len(block.phrases) > 1 for block in blocks if self._places[block][0])

    def _place(self, block: Block) -> list[int]:
        boxes = self._columns.boxes
        return self._columns.under(block) or [max(range(len(boxes)), key=lambda at: boxes[at].shared_width(block.box))]

    def _is_rated(self, strip: Strip) -> bool:
        return any(block.is_figure and self._places[block][0] in self.rated for block in strip.blocks)

    def _filled(self, strips: list[Strip]) -> list[int]:
        return [at for strip in strips for block in strip.blocks for at in self._places[block]]

    def _spans(self, strip: Strip) -> bool:
        return any(len(self._places[block]) > 1 for block in strip.blocks)

    def groups(self, strips: list[Strip]) -> list[list[Strip]]:
        """The strips of each row. Lines and shades part the rows where there are such; otherwise the text must."""
        borders = self._borders(strips[0])
        bands = [list(band) for _at, band in groupby(strips, lambda strip: sum(y < strip.box.y for y in borders))]
        is_banded = len(bands) > 3 or (len(bands) > 1 and sum(map(self._is_rated, strips)) <= len(bands) and self.rated)
        groups: list[list[Strip]] = []
        for band in bands:
            if is_banded and self._is_one_row(band) and not any(map(self._spans, band)):
                groups.append(band)
            else:
                groups += self._wrapped(band) if self._by_line else self._staggered(band)
        return groups

    def _is_one_row(self, band: list[Strip]) -> bool:
        figures = [self._places[block][0] for strip in band for block in strip.blocks if block.is_figure]
        rated = [at for at in figures if at in self.rated]
        filled = self._filled(band)
        return len(rated) == len(set(rated)) and (self._by_line or len(filled) - len(set(filled)) < 2)

    def _borders(self, strip: Strip) -> list[float]:
        """Where a line, or a change of shade, crosses half of the table."""
        widths: Counter[tuple[str, int]] = Counter()
        for colour, box in set(strip.page.shades):
            widths[colour, round(box.top)] += max(0, round(box.shared_width(self._box)))
            widths[colour, round(box.bottom)] -= max(0, round(box.shared_width(self._box)))
        for line in strip.page.across:
            widths["", round(line.top)] += max(0, round(line.shared_width(self._box)))
        return [y for (_colour, y), width in widths.items() if 2 * abs(width) > self._box.width]

    def _staggered(self, strips: list[Strip]) -> list[list[Strip]]:
        """In a tall row, words at the top and figures at the bottom share no line, but they are drawn by turns."""
        groups = [[strips[0]]]
        for strip in strips[1:]:
            earlier = [block for each in groups[-1] for block in each.blocks]
            drawn = sorted(earlier + strip.blocks, key=lambda block: block.order)
            is_one_sweep = all(self._places[a][-1] < self._places[b][0] for a, b in pairwise(drawn))
            is_heading = len(earlier) == 1 or not (self._is_rated(strip) or any(map(self._is_rated, groups[-1])))
            is_mixed = min(block.order for block in strip.blocks) < max(block.order for block in earlier)
            if is_one_sweep and (is_mixed or not is_heading):
                groups[-1].append(strip)
            else:
                groups.append([strip])
        return groups

    def _wrapped(self, strips: list[Strip]) -> list[list[Strip]]:
        """Each line with ratings is in a row of its own, and the widest gap between two of them parts their rows."""
        strips = [
            Strip(group[0].page, [block for each in group for block in each.blocks])
            for group in self._staggered(strips)
        ]
        anchors = [at for at, strip in enumerate(strips) if self._starts_row(strip, is_first=not at)]
        gaps = [0, *(below.box.top - above.box.bottom for above, below in pairwise(strips))]
        cuts = {0, *(at + step for at, strip in enumerate(strips) if self._spans(strip) for step in (0, 1))}
        for above, below in pairwise(anchors):
            between = range(above + 1, below + 1)
            widest = [at for at in between if gaps[at] > max(gaps[above + 1 : below + 1]) - 0.15 * strips[0].page.size]
            # Among equal gaps, a row starts with the most capitals.
            cuts.add(max(widest, key=lambda at: (_capitals(strips[at]), at)))
            if len(between) > 2 and len(widest) > 1 and len(widest) < len(between):
                cuts.update(widest)
        return [strips[start:end] for start, end in pairwise(sorted(cuts | {len(strips)}))]

    def _starts_row(self, strip: Strip, *, is_first: bool) -> bool:
        if self.rated:
            return self._is_rated(strip) or (is_first and 2 * len(strip.blocks) > len(self._columns.boxes))
        return 2 * _capitals(strip) > len(strip.blocks) > 1

    def rows(self, group: list[Strip]) -> list[Row]:
        """One row, unless a tall cell stands beside several ratings."""
        blocks = [block for strip in group for block in strip.blocks]
        stacks: defaultdict[int, list[Box]] = defaultdict(list)
        for block in sorted(blocks, key=lambda block: block.box.top):
            if block.is_figure and self._places[block][0] in self.rated:
                stacks[self._places[block][0]].append(block.box)
        whole = around(block.box for block in blocks)
        levels = max(stacks.values(), key=len, default=[whole])
        if not stacks and len(group) == 1:
            captions = [block.box for block in blocks if len(self._places[block]) > 1]
            lower = [block.box for block in blocks if captions and block.box.top > around(captions).bottom]
            levels = [around(captions), around(lower)] if lower else levels
        held: list[list[list[Block]]] = [[[] for _column in self._columns.boxes] for _level in levels]
        for block in blocks:
            crossed = [at for at, level in enumerate(levels) if level.shared_height(block.box) > 0]
            for at in crossed or [max(range(len(levels)), key=lambda at: levels[at].shared_height(block.box))]:
                for column in self._places[block]:
                    held[at][column].append(block)
        cells: dict[Block, Cell] = {}
        page = group[0].page.number
        return [
            Row(page, level if len(levels) > 1 else whole, [self._cell(own, cells) for own in row])
            for level, row in zip(levels, held, strict=True)
        ]

    def _cell(self, blocks: list[Block], cells: dict[Block, Cell]) -> Cell:
        fresh = [block for block in blocks if block not in cells]
        if not fresh:
            return cells[blocks[0]] if blocks else Cell()
        places = self._places[fresh[0]]
        room = around([self._columns.boxes[places[0]], self._columns.boxes[places[-1]]])
        phrases = [phrase for block in fresh for phrase in block.phrases]
        cell = Cell(self._unwrapper.text(phrases, room._replace(bottom=room.top)), is_doubtful=overprint(phrases))
        cell.box, cell.order = around(block.box for block in fresh), min(block.order for block in fresh)
        if len(places) > 1 and fresh[0].is_figure and len(self.rated.intersection(places)) > 1:
            # It could be either rating, so it must be readable as neither.
            cell.text, cell.is_doubtful = f"?{cell.text}?", True
        cells |= dict.fromkeys(fresh, cell)
        return cell


def _capitals(strip: Strip) -> int:
    return sum(block.text[0].isupper() for block in strip.blocks)
