"""Edits to effects and severities, which rows share through the failure net."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from fmeakit.methods.entry import Entry
from fmeakit.methods.excerpt import excerpt
from fmeakit.methods.worksheet import Traits, Worksheet
from fmeakit.model import Failure, Link
from fmeakit.model.neighbours import modes_showing
from fmeakit.model.record import Number
from fmeakit.model.records import Role
from fmeakit.model.wording import comparable
from fmeakit.worksheet.fields import EFFECT_FIELDS
from fmeakit.worksheet.fields.context import CellValue, Context
from fmeakit.worksheet.placing.draft import Draft

_ROLES: dict[str, Role] = {"local_effect": "local-effect", "next_effect": "next-effect", "effect": "effect"}


def _texts(value: CellValue) -> list[str]:
    return list(dict.fromkeys(line.strip() for line in str(value or "").split("\n") if line.strip()))


def reword_effects(draft: Draft, context: Context, changes: dict[str, dict[str, CellValue]]) -> None:
    """Reword an effect that every row showing it has reworded alike. Such changes are taken out of `changes`."""
    entries = {entry.link.id: entry for entry in context.worksheet.entries}
    users = Counter(effect.id for entry in entries.values() for effect in entry.effects)
    votes: Counter[tuple[str, str]] = Counter()
    for row, fields in changes.items():
        for field in fields.keys() & EFFECT_FIELDS:
            old, new = context.effects(entries[row], field), _texts(fields[field])
            if len(old) == len(new):
                votes.update(
                    (effect.id, text)
                    for effect, text in zip(old, new, strict=True)
                    if text not in [each.text for each in old]
                )
    for (effect, text), count in votes.items():
        if count == users[effect]:
            draft.set(effect, "text", text)
    for row, fields in changes.items():
        for field in fields.keys() & EFFECT_FIELDS:
            if [draft.study.failures[each.id].text for each in context.effects(entries[row], field)] == _texts(
                fields[field]
            ):
                del fields[field]


class EffectLinker:
    """Gives rows the effects that their cells list, and keeps those of their siblings as they were."""

    def __init__(self, draft: Draft, context: Context) -> None:
        self._draft, self._context = draft, context
        self._wanted: dict[str, Sequence[str]] = {}
        self._made: dict[tuple[object, ...], str] = {}
        design = draft.study.plan.design
        self._severities = {comparable(text): s for text, s in design.severities.items()} if design else {}
        self._by_text = {each.text: each.id for each in draft.study.failures.values() if each.role == "effect"}

    def want(self, row: str, before: Entry | None, fields: dict[str, CellValue]) -> None:
        """`before` is the row as it was, or the row whose effects a new one starts from."""
        failures = self._draft.study.failures
        nearest = self._nearest(before) if before else ()
        shown = {
            field: [failures[each.id] for each in self._context.effects(before, field)] if before else []
            for field in EFFECT_FIELDS
        }
        lists = {
            field: _texts(fields[field]) if field in fields else [each.text for each in shown[field]]
            for field in EFFECT_FIELDS
        }
        if all(lists[field] == [each.text for each in shown[field]] for field in EFFECT_FIELDS):
            self._wanted[row] = nearest
            return
        known = {each.text: each for own in shown.values() for each in own}
        above: list[str] = []
        modes: list[str] = []
        for field in reversed(EFFECT_FIELDS):
            level = []
            for text in lists[field]:
                old = known.get(text)
                if old and old.role == "mode":
                    modes.append(old.id)
                elif old and not above and old.role == "effect":
                    level.append(old.id)
                else:
                    level.append(self._effect(text, _ROLES[field], above))
            above = level or above
        self._wanted[row] = above + modes

    def apply(self) -> None:
        study, draft = self._draft.study, self._draft
        touched = {study.links[row].effect for row in self._wanted}
        touched |= {entry.mode.id for entry in self._context.worksheet.entries if entry.link.id in self._wanted}
        rows: defaultdict[str, dict[str, Sequence[str]]] = defaultdict(dict)
        shown_before: defaultdict[str, set[str]] = defaultdict(set)
        for entry in self._context.worksheet.entries:
            if entry.mode.id in touched:
                shown_before[entry.mode.id].update(self._nearest(entry))
                if entry.link.id in study.links and entry.link.id not in self._wanted:
                    rows[entry.mode.id][entry.link.id] = self._nearest(entry)
        for row, effects in self._wanted.items():
            rows[study.links[row].effect][row] = effects
        dropped = []
        for mode in sorted(touched):
            needed = dict.fromkeys(effect for effects in rows[mode].values() for effect in effects)
            links = [
                each
                for each in draft.referrers(mode)
                if isinstance(each, Link) and each.cause == mode and not each.variant
            ]
            for link in links:
                if link.effect in shown_before[mode] and link.effect not in needed:
                    draft.remove(link.id)
                    dropped.append(link.effect)
            kept = {link.effect for link in links if link.id in study.links}
            for effect in (each for each in needed if each not in kept):
                draft.add(Link(id=draft.fresh_id("link", mode, effect), cause=mode, effect=effect))
            for row, effects in rows[mode].items():
                draft.set(row, "rated_for", None if set(effects) == kept | set(needed) else tuple(effects))
            dropped += [] if rows[mode] else [mode]
        for failure in dropped:
            if failure in touched or (failure in study.failures and study.failures[failure].role != "mode"):
                draft.sweep(failure)

    def _nearest(self, entry: Entry) -> Sequence[str]:
        return self._context.worksheet.net(entry.link.scenario).nearest(entry.mode.id, entry.link.rated_for)

    def _effect(self, text: str, role: Role, above: list[str]) -> str:
        if role == "effect" and text in self._by_text:
            return self._by_text[text]
        key = (text, role, *above)
        if key not in self._made:
            new = self._made[key] = self._draft.add(
                Failure(
                    id=self._draft.fresh_id("effect", *key),
                    text=text,
                    role=role,
                    s=self._severities.get(comparable(text)) if role == "effect" else None,
                )
            )
            for effect in above:
                self._draft.add(Link(id=self._draft.fresh_id("link", new, effect), cause=new, effect=effect))
        return self._made[key]


def settle_severities(draft: Draft, wanted: dict[str, Number | None], modes: set[str] | None = None) -> list[str]:
    """Give every row the S in `wanted`: on its end effect if all that effect's rows agree, else on the row.

    Returns the rows whose S cannot be cleared, because they share a rated effect. Given the rows' `modes`, it reads
    no others, and leaves alone an effect that others have.
    """

    def flat() -> Worksheet:
        return Worksheet(draft.study) if modes is None else excerpt(draft.study, modes, Traits())

    worksheet = flat()
    by_effect: defaultdict[str, list[Entry]] = defaultdict(list)
    for entry in worksheet.entries:
        for effect in entry.effects:
            if effect.role == "effect":
                by_effect[effect.id].append(entry)
    # A mode that others lead to passes its effect's severity down to rows that do not show that effect.
    passed_down = {entry.cause.id for entry in worksheet.entries if entry.cause and entry.cause.role == "mode"}
    for effect_id, entries in by_effect.items():
        values = {wanted.get(entry.link.id, entry.written_s) for entry in entries}
        alone = all(
            sum(each.role in ("effect", "mode") for each in entry.effects) == 1 and entry.link.cause not in passed_down
            for entry in entries
        )
        alone = alone and (modes is None or all(mode in modes for mode in modes_showing(draft.study, effect_id)))
        if len(values) == 1 and alone and any(entry.written_s not in values for entry in entries):
            draft.set(effect_id, "s", values.pop())
    worksheet, stuck = flat(), []
    for entry in worksheet.entries:
        s = wanted.get(entry.link.id, entry.written_s)
        if s != entry.written_s:
            inherited = worksheet.inherited(entry.link, "s")
            if entry.link.id not in draft.study.links or (s is None and inherited is not None):
                stuck.append(entry.link.id)
            else:
                draft.set(entry.link.id, "s", None if s == inherited else s)
    return stuck
