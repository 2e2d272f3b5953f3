"""Cells of Excel and OpenDocument workbooks."""

import io
from typing import Any
from zipfile import ZipFile

import python_calamine as calamine

from fmeakit.files import UnreadableError
from fmeakit.i18n import _
from fmeakit.importer.files import limits, ods_survey, xlsx_survey
from fmeakit.importer.files.grid import Grid, Merge, as_text
from fmeakit.importer.files.survey import Survey


def read_xlsx(content: bytes, package: ZipFile) -> list[Grid]:
    return _read(*xlsx_survey.survey(content, package))


def read_ods(content: bytes, package: ZipFile) -> list[Grid]:
    if "META-INF/manifest.xml" in package.namelist() and b"encryption-data" in package.read("META-INF/manifest.xml"):
        raise protected()
    return _read(*ods_survey.survey(content, package))


def read_xls(content: bytes) -> list[Grid]:
    """xlrd goes first: it reports error cells, and opens report generators' files that calamine refuses."""
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            ragged_rows=True,
            logfile=io.StringIO(),
            ignore_workbook_corruption=True,
        )
    except Exception as error:  # On a damaged file xlrd raises errors of any kind.
        if "encrypted" in str(error):
            raise protected() from None
        return _read(content, {})

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:
            return as_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return as_text(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    return [
        Grid(
            sheet.name,
            [[text(cell) for cell in sheet.row(at)] for at in range(sheet.nrows)],
            [Merge(top, left, below - 1, beyond - 1) for top, below, left, beyond in sheet.merged_cells],
            hidden=sheet.visibility != 0,
        )
        for sheet in book.sheets()
    ]


class _Texts(dict[object, str]):
    """Each value is written once, so cells that are alike share one string."""

    def __missing__(self, value: object) -> str:
        if type(value) is not str:
            # As keys, 1 and TRUE would be the same.
            return as_text(value) if value in (0, 1) else self.setdefault(value, as_text(value))
        if len(value) > limits.MAX_CELL_LENGTH:
            raise limits.too_long()
        text = self[value] = value.strip()
        return text


def _read(content: bytes, surveys: dict[str, Survey]) -> list[Grid]:
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == calamine.SheetTypeEnum.WorkSheet]
        return [_grid(book, sheet, surveys.get(sheet.name, Survey())) for sheet in sheets]
    except calamine.PasswordError:
        raise protected() from None
    except calamine.CalamineError as error:
        if "limit exceeded" in str(error):
            raise limits.too_large() from None
        raise damaged(error) from None
    except BaseException as error:
        # A Rust panic arrives as a BaseException whose class cannot be imported.
        if type(error).__name__ == "PanicException":
            raise damaged(error) from None
        raise


def _grid(book: calamine.CalamineWorkbook, about: calamine.SheetMetadata, found: Survey) -> Grid:
    sheet = book.get_sheet_by_name(about.name)
    merges = found.merges + [Merge(*start, *end) for start, end in sheet.merged_cell_ranges or ()]
    left, (bottom, right) = (sheet.start or (0, 0))[1], sheet.end or (-1, -1)
    limits.refuse_if_too_large(bottom + 1, right + 1)
    written, margin = _Texts().__getitem__, [""] * left
    rows = [[*margin, *map(written, row)] for row in (sheet.iter_rows() if sheet.end else ())]
    for (line, column), text in found.failed.items():
        if 0 <= line < len(rows) and column < len(rows[line]):
            rows[line][column] = text
    hidden = about.visible != calamine.SheetVisibleEnum.Visible
    return Grid(about.name, rows, merges, hidden=hidden, strays=found.strays)


def protected() -> UnreadableError:
    return UnreadableError(_("the file is protected by a password. Save a copy without one."))


def damaged(error: BaseException) -> UnreadableError:
    message = _("the file is damaged or cut short ({reason}). Get a fresh copy, or open it and save it again.")
    return UnreadableError(message.format(reason=error))
