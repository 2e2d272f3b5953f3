"""Surveying the XML of an Excel workbook."""

import html
import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from xml.etree import ElementTree
from zipfile import ZipFile

from fmeakit.importer.files import limits
from fmeakit.importer.files.survey import Survey, blocks, repacked
from fmeakit.importer.files.xlsx_spelling import Respeller, needs_respelling
from fmeakit.model.source import column_index

# Left for `re` to compile, since most workbooks need none of them.
_ADDRESS = rb'<(?:\w+:)?c\s(?=[^<>]*?\br="([A-Z]{1,3})(\d{1,9})")'
_WITHIN_CELL = rb"(?:[^<]++|<(?!/?(?:\w+:)?c[\s>]))"
_FILLED = _ADDRESS + rb"[^<>]*(?<!/)>\s*<(?!/)" + _WITHIN_CELL + rb"*+</(?:\w+:)?c>"
_ERROR = _ADDRESS + rb'[^<>]*?\bt="e"[^<>]*(?<!/)>' + _WITHIN_CELL + rb"*?<(?:\w+:)?v>([^<]*)<"
_FORMULA = rb"<(?:\w+:)?f(?:\s[^<>]*)?(?:/>|(?<!/)>([^<]*)</(?:\w+:)?f>)"
_NO_VALUE = rb"\s*(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v></(?:\w+:)?v>)?\s*</(?:\w+:)?c>"
_NO_RESULT = _ADDRESS + rb'(?![^<>]*\bt="str")[^<>]*>\s*' + _FORMULA + _NO_VALUE
_ROW_NUMBER = re.compile(rb'<(?:\w+:)?row\s[^<>]*?\br="(\d{1,9})"')
_PAST_Z = re.compile(rb' r="([A-Z][A-Z][A-Z]?)\d')
_STRINGS = "xl/sharedStrings.xml"
_IDLE_RUNS_WORTH_A_COPY = 8


def survey(content: bytes, package: ZipFile) -> tuple[bytes, dict[str, Survey]]:
    """The workbook for calamine to read, and by name what was found on each sheet."""
    sheets = {name: _Sheet(package, member) for name, member in _sheet_members(package).items()}
    _refuse_if_too_much_text(package, list(sheets.values()))
    trimmed = {sheet.member: sheet.trimmed() for sheet in sheets.values() if sheet.needs_trimming}
    return repacked(package, trimmed) if trimmed else content, {name: each.found for name, each in sheets.items()}


class _Sheet:
    def __init__(self, package: ZipFile, member: str) -> None:
        self._package, self.member = package, member
        self.found = Survey()
        self.most_cells = package.getinfo(member).file_size // len("<c><v>1</v></c>")
        self._prefix = b""
        self._needs_respelling = needs_respelling(self._raw_runs())
        # The runs of rows that hold nothing but formatting.
        self._idle: set[int] = set()
        counted, rows, height, width, met_formula = 0, 0, 0, 26, False
        for number, run in enumerate(self.runs()):
            values = [b"</%sv>" % self._prefix, b"</%sis>" % self._prefix]
            # A filled-down formula has no closing tag, but follows one that has.
            met_formula = met_formula or _holds(run, b"</%sf>" % self._prefix, rare=b"f")
            has_formulas = met_formula and bool(re.search(rb"<%sf[\s>]" % self._prefix, run))
            if not (has_formulas or any(value in run for value in values)):
                if _ROW_NUMBER.match(run) and b"sheetData>" not in run:
                    self._idle.add(number)
                continue
            self._note_failures(run, has_formulas=has_formulas)
            counted += sum(map(run.count, values)) if self.most_cells > limits.MAX_CELLS else 0
            rows += run.count(b"</%srow>" % self._prefix)
            if counted > limits.MAX_CELLS or rows > limits.MAX_ROWS:
                raise limits.too_large()
            last = _ROW_NUMBER.match(run, max(0, run.rfind(b"<%srow " % self._prefix)))
            height = max(height, int(last[1]) if last else rows)
            width = max([width, *(_column(letters) + 1 for letters in set(_PAST_Z.findall(run)))])
        if width > limits.FAR_COLUMNS or height - rows > limits.FAR_ROWS or height * width > limits.MAX_CELLS:
            self._find_strays()

    @property
    def needs_trimming(self) -> bool:
        return bool(self.found.strays) or len(self._idle) > _IDLE_RUNS_WORTH_A_COPY

    def runs(self) -> Iterator[bytes]:
        """The sheet's XML in Excel's spelling, cut only where a row starts."""
        return map(Respeller().respelled, self._raw_runs()) if self._needs_respelling else self._raw_runs()

    def _raw_runs(self) -> Iterator[bytes]:
        pending: list[bytes] = []
        for number, block in enumerate(blocks(self._package, self.member)):
            if number == 0 and (root := re.search(rb"<(\w+:)worksheet\b", block[:2000])):
                self._prefix = root[1]
            start = block.rfind(b"<%srow " % self._prefix)
            if start >= 0:
                yield b"".join([*pending, block[:start]])
                pending = []
            pending.append(block[max(start, 0) :])
        yield b"".join(pending)

    def trimmed(self) -> Iterator[bytes]:
        strays = set(self.found.strays)
        for run in self._filled_runs():
            yield re.sub(_FILLED, lambda cell: b"" if _address(*cell.groups()) in strays else cell[0], run)

    def _filled_runs(self) -> Iterator[bytes]:
        return (run for number, run in enumerate(self.runs()) if number not in self._idle)

    def _note_failures(self, run: bytes, *, has_formulas: bool) -> None:
        cells = re.findall(_ERROR, run) if _holds(run, b't="e"', rare=b"e") else []
        # A quick look for a formula that no value follows.
        if has_formulas and re.search(rb"<%sf[^<]*+(?:</%sf>)?+(?!<%sv>[^<])" % ((self._prefix,) * 3), run):
            cells += [(letters, line, b"=" + formula) for letters, line, formula in re.findall(_NO_RESULT, run)]
        for letters, line, text in cells:
            self.found.failed[_address(letters, line)] = html.unescape(text.decode(errors="replace"))

    def _filled(self) -> Iterator[limits.Address]:
        return (_address(*cell) for run in self._filled_runs() for cell in re.findall(_FILLED, run))

    def _find_strays(self) -> None:
        extent = limits.Extent()
        for row, column in self._filled():
            extent.add(row, (column,))
        height, width = extent.without_strays()
        self.found.strays = [(row, column) for row, column in self._filled() if row >= height or column >= width]


def _refuse_if_too_much_text(package: ZipFile, sheets: list[_Sheet]) -> None:
    """Calamine copies a shared string into every cell that uses it."""
    lengths = [0]
    for block in blocks(package, _STRINGS) if _STRINGS in package.namelist() else ():
        first, *others = map(len, re.split(rb"</(?:\w+:)?si>", block) if b":si>" in block else block.split(b"</si>"))
        lengths[-1] += first
        lengths += others
        if len(lengths) > limits.MAX_CELLS:
            raise limits.too_large()
    if max(lengths) * sum(sheet.most_cells for sheet in sheets) <= limits.MAX_UNPACKED_BYTES:
        return
    uses: Counter[bytes] = Counter()
    for run in (run for sheet in sheets for run in sheet.runs()):
        uses.update(re.findall(rb't="s"[^<>]*><(?:\w+:)?v>(\d{1,9})<', run))
    if (
        sum(lengths[int(at)] * count for at, count in uses.items() if int(at) < len(lengths))
        > limits.MAX_UNPACKED_BYTES
    ):
        raise limits.too_much_text()


def _holds(run: bytes, sign: bytes, rare: bytes) -> bool:
    """One byte is sought ten times as fast as several, and plain rows lack the rare one."""
    return rare in run and sign in run


@cache
def _column(letters: bytes) -> int:
    return column_index(letters.decode())


def _address(letters: bytes, line: bytes) -> limits.Address:
    return int(line) - 1, _column(letters)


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
