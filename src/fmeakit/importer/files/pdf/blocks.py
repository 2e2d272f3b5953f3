"""Text outside ruled tables, as blocks (a cell or a paragraph) and strips (the blocks that stand side by side)."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, takewhile

from fmeakit.importer.files.pdf.shapes import Box, Page, Phrase, around, is_figure
from fmeakit.importer.files.pdf.wrapping import in_one

_BULLET = re.compile(r"[•◦▪■●○]")
_PAGE_NUMBER = re.compile(
    r"(?:\b(?:page|p\.|sheet|seite|blatt|página|pagina|strona|страница|стр\.?|лист)\s*|第\s*"
    r"|^[-–— ]*(?=[\d /]+[-–— ]*$))"
    r"\d+(?:\s*(?:of|von|sur|de|di|z|из|/)\s*\d+)?[-–— 页]*$",
    re.IGNORECASE,
)
# Running heads and page numbers stand within this share of the page's height from its edge.
_MARGIN = 0.16
_LINE_OF_PROSE = 30
# From one baseline to the next, in font sizes: within a paragraph, and between two in a cell.
_WIDEST_LEADING, _PARAGRAPH_STEP = 1.65, 2.7


@dataclass(eq=False)
class Block:
    phrases: list[Phrase]
    box: Box
    order: int

    @property
    def text(self) -> str:
        return " ".join(phrase.text for phrase in self.phrases)

    @property
    def is_figure(self) -> bool:
        return len(self.phrases) == 1 and is_figure(self.phrases[0].text)


@dataclass(eq=False)
class Strip:
    page: Page
    blocks: list[Block]
    is_aside: bool = False

    @property
    def box(self) -> Box:
        return around(block.box for block in self.blocks)

    @property
    def figures(self) -> int:
        return sum(block.is_figure for block in self.blocks)


def strips_of(page: Page) -> list[Strip]:
    strips: list[Strip] = []
    bottom = 0.0
    blocks = _blocks(page)
    aside = _prose_beside_table(blocks, page)
    for block in sorted((block for block in blocks if block not in aside), key=lambda block: block.box.top):
        if not strips or block.box.top >= bottom:
            strips.append(Strip(page, []))
            bottom = block.box.bottom
        strips[-1].blocks.append(block)
        bottom = max(bottom, block.box.bottom)
    for strip in strips:
        strip.blocks.sort(key=lambda block: block.box.left)
    strips += [Strip(page, [block], is_aside=True) for block in blocks if block in aside]
    return sorted(strips, key=lambda strip: strip.box.top)


def _prose_beside_table(blocks: list[Block], page: Page) -> set[Block]:
    """In a journal, a table may fill one column while the text goes on in the other."""
    aside: set[Block] = set()
    for block in blocks:
        box, lines = block.box, len(block.phrases)
        if lines < 4 or len(block.text) < _LINE_OF_PROSE * lines or 6 * box.width < page.box.width or block in aside:
            continue
        beside = [other for other in blocks if other is not block and other.box.shared_height(box) > 0]
        is_outermost = len({other.box.x < box.x for other in beside}) == 1
        # A tall merged cell is drawn among its neighbours.
        is_apart = all(abs(other.order - block.order) > 3 for other in beside if other.is_figure)
        if is_outermost and is_apart and len({round(other.box.y) for other in beside if other.is_figure}) > 1:
            for side in (blocks[block.order :], blocks[block.order :: -1]):
                aside.update(
                    takewhile(
                        partial(_is_in_column, box._replace(left=box.left - 1, right=box.right + page.size)), side
                    )
                )
    return aside


def _is_in_column(column: Box, block: Block) -> bool:
    return column.left <= block.box.left and block.box.right <= column.right


def _blocks(page: Page) -> list[Block]:
    """The lines of a cell are drawn one after the other, which tells them from the lines of the cell below."""
    phrases = _whole_lines(page)
    steps = Counter(round(step, 1) for pair in pairwise(phrases) if (step := _step(*pair, page)) < _WIDEST_LEADING)
    leading = max(steps, key=lambda step: (steps[step], -step), default=1.2) + 0.12
    blocks: list[Block] = []
    for phrase in phrases:
        if blocks and _goes_on(blocks[-2:], phrase, page, leading):
            blocks[-1].phrases.append(phrase)
            blocks[-1].box = around([blocks[-1].box, phrase.box])
        else:
            blocks.append(Block([phrase], phrase.box, len(blocks)))
    # A spreadsheet draws a merged cell again on the next page, out of sight.
    return [block for block in blocks if any(phrase.is_shown for phrase in block.phrases)]


def _goes_on(latest: list[Block], phrase: Phrase, page: Page, leading: float) -> bool:
    block, before = latest[-1], latest[0]
    last = block.phrases[-1]
    step = _step(last._replace(own=around(each.own for each in block.phrases[-3:])), phrase, page)
    if before is not block and before.box.right <= min(block.box.left, phrase.box.left) + 1:
        return step < (_PARAGRAPH_STEP if before.box.bottom > block.box.top else leading)
    # What starts a row may be a heading, with the first cell of the next row under it.
    return step < leading and phrase.font == last.font and abs(phrase.size - last.size) < 0.2


def _step(above: Phrase, phrase: Phrase, page: Page) -> float:
    """How many font sizes lower the phrase is, if it could be a further line of the same cell."""
    step = (phrase.own.bottom - above.own.bottom) / phrase.size
    if (
        not 0.7 < step < _PARAGRAPH_STEP
        or above.upright != phrase.upright
        or above.own.shared_width(phrase.own) <= 0
        or (is_figure(above.text) and is_figure(phrase.text))
        or any(
            above.box.y < line.top < phrase.box.y and line.left < above.box.left - 1 and line.right > above.box.right
            for line in page.across
        )
    ):
        return _PARAGRAPH_STEP
    return step


def _whole_lines(page: Page) -> list[Phrase]:
    """Mend the lines that a bullet, or justifying in a narrow column, has spread out."""
    lines: list[Phrase] = []
    margin = min((phrase.box.left for phrase in page.phrases), default=0) + 3 * page.size
    for phrase in page.phrases:
        if lines and _is_marker(lines[-1], margin) and lines[-1].own.shared_height(phrase.own) > 0:
            lines[-1] = in_one([lines[-1], phrase])
            continue
        for count in range(2, min(len(lines), 5) + 1) if not page.has_spaces else ():
            words = lines[-count:]
            gaps = [right.own.left - left.own.right for left, right in pairwise(words)]
            if (
                abs(words[0].own.left - phrase.own.left) < 0.5
                and _step(words[0], phrase, page) < _WIDEST_LEADING
                and 0 < min(gaps) <= max(gaps) < min(4 * min(gaps), 7 * phrase.size)
                and words[-1].own.right - words[0].own.left < 20 * phrase.size
                and all(word.own.shared_height(words[0].own) > 0 and not is_figure(word.text) for word in words)
            ):
                lines[-count:] = [in_one(words)]
                break
        lines.append(phrase)
    return lines


def _is_marker(phrase: Phrase, margin: float) -> bool:
    """In the first column, "1." numbers the row."""
    return bool(
        _BULLET.fullmatch(phrase.text) or (re.fullmatch(r"\d\d?[.)]", phrase.text) and phrase.box.left > margin)
    )


def take_running_heads(pages: list[list[Strip]]) -> dict[str, int]:
    """Take off the heads, feet and page numbers. Return each text with the page where it first stands."""
    outer = [strip for strips in pages for side in (strips, strips[::-1]) for strip in _in_the_margin(side)]
    seen: defaultdict[tuple[str, int], set[int]] = defaultdict(set)
    for strip in outer:
        for block in strip.blocks:
            seen[_key(block, strip.page)].add(strip.page.number)
    heads: dict[str, int] = {}
    taken = set()
    for strip in outer:
        keys = [_key(block, strip.page) for block in strip.blocks]
        if strip.figures < 2 and all(not key[0] or len(seen[key]) > 1 for key in keys):
            taken.add(strip)
            heads |= {text: strip.page.number for text, _level in keys if text and text not in heads}
    for strips in pages:
        strips[:] = [strip for strip in strips if strip not in taken]
    return heads


def _key(block: Block, page: Page) -> tuple[str, int]:
    return _PAGE_NUMBER.sub("", block.text).strip(" -–—|,"), block.box.y < page.box.y


def _in_the_margin(strips: list[Strip]) -> list[Strip]:
    """The outermost strips, up to a clear gap. A table's repeated header has more blocks, and its rows follow close."""
    found = 0
    for count, strip in enumerate(strips[:3], 1):
        page, box = strip.page.box, strip.box
        if len(strip.blocks) > 3 or min(box.y - page.top, page.bottom - box.y) > _MARGIN * page.height:
            break
        if len(strip.blocks) == strip.figures == 1 and any(each.figures for each in strips[: count - 1]):
            break
        if count == len(strips) or -box.shared_height(strips[count].box) > 1.2 * strip.page.size:
            found = count
    return strips[:found]
