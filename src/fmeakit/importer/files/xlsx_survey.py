"""Surveying the XML of an Excel workbook."""

import html
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from zipfile import ZipFile

from fmeakit.importer.files import limits
from fmeakit.importer.files.office_xml import attribute, parsed, related
from fmeakit.importer.files.survey import Survey, blocks, repacked
from fmeakit.importer.files.xlsx_spelling import Respeller, needs_respelling
from fmeakit.importer.files.xlsx_styling import has_styled_text, padding_styles, restyled
from fmeakit.importer.files.xlsx_validation import top_ranks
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
_STYLED = _ADDRESS + rb'(?![^<>]*\bt="[^n])[^<>]*?\bs="(%s)"[^<>]*(?<!/)>'
_BOOK, _STRINGS = "xl/workbook.xml", "xl/sharedStrings.xml"
_IDLE_RUNS_WORTH_A_COPY = 8


def survey(content: bytes, package: ZipFile) -> tuple[bytes, dict[str, Survey]]:
    """The workbook for calamine to read, and by name what was found on each sheet."""
    names = set(package.namelist())
    parts = related(package, _BOOK) if names >= {_BOOK, "xl/_rels/workbook.xml.rels"} else {}
    parts = {key: member for key, member in parts.items() if member in names}
    padding = padding_styles(package, parts.get("styles"))
    sheets = {name: _Sheet(package, member, padding) for name, member in _sheet_members(package, parts).items()}
    strings = parts.get("sharedStrings", _STRINGS)
    is_styled = _survey_strings(package, strings, list(sheets.values()))
    trimmed: dict[str, Iterable[bytes]] = {
        each.member: each.trimmed() for each in sheets.values() if each.needs_trimming
    }
    # Calamine looks for them in one place only.
    if is_styled or strings != _STRINGS:
        trimmed[_STRINGS] = [restyled(package.read(strings))]
    return repacked(package, trimmed) if trimmed else content, {name: each.found for name, each in sheets.items()}


class _Sheet:
    def __init__(self, package: ZipFile, member: str, padding: dict[bytes, str]) -> None:
        self._package, self.member = package, member
        self.found = Survey()
        self.most_cells = package.getinfo(member).file_size // len("<c><v>1</v></c>")
        self._prefix, self._is_styled = b"", False
        self._needs_respelling = needs_respelling(self._raw_runs())
        # The runs of rows that hold nothing but formatting.
        self._idle: set[int] = set()
        counted, rows, height, width, met_formula = 0, 0, 0, 26, False
        for number, run in enumerate(self.runs()):
            self.found.top_ranks += top_ranks(run) if _holds(run, b"dataValidation ", rare=b"V") else ()
            values = [b"</%sv>" % self._prefix, b"</%sis>" % self._prefix]
            # A filled-down formula has no closing tag, but follows one that has.
            met_formula = met_formula or _holds(run, b"</%sf>" % self._prefix, rare=b"f")
            has_formulas = met_formula and bool(re.search(rb"<%sf[\s>]" % self._prefix, run))
            if not (has_formulas or any(value in run for value in values)):
                if _ROW_NUMBER.match(run) and b"sheetData>" not in run:
                    self._idle.add(number)
                continue
            self._note_failures(run, has_formulas=has_formulas)
            self._is_styled = self._is_styled or (_holds(run, b"rPr>", rare=b"P") and has_styled_text(run))
            for letters, line, style in re.findall(_STYLED % b"|".join(padding), run) if padding else ():
                self.found.padding[_address(letters, line)] = padding[style]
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
        return bool(self.found.strays) or self._is_styled or len(self._idle) > _IDLE_RUNS_WORTH_A_COPY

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
        for run in map(restyled, self._filled_runs()):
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


def _survey_strings(package: ZipFile, member: str, sheets: list[_Sheet]) -> bool:
    """Whether any shared string is styled in a way that matters."""
    lengths, is_styled, tail = [0], False, b""
    for block in blocks(package, member) if member in package.namelist() else ():
        is_styled, tail = is_styled or has_styled_text(block) or has_styled_text(tail + block[:500]), block[-500:]
        first, *others = map(len, re.split(rb"</(?:\w+:)?si>", block) if b":si>" in block else block.split(b"</si>"))
        lengths[-1] += first
        lengths += others
        if len(lengths) > limits.MAX_CELLS:
            raise limits.too_large()
    _refuse_if_too_much_text(lengths, sheets)
    return is_styled


def _refuse_if_too_much_text(lengths: list[int], sheets: list[_Sheet]) -> None:
    """Calamine copies a shared string into every cell that uses it."""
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


def _sheet_members(package: ZipFile, parts: dict[str, str]) -> dict[str, str]:
    sheets = parsed(package, _BOOK).iterfind(".//{*}sheet") if parts else ()
    return {sheet.get("name", ""): parts[key] for sheet in sheets if (key := attribute(sheet, "id")) in parts}
