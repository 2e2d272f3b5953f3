"""What calamine leaves out: formulas that failed, and the merged cells of OpenDocument.

It gives both as blanks, and a blank can mean "as above".
"""

import html
import re
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from fmeakit.formats.worksheet.cells.grid import Merge
from fmeakit.model.source import column_index

_ADDRESS = rb'<(?:\w+:)?c\s(?=[^>]*?\br="([A-Z]{1,3})(\d{1,7})")'
_ERROR = re.compile(_ADDRESS + rb'[^>]*?\bt="e"[^>]*(?<!/)>.*?<(?:\w+:)?v>([^<]*)<', re.DOTALL)
_NO_RESULT = re.compile(_ADDRESS + rb'(?![^>]*\bt="str")[^>]*><f[^>]*>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>')
_SIGNS_OF_NO_RESULT = (b"</f></c>", b"</f><v/>", b"</f><v />", b"</f><v></v>")


@dataclass
class Extras:
    merges: list[Merge] = field(default_factory=list)
    failed: dict[tuple[int, int], str] = field(default_factory=dict)


def xlsx_extras(package: ZipFile) -> dict[str, Extras]:
    found = {}
    for name, member in _sheet_members(package).items():
        xml = package.read(member)
        cells = _ERROR.findall(xml) if b't="e"' in xml else []
        if b"</f>" in xml and any(sign in xml for sign in _SIGNS_OF_NO_RESULT):
            cells += [(letters, line, b"=" + formula) for letters, line, formula in _NO_RESULT.findall(xml)]
        found[name] = Extras(
            failed={
                (int(line) - 1, column_index(letters.decode())): html.unescape(text.decode(errors="replace"))
                for letters, line, text in cells
            }
        )
    return found


def _sheet_members(package: ZipFile) -> dict[str, str]:
    names = set(package.namelist())
    if not names >= {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"}:
        return {}
    relations = ElementTree.fromstring(package.read("xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    members = {}
    for sheet in ElementTree.fromstring(package.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = next((targets.get(value, "") for key, value in sheet.items() if key.endswith("}id")), "")
        member = target[1:] if target.startswith("/") else f"xl/{target}"
        if member in names:
            members[sheet.get("name", "")] = member
    return members


def ods_extras(package: ZipFile) -> dict[str, Extras]:
    xml = package.read("content.xml")
    walker = _OdsWalker()
    if b"-spanned" in xml or b'value-type="error"' in xml:
        parser = expat.ParserCreate()
        parser.StartElementHandler = walker.start
        parser.Parse(xml, True)
    return walker.sheets


class _OdsWalker:
    def __init__(self) -> None:
        self.sheets: dict[str, Extras] = {}
        self._extras = Extras()
        self._row = self._next_row = self._column = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        def count(name: str) -> int:
            return int(attributes.get(f"table:number-{name}", 1))

        if tag == "table:table":
            self._extras = self.sheets[attributes.get("table:name", "")] = Extras()
            self._next_row = 0
        elif tag == "table:table-row":
            self._row, self._column = self._next_row, 0
            self._next_row += count("rows-repeated")
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            row, column = self._row, self._column
            height, width = count("rows-spanned"), count("columns-spanned")
            if height > 1 or width > 1:
                self._extras.merges.append(Merge(row, column, row + height - 1, column + width - 1))
            if attributes.get("calcext:value-type") == "error":
                self._extras.failed[row, column] = "#VALUE!"
            self._column += count("columns-repeated")
