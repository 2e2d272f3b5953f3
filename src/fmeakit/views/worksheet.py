"""The worksheet as a plain table of text, with the columns that the study has filled."""

from collections.abc import Callable
from typing import NamedTuple

from fmeakit.i18n import N_, _, number
from fmeakit.methods.entry import Entry
from fmeakit.methods.worksheet import Worksheet
from fmeakit.model import Criteria
from fmeakit.model.columns import title
from fmeakit.views.criteria import rating_text
from fmeakit.views.digest import decision_text

STATUSES = {"open": N_("open"), "in-progress": N_("in progress"), "done": N_("done"), "rejected": N_("rejected")}

Cell = Callable[[Entry], str]


class TableColumn(NamedTuple):
    field: str
    title: str
    cells: list[str]
    is_figure: bool = False


def worksheet_columns(worksheet: Worksheet, entries: list[Entry]) -> list[TableColumn]:
    columns = [
        TableColumn(field, heading, list(map(cell, entries)), is_figure)
        for field, heading, cell, is_figure in _definitions(worksheet)
    ]
    names = dict.fromkeys(name for entry in entries for name in entry.link.custom)
    columns += [TableColumn("custom", name, [entry.link.custom.get(name, "") for entry in entries]) for name in names]
    return [column for column in columns if column.field == "mode" or any(column.cells)]


def _definitions(worksheet: Worksheet) -> list[tuple[str, str, Cell, bool]]:
    study, criteria = worksheet.study, worksheet.study.criteria
    several_sheets = len({source.sheet for source in study.sources.values() if not source.joined_to}) > 1

    def words(field: str, cell: Cell | None = None) -> tuple[str, str, Cell, bool]:
        return field, title(field), cell or (lambda entry: getattr(entry.link, field)), False

    def sheet(entry: Entry) -> str:
        return study.sources[entry.link.source].sheet or "" if several_sheets and entry.link.source else ""

    return [
        ("sheet", _("Sheet"), sheet, False),
        ("line", _("Line"), lambda entry: number(entry.link.line), True),
        words("id", lambda entry: entry.link.code or entry.mode.code),
        words("item", lambda entry: entry.item),
        words("function", lambda entry: entry.function.name if entry.function else ""),
        words("requirement", lambda entry: entry.function.requirement if entry.function else ""),
        words("scenario", lambda entry: study.scenarios[entry.link.scenario].name if entry.link.scenario else ""),
        words("mode", lambda entry: entry.mode.text),
        words("effect", lambda entry: "\n".join(effect.text for effect in entry.effects)),
        words("cause", lambda entry: entry.cause.text if entry.cause else ""),
        *map(words, ("mechanism", "prevention", "detection_control", "controls", "compensation", "characteristic")),
        *((field, heading, _figure(criteria, field, "risk"), True) for field, heading in _figures(criteria)),
        (
            "decision",
            _("Action needed?"),
            lambda entry: decision_text(entry.risk.needs_action, rated=entry.risk.rated),
            False,
        ),
        words("action", _actions),
        words("reason_not_to_act"),
        *(
            (f"revised_{field}", f"{heading}′", _figure(criteria, field, "revised"), True)
            for field, heading in _figures(criteria)
        ),
        words("remarks"),
    ]


def _figures(criteria: Criteria) -> list[tuple[str, str]]:
    arpn = [("arpn", "ARPN")] if criteria.rule.method == "arpn" else []
    return [("s", "S"), ("o", "O"), ("d", "D"), ("rpn", _("RPN")), *arpn, ("ap", "AP")]


def _figure(criteria: Criteria, field: str, stage: str) -> Cell:
    def cell(entry: Entry) -> str:
        value = getattr(getattr(entry, stage), field, None)
        if field in ("s", "o", "d"):
            return rating_text(value, criteria.scale(field))
        return value if isinstance(value, str) else number(value)

    return cell


def _actions(entry: Entry) -> str:
    lines = []
    for action in entry.actions:
        facts = ", ".join(
            filter(None, (action.owner, action.due, _(STATUSES[action.status]) if action.status != "open" else ""))
        )
        wording = " → ".join(filter(None, (action.text, action.taken)))
        lines.append(f"{wording} ({facts})" if facts else wording)
    return "\n".join(lines)
