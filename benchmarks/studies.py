"""Write a generated study: `python studies.py SHAPE ROWS FOLDER`.

The folder gets base.fmea.json, and ours and theirs, each of which has changed a different twentieth of the rows.
"""

import math
import random
import sys
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter

import fmeakit
from fmeakit.model import Add, Edit, Element, Failure, Rate, Set, apply, link, removal

HEADER = "Item|Function|Failure mode|Effect|S|Cause|O|Detection control|D|RPN|Action|Owner"


def write_worksheet(path: Path, rows: int) -> None:
    """Twelve columns; three causes to a mode; every cause worded differently; one RPN in a hundred wrong."""
    chance = random.Random(1)
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("FMEA")
        sheet.write_row(0, 0, HEADER.split("|"))
        for row in range(rows):
            mode = row // 3
            effect = mode * 7 % 2000
            s, o, d = effect % 10 + 1, chance.randint(1, 10), chance.randint(1, 10)
            acted = s * o * d > 100 and chance.random() < 0.8
            cells = [
                f"Assembly {mode // 20}",
                f"Carry load case {mode // 5}",
                f"Bracket {mode} cracks at the weld",
                f"Subsystem {effect} stops working",
                s,
                f"Weld pass {row} is too cold",
                o,
                f"Inspection step {row % 500}",
                d,
                s * o * d + (row % 100 == 99),
                f"Raise the current for pass {row}" if acted else "",
                f"Engineer {row % 40}" if acted else "",
            ]
            sheet.write_row(row + 1, 0, cells)


def layers(width: int, depth: int, beta: float | None) -> Iterator[Edit]:
    """Every mode has a cause of its own with a rate, and leads to every mode of the layer above."""
    yield Set("plan", "hours", 100)
    above = [f"end{at}" for at in range(min(width, 3))]
    yield from (Add(Failure(id=name, text=f"System is lost, way {name}", role="effect", s=9)) for name in above)
    for level in range(depth):
        yield Add(Element(id=f"level{level}", name=f"Level {level}"))
        modes = [f"m{level}-{at}" for at in range(width)]
        for mode in modes:
            yield Add(Failure(id=mode, text=f"Part {mode} fails", element=f"level{level}"))
            yield Add(Failure(id=f"c{mode}", text=f"Wear of {mode}", role="cause", rate=Rate(value=2, unit="fit")))
            yield link(f"c{mode}", mode, id=f"r{mode}", o=3, d=4)
            yield from (link(mode, effect, id=f"{mode}>{effect}", o=2, d=5, beta=beta) for effect in above)
        above = modes


def study_of(shape: str, rows: int, folder: Path) -> fmeakit.Study:
    if shape == "flat":
        write_worksheet(folder / "base.xlsx", rows)
        return fmeakit.load(folder / "base.xlsx")
    width = {"deep": 1, "dense": 10, "wide": math.isqrt(rows // 2)}[shape]
    depth = 3 if shape == "wide" else rows // (width * width + width)
    study = fmeakit.new()
    apply(study, layers(width, depth, 0.99 if shape == "deep" else None))
    return study


def write_studies(shape: str, rows: int, folder: Path) -> None:
    base = study_of(shape, rows, folder)
    fmeakit.save(base, folder / "base.fmea.json")
    leaves = [each for each in base.links.values() if each.cause and base.failures[each.cause].role == "cause"]
    for offset, side in enumerate(("ours", "theirs")):
        study = fmeakit.load(folder / "base.fmea.json")
        for number, row in enumerate(leaves[offset::20]):
            added = f"{side}{number}"
            apply(study, removal(study, row.cause or "") if number % 3 == 1 else [Set(row.id, "remarks", side)])
            if number % 3 == 2:
                apply(study, [Add(Failure(id=added, text=added, role="cause")), link(added, row.effect, o=5, d=5)])
        fmeakit.save(study, folder / f"{side}.fmea.json")


if __name__ == "__main__":
    shape, count, target = sys.argv[1:]
    if shape == "worksheet":
        write_worksheet(Path(target) / "base.xlsx", int(count))
    else:
        write_studies(shape, int(count), Path(target))
