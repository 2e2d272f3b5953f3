"""From single characters to phrases, on a page turned the right way up. Gaps are measured in font sizes."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from fmeakit.importer.files.pdf.directions import by_direction, turn_by
from fmeakit.importer.files.pdf.drawing import Drawing, Glyph
from fmeakit.importer.files.pdf.shapes import Box, Page, Phrase
from fmeakit.importer.files.typography import raised

# Kerning is narrower than the first; a space is narrower than the second, unless the line is justified.
_WORD_GAP, _CELL_GAP = 0.14, 0.75
_WIDE_SPACE, _JUSTIFIED = 0.42, 8
# Between the baseline and the top of the capitals. Neighbouring lines never overlap within it.
_CAPITALS = 0.7
_WATERMARK = 2.5


def pages_of(drawing: Drawing) -> list[Page]:
    return [_page(drawing, angle, glyphs) for angle, glyphs in by_direction(drawing)]


def _page(drawing: Drawing, angle: int, drawn: list[Glyph]) -> Page:
    glyphs = list(
        {(each.text, round(each.origin.real * 2), round(each.origin.imag * 2)): each for each in drawn}.values()
    )
    turn, size = turn_by(angle), median(glyph.size for glyph in glyphs)
    # Word shades a cell's margins with bars of their own, which are no lines.
    colours = {colour for colour, _box in drawing.shades}
    bars = [box for colour, box in drawing.bars if colour not in colours]
    lines = [line.turned(turn) for line in drawing.lines + bars]
    page = Page(
        drawing.number,
        drawing.box.turned(turn),
        [],
        _joined([line for line in lines if line.width > line.height], size),
        [_flipped(line) for line in _joined([_flipped(line) for line in lines if line.width < line.height], size)],
        [(colour, box.turned(turn)) for colour, box in drawing.shades],
        size,
        # TeX draws no spaces; it only leaves gaps.
        has_spaces=30 * sum(glyph.text == " " for glyph in glyphs) > len(glyphs),
    )
    shown = [glyph for glyph in glyphs if not (glyph.angle % 90 and glyph.size > _WATERMARK * size)]
    phrases = (_phrase(run, angle) for run in _cut_at_columns(list(_runs(shown, page, angle)), angle))
    # Bold type is sometimes faked by drawing the text again, a hair aside.
    for phrase in phrases:
        last = page.phrases[-1] if page.phrases else None
        is_echo = last and last.text == phrase.text and math.dist(last.own[:2], phrase.own[:2]) < 0.15 * phrase.size
        if phrase.text and not is_echo:
            page.phrases.append(phrase)
    return page


def _flipped(box: Box) -> Box:
    return Box(box.top, box.left, box.bottom, box.right)


def tolerance(size: float) -> float:
    """Lines this near are one: a double border, or the borders of two cells."""
    return min(3.2, 0.45 * size)


def _joined(lines: list[Box], size: float) -> list[Box]:
    """Level lines, made whole from their dashes and from the pieces drawn for each cell."""
    near = tolerance(size)
    levels: list[list[Box]] = []
    for line in sorted(lines, key=lambda line: line.y):
        if not levels or line.y - levels[-1][0].y > near:
            levels.append([])
        levels[-1].append(line)
    whole: list[Box] = []
    for level in levels:
        y = median(line.y for line in level)
        for line in sorted(level):
            if whole and whole[-1].top == y and line.left <= whole[-1].right + near:
                whole[-1] = whole[-1]._replace(right=max(whole[-1].right, line.right))
            else:
                whole.append(Box(line.left, y, line.right, y))
    return [line for line in whole if line.width > 0.8 * size]


def _runs(glyphs: list[Glyph], page: Page, angle: int) -> Iterator[list[Glyph]]:
    run: list[Glyph] = []
    spaces = 0
    for glyph in glyphs:
        if glyph.text.isspace():
            spaces += 1
            run += [glyph] if run else []
            continue
        if run and _are_parted(run[-1 - spaces], glyph, spaces, page, angle):
            yield run
            run = []
        run.append(glyph)
        spaces = 0
    if run:
        yield run


def _are_parted(last: Glyph, glyph: Glyph, spaces: int, page: Page, angle: int) -> bool:
    step, size = (glyph.origin - last.origin) * turn_by(last.angle), max(last.size, glyph.size)
    gap = (step.real - last.width) / size
    if glyph.angle != last.angle or abs(step.imag) > 0.6 * size or step.real < -0.3 * size or gap < -0.7:
        return True
    if glyph.clip != last.clip and glyph.clip.shared_width(last.clip) < 1:
        return True
    if gap < _WORD_GAP or (spaces and gap < _WIDE_SPACE):
        return False
    place = glyph.origin * turn_by(angle)
    if glyph.angle == angle and any(
        place.real - gap * size - 0.5 < line.left < place.real + 0.5 and line.top < place.imag - size / 3 < line.bottom
        for line in page.down
    ):
        return True
    if spaces == 1 and glyph.string == last.string and not (last.text.isdigit() or glyph.text.isdigit()):
        return gap > _JUSTIFIED
    is_new_cell = page.has_spaces and not spaces and glyph.string != last.string and glyph.font == last.font
    return gap > (_WIDE_SPACE if page.has_spaces and not spaces else _CELL_GAP) or (
        is_new_cell and glyph.size == last.size
    )


def _cut_at_columns(runs: list[list[Glyph]], angle: int) -> Iterator[list[Glyph]]:
    """A full cell may end a mere space from the next. That gap is unlike the rest, and cells start in line there."""
    turn = turn_by(angle)
    starts: defaultdict[int, list[complex]] = defaultdict(list)
    for run in runs:
        starts[round((run[0].origin * turn).real)].append(run[0].origin * turn)
    for run in runs:
        steps = (((b.origin - a.origin) * turn).real - a.width for a, b in pairwise(run))
        gaps = {at: gap for at, gap in enumerate(steps, 1) if gap > _WORD_GAP * run[at].size and run[at].angle == angle}
        start = 0
        for at, gap in gaps.items():
            place, size = run[at].origin * turn, run[at].size
            offsets = (other - place for step in (-1, 0, 1) for other in starts.get(round(place.real) + step, ()))
            in_line = [abs(offset.imag) for offset in offsets if abs(offset.real) < 0.03 * size]
            is_usual = sum(abs(gap - other) < 0.02 * size for other in gaps.values()) > 1
            if (
                len(in_line) > 2
                and min(in_line) < 5 * size
                and not is_usual
                and run[at - 1].text.strip()
                and run[at].text.strip()
            ):
                yield run[start:at]
                start = at
        yield run[start:]


def _phrase(run: list[Glyph], angle: int) -> Phrase:
    inked = [glyph for glyph in run if not glyph.text.isspace()]
    main = max(inked, key=lambda glyph: glyph.size)
    turn, size = turn_by(main.angle), main.size
    base, start = (main.origin * turn).imag, (run[0].origin * turn).real
    text, end = "", start
    for glyph in run:
        place = glyph.origin * turn
        is_raised = glyph.size < 0.9 * size and base - place.imag > 0.15 * size
        text += " " * (place.real - end > _WORD_GAP * size and not is_raised)
        text += raised(glyph.text) if is_raised else glyph.text
        end = place.real + glyph.width
    own = Box(start, base - _CAPITALS * size, (inked[-1].origin * turn).real + inked[-1].width, base)
    # A slanting header belongs to the column where it starts.
    foot = own._replace(right=start + size) if main.angle % 90 else own
    box = foot.turned(turn_by(angle) / turn).within(main.clip.turned(turn_by(angle)))
    return Phrase(_tidied(text), box, own, size, main.font, main.angle == angle, run[-1].text.isspace(), box.height > 0)


_ACCENTS = dict(zip("´¨ˆ˜ˇ˘¸", "\u0301\u0308\u0302\u0303\u030c\u0306\u0327", strict=True))


def _tidied(text: str) -> str:
    if not text.isascii():
        text = re.sub("[\ufb00-\ufb06]", lambda ligature: unicodedata.normalize("NFKC", ligature[0]), text)
        # TeX draws an accent, and then the letter under it.
        text = re.sub(r"([´¨ˆ˜ˇ˘¸])([^\W\d])", lambda pair: pair[2].replace("ı", "i") + _ACCENTS[pair[1]], text)
        text = unicodedata.normalize("NFC", re.sub("[\u200b\ufeff\ud800-\udfff]", "", text))
    return " ".join(re.sub("[\0-\x08\x0e-\x1b]", "\ufffd", text).split())
