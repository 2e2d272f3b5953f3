"""The result of analysing a study. Its JSON form is what `fmea analyze --format json` prints."""

from collections import Counter

import msgspec

from fmeakit.checks import Finding, run_checks
from fmeakit.methods.action_priority import Priority
from fmeakit.methods.worksheet import Entry, Worksheet
from fmeakit.model import Study
from fmeakit.model.criteria import Method
from fmeakit.model.record import Number
from fmeakit.model.source import column_letters
from fmeakit.model.study import in_order
from fmeakit.views.criteria import rule_in_words


class Revised(msgspec.Struct, frozen=True, gc=False):
    """Ratings after action. They are `achieved` only when the row's actions are done."""

    s: Number | None
    o: Number | None
    d: Number | None
    rpn: Number | None
    ap: Priority | None
    needs_action: bool | None
    achieved: bool


class Row(msgspec.Struct, frozen=True, kw_only=True, gc=False):
    """One cause of one failure mode. `id` is that of its link; `item` is the function where no item is named."""

    id: str
    sheet: str | None
    line: int | None
    item: str | None
    function: str | None
    mode: str | None
    cause: str | None
    effects: list[str]
    s: Number | None
    o: Number | None
    d: Number | None
    rpn: Number | None
    arpn: Number | None
    ap: Priority | None
    needs_action: bool | None
    revised: Revised | None
    criticality: float | None = None
    probability: float | None = None
    probability_class: str | None = None
    actions: list[str]
    custom: dict[str, str]


class RuleInForce(msgspec.Struct, frozen=True):
    method: Method
    limit: Number | None
    severity: Number | None
    text: str


class ScaleInForce(msgspec.Struct, frozen=True):
    low: int
    high: int
    worst: str


class ColumnRead(msgspec.Struct, frozen=True):
    """`field` is None for a column kept as a custom field. `by` is "header", "content" or "option"."""

    column: str
    header: str
    field: str | None
    by: str


class TableRead(msgspec.Struct, frozen=True):
    sheet: str | None
    header_line: int | None
    rows: int
    columns: list[ColumnRead]


class Summary(msgspec.Struct, frozen=True, kw_only=True):
    """`undecided` counts the rated rows on which the rule gives no decision."""

    title: str | None
    profile: str
    rule: RuleInForce
    scales: dict[str, ScaleInForce]
    rows: int
    modes: int
    rated: int
    unrated: int
    needs_action: int
    undecided: int
    errors: int
    warnings: int
    notes: int
    tables: list[TableRead]
    fmeda: None = None


class Analysis(msgspec.Struct, frozen=True):
    """`rows` are in priority order, with the unrated ones last."""

    rows: list[Row]
    findings: list[Finding]
    summary: Summary


def analyze(worksheet: Worksheet) -> Analysis:
    findings = run_checks(worksheet)
    sheets: dict[str | None, str | None] = {source.id: source.sheet for source in worksheet.study.sources.values()}
    rows = [_row(entry, sheets.get(entry.link.source)) for entry in worksheet.ranked()]
    return Analysis(rows, findings, _summary(worksheet, findings))


def _row(entry: Entry, sheet: str | None) -> Row:
    link, risk, after = entry.link, entry.risk, entry.revised
    function = entry.function.name if entry.function else None
    revised = None
    if after:
        revised = Revised(after.s, after.o, after.d, after.rpn, after.ap, after.needs_action, entry.is_treated)
    return Row(
        id=link.id,
        sheet=sheet,
        line=link.line,
        item=entry.item or function or None,
        function=function or None,
        mode=entry.mode.text or None,
        cause=entry.cause.text if entry.cause else None,
        effects=[effect.text for effect in entry.effects],
        s=risk.s,
        o=risk.o,
        d=risk.d,
        rpn=risk.rpn,
        arpn=risk.arpn,
        ap=risk.ap,
        needs_action=risk.needs_action,
        revised=revised,
        actions=[action.text or action.taken for action in entry.actions] if entry.actions else [],
        custom=dict(link.custom),
    )


def _summary(worksheet: Worksheet, findings: list[Finding]) -> Summary:
    study, entries = worksheet.study, worksheet.entries
    rule = study.criteria.rule
    levels = Counter(finding.level for finding in findings)
    outcomes = Counter((entry.risk.rated, entry.risk.needs_action) for entry in entries)
    rated = sum(count for (is_rated, _decision), count in outcomes.items() if is_rated)
    return Summary(
        title=study.plan.title or None,
        profile=study.criteria.profile,
        rule=RuleInForce(rule.method, rule.limit, rule.severity, rule_in_words(worksheet)),
        scales={
            name: ScaleInForce(scale.low, scale.high, scale.worst) for name, scale in study.criteria.scales.items()
        },
        rows=len(entries),
        modes=len({entry.mode.id for entry in entries}),
        rated=rated,
        unrated=len(entries) - rated,
        needs_action=outcomes[True, True] + outcomes[False, True],
        undecided=outcomes[True, None],
        errors=levels["error"],
        warnings=levels["warning"],
        notes=levels["note"],
        tables=_tables(study),
    )


def _tables(study: Study) -> list[TableRead]:
    rows = Counter(link.source for link in study.links.values())
    return [
        TableRead(
            source.sheet,
            source.header_line,
            rows[source.id],
            [
                ColumnRead(column_letters(column.index), column.header, column.field, column.by)
                for column in source.columns
            ],
        )
        for source in in_order(study.sources.values())
    ]
