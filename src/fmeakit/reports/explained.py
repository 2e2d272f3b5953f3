"""The user's own sheets as a web page, coloured by how each part was read."""

from fmeakit.checks import Finding
from fmeakit.checks.doubts import is_close_call
from fmeakit.importer.account import ROLES, SheetAccount
from fmeakit.model.source import column_letters
from fmeakit.reports.html import template
from fmeakit.worksheet.fields import title

# Of a long run of plain data, so many lines are drawn at each end.
_ENDS = 100
_MOST_COLUMNS = 200


def write_explanation(file: str, sheets: list[SheetAccount], findings: list[Finding]) -> bytes:
    page = template("explained.html").render(
        file=file,
        sheets=[
            (sheet, _drawn(sheet), min(len(sheet.lines[0]), _MOST_COLUMNS)) for sheet in sheets if any(sheet.roles)
        ],
        calls=list(filter(is_close_call, findings)),
        roles=ROLES,
        letters=column_letters,
        title=title,
    )
    return page.encode("utf-8", "replace")


def _drawn(sheet: SheetAccount) -> list[int]:
    roles = sheet.roles
    edges = [
        0,
        len(roles),
        *(at for at in range(1, len(roles)) if roles[at] and roles[at] not in roles[max(at - 3, 0) : at]),
    ]
    near = {at for edge in edges[: 2 * _ENDS] for at in range(max(edge - _ENDS, 0), min(edge + _ENDS, len(roles)))}
    return [at for at in sorted(near) if roles[at]]
