"""A study's scales and decision rule, put into words."""

from fmeakit.i18n import _, number
from fmeakit.methods.worksheet import Worksheet
from fmeakit.model import Criteria, Scale
from fmeakit.model.record import Number


def rating_text(rating: Number | None, scale: Scale | None) -> str:
    """A rating as its authors write it: a number, a letter or a Roman class."""
    return "" if rating is None or scale is None else scale.symbol(rating) or number(rating)


def figure_name(criteria: Criteria) -> str:
    return "ARPN" if criteria.rule.method == "arpn" else _("RPN")


def scales_in_words(criteria: Criteria) -> str:
    factors: dict[str, list[str]] = {}
    for name, scale in criteria.scales.items():
        low, high = rating_text(scale.low, scale), rating_text(scale.high, scale)
        text = f"{low}–{high}"
        if scale.worst == "unknown":
            text = _("{scale}, direction not known").format(scale=text)
        elif scale.worst == "low" or scale.symbol(scale.high):
            text = _("{scale}, {worst} is worst").format(scale=text, worst=low if scale.worst == "low" else high)
        factors.setdefault(text, []).append(name.upper())
    return "; ".join(f"{', '.join(names)}: {text}" for text, names in factors.items())


def rule_in_words(worksheet: Worksheet) -> str:
    criteria, rule = worksheet.study.criteria, worksheet.study.criteria.rule
    sign = " + " if rule.method == "arpn" else "·"
    figure = f"{figure_name(criteria)} ({sign.join(criteria.scales).upper()})"
    conditions = []
    if rule.method == "ap":
        conditions.append(_("Action Priority is H or M"))
    elif rule.limit is not None:
        past = _("{figure} is below {limit}") if worksheet.judge.low_is_bad else _("{figure} is above {limit}")
        conditions.append(past.format(figure=figure, limit=number(rule.limit)))
    if rule.severity is not None:
        severe = _("S is {s} or less") if criteria.s.worst == "low" else _("S is {s} or more")
        at_the_end = criteria.s.upright(rule.severity) == criteria.s.high
        conditions.append((_("S is {s}") if at_the_end else severe).format(s=rating_text(rule.severity, criteria.s)))
    sentences = (
        [_("Action is needed when {conditions}.").format(conditions=_(" or ").join(conditions))] if conditions else []
    )
    if rule.method != "ap" and rule.limit is None:
        message = _("Rows are ranked by {figure}, which has no limit on these scales; set one with --limit.")
        sentences.append(message.format(figure=figure))
    if rule.method != "ap" and (own := {entry.mode.id for entry in worksheet.entries if entry.mode.limit is not None}):
        sentences.append(
            _("Failure modes with a limit of their own, used where it is stricter: {count}.").format(count=len(own))
        )
    return " ".join(sentences)
