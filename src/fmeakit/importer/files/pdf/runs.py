"""Telling the strips that make a table from the prose around them, and following it over the pages."""

from dataclasses import dataclass

from fmeakit.importer.files.pdf.blocks import Strip
from fmeakit.importer.files.pdf.columns import Columns

# In font sizes. A spreadsheet's rows may be much taller than their text.
_WIDEST_GAP, _HEADER_GAP = 14, 2.5
_MOST_LONE_LINES = 8


@dataclass(eq=False)
class Run:
    strips: list[Strip]
    columns: Columns

    def fits(self, strip: Strip) -> bool:
        misfits = self.columns.misfits(strip)
        return 4 * misfits <= len(strip.blocks) or (strip.figures > 1 and misfits == 1)

    def is_continued_by(self, other: "Run") -> bool:
        strips = [strip for strip in other.strips if len(strip.blocks) > 1]
        body = [strip for strip in strips if strip.figures] or strips
        own = {block.text for strip in self.strips[:6] for block in strip.blocks}
        first = [block.text for block in strips[0].blocks]
        is_new_header = not strips[0].figures and body is not strips and not own.issuperset(first)
        if (
            is_new_header
            and len(first) >= len(other.columns.boxes) - 1
            and not any(text[0].islower() for text in first)
        ):
            return False
        if len(self.strips) == 1 and not self.strips[0].figures:
            # A header was left alone at the foot of a page.
            return (
                bool(strips[0].figures) and len(other.columns.boxes) <= len(self.columns.boxes) and self.fits(strips[0])
            )
        odd = sum(self.columns.misfits(strip) + self.columns.strangers(strip) for strip in body)
        rated = {
            at
            for strip in self.strips[-60:]
            for each in strip.blocks
            if each.is_figure
            for at in self.columns.under(each)
        }
        figures = [block for strip in body for block in strip.blocks if block.is_figure]
        astray = sum(rated.isdisjoint(self.columns.under(block)) for block in figures)
        return 6 * odd <= sum(len(strip.blocks) for strip in body) and 3 * astray <= len(figures)


def runs_in(strips: list[Strip]) -> list[Run]:
    """The tables among one page's strips. Each grows from its fullest row."""
    runs = []
    pending = [strips]
    while pending:
        strips = pending.pop()
        seed = max(
            range(len(strips)), key=lambda at: (min(strips[at].figures, 2), len(strips[at].blocks)), default=None
        )
        if seed is not None and len(strips[seed].blocks) < 2:
            seed = max(range(len(strips)), key=lambda at: len(strips[at].blocks))
        if seed is None or len(strips[seed].blocks) < 2:
            continue
        run = Run([strips[seed]], Columns([strips[seed]]))
        after, before = _grow(run, strips[seed:]), _grow(run, strips[seed::-1])
        start, end = seed - before, seed + after + 1
        while start and _is_caption(strips[start - 1], strips[start], run):
            start -= 1
        run.strips = strips[start:end]
        if len(run.strips) > 1 or len(run.strips[0].blocks) > 3:
            runs.append(run)
        pending += [strips[:start], strips[end:]]
    return runs


def _grow(run: Run, strips: list[Strip]) -> int:
    """How many strips after the first belong to the run. A lone block does only if the table goes on beyond it."""
    count = 0
    for at in range(1, len(strips)):
        strip, last = strips[at], strips[at - 1]
        gap = -strip.box.shared_height(last.box) / strip.page.size
        if gap > _WIDEST_GAP or at - count > _MOST_LONE_LINES:
            break
        if len(strip.blocks) == 1:
            is_narrow = len(run.columns.under(strip.blocks[0])) == 1
            if len(strip.blocks[0].phrases) > 1 and not is_narrow:
                break
            count += is_narrow and gap < 0.75 and count == at - 1
            continue
        is_resumed = at - count > 1 or gap > 2 * _HEADER_GAP
        if not run.fits(strip) or (is_resumed and 2 * run.columns.strangers(strip) > len(strip.blocks)):
            break
        if is_resumed and _are_two_tables(*sorted((strip, strips[count]), key=lambda each: each.box.top)):
            break
        run.columns.add(strip)
        count = at
    return count


def _are_two_tables(upper: Strip, lower: Strip) -> bool:
    """After a heading, a header starts a table whose columns may differ a little. A section of one table has none."""
    if upper.figures:
        return not lower.figures and len(lower.blocks) > 3
    fonts = [{block.phrases[0].font for block in strip.blocks} for strip in (upper, lower)]
    return not lower.figures and len(lower.blocks) > 3 and len(fonts[1]) == 1 and fonts[0] != fonts[1]


def _is_caption(strip: Strip, below: Strip, run: Run) -> bool:
    """Names over groups of columns."""
    is_close = below.box.top - strip.box.bottom < _HEADER_GAP * strip.page.size
    is_short = all(len(block.text) < 40 and ":" not in block.text for block in strip.blocks)
    is_inside = len(strip.blocks) > 1 or strip.box.left > run.columns.boxes[len(run.columns.boxes) // 2].left
    return is_close and is_short and is_inside and not strip.figures and not below.figures
