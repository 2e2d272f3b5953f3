"""Cells of the tables in a PowerPoint presentation."""

from xml.etree.ElementTree import Element
from zipfile import ZipFile

from fmeakit.i18n import _
from fmeakit.importer.files import limits
from fmeakit.importer.files.grid import Grid, Merge, prose
from fmeakit.importer.files.office_xml import attribute, name_of, parsed, related, within
from fmeakit.importer.files.typography import raised, says_continued, with_symbols

_MAIN = "ppt/presentation.xml"
_TITLES, _FURNITURE = ("title", "ctrTitle"), ("sldNum", "ftr", "dt")
_TRUE = ("1", "true")


def read(package: ZipFile) -> list[Grid]:
    members = related(package, _MAIN)
    slides = [members[attribute(slide, "id")] for slide in parsed(package, _MAIN).iterfind("{*}sldIdLst/{*}sldId")]
    if len(slides) > limits.MAX_PAGES:
        raise limits.too_many_pages()
    grids: list[Grid] = []
    paragraphs: list[tuple[str, int]] = []
    for number, member in enumerate(slides, 1):
        slide = parsed(package, member, limits.MAX_SLIDE_TAGS)
        shapes = [shape for shape in within(slide, "sp") if _role(shape) not in _FURNITURE]
        shapes.sort(key=lambda shape: _role(shape) not in _TITLES)
        heading = " ".join(" ".join(_paragraphs(shapes[0])).split()) if shapes and _role(shapes[0]) in _TITLES else ""
        paragraphs += [(text, number) for shape in shapes for text in _paragraphs(shape)]
        for table in within(slide, "tbl"):
            rows, merges = _cells(table)
            name, hidden = _("Table {number}").format(number=len(grids) + 1), slide.get("show") in ("0", "false")
            grid = Grid(name, rows, merges, heading=heading, hidden=hidden, lettered=False, pages=[number] * len(rows))
            grid.refuse_long_cells()
            if rows and not any(_continues(earlier, grid) for earlier in reversed(grids)):
                grids.append(grid)
    return [*grids, prose([text for text, _slide in paragraphs], [slide for _text, slide in paragraphs])]


def _continues(grid: Grid, piece: Grid) -> bool:
    """Add the piece to the table of the slide before, if it is more of that."""
    if (grid.pages[-1] + 1, grid.width, grid.hidden) != (piece.pages[0], piece.width, piece.hidden):
        return False
    repeated = 0
    while repeated < min(len(grid.rows), len(piece.rows)) and piece.rows[repeated] == grid.rows[repeated]:
        repeated += 1
    is_same_topic = piece.heading in ("", grid.heading) or says_continued(piece.heading)
    has_no_header = sum(cell[:1].isdigit() and len(cell) < 8 for cell in piece.rows[0]) > 1
    if not (is_same_topic if repeated else has_no_header or says_continued(piece.heading)):
        return False
    shift = len(grid.rows) - repeated
    grid.merges += [m._replace(top=m.top + shift, bottom=m.bottom + shift) for m in piece.merges if m.top >= repeated]
    grid.rows += piece.rows[repeated:]
    grid.pages += piece.pages[repeated:]
    return True


def _cells(table: Element) -> tuple[list[list[str]], list[Merge]]:
    """Every place has its cell. Those under a merged one may keep text that is not shown."""
    rows: list[list[str]] = []
    merges = []
    for top, line in enumerate(within(table, "tr")):
        rows.append([])
        for left, cell in enumerate(within(line, "tc")):
            is_covered = cell.get("hMerge") in _TRUE or cell.get("vMerge") in _TRUE
            rows[-1].append("" if is_covered else "\n".join(_paragraphs(cell)))
            height, width = int(cell.get("rowSpan", 1)), int(cell.get("gridSpan", 1))
            if max(height, width) > 1 and not is_covered:
                merges.append(Merge(top, left, top + height - 1, left + width - 1))
    return rows, merges


def _role(shape: Element) -> str | None:
    placeholder = shape.find("{*}nvSpPr/{*}nvPr/{*}ph")
    return None if placeholder is None else placeholder.get("type")


def _paragraphs(shape: Element) -> list[str]:
    return [text for paragraph in within(shape, "p") if (text := "".join(map(_run, paragraph)).strip())]


def _run(run: Element) -> str:
    text, style = "\n" if name_of(run) == "br" else with_symbols(run.findtext("{*}t") or ""), run.find("{*}rPr")
    is_raised = style is not None and float(style.get("baseline", "0").rstrip("%")) > 0
    return raised(text) if is_raised else text
