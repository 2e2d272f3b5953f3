"""Worksheets whose titles run down the side: a card for each failure mode, or a column for each."""

from dataclasses import dataclass, field
from itertools import zip_longest

from fmeakit.importer.files.grid import Grid
from fmeakit.importer.tables.finding import CHAIN, RATINGS
from fmeakit.importer.tables.headers import SURE, read_header

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_LABEL = 5000, 200, 80

_Card = dict[str, str]


@dataclass(eq=False)
class Cards(Grid):
    made_from: list[Grid] = field(default_factory=list)


def as_table(grids: list[Grid]) -> Cards | None:
    """One table with a line for each card, under all their labels."""
    found = [(grid, card) for grid in grids for card in _cards(grid) if _is_of_a_failure(card)]
    if not found:
        return None
    labels = list(dict.fromkeys(label for _grid, card in found for label in card))
    rows = [labels, *([card.get(label, "") for label in labels] for _grid, card in found)]
    return Cards(found[0][0].name, rows, lettered=False, made_from=[grid for grid, _card in found])


def _is_label(text: str) -> bool:
    reading = read_header(text) if len(text) <= _LONGEST_LABEL else None
    return bool(reading and reading.is_header_like and not reading.unknown)


def _cards(grid: Grid) -> list[_Card]:
    """A label that comes again starts the next card."""
    if grid.prose or len(grid.rows) > _MOST_ROWS or not 1 < grid.width <= _MOST_COLUMNS:
        return []
    left = min((next(at for at, cell in enumerate(row) if cell) for row in grid.rows if any(row)), default=0)
    rows = [row[left:] for row in grid.rows if row[left]]
    # Labels further right make pairs on each line. Otherwise each further column is a card.
    beside = [cell for row in rows for cell in list(filter(None, row))[2::2]]
    if beside and 2 * sum(map(_is_label, beside)) > len(beside):
        lines = [list(filter(None, row)) for row in rows]
        sides = [[pair for cells in lines for pair in zip_longest(cells[::2], cells[1::2], fillvalue="")]]
    else:
        sides = [
            [(row[0], row[at]) for row in rows if any(row[1:]) or _is_label(row[0])]
            for at in range(1, grid.width - left)
        ]
    cards: list[_Card] = []
    for pairs in sides:
        cards.append({})
        for label, value in ((label.rstrip(": "), value) for label, value in pairs):
            if label == next(filter(_is_label, cards[-1]), None) or (label in cards[-1] and _is_mode(label)):
                cards.append({})
            # A second S, O or D on one card is the rating after action.
            cards[-1][label + " " * (label in cards[-1])] = value
    return cards


def _is_mode(label: str) -> bool:
    return read_header(label).best == "mode" and _is_label(label)


def _is_of_a_failure(card: _Card) -> bool:
    named = [read_header(label) for label, value in card.items() if value and len(label) <= _LONGEST_LABEL]
    core = sum(each.best in CHAIN | RATINGS or each.is_bare_letter for each in named)
    return core >= 2 and any(each.best == "mode" and (each.scores["mode"] >= SURE or core > 3) for each in named)
