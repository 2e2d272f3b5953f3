"""Conformance of the plan, the criteria and the team."""

import re

from fmeakit.checks.conformance.gap import Context, Gap, Topic, topic, unless
from fmeakit.i18n import N_, _, number
from fmeakit.methods.ranking.matrix import falls
from fmeakit.model.dates import as_date
from fmeakit.model.labels import EXPERIENCE, PLAN_LABELS
from fmeakit.model.plan import Experience

_COMMON: tuple[Experience, ...] = ("design", "production", "inspection")
_FOR_DESIGN: tuple[Experience, ...] = (*_COMMON, "maintenance", "testing", "field")
_FOR_PROCESS: tuple[Experience, ...] = (*_COMMON, "process-analysis", "defect-analysis")
_EXPERIENCE_BY_KIND = {"design": _FOR_DESIGN, "process": _FOR_PROCESS}


def plan_states(subject: str, *fields: str) -> Topic:
    def find(context: Context) -> list[Gap]:
        missing = [_(PLAN_LABELS[field]) for field in fields if not getattr(context.study.plan, field)]
        return unless(not missing, _("Fill in the plan: {fields}.").format(fields="; ".join(missing)))

    return Topic("plan-incomplete", subject, find)


@topic("plan-incomplete", N_("Scenarios of use"))
def scenarios(context: Context) -> list[Gap]:
    return unless(context.study.scenarios, _("Name at least one operating mode or condition that the study covers."))


@topic("plan-incomplete", N_("The period that likelihoods refer to"))
def period(context: Context) -> list[Gap]:
    plan = context.study.plan
    timed = (
        all(entry.figures and entry.figures.hours for entry in context.worksheet.entries) and context.worksheet.entries
    )
    return unless(plan.period or plan.hours or timed, _("State the period, such as the service life or one batch."))


@topic("plan-incomplete", N_("Sources with their revision"))
def sources(context: Context) -> list[Gap]:
    references = context.study.plan.references
    undated = _("Give the revision or status of “{title}”.")
    return unless(references, _("List the drawings and data that the study rests on.")) + [
        Gap(undated.format(title=each.title)) for each in references if not (each.revision or each.status)
    ]


@topic("reuse-unanswered", N_("Fitness of a reused study"))
def reuse(context: Context) -> list[Gap] | None:
    answers = context.study.plan.reuse
    if answers is None:
        return None
    message = _(
        "Answer for “{source}”: is the design the same, are its data fit for this purpose, are the conditions the same?"
    )
    return unless(
        None not in (answers.same_design, answers.data_fit, answers.same_conditions),
        message.format(source=answers.source),
    )


@topic("criteria-missing", N_("Criteria that decide every rated row"))
def criteria_decide(context: Context) -> list[Gap]:
    count = sum(entry.risk.rated and entry.risk.needs_action is None for entry in context.worksheet.entries)
    return unless(
        not count, _("The rule leaves rows undecided ({count}). Set a limit or a matrix.").format(count=count)
    )


@topic("criteria-unapproved", N_("Criteria approved beforehand"))
def criteria_approved(context: Context) -> list[Gap]:
    plan = context.study.plan
    if not (plan.criteria_approved_by and plan.criteria_approved_on):
        return [Gap(_("Record who approved the decision criteria, and when."))]
    approved, started = as_date(plan.criteria_approved_on), as_date(plan.actual_start)
    message = _(
        "The criteria were approved on {approved}, after the analysis began on {started}. Have the ratings reviewed."
    )
    return unless(not (approved and started and approved > started), message.format(approved=approved, started=started))


@topic("limit-out-of-range", N_("An RPN limit from 100 to 125"))
def limit_in_range(context: Context) -> list[Gap]:
    rule = context.study.criteria.rule
    if rule.method != "rpn" or rule.limit is None or not context.study.criteria.is_three_times_ten:
        return [Gap(_("Rate S, O and D from 1 to 10, and decide by an RPN limit from 100 to 125."))]
    message = _("The limit is {limit}. Set it from 100 to 125; a lower one may be set for particular defects.")
    return unless(100 <= rule.limit <= 125, message.format(limit=number(rule.limit)))


@topic("scale-undefined", N_("Scales of 3 to 10 described levels"))
def scales_described(context: Context) -> list[Gap]:
    message = _("Give the scale of {factor} from 3 to 10 levels, each with a label or a description.")
    return [
        Gap(message.format(factor=name.upper()))
        for name, scale in context.study.criteria.scales.items()
        if not (
            3
            <= sum(bool(level.label or level.description) for level in scale.levels)
            == scale.high - scale.low + 1
            <= 10
        )
    ]


@topic("matrix-not-monotonic", N_("A matrix whose class never falls as risk rises"))
def matrix_monotonic(context: Context) -> list[Gap] | None:
    matrix = context.study.criteria.matrix
    message = _("The class in row {row}, column {column} of the matrix is milder than that of a lesser risk. Raise it.")
    return (
        None
        if matrix is None
        else [Gap(message.format(row=row + 1, column=column + 1)) for row, column in falls(matrix)]
    )


@topic("team-incomplete", N_("The people who took part"))
def team_named(context: Context) -> list[Gap]:
    return unless(context.study.people or context.study.plan.team, _("Name the team, with each member's role."))


@topic("team-size", N_("A team of 4 to 8"))
def team_size(context: Context) -> list[Gap]:
    study = context.study
    size = sum(person.role != "stakeholder" for person in study.people.values())
    size = size or len([name for name in re.split(r"[,;\n]", study.plan.team) if name.strip()])
    return unless(4 <= size <= 8, _("The team numbers {count}. Make it 4 to 8 people.").format(count=size))


@topic("team-experience", N_("The team's experience"))
def team_experience(context: Context) -> list[Gap]:
    wanted = _EXPERIENCE_BY_KIND.get(context.study.plan.kind or "", _FOR_DESIGN + _FOR_PROCESS)
    held = {area for person in context.study.people.values() for area in person.experience}
    missing = [_(EXPERIENCE[area]) for area in dict.fromkeys(wanted) if area not in held]
    return unless(
        not missing,
        _("Nobody is recorded as experienced in: {areas}. Add such members.").format(areas="; ".join(missing)),
    )


@topic("team-incomplete", N_("A leader"))
def leader(context: Context) -> list[Gap]:
    return unless(
        any(person.leader for person in context.study.people.values()), _("Mark one member as the team's leader.")
    )


@topic("team-incomplete", N_("An accountable engineer"))
def accountable(context: Context) -> list[Gap]:
    message = _("Mark the accountable one in the plan's team: the designer, or in a process FMEA the process engineer.")
    return unless(any(person.accountable for person in context.study.people.values()), message)


@topic("signature-missing", N_("A signed protocol"))
def signed(context: Context) -> list[Gap]:
    members = [person for person in context.study.people.values() if person.role != "stakeholder"]
    if not members:
        return unless(context.study.plan.approved_by, _("Record the team's signatures."))
    unsigned = ", ".join(person.name for person in members if not person.signed_on)
    return unless(not unsigned, _("Not yet signed by: {names}.").format(names=unsigned))
