"""The ranks that a sheet's data validation lets people enter."""

import re
from collections.abc import Iterator

from fmeakit.importer.files.grid import Merge
from fmeakit.model.source import column_index

_RULE = r"<(?:\w+:)?dataValidation\s([^<>]*)(?<!/)>\s*((?:<(?:\w+:)?formula\d>[^<]*</[^<>]*>\s*)+)"
_CELLS = r"([A-Z]{1,3})(\d{1,7})(?::([A-Z]{1,3})(\d{1,7}))?"


def top_ranks(xml: bytes) -> Iterator[tuple[Merge, int]]:
    """The ranges of cells that are held to the whole numbers from 1, each with the highest."""
    for tag, formulas in re.findall(_RULE, xml.decode(errors="replace")):
        about = dict(re.findall(r'\b(type|operator|sqref)="([^"]*)"', tag))
        texts = re.findall(r"formula\d>([^<]+)</", formulas.replace("&quot;", '"'))
        if top := _top(about.get("type"), about.get("operator", "between"), texts):
            for left, first, right, last in re.findall(_CELLS, about.get("sqref", "")):
                cells = int(first) - 1, column_index(left), int(last or first) - 1, column_index(right or left)
                yield Merge(*cells), top


def _top(kind: str | None, operator: str, formulas: list[str]) -> int | None:
    listed = {each.strip() for each in "".join(formulas).strip('"').split(",")}
    for top in range(3, 11):
        if kind == "list" and listed == set(map(str, range(1, top + 1))):
            return top
        if (kind, operator, formulas) == ("whole", "between", ["1", str(top)]):
            return top
    return None
