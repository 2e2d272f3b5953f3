"""A study at a glance, as data for a screen on which each cell and bar leads to its rows."""

import datetime

import msgspec

from fmeakit.checks import ClauseResult
from fmeakit.checks.conformance import check_conformance
from fmeakit.checks.finding import Reporter
from fmeakit.i18n import number
from fmeakit.methods.ranking.sensitivity import Sensitivity
from fmeakit.methods.worksheet import Worksheet
from fmeakit.views.charts.criticality import MatrixCounts, matrix_counts
from fmeakit.views.charts.ranking import Bar, pareto_bars
from fmeakit.views.text.criteria import figure_name, rule_in_words
from fmeakit.views.text.results import conformance_caveat

_MOST_BORDERLINE = 12


class Borderline(msgspec.Struct, frozen=True):
    """`flips` are the one-step changes that would reverse the row's decision."""

    row: str
    name: str
    figure: str
    needs_action: bool
    flips: tuple[str, ...]


class Overview(msgspec.Struct, frozen=True):
    """`borderline` has the first of `borderline_count`, starting with rows that now need no action."""

    rule: str
    figure: str
    untreated: int
    before: MatrixCounts | None
    after: MatrixCounts | None
    pareto: list[Bar]
    borderline: list[Borderline]
    borderline_count: int
    conformance: list[ClauseResult]
    caveat: str


def overview(worksheet: Worksheet, today: datetime.date) -> Overview:
    criteria, entries, sensitivity = worksheet.study.criteria, worksheet.entries, Sensitivity(worksheet.judge)
    close = [entry for entry in worksheet.ranked() if sensitivity.of(entry).flips]
    close.sort(key=lambda entry: bool(entry.risk.needs_action))
    is_rerated = any(entry.revised for entry in entries)
    return Overview(
        rule_in_words(worksheet, for_print=True),
        figure_name(criteria),
        sum(entry.is_neglected for entry in entries),
        matrix_counts(criteria, (entry.risk for entry in entries)),
        matrix_counts(criteria, (entry.revised or entry.risk for entry in entries)) if is_rerated else None,
        pareto_bars(worksheet)[0],
        [
            Borderline(
                each.link.id,
                each.in_words,
                number(each.risk.figure, 4),
                bool(each.risk.needs_action),
                sensitivity.of(each).flips,
            )
            for each in close[:_MOST_BORDERLINE]
        ],
        len(close),
        check_conformance(worksheet, Reporter(worksheet), today),
        conformance_caveat(),
    )
