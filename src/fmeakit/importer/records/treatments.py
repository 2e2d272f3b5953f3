"""Making the actions that a row and its further lines name."""

import re
from functools import lru_cache
from operator import attrgetter
from typing import cast

from msgspec.structs import replace

from fmeakit.importer.columns.layout import Layout
from fmeakit.importer.proof.stated_figures import FigureReader
from fmeakit.importer.records.registry import Structure
from fmeakit.model import Action
from fmeakit.model.records import Status
from fmeakit.model.wording import says_nothing
from fmeakit.worksheet.line import PART, Row
from fmeakit.worksheet.values.marks import Above, iso_date
from fmeakit.worksheet.values.vocabulary import meanings_of

_CELLS = ("action", "owner", "due", "status", "action_taken", "done_on", "cost", "evidence")
_cells_of = attrgetter(*_CELLS)
_BLANK = ("",) * len(_CELLS)
_DATE = re.compile(
    r"(?:\b(?:до|к|срок|by|due)\b:?\s*)?\b(\d\d?([./])\d\d?\2\d{4}|\d{4}-\d\d-\d\d)(?!\d)(?:\s?г\b\.?)?", re.IGNORECASE
)
_BETWEEN = " \n,;:/()-–—"


class ActionReader:
    def __init__(self, structure: Structure, layout: Layout, figures: FigureReader) -> None:
        self._structure, self._layout, self._figures = structure, layout, figures
        self._latest: tuple[tuple[str, ...], list[str]] = (), []

    def read(self, row: Row, link: str) -> None:
        if _cells_of(row) != _BLANK:
            self._read_line(row, row, link)
        for line in row.more:
            if _cells_of(line) != _BLANK:
                self._read_line(row, line, link)

    def _read_line(self, row: Row, line: Row, link: str) -> None:
        actions = self._structure.study.actions
        cells = _cells_of(line)
        # One action, merged or dittoed down several rows, serves them all.
        if (
            isinstance(line.action, Above)
            and self._latest[1]
            and all(cell in ("", above) for cell, above in zip(cells, self._latest[0], strict=True))
        ):
            for action in self._latest[1]:
                actions[action] = replace(actions[action], links=(*actions[action].links, link))
            return
        texts = [text for text in line.action.split(PART) if not says_nothing(text)]
        taken = "" if not line.action_taken or says_nothing(line.action_taken) else str(line.action_taken)
        status = _status(line.status) if line.status else None
        for name in _CELLS if not (texts or taken) else ("status",) if line.status and not status else ():
            repeated = line is not row and getattr(line, name) == getattr(row, name)
            if not repeated and (text := getattr(line, name).replace(PART, " ").strip("-–— ")):
                row.custom.setdefault(self._layout.title(name), text)
        self._latest = cells, []
        owner, due = _owner_and_date(str(line.owner), str(line.due))
        for text in texts or ([""] if taken else []):
            action, position = self._structure.new_id("a")
            actions[action] = Action(
                id=action,
                position=position,
                text=str(text),
                links=(link,),
                owner=owner,
                due=iso_date(due) if due else "",
                status=cast("Status", status or ("done" if taken and not line.status else "open")),
                taken=taken,
                done_on=iso_date(str(line.done_on)) if line.done_on else "",
                # One cost beside several actions is not counted twice.
                cost=self._figures.cost(row, line.cost) if line.cost and not self._latest[1] else None,
                evidence=str(line.evidence),
            )
            self._latest[1].append(action)


@lru_cache(maxsize=4096)
def _owner_and_date(owner: str, due: str) -> tuple[str, str]:
    """Many forms have one column for both. With several dates in it, it is not clear whose each is."""
    dates = [] if owner and due else list(_DATE.finditer(owner or due))
    if len(dates) != 1:
        return owner, due
    text, date = owner or due, dates[0]
    name = f"{text[: date.start()].rstrip(_BETWEEN)} {text[date.end() :].lstrip(_BETWEEN)}".strip()
    # In the column of dates, other words are more likely a remark than a name.
    return (name, date[1]) if owner or not name else (owner, due)


@lru_cache(maxsize=256)
def _status(text: str) -> str | None:
    if progress := re.search(r"(\d+)(?:[.,]\d+)?\s?%", text[:80]):
        return {0: "open", 100: "done"}.get(int(progress[1]), "in-progress")
    return min(meanings_of("status", text), default=None)
