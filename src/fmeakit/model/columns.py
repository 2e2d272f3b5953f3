"""The things that a worksheet column can hold, and their titles."""

from fmeakit.i18n import N_, _

TITLES = {
    "id": N_("Number"),
    "higher_item": N_("Higher-level item"),
    "item_code": N_("Item code"),
    "item": N_("Item"),
    "lower_item": N_("Lower-level item"),
    "higher_function": N_("Higher-level function"),
    "function": N_("Function"),
    "lower_function": N_("Lower-level function"),
    "requirement": N_("Requirement"),
    "scenario": N_("Scenario"),
    "mode": N_("Failure mode"),
    "local_effect": N_("Local effect"),
    "next_effect": N_("Next-level effect"),
    "effect": N_("Effect"),
    "s": N_("Severity (S)"),
    "characteristic": N_("Special characteristic"),
    "cause": N_("Cause"),
    "mechanism": N_("Mechanism"),
    "o": N_("Occurrence (O)"),
    "prevention": N_("Prevention"),
    "detection_control": N_("Detection control"),
    "controls": N_("Controls"),
    "compensation": N_("Compensating provisions"),
    "d": N_("Detection (D)"),
    "rpn": N_("RPN"),
    "ap": N_("Action Priority"),
    "limit": N_("Limit for the mode"),
    "action": N_("Action"),
    "owner": N_("Owner"),
    "due": N_("Due date"),
    "status": N_("Status"),
    "action_taken": N_("Action taken"),
    "done_on": N_("Completion date"),
    "reason_not_to_act": N_("Reason for not acting"),
    "revised_s": N_("S after action"),
    "revised_o": N_("O after action"),
    "revised_d": N_("D after action"),
    "revised_rpn": N_("RPN after action"),
    "revised_ap": N_("Action Priority after action"),
    "remarks": N_("Remarks"),
}


def title(field: str) -> str:
    return _(TITLES.get(field, field))
