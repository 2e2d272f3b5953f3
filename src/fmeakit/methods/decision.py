"""From a row's ratings to its figures, its place in the ranking and the decision to act."""

import msgspec

from fmeakit.methods.action_priority import Priority, action_priority
from fmeakit.methods.arpn import arpn
from fmeakit.methods.rpn import rpn
from fmeakit.model import Criteria, Scale
from fmeakit.model.record import Number

_PRIORITY_ORDER = {"H": 3, "M": 2, "L": 1}


class Risk(msgspec.Struct, frozen=True, gc=False):
    """Ratings and all that follows from them. `needs_action` is None where the rule cannot tell."""

    s: Number | None
    o: Number | None
    d: Number | None
    rpn: Number | None
    arpn: Number | None
    ap: Priority | None
    past_limit: bool | None
    needs_action: bool | None
    rated: bool
    urgency: tuple[float, ...]


class Judge:
    """Applies one study's criteria. A study has few distinct ratings, so each set is worked out once."""

    def __init__(self, criteria: Criteria) -> None:
        self.criteria = criteria
        self.rule = criteria.rule
        self._directions = {scale.worst for scale in criteria.scales.values()}
        # Where every scale runs backwards the figures stay as their authors know them, and low is bad.
        self.low_is_bad = self._directions == {"low"}
        self._known: dict[tuple[Number | None, ...], Risk] = {}

    def risk(self, s: Number | None, o: Number | None, d: Number | None, limit: Number | None = None) -> Risk:
        """`limit` is a mode's own. It counts only where it is stricter than the study's."""
        key = (s, o, d, limit)
        if (risk := self._known.get(key)) is None:
            risk = self._known[key] = self._work_out(s, o, d, self.limit(limit))
        return risk

    def limit(self, own: Number | None) -> Number | None:
        limits = [limit for limit in (self.rule.limit, own) if limit is not None]
        return (max if self.low_is_bad else min)(limits, default=None)

    def is_severe(self, s: Number | None, threshold: Number | None) -> bool:
        scale = self.criteria.s
        if s is None or threshold is None or scale.worst == "unknown":
            return False
        return scale.upright(s) >= scale.upright(threshold)

    def _work_out(self, s: Number | None, o: Number | None, d: Number | None, limit: Number | None) -> Risk:
        criteria = self.criteria
        s, o, d = _on_scale(s, criteria.s), _on_scale(o, criteria.o), _on_scale(d, criteria.d)
        scales = criteria.scales.values()
        factors = [
            rating if self.low_is_bad else scale.upright(rating)
            for rating, scale in zip((s, o, d), scales, strict=False)
            if rating is not None
        ]
        severe = self.is_severe(s, self.rule.severity)
        severity = criteria.s.upright(s) if s is not None and criteria.s.worst != "unknown" else -1
        if len(factors) < len(scales) or "unknown" in self._directions:
            return Risk(s, o, d, None, None, None, None, severe or None, False, (0, severity))

        product, total = rpn(*factors), arpn(*factors)
        priority = action_priority(*factors) if criteria.is_three_times_ten else None
        sign = -1 if self.low_is_bad else 1
        if self.rule.method == "ap":
            # A row between the table's cells cannot be decided, so it stands just below the high ones.
            urgency = (1, _PRIORITY_ORDER.get(priority or "", 2.5), severity, sign * product)
            verdict = None if priority is None else priority != "L"
        else:
            figure = sign * (total if self.rule.method == "arpn" else product)
            urgency = (1, figure, severity, 0)
            verdict = None if limit is None else figure > sign * limit
        return Risk(s, o, d, product, total, priority, verdict, severe or verdict, True, urgency)


def _on_scale(rating: Number | None, scale: Scale | None) -> Number | None:
    return rating if rating is not None and scale and scale.holds(rating) else None
