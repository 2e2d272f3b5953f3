"""A study derived from a foundation, which goes on to offer it its changes (GOST R 27.303 A.2.1, annex C).

The study keeps a copy of each record as the foundation last had it. Taking or refusing a change moves that copy on,
so a change is offered once, and again only when the foundation changes the same thing anew.
"""

import hashlib
from collections.abc import Collection, Iterable, Iterator, Mapping

import msgspec
from msgspec.structs import replace

from fmeakit.errors import FmeaError
from fmeakit.i18n import _
from fmeakit.model import Add, Criteria, Edit, Inherited, Plan, Remove, Reuse, Set, Study
from fmeakit.model.edits import held, store
from fmeakit.model.record import Value
from fmeakit.model.study import AnyRecord, copy_of
from fmeakit.reuse.inheritance import inheritance
from fmeakit.reuse.merging import Merger, records_of, unchecked, with_entry
from fmeakit.reuse.offer import Offer

_RECORD: msgspec.json.Decoder[AnyRecord] = msgspec.json.Decoder(AnyRecord)


def derive(foundation: Study, reuse: Reuse, title: str) -> Study:
    study = inheritance(foundation, reuse.element)
    study.plan = Plan(title=title, kind=foundation.plan.kind, hours=foundation.plan.hours, reuse=reuse)
    for name, record in records_of(study).items():
        if name != "plan":
            store(study, _copy_id(name), _copy(name, record))
    return study


def offers_from(foundation: Study, study: Study) -> list[Offer]:
    return _merger(foundation, study).offers(study)


def decide(
    foundation: Study, study: Study, take: Collection[str], refuse: Collection[str], revision: str
) -> list[Edit]:
    """The edits that take and refuse the offers with these keys. `revision` is noted once none is left."""
    merger, trial = _merger(foundation, study), copy_of(study)
    offers, base = merger.offers(study), dict(merger.base)
    if unknown := sorted({*take, *refuse} - {offer.key for offer in offers}) or sorted({*take} & {*refuse}):
        message = _("The change “{key}” is not on offer, or is both taken and refused. Look at the changes again.")
        raise FmeaError(message.format(key=unknown[0]))
    edits: list[Edit] = []
    for offer in (each for each in offers if each.key in take):
        made = merger.try_to_take(offer, trial)
        if made is None:
            message = _(
                "Taking “{name}” would make a loop with this study's own links. Refuse it, or remove one of those."
            )
            raise FmeaError(message.format(name=offer.label))
        edits += made
        _move_on(base, merger.theirs, offer, made)
    # Played on a copy, to learn which records would have come or gone with each.
    untaken = copy_of(trial)
    for offer in (each for each in offers if each.key in refuse):
        _move_on(base, merger.theirs, offer, _played(merger, offer, untaken))
    if len(offers) == len({*take, *refuse}):
        base = {name: record for name, record in records_of(merger.theirs).items() if name != "plan"}
        edits += [Set("plan", "reuse", replace(study.plan.reuse, revision=revision))] if study.plan.reuse else []
    return [*edits, *_noted(merger.base, base)]


def _merger(foundation: Study, study: Study) -> Merger:
    if not (study.plan.reuse and study.inherited):
        raise FmeaError(_("This study was not derived from a foundation, so it has none to follow."))
    try:
        base: dict[str, Value] = {
            each.of: msgspec.json.decode(each.was, type=Criteria) if each.of == "criteria" else _RECORD.decode(each.was)
            for each in study.inherited.values()
        }
    except msgspec.DecodeError as error:
        message = _("The study's copy of its foundation is damaged ({reason}). Restore an earlier version.")
        raise FmeaError(message.format(reason=error)) from None
    if len(base) > 1 and not any(map(foundation.get, base)):
        message = _(
            "This is not the study's foundation, “{name}”: they have no record in common. "
            "Use a later version of that one. To bring a worksheet's edits into it, use fmea import --into."
        )
        raise FmeaError(message.format(name=study.plan.reuse.source))
    return Merger(base, inheritance(foundation, study.plan.reuse.element))


def _played(merger: Merger, offer: Offer, study: Study) -> list[Edit]:
    made: list[Edit] = []

    def do(edit: Edit) -> None:
        unchecked(study, edit)
        made.append(edit)

    merger.take(offer, study, do)
    return made


def _move_on(base: dict[str, Value], theirs: Study, offer: Offer, made: Iterable[Edit]) -> None:
    whole = [edit.record.id if isinstance(edit, Add) else edit.id for edit in made if not isinstance(edit, Set)]
    if offer.field and offer.record in base:
        field, colon, entry = offer.field.partition(":")
        old = base[offer.record]
        base[offer.record] = replace(
            old, **{field: with_entry(getattr(old, field), entry, offer.theirs) if colon else offer.theirs}
        )
    else:
        whole.append(offer.record)
    for name in whole:
        if record := held(theirs, name):
            base[name] = record
        else:
            base.pop(name, None)


def _noted(old: Mapping[str, Value], new: Mapping[str, Value]) -> Iterator[Edit]:
    yield from (Remove(_copy_id(name)) for name in old if name not in new)
    for name, record in new.items():
        if name not in old:
            yield Add(_copy(name, record))
        elif old[name] != record:
            yield Set(_copy_id(name), "was", _copy(name, record).was)


def _copy(name: str, record: Value) -> Inherited:
    return Inherited(id=_copy_id(name), position=0, of=name, was=msgspec.json.encode(record).decode())


def _copy_id(name: str) -> str:
    return "from-" + hashlib.blake2b(name.encode(), digest_size=8).hexdigest()
