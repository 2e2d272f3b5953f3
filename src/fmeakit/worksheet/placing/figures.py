"""Which record holds a row's failure rate, share and probability: its part, its mode or its cause."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, NamedTuple

from msgspec.structs import replace

from fmeakit.methods.guard import settled
from fmeakit.methods.rates import per_hour
from fmeakit.model import Failure, Link, Rate, Study
from fmeakit.model.neighbours import links_from
from fmeakit.worksheet.fields import title
from fmeakit.worksheet.placing.change import Changes, mode_of, rows_under
from fmeakit.worksheet.placing.draft import Draft
from fmeakit.worksheet.placing.rules import NO_MEASURES, Measures, holders, part_rate
from fmeakit.worksheet.placing.whole_rows import split_mode


def _of(failure: Failure) -> Measures:
    return Measures(failure.rate, failure.share, failure.probability)


def _own_cause(study: Study, row: str) -> Failure | None:
    cause = study.failures.get(getattr(study.links.get(row), "cause", None) or "")
    return cause if cause and cause.role != "mode" else None


def _basis(study: Study, row: str) -> Failure:
    mode, cause = study.failures[mode_of(study, row)], _own_cause(study, row)
    return cause if cause and _of(mode) == NO_MEASURES and _of(cause) != NO_MEASURES else mode


class _Stated(NamedTuple):
    """A row's own figures, the rate of the part that it stood on, and whether its cause held them."""

    own: Measures
    part: Rate | None
    by_cause: bool

    def after(self, before: "_Stated | None") -> "_Stated":
        """A row that has moved keeps the figures that it had, and takes those that it lacked from where it now is."""
        if before is None:
            return self
        had = {name: value for name, value in before.own._asdict().items() if value is not None}
        return _Stated(self.own._replace(**had), before.part, before.by_cause)


def _stated(study: Study, row: str) -> _Stated:
    basis = _basis(study, row)
    element = study.element_of(study.failures[mode_of(study, row)])
    is_on_it = element and basis.element in (None, element.id)
    return _Stated(_of(basis), element.rate if element and is_on_it else None, basis.role != "mode")


def stated_by(study: Study, rows: Iterable[str]) -> dict[str, _Stated]:
    return {row: _stated(study, row) for row in rows}


def cell_shared(study: Study, link: Link, name: str) -> tuple[Hashable, Callable[[], Iterator[str]]] | None:
    """The record whose figure a cell shows, and the rows that show it. A probability is each cause's, if it can be."""
    basis, stated = _basis(study, link.id), _stated(study, link.id)
    element = study.element_of(study.failures[link.effect])
    if name == "rate" and element and stated.part and not basis.rate:
        return element.id, lambda: (row for row in rows_under(study, element.id) if not _basis(study, row).rate)
    if name == "probability" and all(_own_cause(study, row) for row in rows_under(study, link.effect)):
        return None
    return basis.id, lambda: (row for row in rows_under(study, link.effect) if _basis(study, row).id == basis.id)


def place_figures(draft: Draft, changes: Changes, before: dict[str, _Stated], variant: str | None) -> None:
    study = draft.study
    touched: defaultdict[str | None, set[str]] = defaultdict(set)
    for row, change in changes.items():
        mode = study.failures[mode_of(study, row)]
        now = _stated(study, row)
        wanted_now = _wanted(before[row], now.part, change.cells)
        if before[row] != now or wanted_now != _wanted(now, now.part, {}):
            touched[getattr(study.element_of(mode), "id", None)].add(mode.id)
    for element, modes in touched.items():
        held = study.elements[element].rate if element else None
        rows = [row for each in ([element] if element else sorted(modes)) for row in rows_under(study, each)]
        stated = {row: _stated(study, row).after(before.get(row)) for row in rows}
        wanted = {row: _wanted(stated[row], held, changes[row].cells if row in changes else {}) for row in rows}
        is_open = element and not (
            variant and any(getattr(study.links.get(row), "variant", None) != variant for row in rows)
        )
        part = part_rate(list(wanted.values()), held) if is_open else held
        if element:
            draft.set(element, "rate", part)
        by_mode: defaultdict[str, dict[str, Measures]] = defaultdict(dict)
        # Rows that were not changed come first, and so keep their mode.
        for row in sorted(rows, key=changes.__contains__):
            if part != held or mode_of(study, row) in modes:
                by_mode[mode_of(study, row)][row] = wanted[row].beside(part)
        for mode_id, own in by_mode.items():
            reworked = [row for row in own if variant and study.links[row].variant == variant]
            if 0 < len(reworked) < len(own) and any(each != own[reworked[0]] for each in own.values()):
                # The earlier design keeps the mode with its figures.
                mode_id, own = split_mode(draft, reworked), {row: own[row] for row in reworked}
            for row in (row for row in own if row in changes and (variant or changes[row].reach == "row")):
                _part_from_other_modes(draft, row, own)
            _place_on_mode(draft, mode_id, own, by_cause=any(stated[row].by_cause for row in own))


def _wanted(stated: _Stated, held: Rate | None, cells: dict[str, Any]) -> Measures:
    shown = stated.own.rate or (held if stated.part or not stated.by_cause else None) or stated.part
    given = {name: cells[name] for name in Measures._fields if name in cells}
    rate = _restated(shown, given["rate"]) if "rate" in given else shown
    if (
        rate
        and (factor := cells.get("factor"))
        and not math.isclose(factor, math.prod(rate.factors.values()), rel_tol=1e-8)
    ):
        rate = replace(rate, factors={title("factor"): float(factor)})
    return stated.own._replace(**given)._replace(rate=rate)


def _restated(old: Rate | None, new: Rate | None) -> Rate | None:
    """A rate keeps its factors and source, and its unit unless that was a mean time."""
    if old is None or new is None:
        return new
    if math.isclose(per_hour(replace(old, factors={})), per_hour(new), rel_tol=1e-8):
        return old
    if "mtbf-hours" in (old.unit, new.unit):
        return replace(old, value=new.value, unit=new.unit)
    return replace(old, value=settled(per_hour(new) / per_hour(Rate(value=1, unit=old.unit))))


def _part_from_other_modes(draft: Draft, row: str, rows: dict[str, Measures]) -> None:
    """A cause that they have too keeps its figures for them."""
    cause = _own_cause(draft.study, row)
    if cause and _of(cause) != rows[row] and any(link.id not in rows for link in links_from(draft.study, cause.id)):
        draft.set(row, "cause", draft.add_like(cause))


def _place_on_mode(draft: Draft, mode: str, rows: dict[str, Measures], *, by_cause: bool) -> None:
    study, first = draft.study, next(iter(rows.values()))
    causes = {row: getattr(_own_cause(study, row), "id", None) for row in rows}
    if any(own != first for own in rows.values()) and any(
        own != NO_MEASURES and not causes[row] for row, own in rows.items()
    ):
        # With no cause to carry them, other figures under the same words make another mode.
        others = {row: own for row, own in rows.items() if own != first}
        _place_on_mode(draft, split_mode(draft, list(others)), others, by_cause=by_cause)
        rows = {row: own for row, own in rows.items() if own == first}
    by_cause = by_cause and all(causes[row] or own == NO_MEASURES for row, own in rows.items())
    if by_cause or any(own != first for own in rows.values()):
        for row, own in rows.items():
            users = [link.id for link in links_from(study, causes[row] or "")]
            if any(rows.get(other, own if by_cause else NO_MEASURES) != own for other in users):
                causes[row] = draft.add_like(study.failures[causes[row] or ""])
                draft.set(row, "cause", causes[row])
    element = study.element_of(study.failures[mode])
    for holder, own in holders(mode, [(causes[row], own) for row, own in rows.items()], by_cause=by_cause).items():
        for name, value in own._asdict().items():
            draft.set(holder, name, value)
        if element and own != NO_MEASURES and not study.element_of(study.failures[holder]):
            draft.set(holder, "element", element.id)
