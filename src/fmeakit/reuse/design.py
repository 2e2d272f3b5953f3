"""Carrying a design FMEA's special characteristics and severities into its process FMEA."""

from collections import defaultdict

from msgspec.structs import replace

from fmeakit.errors import FmeaError
from fmeakit.i18n import _
from fmeakit.methods.entry import Entry
from fmeakit.methods.worksheet import Worksheet
from fmeakit.model import Characteristic, Design, Edit, Set, Study
from fmeakit.model.criteria import same_ranks
from fmeakit.model.record import Number
from fmeakit.model.study import in_order
from fmeakit.model.wording import comparable, is_special, says_nothing
from fmeakit.worksheet.placing.own_cells import taking_on


def carry(design: Study, process: Study, source: str, study_id: str = "") -> list[Edit]:
    """Blanks are filled in. What the process study says otherwise is left as it is, to be found by the checks."""
    if not same_ranks(design.criteria.s, process.criteria.s):
        raise FmeaError(
            _("The two studies rate severity on different scales, so it cannot be carried. Give them one scale.")
        )
    worksheet = Worksheet(design)
    carried = Design(
        source=source, study=study_id, characteristics=_characteristics(worksheet), severities=_severities(design)
    )
    edits: list[Edit] = [] if carried == process.plan.design else [Set("plan", "design", carried)]
    severities = {comparable(text): s for text, s in carried.severities.items()}
    for failure in process.failures.values():
        if failure.role == "effect" and failure.s is None and comparable(failure.text) in severities:
            edits.append(Set(failure.id, "s", severities[comparable(failure.text)]))
    known = {comparable(each.name): each for each in carried.characteristics}
    by_row = {each.row: each for each in carried.characteristics}
    earlier = process.plan.design.characteristics if process.plan.design else ()
    renamed = {comparable(each.name): by_row[each.row] for each in earlier if each.row in by_row}
    for entry in Worksheet(process).entries:
        wording = comparable(entry.link.feature)
        found = known.get(wording) or renamed.get(wording) if wording else _matching(entry, carried, known)
        if found and entry.link.id in process.links:
            inherits = any(comparable(effect.text) in severities for effect in entry.effects)
            edits += taking_on(entry.link, found, has_severity=entry.written_s is not None or inherits)
    return edits


def _matching(entry: Entry, design: Design, known: dict[str, Characteristic]) -> Characteristic | None:
    """A process step's failure is the design's cause. A like effect says too little, as many steps lead to one."""
    requirement = comparable(entry.function.requirement) if entry.function else ""
    own = (entry.mode.text, entry.function.name if entry.function else "")
    if found := next(filter(None, (known.get(comparable(text)) for text in own)), None):
        return found
    fitting = [each for each in design.characteristics if requirement and comparable(each.specification) == requirement]
    return fitting[0] if len(fitting) == 1 else None


def _characteristics(design: Worksheet) -> tuple[Characteristic, ...]:
    """One for each name, from its severest row. A row that names no feature goes by its cause."""
    found: defaultdict[str, dict[str, Characteristic]] = defaultdict(dict)
    marked = [entry for entry in design.entries if is_special(entry.link.characteristic)]
    for entry in sorted(marked, key=lambda entry: -design.judge.severity_order(entry.risk.s)):
        link, failures = entry.link, design.study.failures
        name = link.feature or (entry.cause.text if entry.cause else entry.mode.text)
        function = design.study.functions.get(entry.cause.function or "") if entry.cause else None
        requirement = next((each.requirement for each in (function, entry.function) if each and each.requirement), "")
        reached = design.net(link.scenario).reach(entry.mode.id, link.rated_for)
        effect = next(
            (failures[each].text for each in reached if each != entry.mode.id and failures[each].s == entry.risk.s), ""
        )
        made = Characteristic(
            row=link.id,
            name=name,
            symbol=link.characteristic,
            specification=link.specification or requirement,
            mode=entry.mode.text,
            effect=effect,
            s=entry.risk.s,
        )
        element = design.study.element_of(entry.cause) if entry.cause else None
        found[comparable(name)].setdefault(element.name if element else entry.item, made)
    return tuple(each for by_item in found.values() for each in _told_apart(by_item))


def _told_apart(by_item: dict[str, Characteristic]) -> list[Characteristic]:
    """Items that word a characteristic alike but mark or specify it differently each have their own."""
    if len({(comparable(each.symbol), comparable(each.specification)) for each in by_item.values()}) == 1:
        return list(by_item.values())[:1]
    return [replace(each, name=f"{item}: {each.name}" if item else each.name) for item, each in by_item.items()]


def _severities(design: Study) -> dict[str, Number]:
    worst: dict[str, tuple[str, Number]] = {}
    for failure in in_order(design.failures.values()):
        if failure.role == "effect" and failure.s is not None and not says_nothing(failure.text):
            text, s = worst.get(comparable(failure.text), (failure.text, failure.s))
            worst[comparable(text)] = text, max(s, failure.s, key=design.criteria.s.upright)
    return dict(worst.values())
