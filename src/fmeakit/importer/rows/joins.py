"""Joining tables that each tell a part of the same failure modes, as when every FMEA step has its own sheet."""

from collections import defaultdict

from fmeakit.importer.rows.part import Part
from fmeakit.model import Doubt
from fmeakit.model.criteria import FACTORS
from fmeakit.model.wording import comparable
from fmeakit.worksheet.fields import IMPORTED
from fmeakit.worksheet.line import Line
from fmeakit.worksheet.values.marks import number_in

# Loose matching compares every pair of modes.
_MOST_PAIRS = 1_000_000
_ABOUT_ONE_CAUSE = {"cause", "o", "d", "revised_s", "revised_o", "revised_d"}


def join_parts(parts: list[Part]) -> None:
    """Move the cells of each supplementary table into the rows it describes. Rows with no match stay where they are."""
    by_weight = sorted(parts, key=lambda part: (-len(part.layout.fields & set(FACTORS)), -len(part.rows)))
    for at, extra in enumerate(by_weight):
        for main in by_weight[:at]:
            # Figures take their units from their own table's headers, so such a table stays apart.
            differs = extra.layout.fields != main.layout.fields and not extra.layout.fields & {
                "rate",
                "mode_rate",
                "probability",
            }
            if main.joined_to is None and extra.joined_to is None and differs and _join(main, extra):
                break


def _join(main: Part, extra: Part) -> bool:
    matches = _matches(main, extra)
    matched = [(row, targets) for row, targets in zip(extra.rows, matches, strict=True) if targets]
    if not matched or len(matched) < 0.6 * len(extra.rows):
        return False
    # A table that rates the same modes otherwise is another analysis of them.
    if "o" in extra.layout.fields and any(
        row.o != target.o or row.s != target.s for row, targets in matched for target in targets
    ):
        return False
    for row, targets in matched:
        # A summary table repeats actions that the worksheet has already placed.
        if len(targets) > 1 and any(target.action == row.action for target in targets):
            row.action = row.owner = row.due = row.status = ""
        for target in targets:
            absorb(target, row, extra)
    extra.rows = [row for row, targets in zip(extra.rows, matches, strict=True) if not targets]
    extra.joined_to = main
    extra.doubt("tables-joined", text=main.name)
    return True


def _matches(main: Part, extra: Part) -> list[list[Line]]:
    by_mode: defaultdict[str, list[Line]] = defaultdict(list)
    for row in main.rows:
        by_mode[comparable(row.mode)].append(row)
    by_mode.pop("", None)
    loose = len(by_mode) * len(extra.rows) <= _MOST_PAIRS
    about_one_cause = bool(extra.layout.fields & _ABOUT_ONE_CAUSE)
    matches = []
    for row in extra.rows:
        mode = comparable(row.mode)
        targets = by_mode.get(mode) or (by_mode[near] if loose and (near := _nearest(mode, list(by_mode))) else [])
        for name in ("id", "item", "cause", "rpn"):
            if own := comparable(getattr(row, name)):
                targets = [target for target in targets if comparable(getattr(target, name)) in (own, "")]
        matches.append([] if about_one_cause and len(targets) > 1 else targets)
    return matches


def _nearest(mode: str, modes: list[str]) -> str | None:
    """The one mode that reads as a longer or shorter wording of this one."""
    from rapidfuzz import fuzz, process, utils

    if len(mode.split()) < 3:
        return None
    best = process.extract(mode, modes, scorer=fuzz.token_set_ratio, processor=utils.default_process, limit=2)
    clear = bool(best) and best[0][1] >= 90 and (len(best) == 1 or best[1][1] < best[0][1] - 10)
    return best[0][0] if clear and len(best[0][0].split()) >= 3 else None


def absorb(target: Line, row: Line, extra: Part) -> None:
    def keep(name: str, text: str) -> None:
        target.custom[name if target.custom.get(name, text) == text else f"{name} [{extra.name}]"] = text

    further_action = bool(target.action and row.action and target.action != row.action)
    for name in (name for name in IMPORTED if name in extra.layout.fields):
        own, text = getattr(target, name), getattr(row, name)
        if not text or own == text or (further_action and name in ("action", "owner", "due", "status")):
            continue
        if not own:
            setattr(target, name, text)
            continue
        keep(f"{extra.layout.title(name)} [{extra.name}]", text)
        if name in FACTORS and number_in(own) != number_in(text):
            details = {"own": own, "text": text, "other": extra.name, "line": str(row.line)}
            target.doubts += (Doubt(kind="tables-disagree", field=name, read_as=number_in(own), details=details),)
    for name, text in row.custom.items():
        keep(name, text)
    if further_action:
        target.more += (Line(row.line, action=row.action, owner=row.owner, due=row.due, status=row.status),)
    target.more += row.more
