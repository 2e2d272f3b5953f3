"""PDFs made by typst and LibreOffice from rows that the tests know, in the layouts that FMEAs are published in."""

import json
import random
import subprocess
import sys
import zlib

import pytest
import typst
import xlsxwriter
from helpers import convert, in_sheet_order, refusal

import fmeakit
from fmeakit.importer.files import read_grids

HEADER = ["Item", "Failure mode", "Effect", "Severity", "Cause", "Occurrence", "Controls", "Detection", "RPN", "Action"]
WORDS = ["seal", "shaft", "pressure", "drops", "worn", "oil", "bearing", "overheats", "in", "the", "housing", "loose", "at", "vibration"]  # fmt: skip
WIDTHS = "(2fr, 3fr, 3fr, 1.6fr, 3fr, 2fr, 3fr, 1.8fr, 1fr, 3fr)"


def some_rows(count, longest=9, seed=1):
    chance = random.Random(seed)

    def text(start):
        return " ".join([start, *chance.choices(WORDS, k=chance.randint(1, longest))])

    rows = []
    for at in range(count):
        s, o, d = (chance.randint(1, 10) for _factor in range(3))
        action = text("Check") if at % 3 else ""
        rows.append(
            [f"Part P{at}", text(f"Mode M{at}"), text("Loss"), s, text("Bad"), o, text("Test"), d, s * o * d, action]
        )
    return rows


def cells(rows):
    return "".join(f"{json.dumps(str(cell), ensure_ascii=False)}," for row in rows for cell in row)


def table(rows, style="", header=None, repeat=True, widths=WIDTHS, body=None):
    head = f"table.header(repeat: {str(repeat).lower()}, {header or cells([HEADER])})"
    return f"#table(columns: {widths}, {style} {head}, {body or cells(rows)})\n"


def typeset(folder, source, page="flipped: true"):
    (folder / "a.typ").write_text(f"#set page(margin: 1.6cm, {page})\n#set text(8pt)\n{source}", encoding="utf-8")
    typst.compile(str(folder / "a.typ"), output=str(folder / "a.pdf"), ignore_system_fonts=True)
    return folder / "a.pdf"


def read(path):
    def plain(text):
        return " ".join((text or "").split())

    return [
        [*map(plain, (row.item, row.mode, " ".join(row.effects), row.cause)), row.s, row.o, row.d]
        for row in in_sheet_order(fmeakit.analyze(path))
    ]


def wanted(rows):
    return [[row[at] for at in (0, 1, 2, 4, 3, 5, 7)] for row in rows]


WHOLE_ROWS = "#set table.cell(breakable: false)\n"
STYLES = {
    "ruled": "",
    "no outer border": "stroke: (x, y) => (left: if x > 0 {.5pt}, top: if y > 0 {.5pt}),",
    "boxes apart": "gutter: 2pt,",
    "level lines": "stroke: (x: none),",
    "upright lines": "stroke: (x, y) => (x: .5pt, y: if y == 0 {.5pt}),",
    "ruled header": "stroke: (x, y) => if y == 0 {.5pt},",
    "header parted by colour": "stroke: (x, y) => (x: .5pt, top: if y != 1 {.5pt}, bottom: if y != 0 {.5pt}), fill: (x, y) => if y == 0 {silver},",
    "bands": "stroke: none, fill: (x, y) => if calc.odd(y) {silver},",
    "gaps": "stroke: none,",
    "narrow gaps": "stroke: none, inset: (x: 3pt, y: 2.6pt),",
}


@pytest.mark.parametrize("align", ["left + top", "center + horizon", "(x, y) => bottom + if y > 0 and x in (3, 5, 7, 8) {right} else {left}"])  # fmt: skip
@pytest.mark.parametrize("style", STYLES)
def test_a_table_over_several_pages(tmp_path, style, align):
    rows = some_rows(40)
    source = WHOLE_ROWS + table(rows, f"{STYLES[style]} align: {align},", repeat="top" in align)
    assert read(typeset(tmp_path, source, 'flipped: true, numbering: "1"')) == wanted(rows)


@pytest.mark.parametrize("style", ["ruled", "level lines", "gaps"])
def test_rows_split_by_the_end_of_a_page(tmp_path, style):
    rows = some_rows(30, longest=30)
    assert read(typeset(tmp_path, table(rows, STYLES[style]))) == wanted(rows)


@pytest.mark.parametrize("style", ["ruled", "gaps"])
def test_justified_and_hyphenated_cells(tmp_path, style):
    rows = some_rows(12, longest=14)
    assert read(typeset(tmp_path, "#set par(justify: true)\n" + table(rows, STYLES[style]))) == wanted(rows)


@pytest.mark.parametrize("style", ["ruled", "gaps"])
@pytest.mark.parametrize("angle", [90, -90])
def test_turned_headers_under_captions(tmp_path, style, angle):
    rows = some_rows(8)
    names = [f"rotate({angle}deg, reflow: true)[{name}]" if at in (3, 5, 7, 8) else f"[{name}]" for at, name in enumerate(HEADER)]  # fmt: skip
    captions = "[], table.cell(colspan: 4, align: center)[Failure analysis], table.cell(colspan: 4, align: center)[Risk analysis], [],"
    widths = "(2fr, 3fr, 3fr, 20pt, 3fr, 20pt, 3fr, 20pt, 26pt, 3fr)"
    assert read(typeset(tmp_path, table(rows, STYLES[style], captions + ",".join(names), widths=widths))) == wanted(
        rows
    )


@pytest.mark.parametrize("style", ["ruled", "bands"])
@pytest.mark.parametrize("angle", [90, 180, 270])
def test_a_table_drawn_sideways(tmp_path, style, angle):
    rows = some_rows(6)
    source = f"#rotate({angle}deg, reflow: true, block(width: 25cm)[{table(rows, STYLES[style])}])"
    assert read(typeset(tmp_path, source, 'width: 30cm, height: 30cm, numbering: "1"')) == wanted(rows)


@pytest.mark.parametrize(("style", "align"), [("ruled", "horizon"), ("ruled", "top"), ("level lines", "horizon"), ("level lines", "top"), ("gaps", "top"), ("gaps", "horizon")])  # fmt: skip
@pytest.mark.parametrize("span", [2, 3, 4])
def test_merged_cells(tmp_path, style, align, span):
    rows, body = some_rows(2 * span), ""
    for at, row in enumerate(rows):
        row[:4] = rows[at - at % span][:4]
        row[8] = row[3] * row[5] * row[7]
        body += "".join(f"table.cell(rowspan: {span})[{cell}]," for cell in row[:4] if at % span == 0) + cells(
            [row[4:]]
        )
    path = typeset(tmp_path, table(rows, f"{STYLES[style]} align: {align},", body=body))
    assert read(path) == wanted(rows)
    assert style != "ruled" or (1, 1, span, 1) in read_grids(path.read_bytes())[0].merges


@pytest.mark.parametrize("style", ["ruled", "level lines", "gaps"])
def test_a_report_with_prose_a_legend_and_running_heads(tmp_path, style):
    rows = [
        [*row[:3], 1 + row[3] % 3, row[4], 1 + row[5] % 3, row[6], 1 + row[7] % 3, "", row[9]] for row in some_rows(30)
    ]
    source = f"""{WHOLE_ROWS}= Design FMEA of the feed pump
#lorem(120)

Severity, occurrence and detection are rated on a scale of 1 to 6.

#table(columns: 2, {STYLES[style]} [Name], [Role], [A. Smith], [Leader], [B. Jones], [Designer])

#lorem(60)
== Worksheet
{table(rows, STYLES[style])}
#lorem(70)"""
    page = 'flipped: true, header: [Acme Ltd #h(1fr) Report 17], footer: context [Page #counter(page).display("1 of 1", both: true)]'
    path = typeset(tmp_path, source, page)
    study, grids = fmeakit.load(path), read_grids(path.read_bytes())
    assert read(path) == wanted(rows)
    assert (study.plan.title, study.criteria.s.high) == ("Design FMEA of the feed pump", 6)
    assert not any("Page" in cell for grid in grids for row in grid.rows for cell in row)
    assert [(grid.heading, grid.pages[0], grid.pages[-1] > 1) for grid in grids if grid.width == 10] == [
        ("Worksheet", 1, True)
    ]


@pytest.mark.parametrize("style", ["ruled", "gaps"])
@pytest.mark.parametrize("layout", ["beside prose", "framed", "under a ruled head", "with section headings"])
def test_what_stands_around_a_table_stays_out_of_it(tmp_path, style, layout):
    rows = some_rows(6, 3) if layout == "beside prose" else some_rows(30)
    plain = WHOLE_ROWS + table(rows, STYLES[style], repeat=False)
    parted = "".join(
        "table.cell(colspan: 10)[*Section of the big pump*]," * (at % 7 == 0) + cells([row])
        for at, row in enumerate(rows)
    )
    source, page = {
        "beside prose": (f"#grid(columns: (1fr, 3.3fr), gutter: 2em, lorem(100), [{plain}])", ""),
        "framed": (plain, "background: rect(width: 96%, height: 95%), foreground: rotate(-30deg, text(60pt)[DRAFT])"),
        "under a ruled head": (
            plain,
            "header: table(columns: (1fr, 2fr, 1fr), [Acme], [Pump], context counter(page).display())",
        ),
        "with section headings": (table(rows, STYLES[style], body=parted), ""),
    }[layout]
    assert read(typeset(tmp_path, source, f"flipped: true, {page}")) == wanted(rows)


@pytest.mark.parametrize("style", ["ruled", "gaps"])
@pytest.mark.parametrize("words", [0, 700])
def test_a_sideways_table_on_a_page_with_upright_text(tmp_path, style, words):
    rows = some_rows(8, 4)
    source = f"#lorem({words})\n#align(center, rotate(-90deg, reflow: true, block(width: 24cm)[{table(rows, STYLES[style])}]))"
    page = "width: 21cm, height: 45cm, header: [Journal of Pumps, volume 17, pages 120 to 131 #h(1fr) A. Smith and B. Jones]"
    assert read(typeset(tmp_path, source, page)) == wanted(rows)


@pytest.mark.parametrize("style", STYLES)
def test_a_table_with_no_figures(tmp_path, style):
    rows = [[row[at] for at in (0, 1, 2, 4, 6)] for row in some_rows(50, 20)]
    source = WHOLE_ROWS + table(
        rows, STYLES[style], cells([[HEADER[at] for at in (0, 1, 2, 4, 6)]]), widths="5 * (1fr,)"
    )
    assert [row[:4] for row in read(typeset(tmp_path, source))] == [row[:4] for row in rows]


def test_unruled_tables_under_one_another_have_their_own_columns(tmp_path):
    rows = some_rows(6, 3)
    widths = (WIDTHS, WIDTHS.replace("(2fr", "(2.7fr"))
    source = "".join(
        f"== Unit {at}\n" + table(rows[3 * at : 3 * at + 3], STYLES["gaps"], widths=widths[at]) for at in (0, 1)
    )
    path = typeset(tmp_path, source)
    assert (read(path), [grid.heading for grid in read_grids(path.read_bytes())]) == (
        wanted(rows),
        ["Unit 0", "Unit 1", ""],
    )


def test_some_columns_of_a_ruled_table_have_no_lines(tmp_path):
    rows, style = some_rows(40), "stroke: (x, y) => if y == 0 or x > 2 {.5pt},"
    assert read(typeset(tmp_path, WHOLE_ROWS + table(rows, style))) == wanted(rows)
    # Without the header, later pages show nothing of those columns.
    assert read_grids(typeset(tmp_path, WHOLE_ROWS + table(rows, style, repeat=False)).read_bytes())[0].doubtful


def test_ratings_listed_in_one_cell_stay_with_their_causes(tmp_path):
    body = "".join(
        rf"[Leak {name}], [Loss], [8], [1\. Seal is worn by the dirt in the oil \ 2\. Crack], [3 \ 4], [5 \ 6],"
        for name in "AB"
    )
    path = typeset(tmp_path, f"#table(columns: 6 * (60pt,), {cells([NAMES.split('|')])} {body})")
    assert {(row[3][-5:], *row[4:]) for row in read(path)} == {("e oil", 8, 3, 5), ("Crack", 8, 4, 6)}


def test_overprinted_text_makes_its_row_doubtful(tmp_path):
    source = "#table(columns: 2, [Mode], [S], [Leak], [8], [#place(dy: 1pt)[Noise] Crack], [3])"
    assert read_grids(typeset(tmp_path, source).read_bytes())[0].doubtful == [2]


def test_raised_digits_stay_raised(tmp_path):
    source = "#set super(typographic: false)\n#table(columns: 2, [Failure mode], [MTBF, h], [Leak], [10#super[5]])"
    assert read_grids(typeset(tmp_path, source).read_bytes())[0].rows[1] == ["Leak", "10⁵"]


def printed(folder, rows, *, border=1, scale=100, across=False, titles=False, height=None):
    with xlsxwriter.Workbook(path := folder / "a.xlsx") as book:
        sheet, style = book.add_worksheet(), book.add_format({"border": border, "text_wrap": True})
        for line, row in enumerate([HEADER, *rows], 2):
            sheet.write_row(line, 0, row, style)
            sheet.set_row(line, height or 16 + 14 * (max(len(str(cell)) for cell in row) // 17))
        sheet.write(0, 0, "Pump FMEA")
        for at, name in enumerate(HEADER):
            sheet.set_column(at, at, 12 if name in ("Severity", "Occurrence", "Detection", "RPN") else 24)
        sheet.set_landscape()
        sheet.set_print_scale(scale)
        sheet.set_header("&C&A")
        sheet.set_footer("&CPage &P")
        if across:
            sheet.print_across()
        if titles:
            sheet.repeat_rows(2)
            sheet.repeat_columns(0)
    return convert(path, "pdf")


@pytest.mark.parametrize(
    "how",
    [{"scale": 55}, {"scale": 55, "border": 0}, {}, {"border": 0}, {"across": True, "titles": True}, {"scale": 55, "height": 20}],
    ids=["fitted", "fitted, no lines", "down then across", "across, no lines", "across then down", "text cut off"],
)  # fmt: skip
def test_a_printed_spreadsheet(tmp_path, how):
    rows = some_rows(36)
    found = read(printed(tmp_path, rows, **how))
    # Lines that a cell hides may not be drawn at all.
    start = 4 if "height" in how else 0
    assert [row[start:] for row in found] == [row[start:] for row in wanted(rows)]


def by_hand(drawing, page=b"", pages=1, trailer=b""):
    """A PDF of these drawing commands, in a font that every reader has."""
    packed = zlib.compress(drawing, 1)
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Count %d/Kids[%s]>>" % (pages, b" ".join(b"%d 0 R" % (4 + at) for at in range(pages))),
        b"<</Length %d/Filter/FlateDecode>>stream\n%s\nendstream" % (len(packed), packed),
        *[b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 842 595]/Contents 3 0 R/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>%s>>" % page] * pages,
    ]  # fmt: skip
    out, index = b"%PDF-1.4\n", b"xref\n0 %d\n0000000000 65535 f \n" % (len(objects) + 1)
    for number, body in enumerate(objects, 1):
        index += b"%010d 00000 n \n" % len(out)
        out += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    return (
        out
        + index
        + b"trailer\n<</Size %d/Root 1 0 R%s>>\nstartxref\n%d\n%%%%EOF\n" % (len(objects) + 1, trailer, len(out))
    )


def line_by_line(lines):
    """Each line of the page is drawn across all the columns, as report generators do."""
    places = (40, 160, 280, 320, 440, 480)
    return "".join(
        f"BT /F 9 Tf {x} {500 - 11 * line} Td ({text}) Tj ET\n"
        for line, texts in enumerate(lines)
        for x, text in zip(places, texts.split("|"), strict=False)
        if text
    ).encode()


NAMES = "Failure mode|Effect|S|Cause|O|D"
LINES = {
    "top": [NAMES, "Leak at the|Pressure is|8|Seal is worn|4|5", "shaft|lost", "Noise|Driver|3|Bearing is|6|2", "|complains||dry"],
    "bottom": [NAMES, "Leak at the|Pressure is", "shaft|lost|8|Seal is worn|4|5", "|Driver||Bearing is", "Noise|complains|3|dry|6|2"],
    "middle": [NAMES, "", "Leak at|Pressure", "the|is|8|Seal is worn|4|5", "shaft|lost", "", "|||Bearing", "Noise|Driver complains|3|is|6|2", "|||dry"],
}  # fmt: skip


@pytest.mark.parametrize("turn", [0, 90, 270])
@pytest.mark.parametrize("align", LINES)
def test_a_page_drawn_line_by_line(tmp_path, align, turn):
    (path := tmp_path / "a.pdf").write_bytes(by_hand(line_by_line(LINES[align]), b"/Rotate %d" % turn))
    assert [row[1:] for row in read(path)] == [
        ["Leak at the shaft", "Pressure is lost", "Seal is worn", 8, 4, 5],
        ["Noise", "Driver complains", "Bearing is dry", 3, 6, 2],
    ]


def test_a_figure_between_two_columns_is_neither_rating(tmp_path):
    drawing = line_by_line([NAMES, *(f"Mode {name}|Loss|8|Wear|4|5" for name in "ABC"), "Mode E|Loss|8|Wear"])
    (path := tmp_path / "a.pdf").write_bytes(by_hand(drawing + b"BT /F 9 Tf 460 456 Td (7) Tj ET"))
    assert read(path)[-1][-3:] == [8, None, None]


PICTURE = b"q 842 0 0 595 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G ID x EI Q\n"
LOCK = b"/ID[(a)(a)]/Encrypt<</Filter/Standard/V 1/R 2/P -4/O(%s)/U(%s)>>" % (b"o" * 32, b"u" * 32)
REFUSED = {
    "a scan": (by_hand(PICTURE), "is a scan"),
    "a stamped scan": (by_hand(PICTURE + line_by_line(["Scanned by Acme"])), "is a scan"),
    "a password": (by_hand(line_by_line(LINES["top"]), trailer=LOCK), "protected by a password"),
    "cut short": (by_hand(line_by_line(LINES["top"]))[:500], "damaged or cut short"),
    "nonsense": (b"%PDF-1.4\n" + bytes(range(256)) + b"%%EOF", "damaged or cut short"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_what_cannot_be_read_is_named(tmp_path, case):
    (path := tmp_path / "a.pdf").write_bytes(REFUSED[case][0])
    assert REFUSED[case][1] in refusal(path)


def test_a_scanned_page_among_others_is_named(tmp_path):
    (tmp_path / "a.png").write_bytes(png())
    path = typeset(tmp_path, table(some_rows(3)) + '#pagebreak()\n#image("a.png", height: 100%)')
    assert any("Page 2, a scan" in finding.message for finding in fmeakit.analyze(path).findings)


def png():
    def chunk(body):
        return (len(body) - 4).to_bytes(4) + body + zlib.crc32(body).to_bytes(4)

    head = b"IHDR" + (1).to_bytes(4) * 2 + b"\x08\0\0\0\0"
    return b"\x89PNG\r\n\x1a\n" + chunk(head) + chunk(b"IDAT" + zlib.compress(b"\0\x80")) + chunk(b"IEND")


def test_a_long_file_tells_its_progress():
    stages = []
    read_grids(by_hand(line_by_line(LINES["top"]), pages=25), progress=stages.append)
    assert stages[-1] == "Reading page 21 of 25"


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: by_hand(b"", pages=1001), "1000 pages"),
        (lambda: by_hand(b"BT /F 1 Tf " + b"(%s) Tj " % (b"x" * 1000) * 3000 + b"ET"), "300000 characters"),
        (lambda: by_hand(b"BT /F 1 Tf " + b"(%s) Tj " % (b"x" * 100) * 100 + b"ET", pages=500), "2000000 characters"),
        (lambda: by_hand(b" " * 2**27), "32 MB"),
    ],
    ids=["pages", "characters on a page", "characters", "bytes"],
)
def test_a_file_past_a_limit_is_refused_within_a_small_memory(tmp_path, make, cause):
    resource = pytest.importorskip("resource", reason="this system cannot cap a process's memory")
    (path := tmp_path / "a.pdf").write_bytes(make())
    run = subprocess.run(
        [sys.executable, "-m", "fmeakit", "analyze", path, "--lang", "en"],
        capture_output=True,
        encoding="utf-8",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (400 * 2**20,) * 2),
    )
    assert (run.returncode, cause in " ".join(run.stderr.split())) == (2, True)
