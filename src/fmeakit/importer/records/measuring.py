"""Putting the figures that rows state on the elements, modes and causes they belong to."""

from collections import defaultdict
from typing import NamedTuple

from msgspec.structs import replace

from fmeakit.importer.proof.stated_figures import CellReader
from fmeakit.model import Study
from fmeakit.worksheet.line import Line
from fmeakit.worksheet.placing.rules import Measures, holders, part_rate
from fmeakit.worksheet.values.marks import Above


class Measured(NamedTuple):
    row: Line
    mode: str
    cause: str | None
    measures: Measures


def place_figures(study: Study, reader: CellReader, rows: list[Measured]) -> None:
    by_element: defaultdict[str | None, defaultdict[str, list[Measured]]] = defaultdict(lambda: defaultdict(list))
    for each in rows:
        by_element[study.failures[each.mode].element][each.mode].append(each)
    differing, repeated = False, list[Measured]()
    for element, modes in by_element.items():
        measures = [each.measures for alike in modes.values() for each in alike]
        # One rate that stands for several modes is the part's, even where their shares are not given.
        is_merged = any(isinstance(alike[0].row.rate, Above) for alike in list(modes.values())[1:])
        is_stated = len(modes) > 1 and (reader.rates_are_of_parts or is_merged)
        part = part_rate(measures, is_stated=is_stated and all(each.rate == measures[0].rate for each in measures))
        if element:
            study.elements[element] = replace(study.elements[element], rate=part)
        for mode, alike in modes.items():
            # The part's rate does not reach a cause that stands on a lower item.
            is_on_part = element and all(
                study.failures[each.cause or mode].element in (None, element) for each in alike
            )
            placed = holders(mode, [(each.cause, each.measures.beside(part if is_on_part else None)) for each in alike])
            differing = differing or len(placed) > 1
            if len(placed) == 1 and any(alike[0].measures):
                repeated += [each for each in alike[1:] if each.cause != alike[0].cause and _is_written_out(each.row)]
            for holder, own in placed.items():
                failure = study.failures[holder]
                study.failures[holder] = replace(failure, element=failure.element or element, **own._asdict())
    if differing and repeated:
        reader.tell("figures-repeated", "mode", repeated[0].row.line)


def _is_written_out(row: Line) -> bool:
    return not isinstance(row.share or row.mode_rate or row.rate or row.probability, Above)
