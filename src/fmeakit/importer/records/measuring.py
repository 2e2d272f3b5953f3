"""Putting the figures that rows state on the elements, modes and causes they belong to."""

from collections import defaultdict
from typing import NamedTuple

from msgspec.structs import replace

from fmeakit.importer.proof.stated_figures import FigureReader, Measures
from fmeakit.model import Rate, Study
from fmeakit.worksheet.line import Row
from fmeakit.worksheet.values.marks import Above


class Measured(NamedTuple):
    row: Row
    mode: str
    cause: str | None
    measures: Measures


def place_figures(study: Study, reader: FigureReader, rows: list[Measured]) -> None:
    """A rate that all of an item's modes share is the item's. Figures that differ within a mode are its causes'."""
    by_element: defaultdict[str | None, list[Measured]] = defaultdict(list)
    for each in rows:
        by_element[study.failures[each.mode].element].append(each)
    differing, repeated = False, list[Measured]()
    for element, own in by_element.items():
        rates = [each.measures.rate for each in own]
        # One rate merged across several modes is the part's, even where their shares are not given.
        merged = any(isinstance(each.row.rate, Above) and each.mode != own[0].mode for each in own)
        of_part = (
            element is not None and (reader.rates_are_of_parts or merged) and all(rate == rates[0] for rate in rates)
        )
        if element and of_part:
            study.elements[element] = replace(study.elements[element], rate=rates[0])
        by_mode: defaultdict[str, list[Measured]] = defaultdict(list)
        for each in own:
            by_mode[each.mode].append(each)
        for mode, alike in by_mode.items():
            uniform = all(each.measures == alike[0].measures for each in alike)
            differing = differing or not uniform
            if uniform and any(alike[0].measures):
                repeated += [each for each in alike[1:] if each.cause != alike[0].cause and _is_written_out(each.row)]
            for each in alike[:1] if uniform else alike:
                rate, share, probability = each.measures
                target = mode if uniform else each.cause or mode
                unshared = reader.rates_are_of_parts and share is None
                own_rate: Rate | None = None if of_part or unshared else rate
                holder = study.failures[target]
                study.failures[target] = replace(
                    holder, rate=own_rate, share=share, probability=probability, element=holder.element or element
                )
    if differing and repeated:
        reader.tell("figures-repeated", "mode", repeated[0].row.line)


def _is_written_out(row: Row) -> bool:
    return not isinstance(row.share or row.mode_rate or row.rate or row.probability, Above)
