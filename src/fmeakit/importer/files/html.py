"""Cells of HTML tables, which many systems export under the name .xls."""

import re
from html.parser import HTMLParser

from fmeakit.files import MAX_NESTING, too_deep
from fmeakit.i18n import _
from fmeakit.importer.files.grid import Grid, Merge
from fmeakit.importer.files.limits import refuse_if_too_large
from fmeakit.importer.files.typography import raised


def read(text: str) -> list[Grid]:
    parser = _Tables()
    # Word's marked sections hold no text, and Python's parser fails on any that it does not know.
    parser.feed(re.sub(r"<!\[(?!CDATA\[)[^<>]*>?", "", text))
    parser.close()
    return [table.grid(number) for number, table in enumerate(parser.tables, 1)]


class _Table:
    def __init__(self) -> None:
        self.rows: list[list[str]] = []
        self.merges: list[Merge] = []
        self.in_cell = False
        self._column = 0
        self._spanned_until: dict[int, int] = {}

    def start_row(self) -> None:
        self.rows.append([])
        self._column, self.in_cell = 0, False

    def start_cell(self, height: int, width: int) -> None:
        if not self.rows:
            self.start_row()
        line = len(self.rows) - 1
        while self._spanned_until.get(self._column, -1) >= line:
            self._column += 1
        left = self._column
        self._column += width
        refuse_if_too_large(len(self.rows), self._column)
        self.rows[-1] += [""] * (left + 1 - len(self.rows[-1]))
        self.in_cell = True
        if height > 1 or width > 1:
            self.merges.append(Merge(line, left, line + height - 1, self._column - 1))
            self._spanned_until |= dict.fromkeys(range(left, self._column), line + height - 1)

    def write(self, text: str) -> None:
        if self.in_cell:
            self.rows[-1][-1] += text

    def grid(self, number: int) -> Grid:
        rows = [
            ["\n".join(" ".join(line.split()) for line in cell.split("\n")).strip() for cell in row]
            for row in self.rows
        ]
        return Grid(_("Table {number}").format(number=number), rows, self.merges, lettered=False)


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._open: list[_Table] = []
        self._is_raised = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._is_raised = tag == "sup" or (self._is_raised and tag not in ("td", "th"))
        if tag == "table":
            if len(self._open) >= MAX_NESTING:
                raise too_deep()
            self.tables.append(_Table())
            self._open.append(self.tables[-1])
        elif self._open and tag == "tr":
            self._open[-1].start_row()
        elif self._open and tag in ("td", "th"):
            spans = {name: max(1, int(value[:6])) for name, value in attrs if value and value.isdecimal()}
            self._open[-1].start_cell(spans.get("rowspan", 1), spans.get("colspan", 1))
        elif self._open and tag in ("br", "p", "li", "div"):
            self._open[-1].write("\n")

    def handle_endtag(self, tag: str) -> None:
        self._is_raised = self._is_raised and tag != "sup"
        if self._open and tag == "table":
            self._open.pop()
        elif self._open and tag in ("td", "th"):
            self._open[-1].in_cell = False

    def handle_data(self, data: str) -> None:
        if self._open:
            self._open[-1].write((raised(data) if self._is_raised else data).replace("\n", " "))
