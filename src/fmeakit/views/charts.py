"""Charts as SVG. Their colours differ in lightness too, so that they read in greyscale."""

import math
from collections import Counter
from html import escape
from itertools import accumulate

from fmeakit.i18n import _, number
from fmeakit.methods.entry import Entry
from fmeakit.methods.worksheet import Worksheet
from fmeakit.model import Scale
from fmeakit.views.criteria import figure_name, rating_text

INK, MUTED, GRID, ALERT, CALM = "#1c2430", "#5b6675", "#d5dae1", "#a8231b", "#a9bacd"
PARETO_BARS = 20


def svg(width: float, height: float, title: str, shapes: list[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:g} {height:g}" role="img" font-size="12" '
        f'font-family="Segoe UI, Liberation Sans, Arial, sans-serif">'
        f"<title>{escape(title)}</title>{''.join(shapes)}</svg>"
    )


def text(x: float, y: float, words: str, anchor: str = "start", fill: str = INK, extra: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" text-anchor="{anchor}" fill="{fill}" {extra}>{escape(words)}</text>'


def box(x: float, y: float, width: float, height: float, fill: str, stroke: str = "none") -> str:
    return f'<rect x="{x:g}" y="{y:g}" width="{width:g}" height="{height:g}" fill="{fill}" stroke="{stroke}"/>'


def shortened(words: str, room: int) -> str:
    """Cut a label to about this many average letters. Capitals and Chinese characters are wider."""
    words = " ".join(words.split())
    widths = list(
        accumulate(
            2 if letter >= "\u3000" else 1.35 if letter.isupper() else 1.1 if letter > "\u0400" else 1
            for letter in words
        )
    )
    return words if not widths or widths[-1] <= room else words[: sum(width < room for width in widths) - 1] + "…"


def pareto(worksheet: Worksheet) -> str | None:
    """The largest figures as bars, each with the share of the total that it and those above it make up."""
    criteria, backwards = worksheet.study.criteria, worksheet.judge.low_is_bad

    def figure(entry: Entry) -> float:
        return (entry.risk.arpn if criteria.rule.method == "arpn" else entry.risk.rpn) or 0

    entries = sorted((entry for entry in worksheet.entries if entry.risk.rpn), key=figure, reverse=not backwards)
    if not entries:
        return None
    total, shown = sum(map(figure, entries)), entries[:PARETO_BARS]
    limit = criteria.rule.limit if criteria.rule.method != "ap" else None
    left, span, top, step = 330, 240, 26, 22
    per_unit = span / max(*map(figure, shown), limit or 0)
    bottom = top + step * len(shown)
    shapes = [text(left, 14, figure_name(criteria), fill=MUTED)]
    if not backwards:
        shapes.append(text(676, 14, _("Running share"), "end", MUTED))
    if limit is not None:
        x = left + limit * per_unit
        shapes.append(f'<path d="M{x:g} {top - 4}V{bottom + 2}" stroke="{MUTED}" stroke-dasharray="4 3"/>')
        shapes.append(text(x, bottom + 15, _("limit {limit}").format(limit=number(limit)), "middle", MUTED))
    for at, (entry, running) in enumerate(zip(shown, accumulate(map(figure, shown)), strict=True)):
        y, length = top + at * step, figure(entry) * per_unit
        label = " — ".join(filter(None, (entry.mode.text, entry.cause.text if entry.cause else "")))
        shapes += [
            text(left - 8, y + 14, shortened(label, 53), "end"),
            box(left, y + 2, length, step - 6, ALERT if entry.risk.needs_action else CALM),
            text(
                left + length + 5,
                y + 14,
                number(figure(entry)),
                extra='stroke="#fff" stroke-width="4" paint-order="stroke"',
            ),
        ]
        if not backwards:
            shapes.append(text(676, y + 14, f"{100 * running / total:.0f} %", "end", MUTED))
    return svg(680, bottom + 44, _("Pareto chart"), shapes + _key(0, bottom + 26))


def risk_matrix(worksheet: Worksheet) -> str | None:
    """How many rows have each pair of S and O. The worst corner is at the top right."""
    criteria = worksheet.study.criteria
    columns, rows = _Axis(criteria.s), _Axis(criteria.o)
    counts: Counter[tuple[int, int]] = Counter()
    urgent = set()
    for entry in worksheet.entries:
        risk = entry.risk
        if risk.s is not None and risk.o is not None:
            cell = columns.place(risk.s), rows.place(risk.o)
            counts[cell] += 1
            if risk.needs_action:
                urgent.add(cell)
    if not counts:
        return None
    left, size = 52, 340
    width, height = size / len(columns.labels), size / len(rows.labels)
    shapes = []
    for column, label in enumerate(columns.labels):
        x = left + column * width
        shapes.append(text(x + width / 2, size + 17, label, "middle", MUTED))
        for row in range(len(rows.labels)):
            y, count, alert = 1 + size - (row + 1) * height, counts[column, row], (column, row) in urgent
            shapes.append(box(x, y, width, height, ALERT if alert else CALM if count else "#fff", GRID))
            if count:
                shapes.append(
                    text(
                        x + width / 2,
                        y + height / 2 + 4,
                        str(count),
                        "middle",
                        "#fff" if alert else INK,
                        'font-weight="600"',
                    )
                )
    shapes += [
        text(left - 7, size - (row + 0.5) * height + 5, label, "end", MUTED) for row, label in enumerate(rows.labels)
    ]
    shapes.append(text(left + size / 2, size + 36, _("Severity (S)"), "middle"))
    shapes.append(text(-size / 2, 12, _("Occurrence (O)"), "middle", extra='transform="rotate(-90)"'))
    return svg(left + size + 2, size + 68, _("Risk matrix"), shapes + _key(left, size + 50))


class _Axis:
    """A scale's ranks from best to worst. A long scale is cut into ten bands, and a fraction goes to the worse one."""

    def __init__(self, scale: Scale) -> None:
        self._scale = scale
        self._step = math.ceil((scale.high - scale.low) / 10)
        ranks = range(scale.low, scale.high + self._step, self._step)
        self.labels = [rating_text(scale.upright(min(rank, scale.high)), scale) for rank in ranks]

    def place(self, rating: float) -> int:
        return math.ceil((self._scale.upright(rating) - self._scale.low) / self._step)


def _key(x: float, y: float) -> list[str]:
    return [
        box(x, y, 12, 12, ALERT),
        text(x + 17, y + 10, _("action needed"), fill=MUTED),
        box(x + 150, y, 12, 12, CALM),
        text(x + 167, y + 10, _("other rated rows"), fill=MUTED),
    ]
