"""Writing fault trees as Open-PSA XML. Names are made up, and each failure's wording is its label."""

from collections.abc import Hashable, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from fmeakit.errors import FmeaError
from fmeakit.i18n import _
from fmeakit.methods.trees.solver import Solver, step_of
from fmeakit.methods.trees.tree import Input, Key, Tree
from fmeakit.views.text.measure import printable

# A formula's tag and the name that it refers to.
Reference = tuple[str, str]


def write_open_psa(tree: Tree, tops: Sequence[Key]) -> bytes:
    if not tops:
        raise FmeaError(
            _("The study has no end effect with a cause, so there is no fault tree. Link its failures first.")
        )
    writer = _Writer(tree)
    for top in tops:
        writer.add(top)
    indent(writer.root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(writer.root, encoding="unicode")}\n'.encode()


class _Writer:
    def __init__(self, tree: Tree) -> None:
        self._tree, self._solver, self.root = tree, Solver(tree, 0), Element("opsa-mef")
        self._gates, self._data = (
            SubElement(self.root, "define-fault-tree", name="fmea"),
            SubElement(self.root, "model-data"),
        )
        self._written: dict[Hashable, Reference] = {}

    def add(self, top: Key) -> None:
        tree = self._tree
        keys = list(tree.walk(top))
        has_weights = any(each.weight != 1 for key in keys for each in tree.gate(key).inputs)
        # With no gate, each β is in its event's probability, so those events belong to this top alone.
        own = self._solver.reaching(top) if has_weights and not tree.is_gated(top) else None
        scope = top if own else None
        for key in keys:
            if (scope, key) in self._written:
                continue
            if key.kind == "event":
                self._event((scope, key), tree.name(key), own[key] if own else self._solver.chance(key))
                continue
            needs, inputs = tree.gate(key)
            below = [
                self._written[scope, each] if own else self._weighted(key, each, weight) for each, weight in inputs
            ]
            is_own_event = len(inputs) == 1 and inputs[0].key.failure == key.failure and key != top
            write = self._spelt_out if 1 < needs < len(inputs) and self._overlap(inputs) else self._gate
            self._written[scope, key] = below[0] if is_own_event else write(tree.name(key), needs, below)

    def _overlap(self, inputs: Sequence[Input]) -> bool:
        events = [key for each in inputs for key in self._tree.walk(each.key) if key.kind == "event"]
        return len(set(events)) < len(events)

    def _spelt_out(self, label: str, needs: int, inputs: list[Reference]) -> Reference:
        """At least k, in and and or alone. SCRAM 0.16 solves some `atleast` gates wrongly when their inputs overlap."""
        reached: dict[int, Reference] = {}
        for left, each in zip(reversed(range(len(inputs))), inputs, strict=True):
            for count in range(min(needs, len(inputs) - left), max(needs - left, 1) - 1, -1):
                with_it = self._gate("", 2, [each, reached[count - 1]]) if count > 1 else each
                reached[count] = (
                    self._gate("" if left else label, 1, [with_it, reached[count]]) if count in reached else with_it
                )
        return reached[needs]

    def _weighted(self, gate: Key, below: Key, weight: float) -> Reference:
        if weight == 1:
            return self._written[None, below]
        label, step = f"β: {self._tree.name(below)}", step_of(gate, below, weight)
        if step not in self._written:
            self._event(step, label, weight)
        return self._gate(label, 2, [self._written[None, below], self._written[step]])

    def _event(self, key: Hashable, label: str, chance: float | None) -> None:
        self._written[key] = reference = "basic-event", f"e{len(self._data) + 1}"
        event = _labelled(self._data, "define-basic-event", reference[1], label)
        if chance is not None:
            SubElement(event, "float", value=repr(chance))

    def _gate(self, label: str, needs: int, inputs: list[Reference]) -> Reference:
        name = f"g{len(self._gates) + 1}"
        formula = _labelled(self._gates, "define-gate", name, label)
        if not inputs:
            SubElement(formula, "constant", value="false")
        elif 1 < needs < len(inputs):
            formula = SubElement(formula, "atleast", min=str(needs))
        elif len(inputs) > 1:
            formula = SubElement(formula, "or" if needs == 1 else "and")
        for tag, below in inputs:
            SubElement(formula, tag, name=below)
        return "gate", name


def _labelled(parent: Element, tag: str, name: str, label: str) -> Element:
    element = SubElement(parent, tag, name=name)
    if text := " ".join(printable(label).split()):
        SubElement(element, "label").text = text
    return element
