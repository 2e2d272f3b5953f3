"""Every field that a form can show, and how a row gives its value."""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

from msgspec.structs import replace

from fmeakit.i18n import N_, _
from fmeakit.methods import rates
from fmeakit.methods.entry import Entry
from fmeakit.methods.ranking.decision import decision_text
from fmeakit.methods.ranking.plot import risk
from fmeakit.methods.rates.allocation import unavailability
from fmeakit.methods.safety.fmeda import Split, split_rate
from fmeakit.model import Action
from fmeakit.model.labels import COUNTERMEASURES, DIAGNOSES, STATUSES
from fmeakit.model.record import localized
from fmeakit.model.records import CONTROL_FIELDS
from fmeakit.model.wording import comparable
from fmeakit.worksheet.fields.context import CellValue, Context, Level
from fmeakit.worksheet.fields.titles import TITLES

PATH = " › "
EFFECT_FIELDS = ("local_effect", "next_effect", "effect")
CUSTOM = "custom:"
# These show records further off in the tree or the net, or several at once, so they cannot be typed in.
FIXED = ("higher_item", "lower_item", "higher_function", "lower_function", "factor")

Kind = Literal["text", "short", "rating", "figure", "percent"]
Getter = Callable[[Context, Entry, Action | None], CellValue]


class Cell(NamedTuple):
    """Cells are merged while the record of their `level` stays the same. `computed` ones are not stored."""

    get: Getter
    kind: Kind = "text"
    level: Level = "row"
    computed: bool = False


def _link(name: str, kind: Kind = "text") -> Cell:
    return Cell(lambda _context, entry, _action: getattr(entry.link, name), kind)


def _of_action(name: str, kind: Kind = "short", labels: dict[str, str] | None = None) -> Cell:
    def get(_context: Context, _entry: Entry, action: Action | None) -> CellValue:
        value: CellValue = getattr(action, name, None)
        return _(labels[str(value)]) if labels and value else value

    return Cell(get, kind, "action")


def _of_element(name: str, kind: Kind = "short") -> Cell:
    return Cell(lambda context, entry, _action: getattr(context.element(entry), name, None), kind, "item")


def _effects(field: str) -> Cell:
    return Cell(
        lambda context, entry, _action: context.listed(context.effects(entry, field)),
        "text",
        "effect",
    )


def _rating(field: str) -> Cell:
    factor, revised = field[-1], field.startswith("revised_")

    def get(context: Context, entry: Entry, _action: Action | None) -> CellValue:
        value: CellValue = getattr(entry.revised if revised else entry.risk, factor, None)
        if value is None:
            # What could not be read stays in view until it is corrected.
            return next((doubt.details.get("text") for doubt in entry.link.doubts if doubt.field == field), None)
        return context.symbols[factor].get(value, value)

    return Cell(get, "rating")


def _result(stage: str, name: str, kind: Kind = "figure") -> Cell:
    return Cell(lambda _context, entry, _action: getattr(getattr(entry, stage), name, None), kind, computed=True)


def _computed(get: Callable[[Context, Entry], CellValue], kind: Kind = "figure", level: Level = "row") -> Cell:
    return Cell(lambda context, entry, _action: get(context, entry), kind, level, computed=True)


def _stored(get: Callable[[Context, Entry], CellValue], kind: Kind, level: Level) -> Cell:
    return Cell(lambda context, entry, _action: get(context, entry), kind, level)


def _split(entry: Entry) -> Split | None:
    rate = entry.figures.rate if entry.figures else None
    return split_rate(rate / rates.FIT, entry.link.diagnosis) if rate is not None and entry.link.diagnosis else None


def _scenario(context: Context, entry: Entry) -> str | None:
    return context.study.scenarios[entry.link.scenario].name if entry.link.scenario else None


def _unavailability(context: Context, entry: Entry) -> float | None:
    times = [each.repair_hours for each in context.path(context.element(entry)) if each.repair_hours is not None]
    rate = (entry.figures.rate or 0) * entry.figures.beta if entry.figures else 0
    return unavailability(1 / rate, times[-1]) if rate and times else None


def _end_effects(context: Context, entry: Entry) -> str:
    """A mode that only causes other modes is shown with the end effects that those lead to."""
    effects = context.effects(entry, "effect")
    if not effects and entry.effects and any(each.role == "mode" for each in entry.effects):
        net, failures = context.worksheet.net(entry.link.scenario), context.study.failures
        effects = [failures[each] for each in net.system_effects(net.nearest(entry.mode.id, entry.link.rated_for))]
    return context.listed(effects)


def _lower_item(context: Context, entry: Entry) -> str | None:
    element = context.study.element_of(entry.cause) if entry.cause else None
    return element.name if element and element.id != entry.element else None


def _risk(entry: Entry) -> float | None:
    chance = entry.figures.probability if entry.figures else None
    return None if chance is None or entry.consequence is None else risk(entry.consequence, chance)


CELLS: dict[str, Cell] = {
    "sheet": _computed(
        lambda context, entry: context.study.sources[entry.link.source].sheet if entry.link.source else None, "short"
    ),
    "line": _computed(lambda _context, entry: entry.link.line),
    "id": _link("code", "short"),
    "higher_item": _stored(
        lambda context, entry: PATH.join([each.name for each in context.path(context.element(entry))[:-1]]),
        "text",
        "item",
    ),
    "item_code": _of_element("code"),
    "item": Cell(lambda _context, entry, _action: entry.item, "text", "item"),
    "part_type": _of_element("part_type"),
    "designators": _computed(
        lambda context, entry: context.designators.get(
            (comparable(getattr(context.element(entry), "part_type", "")), comparable(entry.mode.text))
        ),
        "text",
    ),
    "quantity": _stored(
        lambda context, entry: count if (count := getattr(context.element(entry), "quantity", 1)) > 1 else None,
        "figure",
        "item",
    ),
    "lower_item": _stored(_lower_item, "text", "row"),
    "higher_function": _stored(
        lambda context, entry: "\n".join(dict.fromkeys(filter(None, map(context.function_of, entry.effects)))),
        "text",
        "effect",
    ),
    "function": Cell(
        lambda _context, entry, _action: entry.function.name if entry.function else None, "text", "function"
    ),
    "requirement": _stored(
        lambda _context, entry: entry.function.requirement if entry.function else None, "text", "function"
    ),
    "lower_function": _stored(lambda context, entry: context.function_of(entry.cause), "text", "row"),
    "mode": Cell(lambda _context, entry, _action: entry.mode.text, "text", "mode"),
    "mode_code": _stored(lambda _context, entry: entry.mode.code, "short", "mode"),
    "scenario": _stored(_scenario, "short", "row"),
    "local_effect": _effects("local_effect"),
    "next_effect": _effects("next_effect"),
    "effect": _stored(_end_effects, "text", "effect"),
    "characteristic": _link("characteristic", "short"),
    "cause": Cell(lambda context, entry, _action: context.cause(entry)),
    **{name: _link(name) for name in ("mechanism", "prevention", "controls", "detection_control", "compensation")},
    **{name: _link(name, "short" if name in ("sample_size", "frequency") else "text") for name in CONTROL_FIELDS},
    "s": _rating("s"),
    "equipment_s": _stored(
        lambda context, entry: context.worksheet.inherited(entry.link, "equipment_s"), "rating", "row"
    ),
    "mitigated_s": _stored(lambda _context, entry: entry.mode.mitigated_s, "rating", "row"),
    "o": _rating("o"),
    "d": _rating("d"),
    "rate": _stored(
        lambda context, entry: rates.per_hour(replace(rate, factors={})) if (rate := context.rate(entry)) else None,
        "figure",
        "item",
    ),
    "factor": _stored(
        lambda context, entry: (
            math.prod(rate.factors.values()) if (rate := context.rate(entry)) and rate.factors else None
        ),
        "figure",
        "item",
    ),
    "share": _stored(lambda context, entry: context.basis(entry).share, "percent", "mode"),
    "beta": _link("beta", "figure"),
    "hours": _stored(
        lambda _context, entry: entry.figures.hours if entry.figures else entry.link.hours, "figure", "row"
    ),
    "probability": _stored(lambda context, entry: context.basis(entry).probability, "figure", "row"),
    "rate_source": _computed(
        lambda context, entry: rate.source if (rate := context.rate(entry)) else None, "short", "item"
    ),
    "classification": _stored(
        lambda _context, entry: _(DIAGNOSES[entry.link.diagnosis.kind]) if entry.link.diagnosis else None,
        "short",
        "row",
    ),
    "coverage": _stored(lambda _context, entry: getattr(entry.link.diagnosis, "coverage", None), "percent", "row"),
    "latent_coverage": _stored(
        lambda _context, entry: getattr(entry.link.diagnosis, "latent_coverage", None), "percent", "row"
    ),
    "rpn": _result("risk", "rpn"),
    "arpn": _result("risk", "arpn"),
    "ap": _result("risk", "ap", "rating"),
    **{
        name: _computed(lambda _context, entry, at=at: entry.risk.harm[at] if entry.risk.harm else None)  # type: ignore[misc]
        for at, name in enumerate(("people_risk", "equipment_risk", "total_risk"))
    },
    "criticality": _result("figures", "criticality"),
    "class_criticality": _computed(
        lambda context, entry: context.class_criticality.get((entry.element, entry.risk.s, _scenario(context, entry)))
    ),
    "effect_probability": _result("figures", "probability"),
    "probability_class": _result("figures", "level", "rating"),
    "risk": _computed(lambda _context, entry: _risk(entry)),
    "risk_class": _computed(
        lambda _context, entry: localized(found.label) or found.code if (found := entry.risk.risk_class) else None,
        "short",
    ),
    "unavailability": _computed(_unavailability),
    "lambda_s": _computed(lambda _context, entry: getattr(_split(entry), "safe", None)),
    "lambda_dd": _computed(lambda _context, entry: getattr(_split(entry), "detected", None)),
    "lambda_du": _computed(lambda _context, entry: getattr(_split(entry), "undetected", None)),
    "limit": _stored(lambda _context, entry: entry.mode.limit, "figure", "mode"),
    "decision": _computed(
        lambda _context, entry: decision_text(entry.risk.needs_action, rated=entry.risk.rated), "short"
    ),
    "action": _of_action("text", "text"),
    "countermeasure": _of_action("countermeasure", labels=COUNTERMEASURES),
    "owner": _of_action("owner"),
    "due": _of_action("due"),
    "status": _of_action("status", labels=STATUSES),
    "cost": _of_action("cost", "figure"),
    "action_taken": _of_action("taken", "text"),
    "done_on": _of_action("done_on"),
    "evidence": _of_action("evidence", "text"),
    "reason_not_to_act": _link("reason_not_to_act"),
    **{f"revised_{factor}": _rating(f"revised_{factor}") for factor in "sod"},
    "revised_rpn": _result("revised", "rpn"),
    "revised_arpn": _result("revised", "arpn"),
    "revised_ap": _result("revised", "ap", "rating"),
    "remarks": _link("remarks"),
}

# Titles of the fields that only forms have, and shorter ones for narrow columns.
_FORM_TITLES = {
    "sheet": N_("Sheet"),
    "line": N_("Line"),
    "designators": N_("Designators"),
    "mode_code": N_("Mode code"),
    "feature": N_("Characteristic"),
    "specification": N_("Specification"),
    "sample_size": N_("Sample size"),
    "frequency": N_("Frequency of checks"),
    "reaction": N_("Reaction plan"),
    "result": N_("Result of verification"),
    "rate_source": N_("Source of data"),
    "people_risk": N_("Risk to people"),
    "equipment_risk": N_("Risk to equipment"),
    "total_risk": N_("Total risk"),
    "probability_class": N_("Level"),
    "risk_class": N_("Risk class"),
    "unavailability": N_("Unavailability"),
    "decision": N_("Action needed?"),
    "countermeasure": N_("Class of countermeasure"),
    "revised_rpn": N_("RPN′"),
    "hours": N_("Time t, h"),
    **{"s": "S", "o": "O", "d": "D", "ap": "AP", "arpn": "ARPN", "share": "α", "beta": "β", "risk": "R"},
    **{"revised_s": "S′", "revised_o": "O′", "revised_d": "D′", "revised_ap": "AP′", "revised_arpn": "ARPN′"},
    **{"criticality": "C", "class_criticality": "Cr", "effect_probability": "P"},
    **{"lambda_s": "λS, FIT", "lambda_dd": "λDD, FIT", "lambda_du": "λDU, FIT"},
}


def field_title(field: str) -> str:
    return _(_FORM_TITLES.get(field) or TITLES.get(field, field))
