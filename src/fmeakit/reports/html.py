"""The report as one self-contained HTML page."""

from collections.abc import Iterator

import jinja2

from fmeakit.i18n import _, current_language
from fmeakit.methods.worksheet import Worksheet
from fmeakit.model.record import localized
from fmeakit.resources import DATA
from fmeakit.views import charts, digest
from fmeakit.views.analysis import analyze
from fmeakit.views.criteria import rating_text, scales_in_words
from fmeakit.views.plan import plan_lines
from fmeakit.views.worksheet import worksheet_columns

_FINDINGS_IN_VIEW = 5


def write_html(worksheet: Worksheet) -> Iterator[bytes]:
    study, analysis, entries = worksheet.study, analyze(worksheet), worksheet.ranked()
    columns = worksheet_columns(worksheet, entries)
    files = list(dict.fromkeys(source.file for source in study.sources.values()))
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(DATA / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("report.html").stream(
        _=_,
        language=current_language(),
        title=study.plan.title or ", ".join(files) or _("FMEA report"),
        files=files,
        plan=plan_lines(study.plan),
        criteria=study.criteria,
        scales=scales_in_words(study.criteria),
        summary=analysis.summary,
        pareto=charts.pareto(worksheet),
        bars=charts.PARETO_BARS,
        matrix=charts.risk_matrix(worksheet),
        counts=digest.finding_counts(analysis.findings),
        groups=digest.finding_groups(analysis.findings, None),
        in_view=_FINDINGS_IN_VIEW,
        several_sheets=len({table.sheet for table in analysis.summary.tables}) > 1,
        columns=columns,
        rows=zip(entries, zip(*(column.cells for column in columns), strict=True), strict=True),
        digest=digest,
        localized=localized,
        rating_text=rating_text,
    )
    page.enable_buffering(1000)
    return (chunk.encode("utf-8", "replace") for chunk in page)
