"""Print how many times the time and the memory of each command grow on ten times the rows, as whole processes."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from whole_process import FMEA, compile_product, side_by_side

SHAPES = ("flat", "deep", "dense", "wide")
# The command, and the rows of the smaller study. `@` stands for that study's folder.
WORK = {
    "import": ("import @base.xlsx -o @out.fmea.json --force", 3000),
    "analyze": ("analyze @base.fmea.json --format json", 3000),
    "check": ("check @base.fmea.json --format json", 3000),
    "diff": ("diff @ours.fmea.json @theirs.fmea.json --format json", 3000),
    "merge": ("merge @base.fmea.json @ours.fmea.json @theirs.fmea.json -o @out.fmea.json", 3000),
    "faulttree": ("faulttree @base.fmea.json --format json", 3000),
    **{suffix: (f"report @base.fmea.json -o @out.{suffix}", 3000) for suffix in ("csv", "html", "xlsx")},
    **{suffix: (f"report @base.fmea.json -o @out.{suffix}", 300) for suffix in ("docx", "pdf")},
}


def command(template: str, shape: str, rows: int, root: Path) -> list[str]:
    folder = root / f"{shape}-{rows}"
    if not folder.exists():
        folder.mkdir()
        subprocess.run([sys.executable, Path(__file__).with_name("studies.py"), shape, str(rows), folder], check=True)
    return [*FMEA, *(str(folder / word[1:]) if word[0] == "@" else word for word in template.split())]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", nargs="+", choices=WORK, default=list(WORK))
    parser.add_argument("--shapes", nargs="+", choices=SHAPES, default=SHAPES)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    compile_product()
    print(f"| Work | Rows | {' | '.join(options.shapes)} |\n|---|---:{'|---' * len(options.shapes)}|")
    with tempfile.TemporaryDirectory() as root:
        for name in options.work:
            (template, rows), cells = WORK[name], []
            for shape in options.shapes:
                if ".xlsx -o" in template and shape != "flat":
                    cells.append("")
                    continue
                commands = [command(template, shape, size, Path(root)) for size in (rows, 10 * rows)]
                small, large = side_by_side(commands, options.runs)
                growth = large.seconds / small.seconds, large.megabytes / small.megabytes
                cells.append(f"{growth[0]:.1f} / {growth[1]:.1f} ({large.seconds:.1f} s)")
            print(f"| {name} | {10 * rows:,} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
