"""Cells of Excel and OpenDocument workbooks."""

import io
import re
from zipfile import ZipFile

import python_calamine as calamine

from fmeakit.files import UnreadableError
from fmeakit.i18n import _
from fmeakit.importer.files import limits, ods_survey, xlsx_survey
from fmeakit.importer.files.grid import Grid, Merge, as_text
from fmeakit.importer.files.survey import Survey, repacked
from fmeakit.importer.files.typography import padded


def read_xlsx(content: bytes, package: ZipFile) -> list[Grid]:
    return read_by_calamine(*xlsx_survey.survey(content, package))


def read_ods(content: bytes, package: ZipFile) -> list[Grid]:
    if "META-INF/manifest.xml" in package.namelist() and b"encryption-data" in package.read("META-INF/manifest.xml"):
        raise protected()
    return read_by_calamine(*ods_survey.survey(content, package))


def read_flat_ods(text: str) -> list[Grid]:
    """Its one XML document can stand as the content of a package."""
    xml = re.sub(r"<\?xml[^<>]*>|<office:binary-data>[^<]*</office:binary-data>", "", text).strip()
    if not xml.endswith("</office:document>"):
        raise damaged(EOFError(_("its end is missing")))
    with ZipFile(content := io.BytesIO(), "w") as package:
        package.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        package.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        package.writestr("content.xml", xml)
    with ZipFile(content) as package:
        return read_ods(content.getvalue(), package)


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


def read_by_calamine(content: bytes, surveys: dict[str, Survey]) -> list[Grid]:
    try:
        book = _opened(content)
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


def _opened(content: bytes) -> calamine.CalamineWorkbook:
    try:
        return calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
    except calamine.CalamineError:
        if not content.startswith(b"PK"):
            raise
    # Calamine refuses a zip whose two records of an entry differ in anything, even in the time.
    with ZipFile(io.BytesIO(content)) as package:
        return calamine.CalamineWorkbook.from_filelike(io.BytesIO(repacked(package, {})))


def _grid(book: calamine.CalamineWorkbook, about: calamine.SheetMetadata, found: Survey) -> Grid:
    sheet = book.get_sheet_by_name(about.name)
    merges = found.merges + [Merge(*start, *end) for start, end in sheet.merged_cell_ranges or ()]
    left, (bottom, right) = (sheet.start or (0, 0))[1], sheet.end or (-1, -1)
    limits.refuse_if_too_large(bottom + 1, right + 1)
    written, margin = _Texts().__getitem__, [""] * left
    rows = [[*margin, *map(written, row)] for row in (sheet.iter_rows() if sheet.end else ())]
    for (line, column), form in found.padding.items():
        if 0 <= line < len(rows) and column < len(rows[line]):
            rows[line][column] = padded(rows[line][column], form)
    for (line, column), text in (found.shown | found.failed).items():
        if 0 <= line < len(rows) and column < len(rows[line]):
            rows[line][column] = text
    hidden = about.visible != calamine.SheetVisibleEnum.Visible
    return Grid(about.name, rows, merges, hidden=hidden, strays=found.strays, top_ranks=found.top_ranks).as_shown()


def protected() -> UnreadableError:
    return UnreadableError(_("the file is protected by a password. Save a copy without one."))


def damaged(error: BaseException) -> UnreadableError:
    message = _("the file is damaged or cut short ({reason}). Get a fresh copy, or open it and save it again.")
    return UnreadableError(message.format(reason=error))
