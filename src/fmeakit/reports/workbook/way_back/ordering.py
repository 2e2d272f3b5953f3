"""Giving rows the places that they have in the sheet."""

from bisect import bisect_right
from itertools import groupby

from fmeakit.worksheet.placing.draft import Draft


def follow_order(draft: Draft, rows: list[str]) -> bool:
    """The rows swap places among themselves, so that those the sheet lacks stay put. Says whether any moved."""
    links, before = draft.study.links, len(draft.edits)
    rows = [row for row in rows if row in links]
    places = sorted(links[row].position or 0 for row in rows)
    if len(set(places)) < len(places):
        places = [places[0] + at for at in range(len(places))]
    for row, position in zip(rows, places, strict=True):
        draft.set(row, "position", position)
    return len(draft.edits) > before


def place_new_rows(draft: Draft, rows: list[str], new: set[str]) -> None:
    """Put each run of new rows just after the row above it."""
    if not new:
        return
    links = draft.study.links
    taken = sorted(link.position or 0 for link in links.values() if link.id not in new)
    low = taken[0] - 1 if taken else 0
    for is_new, group in groupby((row for row in rows if row in links), key=new.__contains__):
        run = list(group)
        if not is_new:
            low = links[run[-1]].position or 0
            continue
        high = taken[after] if (after := bisect_right(taken, low)) < len(taken) else low + 1
        for at, row in enumerate(run, 1):
            draft.set(row, "position", low + (high - low) * at / (len(run) + 1))
