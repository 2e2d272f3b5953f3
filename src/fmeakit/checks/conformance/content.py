"""Conformance of the analysis itself and of its actions."""

from collections.abc import Callable

from fmeakit.checks.conformance.gap import Context, Gap, Topic, topic, unless
from fmeakit.checks.finding import quoted
from fmeakit.i18n import N_, _
from fmeakit.methods.dependence import shared_detection
from fmeakit.methods.entry import Entry
from fmeakit.model.dates import last_day
from fmeakit.model.study import in_order
from fmeakit.model.wording import says_nothing


@topic("element-not-analysed", N_("Every element analysed"))
def elements_analysed(context: Context) -> list[Gap]:
    study = context.study
    covered = {element.parent for element in study.elements.values()}
    covered |= {element.id for failure in study.failures.values() if (element := study.element_of(failure))}
    message = _("“{name}” has no failure. Analyse it, or take it out and name it among the exclusions.")
    return [
        Gap(message.format(name=quoted(each.name)), each.id)
        for each in in_order(study.elements.values())
        if each.id not in covered
    ]


@topic("function-without-mode", N_("Failure modes for every function"))
def functions_have_modes(context: Context) -> list[Gap] | None:
    if not context.study.functions:
        return None
    failing = {failure.function for failure in context.study.failures.values()}
    message = _("The function “{name}” has no failure mode. Say how it can be lost.")
    return [
        Gap(message.format(name=quoted(each.name)), each.id)
        for each in in_order(context.study.functions.values())
        if each.id not in failing
    ]


@topic("function-incomplete", N_("A performance standard for every function"))
def performance_standards(context: Context) -> list[Gap] | None:
    if not context.study.functions:
        return None
    message = _("Say how well “{name}” must be done, as in 400 ± 30 l/min.")
    return [
        Gap(message.format(name=quoted(each.name)), each.id)
        for each in in_order(context.study.functions.values())
        if not each.requirement
    ]


def modes_have(code: str, subject: str, part: Callable[[Entry], object]) -> Topic:
    def find(context: Context) -> list[Gap]:
        entries = context.worksheet.entries
        lacking = {entry.mode.id: entry.mode.text for entry in entries}
        for entry in filter(part, entries):
            lacking.pop(entry.mode.id, None)
        names = "; ".join(map(quoted, list(lacking.values())[:3]))
        return unless(
            not lacking,
            _("Add this for the failure modes that lack it ({count}), such as: {names}.").format(
                count=len(lacking), names=names
            ),
        )

    return Topic(code, subject, find)


functions = modes_have("function-incomplete", N_("A function for every failure mode"), lambda entry: entry.function)
effects = modes_have("analysis-incomplete", N_("Effects of every failure mode"), lambda entry: entry.effects)
causes = modes_have("analysis-incomplete", N_("Causes of every failure mode"), lambda entry: entry.cause)
ranked = modes_have("analysis-incomplete", N_("A rating for every failure mode"), lambda entry: entry.risk.rated)
compensation = modes_have("analysis-incomplete", N_("Compensating provisions"), lambda entry: entry.link.compensation)
detection = modes_have(
    "analysis-incomplete",
    N_("Detection methods and controls"),
    lambda entry: entry.link.detection_control or entry.link.controls or entry.link.prevention,
)


@topic("detection-ambiguous", N_("Modes that one detection method cannot tell apart"))
def detection_unambiguous(context: Context) -> list[Gap]:
    message = _("“{method}” detects several failure modes ({count}). Say how they are told apart.")
    return [
        Gap(message.format(method=quoted(each.method), count=len(each.modes)))
        for each in shared_detection(context.worksheet)
    ]


@topic("maintenance-task-missing", N_("A maintenance task for every means of detection"))
def maintenance_tasks(context: Context) -> list[Gap] | None:
    if context.study.plan.kind != "maintenance":
        return None
    message = _("no maintenance task carries out this detection. Add an action of that kind.")
    return [
        Gap(message, entry=entry, field="detection_control")
        for entry in context.worksheet.entries
        if not says_nothing(entry.link.detection_control)
        and all(action.kind != "maintenance" for action in entry.actions)
    ]


@topic("treatment-incomplete", N_("An action or a reason for every risk that needs one"))
def treated(context: Context) -> list[Gap]:
    count = sum(entry.is_neglected for entry in context.worksheet.entries)
    return unless(not count, _("Plan actions for the rows that have none ({count}).").format(count=count))


@topic("treatment-incomplete", N_("New ratings after rework"))
def rated_again(context: Context) -> list[Gap]:
    message = _("rate S, O and D again for the changed design or process.")
    return [
        Gap(message, entry=entry, field="action")
        for entry in context.worksheet.entries
        if entry.risk.needs_action and entry.actions and not entry.revised and not entry.link.retired_in
    ]


@topic("action-overdue", N_("Actions on time"))
def on_time(context: Context) -> list[Gap] | None:
    message = _("the action “{text}” was due on {due}. Finish it, or agree a new date.")
    rows = {action.id: (action, entry) for entry in reversed(context.worksheet.entries) for action in entry.actions}
    late = [
        Gap(message.format(text=quoted(action.text), due=action.due), entry=entry, field="due")
        for action, entry in reversed(rows.values())
        if action.is_overdue(context.today)
    ]
    # With an undated action, the clause can be missed but is not known to be met.
    pending = (action for action, _entry in rows.values() if action.status in ("open", "in-progress"))
    return late or ([] if all(last_day(action.due) for action in pending) else None)


@topic("action-unassigned", N_("An owner and a date for every action"))
def assigned(context: Context) -> list[Gap]:
    count = sum(
        each.status in ("open", "in-progress") and not (each.owner and each.due)
        for each in context.study.actions.values()
    )
    return unless(
        not count, _("Give an owner and a due date to the open actions that lack them ({count}).").format(count=count)
    )


@topic("improvement-unearned", N_("Improved ratings backed by completed actions"))
def improvements_earned(context: Context) -> list[Gap]:
    message = _(
        "the ratings after action are better, but no completed action backs them. Treat them as expected until then."
    )
    return [
        Gap(message, entry=entry, field="revised_rpn")
        for entry in context.worksheet.entries
        if entry.link.revised and entry.revised and entry.revised.rated and entry.revised.urgency < entry.risk.urgency
        if not any(action.status == "done" for action in entry.actions)
    ]
