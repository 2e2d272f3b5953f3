"""Cells of the pipe tables in a Markdown document."""

import html
import re

from fmeakit.importer.files import limits
from fmeakit.importer.files.grid import Grid, prose
from fmeakit.importer.files.latex import without_latex
from fmeakit.importer.files.typography import raised

_RULE = re.compile(r"^(?=[^\n]*\|)[ \t>]*\|?(?:[ \t]*:?-+:?[ \t]*\|?)++[ \t]*$", re.MULTILINE)
_HEADING = re.compile(r"#{1,6}\s+(.*)")
_CODE = re.compile(r"`([^`]+)`")
_LINK = re.compile(r"!?\[([^\[\]]*)\]\([^()\s]*\)")
_EMPHASIS = re.compile(r"(?<![\w\\*])(\*{1,3}|_{1,3})(?![\s*])(.{1,1000}?)(?<![\s\\])\1(?![\w*])")
_BREAK = re.compile(r"\s?<(?:br|/li|/p) ?/?>\s?", re.IGNORECASE)
_RAISED = re.compile(r"<sup>([^<>]*)</sup>", re.IGNORECASE)
_STYLE = re.compile(
    r"</?(?:b|i|u|p|em|strong|span|font|mark|code|sub|sup|ul|ol|li|center)(?:\s[^<>]*)?>", re.IGNORECASE
)


def has_table(text: str) -> bool:
    return "|" in text and "-" in text and _RULE.search(text) is not None


def read(text: str) -> list[Grid]:
    if text.count("\n") > limits.MAX_ROWS or text.count("|") > limits.MAX_CELLS:
        raise limits.too_large()
    lines = text.split("\n")
    grids, paragraphs = [], []
    heading = ""
    at = 0
    while at < len(lines):
        if "|" in lines[at] and at + 1 < len(lines) and _RULE.match(lines[at + 1]):
            end = _table_end(lines, at + 2)
            # The rule stays as an empty row, so that rows keep the numbers of their lines.
            rows = [_cells(lines[at]), [], *map(_cells, lines[at + 2 : end])]
            widths = list(map(len, rows))
            grids.append(Grid(None, rows, first_line=at + 1, heading=heading, lettered=False, widths=widths))
            at = end
            continue
        title = _HEADING.match(lines[at])
        paragraphs.append(_plain(title[1].rstrip("# ") if title else lines[at].lstrip(" >").removeprefix("- ")))
        heading = paragraphs[-1] if title else heading
        at += 1
    return [*grids, prose(paragraphs)]


def _table_end(lines: list[str], start: int) -> int:
    """Blank lines between the rows do not end a table, though they do for a renderer."""
    end = start
    for at in range(start, len(lines)):
        if at + 1 < len(lines) and _RULE.match(lines[at + 1]):
            break
        if "|" in lines[at] and (at == end or lines[at].lstrip().startswith("|")):
            end = at + 1
        elif lines[at].strip():
            break
    return end


def _cells(line: str) -> list[str]:
    cells = re.split(r"(?<!\\)\|", line.lstrip(" \t>").rstrip(" \t").removeprefix("|"))
    return [_plain(cell) for cell in (cells if cells[-1] else cells[:-1])]


def _plain(markup: str) -> str:
    pieces = _CODE.split(markup)
    # Code spans are literal, so they are hidden from the other rules as private-use characters.
    text = "\ue000".join(piece.replace("\ue000", "") for piece in pieces[::2])
    text = _RAISED.sub(lambda power: raised(html.unescape(power[1])), without_latex(text))
    text = _STYLE.sub("", _BREAK.sub("\n", _LINK.sub(r"\1", text)))
    text = _EMPHASIS.sub(r"\2", _EMPHASIS.sub(r"\2", text))
    text = html.unescape(re.sub(r"\\([!-/:-@\[-`{-~])", r"\1", text))
    code = iter(pieces[1::2])
    return re.sub("\ue000", lambda _match: next(code, "").replace("\\|", "|"), text).strip()
