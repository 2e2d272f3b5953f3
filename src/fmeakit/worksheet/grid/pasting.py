"""Putting a block of text in a grid: pasting, clearing and filling down."""

from typing import Annotated

import msgspec

from fmeakit.errors import EditError
from fmeakit.i18n import _
from fmeakit.model.record import Id
from fmeakit.worksheet.carrying import Carrier
from fmeakit.worksheet.fields import held_by
from fmeakit.worksheet.grid.columns import described
from fmeakit.worksheet.grid.editing import CellEditor, CellText, SetCell
from fmeakit.worksheet.grid.inserting import AddRow, add_row
from fmeakit.worksheet.placing.change import Reach
from fmeakit.worksheet.placing.whole_rows import existing_row, linked_row, start_of
from fmeakit.worksheet.typed import Texts

MOST_CELLS = 50_000


class Paste(msgspec.Struct, frozen=True, tag="paste", tag_field="edit", forbid_unknown_fields=True):
    """Put `lines` of text, each with a cell for each of the `fields`, on these `rows` and then on new ones.

    They are read as an imported table's are: a blank under an item, mode or effect means "as above". No other row
    changes, unless the block lies wholly in cells that rows share. `was` holds what the rows showed, and `new` the ids
    for the rows to be added.
    """

    fields: Annotated[tuple[str, ...], msgspec.Meta(min_length=1, max_length=200)]
    lines: Annotated[tuple[tuple[CellText, ...], ...], msgspec.Meta(max_length=MOST_CELLS)]
    rows: tuple[Id, ...] = ()
    was: tuple[tuple[str, ...], ...] | None = None
    new: tuple[Id, ...] = ()


def cells_of(editor: CellEditor, block: Paste) -> list[SetCell]:
    """The cells that a block goes over, as far as they are to change."""
    if len(block.lines) * len(block.fields) > MOST_CELLS or any(len(line) != len(block.fields) for line in block.lines):
        message = _("A pasted block needs a cell for each field on each line, and may have up to {count} cells.")
        raise EditError(message.format(count=MOST_CELLS))
    editable = [described(editor.column(field)).editable for field in block.fields]
    return [
        SetCell(row, field, text, was)
        for row, line, shown in zip(block.rows, block.lines, block.was or [()] * len(block.rows), strict=False)
        for field, is_open, text, was in zip(block.fields, editable, line, shown or [None] * len(line), strict=False)
        if is_open and text != was
    ]


def paste(editor: CellEditor, block: Paste) -> None:
    draft, columns = editor.draft, {field: described(editor.column(field)) for field in block.fields}
    texts = [dict(zip(block.fields, map(str.strip, line), strict=True)) for line in block.lines]
    carrier = Carrier([*block.fields, "mode"], has_shares=any(line.get("share") for line in texts))
    targets, ids = list(block.rows), list(block.new)
    lines: dict[str, Texts] = {}
    further: list[tuple[str, Texts]] = []
    new: set[str] = set()
    above: str | None = None
    for line in texts:
        if above and "mode" in line and carrier.only_adds_action(line):
            further.append((above, {name: text for name, text in line.items() if text and columns[name].editable}))
        elif targets or any(text and columns[name].editable for name, text in line.items()):
            row = targets.pop(0) if targets else None
            filled, doubts = carrier.fill(line if "mode" in line else line | {"mode": _mode(editor, row, above)})
            # Without the modes, only the cells that rows share can be "as above".
            line = {name: (filled if "mode" in line or columns[name].shared else line)[name] for name in line}
            if row is None:
                row = ids.pop(0) if ids else draft.fresh_id("row", above)
                start = start_of(line, lines[above]) if above else "item"
                add_row(draft, AddRow(row, above, start), editor.variant, is_last=above in new)
                new.add(row)
            for doubt in doubts:
                link = linked_row(draft, row)
                draft.set(link.id, "doubts", (*link.doubts, doubt))
            # A new row can be given its place in the tree, and any row the factor that goes with its rate.
            far = held_by("far") if row in new else {"factor"} if line.get("rate") else ()
            lines[row] = {name: text for name, text in line.items() if columns[name].editable or name in far}
            above = row
    levels = {column.level if column.shared else None for column in columns.values() if column.editable}
    is_shared = levels <= {"item", "function"} or levels <= {"mode", "effect", "row"}
    is_one_text = len({tuple(line.values()) for line in lines.values()}) == 1
    reach: Reach = "group" if is_shared and is_one_text else "row" if len(columns) > 1 else "cell"
    editor.enter(lines, {row: "row" if row in new else reach for row in lines}, new, further)


def _mode(editor: CellEditor, row: str | None, above: str | None) -> str:
    """What stands for the mode in a block that has none: blank where it is that of the row above."""
    own, previous = (existing_row(editor.draft.study, each)[0] if each else "" for each in (row, above))
    return "" if own in ("", previous) else own
