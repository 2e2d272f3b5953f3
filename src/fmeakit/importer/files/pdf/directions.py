"""A page with text in two directions, such as a sideways table under an upright running head, is two pages."""

import cmath
import math
from collections import Counter
from functools import cache

from fmeakit.importer.files.pdf.drawing import Drawing, Glyph
from fmeakit.importer.files.pdf.shapes import through

_DIGITS_OF_A_TABLE = 12


@cache
def turn_by(angle: int) -> complex:
    return cmath.rect(1, math.radians(angle))


def by_direction(drawing: Drawing) -> list[tuple[int, list[Glyph]]]:
    """Each angle with its text. Headers that are turned within a table stay with the table."""
    angles = [
        angle for angle, _count in Counter(glyph.angle for glyph in drawing.glyphs).most_common() if angle % 90 == 0
    ]
    main, glyphs, others = angles[0] if angles else 0, drawing.glyphs, []
    for angle in angles[1:]:
        turn = turn_by(main)
        upright = [glyph.origin * turn for glyph in glyphs if glyph.angle == main]
        turned = [glyph for glyph in glyphs if glyph.angle == angle]
        box = through([glyph.origin * turn for glyph in turned])
        among = sum(box.left < point.real < box.right and box.top < point.imag < box.bottom for point in upright)
        if (
            sum(glyph.text.isdigit() for glyph in turned) < _DIGITS_OF_A_TABLE
            or 20 * among > len(turned)
            or _is_one_strip(turned, turn)
        ):
            lines = [line.turned(turn) for line in drawing.lines]
            ends = [complex(x, line.top) for line in lines if line.width > line.height for x in (line.left, line.right)]
            body = through(upright + ends)
            turned = [
                each for each in turned if abs((each.origin * turn).real - body.x) > body.width / 2 + 2 * each.size
            ]
        if turned:
            apart = set(turned)
            glyphs = [glyph for glyph in glyphs if glyph not in apart]
            others.append((angle, turned))
    return [(main, glyphs), *others]


def _is_one_strip(glyphs: list[Glyph], turn: complex) -> bool:
    """As a row of headers is, with their scales in brackets: lower than any sideways table is wide."""
    return through([glyph.origin * turn for glyph in glyphs]).height < 25 * glyphs[0].size
