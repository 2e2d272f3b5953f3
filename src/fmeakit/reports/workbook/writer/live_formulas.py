"""Live formulas for RPN and Action Priority. In each, # stands for the row's number."""

from typing import Any

from fmeakit.methods.ranking.action_priority import action_priority, action_priority_msr
from fmeakit.model import Criteria
from fmeakit.model.source import column_letters

PRIORITY_SHEET = "AP"


def formula(field: str, places: dict[str, int], criteria: Criteria) -> str | None:
    """None where the sheet lacks a rating, or writes one as a letter or a class."""
    revised, figure = field.startswith("revised_"), field.removeprefix("revised_")
    scales = criteria.scales
    if (
        figure not in ("rpn", "arpn", "ap")
        or not places.keys() >= scales.keys()
        or (figure == "ap" and not criteria.is_three_times_ten)
    ):
        return None
    if any(scale.worst == "unknown" or any(level.symbol for level in scale.levels) for scale in scales.values()):
        return None
    cells = [f"{column_letters(places[name])}#" for name in scales]
    rated = f"COUNT({','.join(cells)})={len(cells)}"
    if revised:
        new = {name: f"{column_letters(places[f'revised_{name}'])}#" for name in scales if f"revised_{name}" in places}
        if not new:
            return None
        # A rating left blank after action stays as it was.
        tests = [
            f'IF({new[name]}="",ISNUMBER({old}),ISNUMBER({new[name]}))' if name in new else f"ISNUMBER({old})"
            for name, old in zip(scales, cells, strict=True)
        ]
        rated = f"AND(COUNT({','.join(new.values())})>0,{','.join(tests)})"
        cells = [
            f'IF({new[name]}="",{old},{new[name]})' if name in new else old
            for name, old in zip(scales, cells, strict=True)
        ]
    if figure == "ap":
        s, o, d = cells
        result = f'IFERROR(INDEX({PRIORITY_SHEET}!$A$1:$J$100,({s}-1)*10+{o},{d}),"")'
        if any(scale.continuous for scale in scales.values()):
            result = f'IF(MOD({s},1)+MOD({o},1)+MOD({d},1)=0,{result},"")'
    else:
        if len({scale.worst for scale in scales.values()}) > 1:
            cells = [
                f"({scale.low + scale.high}-{cell})" if scale.worst == "low" else cell
                for cell, scale in zip(cells, scales.values(), strict=True)
            ]
        result = ("+" if figure == "arpn" else "*").join(cells)
    return f'=IF({rated},{result},"")'


def write_priority_table(workbook: Any, criteria: Criteria) -> None:
    """A row for each S and O, and a column for each D."""
    sheet = workbook.add_worksheet(PRIORITY_SHEET)
    priority = action_priority_msr if criteria.rule.method == "msr" else action_priority
    for row in range(100):
        sheet.write_row(row, 0, [priority(row // 10 + 1, row % 10 + 1, d) for d in range(1, 11)])
    sheet.hide()
