"""Which exported line each row of an edited workbook is."""

from collections import defaultdict
from operator import eq

from fmeakit.reports.workbook.stamp import StampedColumn, checksum

_WORDING = {"item", "mode", "cause", "action"}
# Beyond this many pairs of edited rows and missing lines, rows are not matched by likeness.
_MOST_PAIRS = 250_000

_Sums = tuple[int, ...]


def origins_of(
    lines: list[str], columns: dict[int, StampedColumn], rows: list[list[str]], ids: int
) -> list[int | None]:
    """`columns` are by their place in the sheet, and `ids` is the place of the hidden one.

    A row is the line that its id names. But a sort of the visible cells alone leaves the ids behind, so a row that
    has just the cells or the wording of a missing line is that line.
    """
    by_id = {text: at for at, text in enumerate(lines)}
    named = [by_id.get(row[ids]) for row in rows]
    written = [tuple(each.sum_at(line) for each in columns.values()) for line in range(len(lines))]
    found = [tuple(checksum(row[index]) for index in columns) for row in rows]
    wording = [at for at, each in enumerate(columns.values()) if _WORDING.intersection(each.definition.fields)]
    settled: dict[int, int] = {}
    for places in (range(len(columns)), wording):
        before, after = ([tuple(sums[at] for at in places) for sums in side] for side in (written, found))
        _match(named, before, after, settled)
    if any(named[at] not in (None, line) for at, line in settled.items()):
        _match_by_likeness(named, written, found, settled)
    return [settled.get(at, line) for at, line in enumerate(named)]


def _match(named: list[int | None], written: list[_Sums], found: list[_Sums], settled: dict[int, int]) -> None:
    for at, line in enumerate(named):
        if at not in settled and line is not None and written[line] == found[at]:
            settled[at] = line
    taken = set(settled.values())
    missing: defaultdict[_Sums, list[int]] = defaultdict(list)
    for line in reversed(range(len(written))):
        if line not in taken and any(written[line]):
            missing[written[line]].append(line)
    for at, sums in enumerate(found):
        if at not in settled and missing.get(sums):
            settled[at] = missing[sums].pop()


def _match_by_likeness(
    named: list[int | None], written: list[_Sums], found: list[_Sums], settled: dict[int, int]
) -> None:
    """Where ids were left behind, an edited row is the missing line with which it shares most cells."""
    lines = set(range(len(written))) - set(settled.values())
    rows = [at for at, line in enumerate(named) if at not in settled and any(found[at])]
    if len(lines) * len(rows) > _MOST_PAIRS:
        return
    shared = [(sum(map(eq, written[line], found[at])), named[at] == line, at, line) for at in rows for line in lines]
    for _count, _is_own, at, line in sorted(shared, reverse=True):
        filled = [one == other for one, other in zip(written[line], found[at], strict=True) if one or other]
        if at not in settled and line in lines and 2 * sum(filled) > len(filled):
            settled[at] = line
            lines.remove(line)
    for at in (at for at in rows if at not in settled and named[at] not in lines):
        named[at] = None
