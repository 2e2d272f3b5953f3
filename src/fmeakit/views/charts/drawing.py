"""The few shapes that all charts are made of."""

from html import escape
from typing import NamedTuple

from fmeakit.i18n import _
from fmeakit.views.text.measure import printable, shortened

INK, MUTED, GRID, ALERT, CALM = "#1c2430", "#5b6675", "#d5dae1", "#a8231b", "#a9bacd"
FONT_SIZE = 12


class Chart(NamedTuple):
    title: str
    svg: str
    width: float
    height: float
    caption: str = ""


def chart(title: str, width: float, height: float, shapes: list[str], caption: str = "") -> Chart:
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:g} {height:g}" role="img" '
        f'font-size="{FONT_SIZE}" '
        'font-family="Liberation Sans, Arial, Libertinus Serif, sans-serif">'
        f"<title>{escape(title)}</title>{''.join(shapes)}</svg>"
    )
    return Chart(title, svg, width, height, caption)


def text(x: float, y: float, words: str, anchor: str = "start", fill: str = INK, extra: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" text-anchor="{anchor}" fill="{fill}" {extra}>{escape(printable(words))}</text>'


def label(x: float, y: float, words: str, room: float, anchor: str = "start", fill: str = INK) -> str:
    return text(x, y, shortened(words, room / FONT_SIZE), anchor, fill)


def box(x: float, y: float, width: float, height: float, fill: str, stroke: str = "none") -> str:
    return f'<rect x="{x:g}" y="{y:g}" width="{width:g}" height="{height:g}" fill="{fill}" stroke="{stroke}"/>'


def line(*points: tuple[float, float], stroke: str = MUTED, extra: str = "") -> str:
    return (
        f'<polyline points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in points)}" fill="none" stroke="{stroke}" {extra}/>'
    )


def key(x: float, y: float, dark: str | None = None, light: str | None = None) -> list[str]:
    return [
        box(x, y, 12, 12, ALERT),
        text(x + 17, y + 10, dark or _("action needed"), fill=MUTED),
        box(x + 150, y, 12, 12, CALM),
        text(x + 167, y + 10, light or _("other rated rows"), fill=MUTED),
    ]
