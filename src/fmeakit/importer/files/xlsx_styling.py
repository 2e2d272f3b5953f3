"""What an Excel workbook says by formatting alone, which calamine does not give."""

import html
import re
from zipfile import ZipFile

from fmeakit.importer.files.office_xml import parsed
from fmeakit.importer.files.survey import blocks
from fmeakit.importer.files.typography import raised, symbol

_RUN = rb"(<((?:\w+:)?)rPr>(?:[^<]++|<(?!/?\2rPr>))*+</\2rPr>\s*<\2t(?:\s[^<>]*)?>)([^<]*)"


def has_styled_text(xml: bytes) -> bool:
    return b"rPr>" in xml and (b"superscript" in xml or b"Symbol" in xml)


def restyled(xml: bytes) -> bytes:
    """With raised digits, and letters in the Symbol font, written as the characters that they show."""
    return re.sub(_RUN, _run, xml) if has_styled_text(xml) else xml


def _run(run: re.Match[bytes]) -> bytes:
    if not has_styled_text(run[1]):
        return run[0]
    text = html.unescape(run[3].decode())
    if re.search(rb"""val=["']Symbol["']""", run[1]):
        text = "".join(symbol(ord(letter), "Symbol") for letter in text)
    return run[1] + html.escape(raised(text) if b"superscript" in run[1] else text).encode()


def padding_styles(package: ZipFile, member: str | None) -> dict[bytes, str]:
    """By their numbers, the styles whose format is only zeros, as for the operation 010."""
    if member is None or not any(re.search(rb"""formatCode=["']00+["']""", block) for block in blocks(package, member)):
        return {}
    styles = parsed(package, member)
    forms = {form.get("numFmtId"): form.get("formatCode", "") for form in styles.iterfind("{*}numFmts/{*}numFmt")}
    used = (forms.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % number: form for number, form in enumerate(used) if re.fullmatch("00+", form)}
