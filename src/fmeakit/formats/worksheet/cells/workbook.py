"""Cells of Excel and OpenDocument workbooks."""

import io
from typing import Any
from zipfile import ZipFile

import python_calamine as calamine

from fmeakit.formats.files import UnreadableError
from fmeakit.formats.worksheet.cells import workbook_xml
from fmeakit.formats.worksheet.cells.grid import Grid, Merge, as_text
from fmeakit.i18n import _


def read_xlsx(content: bytes, package: ZipFile) -> list[Grid]:
    return _read(content, workbook_xml.xlsx_extras(package))


def read_ods(content: bytes, package: ZipFile) -> list[Grid]:
    if "META-INF/manifest.xml" in package.namelist() and b"encryption-data" in package.read("META-INF/manifest.xml"):
        raise protected()
    return _read(content, workbook_xml.ods_extras(package))


def read_xls(content: bytes) -> list[Grid]:
    """xlrd goes first: it reports error cells, and opens report generators' files that calamine refuses."""
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, logfile=io.StringIO(), ignore_workbook_corruption=True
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
            [[text(cell) for cell in row] for row in sheet.get_rows()],
            [Merge(top, left, below - 1, beyond - 1) for top, below, left, beyond in sheet.merged_cells],
            hidden=sheet.visibility != 0,
        )
        for sheet in book.sheets()
    ]


class _Numbers(dict[float, str]):
    def __missing__(self, value: float) -> str:
        text = self[value] = as_text(value)
        return text


def _read(content: bytes, extras: dict[str, workbook_xml.Extras]) -> list[Grid]:
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == calamine.SheetTypeEnum.WorkSheet]
        return [_grid(book, sheet, extras.get(sheet.name, workbook_xml.Extras())) for sheet in sheets]
    except calamine.PasswordError:
        raise protected() from None
    except calamine.CalamineError as error:
        if "limit exceeded" in str(error):
            message = _(
                "a sheet has cells very far from its table. Delete the stray rows and columns, and save it again."
            )
            raise UnreadableError(message) from None
        raise damaged(error) from None
    except BaseException as error:
        # A Rust panic arrives as a BaseException whose class cannot be imported.
        if type(error).__name__ == "PanicException":
            raise damaged(error) from None
        raise


def _grid(book: calamine.CalamineWorkbook, about: calamine.SheetMetadata, extras: workbook_xml.Extras) -> Grid:
    sheet = book.get_sheet_by_name(about.name)
    merges = extras.merges + [Merge(*start, *end) for start, end in sheet.merged_cell_ranges or ()]
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    del sheet
    numbers = _Numbers()
    for row in rows:
        row[:] = [
            cell.strip() if type(cell) is str else numbers[cell] if type(cell) is float else as_text(cell)
            for cell in row
        ]
    grid = Grid(about.name, rows, merges, hidden=about.visible != calamine.SheetVisibleEnum.Visible)
    for (line, column), text in extras.failed.items():
        if line < len(rows) and column < grid.width:
            rows[line][column] = text
    return grid


def protected() -> UnreadableError:
    return UnreadableError(_("the file is protected by a password. Save a copy without one."))


def damaged(error: BaseException) -> UnreadableError:
    message = _("the file is damaged or cut short ({reason}). Get a fresh copy, or open it and save it again.")
    return UnreadableError(message.format(reason=error))
