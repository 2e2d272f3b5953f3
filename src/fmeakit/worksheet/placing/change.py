"""What a row is to show, and which rows a record stands on."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal

from fmeakit.model import Study
from fmeakit.model.neighbours import failures_of, is_mode, links_into
from fmeakit.worksheet.placing.rules import Cells

Reach = Literal["row", "cell", "group"]


@dataclass
class Change:
    """The values of a row's changed `cells`, by field. `actions` are those of each action by its id, or of a new one.

    `reach` says what becomes of rows that share a record with this one:

    - "row": nothing. The row parts from them where it must, as when it is pasted over or cleared.
    - "cell": they keep their names, effects and S, but take a detail of the record, such as a part's rate.
    - "group": they change too, as under a merged cell.
    """

    cells: Cells = field(default_factory=dict)
    reach: Reach = "cell"
    actions: list[tuple[str | None, Cells]] = field(default_factory=list)


Changes = dict[str, Change]


def mode_of(study: Study, row: str) -> str:
    """A mode with no link is a row by itself."""
    return study.links[row].effect if row in study.links else row


def rows_under(study: Study, record: str) -> Iterator[str]:
    """The rows of a mode, a function or an element, in every round."""
    for mode in [record] if record in study.failures else dict.fromkeys(failures_of(study, record)):
        if is_mode(study, mode):
            yield from sorted(link.id for link in links_into(study, mode)) or [mode]


def are_all(study: Study, rows: Iterable[str], agreeing: Changes, variant: str | None) -> bool:
    """Whether a record that stands on these `rows` may itself change for the `agreeing` ones.

    Later rounds follow a correction to the initial design, but not a row that was written over.
    """
    follow = variant is None and all(change.reach != "row" for change in agreeing.values())
    return all(row in agreeing or (follow and getattr(study.links.get(row), "variant", None)) for row in rows)
