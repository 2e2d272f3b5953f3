"""The first stage of import: any supported file becomes grids of text. Its type is told by its content."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from fmeakit.files import UnreadableError
from fmeakit.i18n import _
from fmeakit.importer.files import limits, workbook
from fmeakit.importer.files.encoding import decode
from fmeakit.importer.files.grid import Grid

_OLE = b"\xd0\xcf\x11\xe0"
_FOREIGN = (b"{\\rtf", b"\x89PNG", b"\xff\xd8\xff", b"Rar!", b"7z\xbc\xaf", b"\x1f\x8b")


def read_grids(
    content: bytes, encoding: str | None = None, progress: Callable[[str], None] = lambda _stage: None
) -> list[Grid]:
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _read_package(content)
    if content.startswith(_OLE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise workbook.protected()
        if (
            any(name.encode("utf-16-le") in content for name in ("WordDocument", "PowerPoint Document"))
            and "Workbook".encode("utf-16-le") not in content
        ):
            raise _unsupported()
        from fmeakit.importer.files import xls

        return xls.read(content, encoding)
    # Mail and web servers may put a few lines before a PDF.
    if content.startswith(b"%PDF") or (b"%PDF-" in content[:1024] and b"%%EOF" in content[-1024:]):
        from fmeakit.importer.files import pdf

        return pdf.read(content, progress)
    if content.startswith(_FOREIGN):
        raise _unsupported()
    declared = re.match(rb"""\s*<\?xml[^<>]*encoding=["']((?!utf)[\w-]+)""", content[:200], re.IGNORECASE)
    return _read_text(*decode(content, encoding or (declared[1].decode() if declared else None)))


def _read_text(text: str, assumed_encoding: str | None) -> list[Grid]:
    from fmeakit.importer.files import delimited, html, markdown

    if "\0" in text:
        if text.count("\0") > 2 or "\n" not in text or re.search("[\x01-\x08]", text):
            raise _unsupported()
        message = _("line {line} holds a zero byte, so the file is damaged. Remove it, or export the file again.")
        raise UnreadableError(message.format(line=text.count("\n", 0, text.index("\0")) + 1))
    if re.match(r"\s*(<[?!][^<>]*>\s*)*<(\w+:)?(Workbook|document)\s", text[:5000]):
        grids = _read_xml(text)
    elif markdown.has_table(text):
        grids = markdown.read(text)
    elif re.match(r"\s*<(!doctype|html|head|body|meta|table|div|style)", text, re.IGNORECASE):
        grids = html.read(text)
    elif re.match(r"\s*<\?xml", text):
        raise _unsupported()
    else:
        grids = [delimited.read(text)]
    for grid in grids:
        grid.refuse_long_cells()
        grid.assumed_encoding = assumed_encoding
    return grids


def _read_xml(text: str) -> list[Grid]:
    from fmeakit.importer.files import excel_xml

    # No spreadsheet defines entities, and a few lines of them can stand for gigabytes.
    if "<!ENTITY" not in text:
        try:
            if "urn:schemas-microsoft-com:office:spreadsheet" in text[:5000]:
                return excel_xml.read(text)
            if "<office:spreadsheet" in text:
                return workbook.read_flat_ods(text)
        except (ExpatError, ValueError) as error:
            raise workbook.damaged(error) from None
    raise _unsupported()


def _read_package(content: bytes) -> list[Grid]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            if sum(member.file_size for member in package.infolist()) > limits.MAX_UNPACKED_BYTES:
                raise limits.too_much_text()
            names = set(package.namelist())
            if any(name.startswith("word/document") for name in names):
                from fmeakit.importer.files import docx

                return docx.read(package)
            if "ppt/presentation.xml" in names:
                from fmeakit.importer.files import pptx

                return pptx.read(package)
            if any(name.lower().startswith(("xl/", "xl\\")) for name in names):
                return workbook.read_xlsx(content, package)
            if "mimetype" in names and b"spreadsheet" in package.read("mimetype"):
                return workbook.read_ods(content, package)
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        ParseError,
        ExpatError,
        KeyError,
        ValueError,
        RuntimeError,
    ) as error:
        raise workbook.damaged(error) from None
    raise _unsupported()


def _unsupported() -> UnreadableError:
    return UnreadableError(
        _("this kind of file cannot be read. Save the table as xlsx, ods, docx, pptx, PDF, CSV or Markdown.")
    )
