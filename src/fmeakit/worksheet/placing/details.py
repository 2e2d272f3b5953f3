"""Edits to cells that belong to one record: of the row, its action, its mode, its function or its item."""

from collections.abc import Iterator
from typing import cast

from msgspec.structs import replace

from fmeakit.methods.guard import settled
from fmeakit.methods.rates import per_hour
from fmeakit.model import Action, Characteristic, Diagnosis, Element, Failure, Link, Rate, Ratings, Scenario, Set
from fmeakit.model.quantities import DiagnosisKind
from fmeakit.model.records import CONTROL_FIELDS
from fmeakit.model.source import column_names
from fmeakit.model.wording import comparable
from fmeakit.worksheet.fields import CUSTOM
from fmeakit.worksheet.fields.context import CellValue
from fmeakit.worksheet.placing.draft import Draft

_OF_LINK = {"id": "code", "o": "o", "d": "d", "beta": "beta", "hours": "hours"} | {
    name: name
    for name in (
        "mechanism",
        "prevention",
        "controls",
        "detection_control",
        "compensation",
        "characteristic",
        "reason_not_to_act",
        "remarks",
        *CONTROL_FIELDS,
    )
}
_OF_MODE = {"mode_code": "code", "limit": "limit", "equipment_s": "equipment_s", "mitigated_s": "mitigated_s"}
_OF_ELEMENT = {"item_code": "code", "part_type": "part_type", "quantity": "quantity"}
OF_ACTION = {"action": "text", "action_taken": "taken"} | {
    name: name for name in ("owner", "due", "status", "cost", "done_on", "evidence", "countermeasure")
}
REVISED = ("revised_s", "revised_o", "revised_d")


def set_row_fields(draft: Draft, row: str, fields: dict[str, CellValue]) -> list[str]:
    """Returns the fields that have no record to go on, such as the requirement of a row with no function."""
    study, link = draft.study, draft.study.links[row]
    mode = study.failures[link.effect]
    element, cause = study.element_of(mode), study.failures.get(link.cause or "")
    measured = (
        cause
        if cause and cause.role != "mode" and (cause.share is not None or cause.rate or cause.probability is not None)
        else mode
    )
    homeless = []
    for name, value in fields.items():
        if name in _OF_LINK:
            draft.set(row, _OF_LINK[name], value)
        elif name in _OF_MODE:
            draft.set(mode.id, _OF_MODE[name], value)
        elif name in ("share", "probability"):
            draft.set(measured.id, name, value)
        elif name == "rate":
            is_of_part = element and not measured.rate and (element.rate or fields.get("share") is not None)
            _set_rate(draft, element if element and is_of_part else measured, value)
        elif name == "scenario":
            draft.set(row, "scenario", _scenario_named(draft, str(value)) if value else None)
        elif name.startswith(CUSTOM):
            custom = study.links[row].custom | {name.removeprefix(CUSTOM): str(value)}
            draft.set(row, "custom", {key: text for key, text in custom.items() if text})
        elif name in _OF_ELEMENT and element:
            draft.set(element.id, _OF_ELEMENT[name], value or 1 if name == "quantity" else value)
        elif name == "requirement" and mode.function:
            draft.set(mode.function, name, value)
        elif value and name in (*_OF_ELEMENT, "requirement"):
            homeless.append(name)
    if fields.keys() & REVISED:
        draft.set(row, "revised", _ratings(fields, link.revised))
        if study.links[row].revised is None:
            homeless += _clear_expected(draft, row)
    _drop_outdated_figures(draft, study.links[row], fields)
    return homeless + _set_diagnosis(draft, link, fields)


def _drop_outdated_figures(draft: Draft, link: Link, fields: dict[str, CellValue]) -> None:
    """A written RPN that could not be checked was kept as text. Once the row is rated, it would be a second RPN."""
    if not (link.source and link.custom) or link.o is None or (draft.study.criteria.d and link.d is None):
        return
    columns = draft.study.sources[link.source].columns
    stages = {name[:-1] for name in fields.keys() & {"s", "o", "d", *REVISED}}
    figures = {stage + name for stage in stages for name in ("rpn", "ap")}
    outdated = {column_names(columns)[each.index] for each in columns if each.field in figures}
    draft.set(link.id, "custom", {name: text for name, text in link.custom.items() if name not in outdated})


def _set_rate(draft: Draft, holder: Element | Failure, per_hour_value: CellValue) -> None:
    """The rate keeps its unit and its factors, unless it was a mean time."""
    old = holder.rate
    if old is None or old.unit == "mtbf-hours":
        old = Rate(value=1, unit="per-million-hours", factors=old.factors if old else {})
    unit = per_hour(Rate(value=1, unit=old.unit))
    new = None if per_hour_value is None else replace(old, value=settled(float(per_hour_value) / unit))
    draft.set(holder.id, "rate", new)


def _scenario_named(draft: Draft, name: str) -> str:
    known = next((each.id for each in draft.study.scenarios.values() if each.name == name), None)
    return known or draft.add(Scenario(id=draft.fresh_id("scenario", name), name=name))


def _set_diagnosis(draft: Draft, link: Link, fields: dict[str, CellValue]) -> list[str]:
    """Returns the coverages that have no class to go with."""
    if not (given := fields.keys() & {"classification", "coverage", "latent_coverage"}):
        return []
    kind = cast(DiagnosisKind | None, fields.get("classification", link.diagnosis.kind if link.diagnosis else None))
    coverages = {name: fields[name] for name in given - {"classification"}}
    diagnosis = replace(link.diagnosis or Diagnosis(kind=kind), kind=kind, **coverages) if kind else None
    draft.set(link.id, "diagnosis", diagnosis)
    return [name for name, value in coverages.items() if value is not None and not kind]


def _ratings(fields: dict[str, CellValue], before: Ratings | None) -> Ratings | None:
    s, o, d = (cast(float | None, fields.get(name, getattr(before, name[-1], None))) for name in REVISED)
    return None if s is o is d is None else Ratings(s=s, o=o, d=d)


def _clear_expected(draft: Draft, row: str) -> tuple[str, ...]:
    """With none of its own, a row shows what its actions expect. That cannot be cleared if other rows share it."""
    actions = [each for each in draft.referrers(row) if isinstance(each, Action) and each.expected]
    if any(len(each.links) > 1 for each in actions):
        return REVISED
    for each in actions:
        draft.set(each.id, "expected", None)
    return ()


def set_action_fields(draft: Draft, row: str, action: str | None, fields: dict[str, CellValue]) -> None:
    """With no action yet, one is made. One left with no wording is taken off the row."""
    values = {
        OF_ACTION[name]: value or "open" if name == "status" else value
        for name, value in fields.items()
        if name in OF_ACTION
    }
    if action is None:
        new = draft.id_for("action", row, sorted(values.items()))
        if any(value not in ("", None, "open") for value in values.values()) and not draft.study.get(new):
            expected = _ratings(fields, None)
            draft.add(replace(Action(id=new, text="", links=(row,), expected=expected), **values))
            if expected and (own := draft.study.links[row].revised):
                # The row's own ratings would hide the new action's, so they pass to the actions that earned them.
                for each in draft.referrers(row):
                    if isinstance(each, Action) and each.links == (row,) and each.expected is None:
                        draft.set(each.id, "expected", own)
                        draft.set(row, "revised", None)
        return
    after = replace(draft.study.actions[action], **values)
    if "text" in values and not (after.text or after.taken):
        detach_action(draft, row, action)
        return
    for name, value in values.items():
        draft.set(action, name, value)


def detach_action(draft: Draft, row: str, action: str) -> None:
    if rest := tuple(link for link in draft.study.actions[action].links if link != row):
        draft.set(action, "links", rest)
    else:
        draft.remove(action)


def taking_on(row: Link, characteristic: Characteristic, *, has_severity: bool) -> Iterator[Set]:
    """The edits by which a row comes to control a characteristic."""
    if comparable(row.feature) != comparable(characteristic.name):
        yield Set(row.id, "feature", characteristic.name)
    for field, value in (("characteristic", characteristic.symbol), ("specification", characteristic.specification)):
        if value and not getattr(row, field):
            yield Set(row.id, field, value)
    if not has_severity and characteristic.s is not None:
        yield Set(row.id, "s", characteristic.s)
