"""Cells of the tables in a Word document.

The XML is read directly, because python-docx passes over tracked insertions and drop-down fields.
"""

from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from fmeakit.files import MAX_NESTING, too_deep
from fmeakit.i18n import _
from fmeakit.importer.files import limits
from fmeakit.importer.files.grid import Grid, Merge, prose
from fmeakit.importer.files.survey import blocks

_SYMBOLS = {"br": "\n", "cr": "\n", "tab": " ", "noBreakHyphen": "-"}
_NOT_TEXT = {"del", "moveFrom", "pPr", "rPr", "Fallback"}


def read(package: ZipFile) -> list[Grid]:
    member = min((name for name in package.namelist() if name.startswith("word/document")), key=len)
    grids: list[Grid] = []
    paragraphs = []
    heading = ""
    for block in _within(_document(package, member), "p", "tbl"):
        if _name(block) == "p":
            paragraphs.append(_text(block).strip())
            style = _setting(block, "pPr", "pStyle") or ""
            # Localised Word names its heading styles by their level alone.
            if paragraphs[-1] and (style.lower().startswith("heading") or style.isdigit()):
                heading = paragraphs[-1]
            continue
        for table in block.iter(block.tag):
            grids.append(
                Grid(_("Table {number}").format(number=len(grids) + 1), *_cells(table), heading=heading, lettered=False)
            )
            grids[-1].refuse_long_cells()
    return [*grids, prose(paragraphs)]


def _document(package: ZipFile, member: str) -> Element:
    if sum(block.count(b"<") for block in blocks(package, member)) > limits.MAX_CELLS:
        raise limits.too_large()
    depth = 0
    with package.open(member) as part:
        for event, element in ElementTree.iterparse(part, ("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > MAX_NESTING:
                raise too_deep()
            if not depth:
                root: Element = element
    return root


def _cells(table: Element) -> tuple[list[list[str]], list[Merge]]:
    rows: list[list[str]] = []
    spans: list[Merge] = []
    latest: dict[int, int] = {}
    for line in _within(table, "tr"):
        if _setting(line, "trPr", "del") is not None:
            continue
        row: list[str] = []
        _pad(row, int(_setting(line, "trPr", "gridBefore") or 0))
        for cell in _within(line, "tc"):
            left, width = len(row), int(_setting(cell, "tcPr", "gridSpan") or 1)
            if _setting(cell, "tcPr", "vMerge") in ("", "continue") and left in latest:
                spans[latest[left]] = spans[latest[left]]._replace(bottom=len(rows))
            else:
                latest[left] = len(spans)
                spans.append(Merge(len(rows), left, len(rows), left + width - 1))
                row.append(
                    "\n".join(_text(block) for block in _within(cell, "p", "tbl") if _name(block) == "p").strip()
                )
            _pad(row, left + width)
        rows.append(row)
    return rows, [span for span in spans if span.bottom > span.top or span.right > span.left]


def _pad(row: list[str], width: int) -> None:
    limits.refuse_if_too_large(1, width)
    row += [""] * (width - len(row))


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _within(parent: Element, *names: str) -> Iterator[Element]:
    """The outermost elements of these names, through any wrappers."""
    for child in parent:
        if _name(child) in names:
            yield child
        else:
            yield from _within(child, *names)


def _setting(element: Element, group: str, name: str) -> str | None:
    setting = element.find(f"{{*}}{group}/{{*}}{name}")
    return None if setting is None else next((value for key, value in setting.items() if key.endswith("}val")), "")


def _text(element: Element) -> str:
    name = _name(element)
    if name == "t":
        return element.text or ""
    return "" if name in _NOT_TEXT else _SYMBOLS.get(name) or "".join(map(_text, element))
