"""Small worksheets and studies for the tests."""

import csv
import io
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import xlsxwriter

import fmeakit
from fmeakit.formats.profiles import load_profile
from fmeakit.model import Action, Add, Failure, Rate, Ratings, Set, Study, apply, link, removal

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
EXAMPLES = ROOT / "src" / "fmeakit" / "data" / "examples"

HEADER = "Failure mode|Effect|S|Cause|O|Detection control|D|RPN|Action"
PLAIN = f"""
{HEADER}
Leak|Pressure is lost|8|Seal is worn|4|Bench test|5|160|Change the seal
Noise|Driver complains|3|Bearing is dry|6|Listening test|2|36|
"""


def grid(text):
    """Rows from lines of cells parted by |, in which ~ is a line break and a whole number is a number."""
    lines = [line.strip() for line in text.strip("\n").rstrip().split("\n")]
    return [[int(cell) if cell.isdecimal() else cell.replace("~", "\n") for cell in line.split("|")] for line in lines]


def as_csv(text, separator=","):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator="\n").writerows(grid(text))
    return out.getvalue()


def write_xlsx(path, sheets, merges=(), hidden=()):
    """`merges` apply to the first sheet."""
    with xlsxwriter.Workbook(path, {"default_date_format": "d-mmm", "strings_to_formulas": False}) as book:
        for place, (name, rows) in enumerate(sheets.items()):
            sheet = book.add_worksheet(name)
            for area in merges if place == 0 else ():
                sheet.merge_range(area, "")
            for line, row in enumerate(grid(rows) if isinstance(rows, str) else rows):
                sheet.write_row(line, 0, row)
            if name in hidden:
                sheet.hide()
    return path


def ratings(analysis):
    return [(row.s, row.o, row.d) for row in in_sheet_order(analysis)]


def in_sheet_order(analysis):
    return sorted(analysis.rows, key=lambda row: (row.sheet or "", row.line))


def fields(analysis, table=0):
    return [column.field for column in analysis.summary.tables[table].columns]


def cells(analysis, code):
    return [finding.cell or finding.line for finding in analysis.findings if finding.code == code]


def codes(findings):
    return {finding.code for finding in findings}


def study_of(*rows, profile="iec-60812"):
    """A study with one mode, effect and cause for each (S, O, D)."""
    study = Study(criteria=load_profile(profile))
    for number, (s, o, d) in enumerate(rows):
        apply(
            study,
            [
                Add(Failure(id=f"effect{number}", text=f"Effect {number}", role="effect", s=s)),
                Add(Failure(id=f"mode{number}", text=f"Mode {number}")),
                Add(Failure(id=f"cause{number}", text=f"Cause {number}", role="cause")),
                link(f"mode{number}", f"effect{number}"),
                link(f"cause{number}", f"mode{number}", id=f"row{number}", o=o, d=d),
            ],
        )
    return study


def refusal(path, **options):
    with pytest.raises(fmeakit.FmeaError) as caught:
        fmeakit.load(path, **options)
    return str(caught.value)


def run_fmea(*arguments, cwd=None, **environment):
    settings = os.environ | {"LANGUAGE": "", "LC_ALL": "", "LC_MESSAGES": "", "LANG": "C.UTF-8", "COLUMNS": "80"}
    command = [sys.executable, "-m", "fmeakit", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=settings | environment, cwd=cwd)


def program(*names):
    """A real program that a test needs. CI must have it; elsewhere the test skips."""
    if found := next(filter(None, map(shutil.which, names)), None):
        return found
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
    return None


def shared(*parts):
    path = SHARED.joinpath(*parts)
    if not path.exists():
        pytest.skip("the reference folder ../shared is absent")
    return path


def convert(path, extension):
    """Save a file in another format with LibreOffice."""
    folder = path.parent / "converted"
    profile = f"-env:UserInstallation={(path.parent / 'office').as_uri()}"
    command = [
        program("soffice", "libreoffice"),
        profile,
        "--headless",
        "--convert-to",
        extension,
        "--outdir",
        folder,
        path,
    ]
    subprocess.run(command, check=True, capture_output=True, timeout=180)
    return folder / f"{path.stem}.{extension}"


def random_edits(study, chance, name):
    def pick(records):
        return chance.choice(sorted(records)) if records else None

    row, failure, element, rank = pick(study.links), pick(study.failures), pick(study.elements), chance.randint(1, 4)
    return chance.choice(
        [
            lambda: [Set(row, chance.choice("sod"), rank)],
            lambda: [Set(row, "beta", chance.random())],
            lambda: [Set(row, "position", chance.random() * 60)],
            lambda: [Set(row, chance.choice(["cause", "effect"]), failure)],
            lambda: [Set(row, "rated_for", (failure,))],
            lambda: [Set(row, "scenario", pick(study.scenarios))],
            lambda: [Set(row, "variant", pick(study.variants))],
            lambda: [Set(failure, chance.choice(["s", "mitigated_s", "limit"]), rank)],
            lambda: [
                Set(
                    failure,
                    chance.choice(["share", "probability", "consequence"]),
                    chance.choice([None, None, chance.random()]),
                )
            ],
            lambda: [Set(failure, "text", name)],
            lambda: [Set(failure, "needs", chance.choice([1, 2, "all"]))],
            lambda: [Set(failure, "role", chance.choice(["mode", "cause", "local-effect", "effect"]))],
            lambda: [Set(failure, "element", chance.choice([element, None]))],
            lambda: [Set(element, "rate", chance.choice([None, Rate(value=rank, unit="per-million-hours")]))],
            lambda: [Set(element, "name", name), Set(element, "quantity", rank)],
            lambda: [Set(element, "parent", pick(study.elements))],
            lambda: [Set(pick(study.functions), "element", element)],
            lambda: [Set("plan", "hours", rank * 1000)],
            lambda: [Add(Failure(id=name, text=name, element=element))],
            lambda: [link(failure, pick(study.failures), id=name, o=rank, d=rank)],
            lambda: [link(failure, pick(study.failures), id=name, o=rank, d=rank)],
            lambda: [Add(Action(id=name, text=name, owner=name, links=(row,), expected=Ratings(o=1)))],
            lambda: removal(study, chance.choice([row, row, failure, element, pick(study.actions)])),
        ]
    )()
