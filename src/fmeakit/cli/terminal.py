"""Results laid out for a person at a terminal of 80 columns or more."""

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from fmeakit import Analysis, Finding, Row, Study, Summary
from fmeakit.cli.output import printable
from fmeakit.i18n import _, ngettext, number
from fmeakit.model.record import localized
from fmeakit.views import digest
from fmeakit.views.criteria import figure_name, rating_text, scales_in_words

_TOP_RISKS = 10
_FINDINGS_OF_A_KIND = {"analyze": 3, "check": 10}
_WIDEST = 120
_COLOURS = {"error": "bold red", "warning": "yellow", "note": "cyan"}


def _plain(text: str | None, style: str = "", longest: int | None = None) -> Text:
    words = " ".join(printable(text or "").split())
    return Text(words if longest is None or len(words) <= longest else words[: longest - 1] + "…", style)


class Terminal:
    def __init__(self, *, everything: bool) -> None:
        self._everything = everything
        self._console = Console(highlight=False, markup=False, emoji=False)
        self._console.width = min(self._console.width, _WIDEST)

    def show_analysis(self, file: str, study: Study, analysis: Analysis) -> None:
        self._overview(file, study, analysis.summary)
        self._columns(analysis.summary)
        self._risks(study, analysis)
        self._findings(analysis, _FINDINGS_OF_A_KIND["analyze"])

    def show_check(self, file: str, study: Study, analysis: Analysis) -> None:
        self._overview(file, study, analysis.summary)
        self._findings(analysis, _FINDINGS_OF_A_KIND["check"])

    def show_import(self, file: str, study: Study, analysis: Analysis) -> None:
        self._overview(file, study, analysis.summary)
        self._columns(analysis.summary)
        self._findings(analysis, _FINDINGS_OF_A_KIND["analyze"])

    def _heading(self, text: str) -> None:
        self._console.print()
        self._console.print(_plain(text, "bold underline"))

    def _overview(self, file: str, study: Study, summary: Summary) -> None:
        self._console.print(_plain(" — ".join(filter(None, (file, summary.title))), "bold"))
        counts = [
            ngettext("{n} row", "{n} rows", summary.rows),
            ngettext("{n} failure mode", "{n} failure modes", summary.modes),
            ngettext("{n} needs action", "{n} need action", summary.needs_action),
        ]
        if summary.unrated:
            counts.append(_("{count} unrated").format(count=summary.unrated))
        if summary.undecided:
            counts.append(_("{count} undecided").format(count=summary.undecided))
        facts = Table.grid(padding=(0, 2))
        facts.add_column(style="dim")
        facts.add_row(_("Study"), _plain(", ".join(counts)))
        facts.add_row(_("Profile"), _plain(localized(study.criteria.title) or summary.profile))
        facts.add_row(_("Scales"), _plain(scales_in_words(study.criteria)))
        facts.add_row(_("Rule"), _plain(summary.rule.text))
        self._console.print(facts)

    def _columns(self, summary: Summary) -> None:
        if summary.tables:
            self._heading(_("What was read"))
        for places, columns in digest.tables_by_layout(summary.tables):
            self._console.print(_plain(places[0].upper() + places[1:], longest=None if self._everything else 300))
            table = Table.grid(padding=(0, 1))
            table.add_column(justify="right", style="dim", min_width=3)
            table.add_column(max_width=36, no_wrap=True, overflow="ellipsis")
            for column in columns:
                table.add_row(
                    column.column,
                    _plain(column.header),
                    "→",
                    _plain(digest.read_as(column), "" if column.field else "dim"),
                )
            self._console.print(table)

    def _risks(self, study: Study, analysis: Analysis) -> None:
        rows = analysis.rows if self._everything else analysis.rows[:_TOP_RISKS]
        if not rows:
            self._heading(_("Top risks"))
            self._console.print(_("The worksheet has no rows yet."))
            return
        self._heading(_("Top risks") if analysis.summary.rated else _("Failure modes"))
        criteria = study.criteria
        figures = [row.arpn if criteria.rule.method == "arpn" else row.rpn for row in rows]
        columns = {
            name.upper(): [rating_text(getattr(row, name), scale) or "–" for row in rows]
            for name, scale in criteria.scales.items()
        }
        columns[figure_name(criteria)] = [number(figure) or "–" for figure in figures]
        columns["AP"] = [row.ap or "–" for row in rows]
        if criteria.rule.method != "arpn":
            columns[_("After")] = [number(row.revised.rpn) if row.revised else "" for row in rows]
        columns = {name: cells for name, cells in columns.items() if set(cells) - {"", "–"}}

        table = Table(
            box=box.SIMPLE_HEAD,
            show_edge=False,
            pad_edge=False,
            collapse_padding=True,
            padding=(0, 1, 0, 0),
            expand=True,
        )
        table.add_column(_("Line"), justify="right", style="dim", no_wrap=True)
        table.add_column(_("Failure mode ← cause"), ratio=1, overflow="fold")
        for name in columns:
            table.add_column(name, justify="right", no_wrap=True)
        table.add_column(_("Action"), no_wrap=True)
        several_sheets = len({row.sheet for row in analysis.rows}) > 1
        for at, row in enumerate(rows):
            decision = digest.decision_text(row.needs_action, rated=row.rpn is not None)
            verdict = Text(decision, "bold red" if row.needs_action else "dim")
            table.add_row(
                number(row.line), self._chain(row, several_sheets), *(cells[at] for cells in columns.values()), verdict
            )
        self._console.print(table)
        self._more(len(analysis.rows) - len(rows), 0)

    def _chain(self, row: Row, with_sheet: bool) -> Text:
        longest = None if self._everything else 70
        where = " › ".join(filter(None, (row.sheet if with_sheet and row.sheet != row.item else None, row.item)))
        text = _plain(where, "dim", longest and 30) + Text(": ", "dim") if where else Text()
        text += _plain(row.mode, "bold", longest)
        return text + Text(" ← ") + _plain(row.cause, "", longest) if row.cause else text

    def _findings(self, analysis: Analysis, most: int) -> None:
        self._heading(_("Findings: {counts}").format(counts=digest.finding_counts(analysis.findings)))
        several_sheets = len({table.sheet for table in analysis.summary.tables}) > 1

        def located(finding: Finding) -> str:
            return (
                f"{finding.sheet} › {finding.message}"
                if several_sheets and finding.sheet and finding.line
                else finding.message
            )

        for group in digest.finding_groups(analysis.findings, None if self._everything else most):
            count = f" × {group.count_in_all}" if group.count_in_all > 1 else ""
            level = Text(_(digest.LEVELS[group.level]), _COLOURS[group.level])
            self._console.print(
                Text.assemble(level, f" {group.code}{count}", (f" ({group.clause})" if group.clause else "", "dim"))
            )
            for finding in group.shown:
                for at, line in enumerate(_plain(located(finding)).wrap(self._console, self._console.width - 4)):
                    self._console.print(("    " if at else "  ") + line.plain.rstrip())
            self._more(group.more, 2)

    def _more(self, count: int, indent: int) -> None:
        if count:
            self._console.print(Text(" " * indent + _("and {count} more; --all shows them").format(count=count), "dim"))
