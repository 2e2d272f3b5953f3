"""Which topics each standard covers, and whether it requires or only advises them.

A clause is "required" where the standard's body says so. Its recommendations, its informative annexes, and good
practice that serves a clause without being spelt out in it are "advised".
"""

from fmeakit.checks.conformance import content, planning
from fmeakit.checks.conformance.gap import Topic
from fmeakit.checks.conformance.planning import plan_states
from fmeakit.checks.finding import Obligation
from fmeakit.i18n import N_
from fmeakit.model.criteria import Standard

_PURPOSE = plan_states(N_("Purpose and scope"), "purpose", "scope")
_LEVEL = plan_states(N_("Approach and lowest level"), "approach", "lowest_level")
_BOUNDARIES = plan_states(N_("Boundaries and interfaces"), "interfaces", "exclusions")
_REPORT = plan_states(N_("Contents of the report"), "item", "assumptions", "recommendations", "limitations")
_HEADER = plan_states(
    N_("Header of the protocol"),
    *("number", "product", "year", "manufacturer", "department", "area_of_use"),
    *("planned_start", "planned_end", "actual_start", "actual_end"),
)

CLAUSES: dict[Standard, tuple[tuple[str, Obligation, Topic], ...]] = {
    "27.303": (
        ("§4.2", "required", planning.team_named),
        ("§5.2.2", "required", _PURPOSE),
        ("§5.2.3.2", "advised", _LEVEL),
        ("§5.2.3.3", "required", _BOUNDARIES),
        ("§5.2.3.4", "required", planning.scenarios),
        ("§5.2.4", "required", planning.criteria_decide),
        ("§5.2.4", "required", planning.criteria_approved),
        ("§5.2.5.2", "required", _REPORT),
        ("§5.2.5.2", "required", planning.sources),
        ("§5.3.2", "required", content.elements_analysed),
        ("§5.3.3", "required", content.functions),
        ("§5.3.3", "required", content.performance_standards),
        ("§5.3.4", "required", content.functions_have_modes),
        ("§5.3.5.1", "required", content.detection),
        ("§5.3.5.2", "advised", content.detection_unambiguous),
        ("§5.3.6", "required", content.effects),
        ("§5.3.7.1", "advised", content.causes),
        ("§5.3.8.3", "required", planning.period),
        ("§5.3.9", "required", content.treated),
        ("§5.3.9", "advised", content.assigned),
        ("§5.3.9", "advised", content.on_time),
        ("§5.3.9", "advised", content.improvements_earned),
        ("§5.4", "advised", plan_states(N_("The next review"), "next_review")),
        ("A.2.1", "advised", planning.reuse),
        ("B.2.2", "advised", planning.scales_described),
        ("B.3.2", "advised", planning.matrix_monotonic),
        ("E.5", "advised", content.maintenance_tasks),
    ),
    "51901.12": (
        ("§5.2.1", "required", _PURPOSE),
        ("§5.2.1", "required", planning.team_named),
        ("§5.2.2.2", "required", _BOUNDARIES),
        ("§5.2.2.3", "advised", _LEVEL),
        ("§5.2.2.3", "advised", content.elements_analysed),
        ("§5.2.2.5", "required", planning.scenarios),
        ("§5.2.3", "required", content.functions_have_modes),
        ("§5.2.4", "advised", content.causes),
        ("§5.2.5", "required", content.effects),
        ("§5.2.6", "required", content.detection),
        ("§5.2.7", "required", content.compensation),
        ("§5.2.9", "advised", planning.period),
        ("§5.2.10", "required", content.treated),
        ("§5.2.10", "advised", content.on_time),
        ("§5.2.10", "advised", content.improvements_earned),
        ("§5.3.5", "advised", planning.criteria_approved),
        ("§5.3.5", "advised", planning.matrix_monotonic),
        ("§5.4.1", "required", plan_states(N_("Description of the object"), "item")),
        ("§5.4.2", "advised", _REPORT),
        ("§5.4.1", "required", planning.sources),
    ),
    "51814.2": (
        ("§5.3", "advised", planning.team_size),
        ("§5.4–5.6", "advised", planning.team_experience),
        ("§5.8", "required", planning.leader),
        ("§5.9", "required", planning.accountable),
        ("§6.5.1", "required", content.elements_analysed),
        ("§6.5.1", "required", content.functions_have_modes),
        ("§6.5.2", "required", content.effects),
        ("§6.5.4", "required", content.causes),
        ("§6.5.7", "required", content.ranked),
        ("§6.5.8", "required", planning.limit_in_range),
        ("§6.5.8", "required", planning.criteria_approved),
        ("§6.5.9", "required", content.treated),
        ("§6.5.9", "advised", content.on_time),
        ("§6.5.10", "required", content.rated_again),
        ("§6.5.10", "advised", content.improvements_earned),
        (
            "§6.5.11",
            "required",
            plan_states(N_("Confirmation that every proposal was considered"), "proposals_confirmed_by"),
        ),
        ("§6.5.12", "required", planning.team_named),
        ("§6.5.12", "required", plan_states(N_("Description of the object"), "item")),
        ("§6.5.12", "required", planning.signed),
        ("A", "advised", _HEADER),
        ("A", "advised", content.assigned),
    ),
}
