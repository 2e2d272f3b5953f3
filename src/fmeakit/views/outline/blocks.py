"""The parts that a report is made of. Every writer renders the same ones."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from fmeakit.i18n import _
from fmeakit.views.charts.drawing import Chart
from fmeakit.views.text.table import Table
from fmeakit.worksheet.forms.form import Form
from fmeakit.worksheet.forms.sheet import Sheet

# A table that only picks rows out of the worksheet stops here.
LONGEST_EXTRACT = 100


class Heading(NamedTuple):
    text: str
    level: int = 1
    new_page: bool = False


class Paragraph(NamedTuple):
    text: str
    style: Literal["", "note", "missing"] = ""


class Facts(NamedTuple):
    """Labels and values. An empty value is shown as missing."""

    lines: list[tuple[str, str]]


class Tiles(NamedTuple):
    """Headline counts: label, value, and whether it calls for attention."""

    tiles: list[tuple[str, str, bool]]


class Charts(NamedTuple):
    """Charts that stand side by side where there is room."""

    charts: list[Chart]


Block = Heading | Paragraph | Facts | Tiles | Charts | Table | Sheet


@dataclass
class Outline:
    """`header` pairs each field of the plan with its label and value. `sheet` is also among the `blocks`."""

    kicker: str
    title: str
    header: dict[str, tuple[str, str]]
    blocks: list[Block]
    sheet: Sheet
    form: Form


def missing_mark() -> str:
    return _("not filled in")


def missing() -> Paragraph:
    return Paragraph(_("Missing: the study has not filled in this part."), "missing")


def further_rows(count: int) -> str:
    return _("Further rows, not shown here: {count}.").format(count=count) if count else ""


def extract(table: Table, otherwise: Paragraph | None = None) -> list[Block]:
    if not table.rows:
        return [otherwise] if otherwise else []
    if (more := len(table.rows) - LONGEST_EXTRACT) > 0:
        table = replace(table, rows=table.rows[:LONGEST_EXTRACT], note=f"{table.note} {further_rows(more)}".strip())
    return [table]


def side_by_side(charts: Iterable[Chart | None]) -> Sequence[Block]:
    drawn = [chart for chart in charts if chart]
    return [Charts(drawn)] if drawn else []
