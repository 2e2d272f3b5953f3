"""What a standard still asks of a study, clause by clause. It reads the records and certifies nothing."""

import datetime

import msgspec

from fmeakit.checks.conformance.clauses import CLAUSES
from fmeakit.checks.conformance.gap import Context
from fmeakit.checks.finding import Kind, Obligation, Reporter
from fmeakit.i18n import _
from fmeakit.methods.worksheet import Worksheet


class ClauseResult(msgspec.Struct, frozen=True):
    """`gaps` counts what is still to do; each gap is also a finding with this clause and code."""

    clause: str
    obligation: Obligation
    code: str
    subject: str
    gaps: int


def check_conformance(worksheet: Worksheet, report: Reporter, today: datetime.date) -> list[ClauseResult]:
    criteria, context = worksheet.study.criteria, Context(worksheet, today)
    results = []
    for number, obligation, topic in CLAUSES[criteria.standard]:
        gaps = topic.find(context)
        if gaps is None or criteria.checks.get(topic.code) == "off":
            continue
        kind = Kind(
            topic.code, "warning" if obligation == "required" else "note", f"{criteria.standard} {number}", obligation
        )
        for gap in gaps:
            if gap.entry:
                report.row(kind, gap.entry, gap.field, gap.message)
            else:
                report.study(kind, gap.message, gap.record)
        results.append(ClauseResult(kind.clause or "", obligation, topic.code, _(topic.subject), len(gaps)))
    return results
