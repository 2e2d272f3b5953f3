"""An FMEDA that has a column for each class of failure: each line becomes a row for each class that it has."""

from msgspec.structs import replace

from fmeakit.i18n import _
from fmeakit.importer.columns.layout import Layout
from fmeakit.importer.tables.finding import Header, Table
from fmeakit.model import Column
from fmeakit.model.labels import DIAGNOSES
from fmeakit.worksheet.line import Line
from fmeakit.worksheet.values import units

_WORDS = {"detected": "dd", "undetected": "du"}
_ROUNDING = 0.011


def split_by_class(table: Table, layout: Layout, rows: list[Line]) -> tuple[Layout, list[Line]]:
    """The columns hold shares of the line's rate, or else the rates themselves."""
    texts = [{index: row.custom.get(layout.names[index], "") for index in layout.splits} for row in rows]
    mark = units.decimal_mark(text for own in texts for text in own.values())
    amounts = [{index: _amount(text, mark) for index, text in own.items()} for own in texts]
    headers = [table.headers[index] for index in layout.splits]
    named = next((each for each in headers if units.rate_unit(_title(each))), None)
    sums = [total for own in amounts if (total := sum(own.values()))]
    is_marked = any("%" in each.text for each in headers) or any("%" in text for own in texts for text in own.values())
    whole = next((each for each in (1, 100) if sums and all(abs(total / each - 1) < _ROUNDING for total in sums)), None)
    whole = whole or ((100 if max(sums, default=0) > 1 + _ROUNDING else 1) if is_marked else None)
    rate = next((name for name in ("mode_rate", "rate") if name in layout.fields), None)
    if named or not rate or not whole:
        return _as_rates(layout, rows, amounts, named or layout.headers.get(rate or "") or headers[0])
    split = []
    for row, own in zip(rows, amounts, strict=True):
        parts = [(layout.splits[index], amount / whole) for index, amount in own.items()]
        if len(parts) == 1 and parts[0][0] in ("safe", "dangerous") and row.custom.get(layout.names[min(own)]):
            parts.append(("dangerous" if parts[0][0] == "safe" else "safe", 1 - parts[0][1]))
        # Scaling the figure that is the mode's own leaves its notation as it was.
        field = "share" if row.share and rate == "rate" else rate
        split += _parts(row, field, parts, units.amount(getattr(row, field), mark))
    return _with(layout, {"classification": headers[0]}), split


def _as_rates(
    layout: Layout, rows: list[Line], amounts: list[dict[int, float]], header: Header
) -> tuple[Layout, list[Line]]:
    """The part's rate, shares and factors are in them already, and are only kept."""
    spent = {name: layout.title(name) for name in layout.fields & {"rate", "mode_rate", "share", "factor", "quantity"}}
    split = []
    for row, own in zip(rows, amounts, strict=True):
        row.custom |= {title: str(text) for name, title in spent.items() if (text := getattr(row, name))}
        bare = replace(row, **dict.fromkeys(spent, ""))
        split += _parts(bare, "mode_rate", [(layout.splits[index], amount) for index, amount in own.items()], (1, ""))
    columns = [replace(each, field=None) if each.field in spent else each for each in layout.columns]
    return _with(Layout(columns, layout.headers, layout.doubts), {"mode_rate": header, "classification": header}), split


def _parts(row: Line, field: str, parts: list[tuple[str, float]], figure: tuple[float, str] | None) -> list[Line]:
    totals = {kind: sum(amount for each, amount in parts if each == kind) for kind, amount in parts if amount > 0}
    if figure is None or not totals:
        return [row]
    lines = []
    for kind, amount in totals.items():
        label = _(DIAGNOSES[kind]) if kind in DIAGNOSES else _WORDS[kind].upper()
        line = replace(row, custom=dict(row.custom), classification=_WORDS.get(kind, kind))
        line.mode = f"{row.mode} ({label})" if len(totals) > 1 else row.mode
        line.coverage = row.coverage if kind in ("dangerous", "multi-point") else ""
        setattr(line, field, f"{figure[0] * amount:.12e} {figure[1]}".strip())
        lines.append(line)
    return lines


def _amount(text: str, mark: str | None) -> float:
    return (units.amount(text, mark) or (0,))[0]


def _title(header: Header) -> str:
    return " ".join([*header.captions[-1:], *header.parts, header.hint])


def _with(layout: Layout, added: dict[str, Header]) -> Layout:
    shown = {each.index: each.header for each in layout.columns}
    columns = [Column(index=each.index, header=shown[each.index], field=name) for name, each in added.items()]
    kept = [each for each in layout.columns if each.field or all(each.index != new.index for new in columns)]
    return Layout(sorted(kept + columns, key=lambda each: each.index), layout.headers | added, layout.doubts)
