"""The public functions by which one study draws on others."""

import os
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import Literal

from fmeakit.api.studies import StrPath, collector_paused, opened, reading
from fmeakit.errors import FmeaError
from fmeakit.files import read_file
from fmeakit.i18n import _
from fmeakit.importer.parts import Structure, read_structure
from fmeakit.methods.worksheet import Worksheet
from fmeakit.model import Edit, Reuse, Study
from fmeakit.reuse import design, foundation, merging, suggestions
from fmeakit.reuse.inheritance import element_named
from fmeakit.reuse.merging import Merged
from fmeakit.reuse.offer import Offer
from fmeakit.reuse.uses import SUBJECTS, Hit, Subject, Use, matching, uses_in


def merge(
    base: Study | StrPath, ours: Study | StrPath, theirs: Study | StrPath, *, prefer: Literal["ours", "theirs"] = "ours"
) -> Merged:
    """Join two lines of work on one study. None of the three is changed; in a conflict the preferred side stands."""
    if prefer not in ("ours", "theirs"):
        raise FmeaError(_("The side to prefer is ours or theirs."))
    with collector_paused():
        return merging.merge(opened(base), opened(ours), opened(theirs), prefer_theirs=prefer == "theirs")


def derive(
    source: Study | StrPath,
    *,
    element: str | None = None,
    title: str | None = None,
    same_design: bool | None = None,
    data_fit: bool | None = None,
    same_conditions: bool | None = None,
) -> Study:
    """Start a study from a foundation, or from one of its elements, with the three answers on whether it applies."""
    study = opened(source)
    chosen = None if element is None else element_named(study, element)
    reuse = Reuse(
        source=_name(source, study),
        revision=study.plan.revision,
        element=chosen,
        same_design=same_design,
        data_fit=data_fit,
        same_conditions=same_conditions,
    )
    return foundation.derive(study, reuse, title or (study.elements[chosen].name if chosen else study.plan.title))


def offers(study: Study | StrPath, source: Study | StrPath) -> list[Offer]:
    """The changes in a derived study's foundation that it has neither taken nor refused."""
    return foundation.offers_from(opened(source), opened(study))


def decide(
    study: Study, source: Study | StrPath, *, take: Collection[str] = (), refuse: Collection[str] = ()
) -> list[Edit]:
    """The edits that take and refuse the offers with these keys. The study is not changed."""
    newer = opened(source)
    return foundation.decide(newer, study, set(take), set(refuse), newer.plan.revision)


def carry(source: Study | StrPath, process: Study) -> list[Edit]:
    """The edits that link a process study to its design FMEA, or bring it up to date with it."""
    study = opened(source)
    return design.carry(study, process, _name(source, study))


def structure_in(path: StrPath, study: Study, *, sheet: str | None = None, encoding: str | None = None) -> Structure:
    """Read a bill of materials or a list of process steps, as edits that add what the study lacks."""
    with reading(path):
        return read_structure(read_file(path), study, sheet, encoding)


def search(
    studies: Iterable[Study | StrPath], text: str, *, used_as: Subject | None = None, whole: bool = False
) -> list[Hit]:
    """The rows that hold every word. `used_as` narrows where to look, and `whole` asks for just this wording."""
    if used_as not in (None, *SUBJECTS):
        raise FmeaError(
            _("There is no field “{name}” to search. Use one of: {names}.").format(
                name=used_as, names=", ".join(SUBJECTS)
            )
        )
    return [Hit(name, use) for name, uses in _uses(studies) for use in matching(uses, text, used_as, whole=whole)]


def suggest(
    field: str, *, item: str, mode: str = "", cause: str = "", studies: Iterable[Study | StrPath] = (), most: int = 10
) -> list[suggestions.Suggestion]:
    """Wording for a field, from similar items in these studies and in the starter catalogue."""
    if field not in suggestions.FIELDS:
        raise FmeaError(
            _("There is no field “{name}” to search. Use one of: {names}.").format(
                name=field, names=", ".join(suggestions.FIELDS)
            )
        )
    return suggestions.suggest(field, Use(item=item, mode=mode, cause=cause), "", shelves_of(studies), most)


def shelves_of(studies: Iterable[Study | StrPath]) -> list[suggestions.Shelf]:
    return [suggestions.shelf_of(name, uses) for name, uses in _uses(studies)]


def _uses(sources: Iterable[Study | StrPath]) -> Iterator[tuple[str, list[Use]]]:
    for source in sources:
        study = opened(source)
        own = study.plan.title or next((each.file for each in study.sources.values()), "")
        yield own if isinstance(source, Study) else os.fspath(source), uses_in(Worksheet(study))


def _name(source: Study | StrPath, study: Study) -> str:
    return study.plan.title or ("" if isinstance(source, Study) else Path(source).name)
