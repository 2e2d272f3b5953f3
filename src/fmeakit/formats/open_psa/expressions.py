"""The probability of a basic event, from the expressions that have one plain value."""

import math
from collections.abc import Callable

from fmeakit.files import MAX_NESTING
from fmeakit.formats.open_psa.document import Node
from fmeakit.i18n import _

_OPERATIONS: dict[str, Callable[..., float]] = {
    "add": lambda first, *rest: first + sum(rest),
    "sub": lambda first, *rest: first - sum(rest),
    "mul": lambda first, *rest: first * math.prod(rest),
    "div": lambda first, *rest: first / math.prod(rest),
    "neg": lambda value: -value,
    "exp": math.exp,
    "exponential": lambda rate, time: -math.expm1(-rate * time),
}


class Evaluator:
    def __init__(self, parameters: dict[str, Node], hours: float | None) -> None:
        self._parameters, self._hours, self._known = parameters, hours, dict[str, float]()

    def probability(self, event: Node) -> float | None:
        if not event.parts:
            return None
        value = self._value(event.parts[0], 0)
        if not 0 <= value <= 1:
            event.refuse(
                _("“{name}” has the probability {value}. Give one from 0 to 1.").format(name=event.name, value=value)
            )
        return value

    def _value(self, node: Node, depth: int) -> float:
        if node.tag == "system-mission-time":
            if self._hours is None:
                node.refuse(_("the tree uses a mission time and does not state it. Give it with --hours."))
            return self._hours
        if node.tag == "parameter":
            return self._parameter(node, depth)
        if node.tag not in ("float", "int", *_OPERATIONS):
            node.refuse(
                _("the expression “{name}” is not supported. Give the event's probability as a number.").format(
                    name=node.tag
                )
            )
        values = [self._value(each, depth + 1) for each in node.parts]
        try:
            return _OPERATIONS[node.tag](*values) if node.tag in _OPERATIONS else float(node.attributes["value"])
        except (ArithmeticError, KeyError, TypeError, ValueError):
            node.refuse(_("“{name}” gives no number here. Correct it.").format(name=node.tag))

    def _parameter(self, node: Node, depth: int) -> float:
        name = node.name if node.name in self._parameters else node.name.rpartition(".")[2]
        if name not in self._known:
            if name not in self._parameters or not self._parameters[name].parts or depth > MAX_NESTING:
                node.refuse(
                    _("the parameter “{name}” is not defined, or is defined by itself. Give it a value.").format(
                        name=name
                    )
                )
            self._known[name] = self._value(self._parameters[name].parts[0], depth + 1)
        return self._known[name]
