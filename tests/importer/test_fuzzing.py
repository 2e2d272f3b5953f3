"""Sound files, damaged at random. Each parser gives a usable result or an FmeaError, and nothing else."""

import random
import re
from contextlib import suppress

import pytest
from helpers import PLAIN, as_csv, grid, refusal, study_of

import fmeakit
from fmeakit.model import Action, Add, Ratings, apply
from fmeakit.resources import DATA

TOKEN = re.compile(r'"[^"<>\n]*"|-?\d[\d.e-]*|<[^<>]*>|[\w-]+|\n.*')
NUMBERS = ["0", "-1", "0.5", "1e308", "1e-320", "9" * 30, "1000000", "nan", "²", "1/0", "10^999", ""]
MARKS = ["[]", "{}", "true", '""', "|", "`", "**", "\\", "&#0;", "<![x[", '"', "\n"]


def damaged(text, chance):
    for _change in range(chance.randint(1, 3)):
        tokens = list(TOKEN.finditer(text))
        figures = [each for each in tokens if re.fullmatch(r'"?[\d.e-]+"?', each[0])]
        is_figure = figures and chance.random() < 0.5
        token = chance.choice(figures if is_figure else tokens)
        quote = '"' * token[0].startswith('"')
        others = [chance.choice(tokens)[0], "", token[0] * 3, chance.choice(MARKS)]
        new = quote + chance.choice(NUMBERS) + quote if is_figure else chance.choice(others)
        text = text[: token.start()] + new + text[token.end() :]
    return text


def use(study, folder):
    fmeakit.analyze(study, conformance=True)
    fmeakit.fault_trees(study)
    fmeakit.report(study, folder / "report.csv")


def written_by(save, path):
    save(fmeakit.new(example="power-supply"), path)
    return path.read_text(encoding="utf-8")


def opened(path):
    use(fmeakit.load(path), path.parent)


ROWS = [list(map(str, row)) for row in grid(PLAIN)]
PARSERS = {
    "rows": (lambda _: as_csv("FMEA of a pump\n" + PLAIN + "Approved by: ____"), opened),
    "markdown": (lambda _: "# Pump\n" + "\n".join("|".join(row) for row in [ROWS[0], ["--"] * 9, *ROWS[1:]]), opened),
    "html": (lambda _: "<table>" + "".join("<tr>" + "".join(f'<td colspan="1">{cell}</td>' for cell in row) for row in ROWS), opened),
    "study": (lambda folder: written_by(fmeakit.save, folder / "a.fmea.json"), opened),
    "open-psa": (lambda folder: written_by(fmeakit.save_fault_trees, folder / "a.xml"), opened),
    "profile": (
        lambda _: (DATA / "profiles" / "gost-r-51901.12.toml").read_text(encoding="utf-8"),
        lambda path: use(fmeakit.new(example="hood-latch", profile=path), path.parent),
    ),
    "form": (
        lambda _: (DATA / "forms" / "control-plan.toml").read_text(encoding="utf-8"),
        lambda path: fmeakit.report(study_of((8, 4, 5)), path.parent / "report.csv", form=path),
    ),
    "list of parts": (
        lambda _: as_csv("Level|Name|Qty\n1|Pump|1\n2|Motor|2\n3|Rotor|1\n2|Seal|4"),
        lambda path: apply(fmeakit.new(), fmeakit.structure_in(path, fmeakit.new()).edits),
    ),
}  # fmt: skip


@pytest.mark.parametrize("parser", PARSERS)
def test_a_damaged_file_is_read_or_refused(tmp_path, parser):
    (make, read), chance, path = PARSERS[parser], random.Random(parser), tmp_path / "input"
    sound, accepted = make(tmp_path), 0
    for _turn in range(120):
        path.write_text(damaged(sound, chance), encoding="utf-8")
        with suppress(fmeakit.FmeaError):
            read(path)
            accepted += 1
    assert 0 < accepted < 120


def test_an_unknown_marked_section_in_html(tmp_path):
    path = tmp_path / "a.xls"
    path.write_text(PARSERS["html"][0](tmp_path).replace("<tr>", "<![x[<tr>"), encoding="utf-8")
    assert [row.rpn for row in fmeakit.analyze(path).rows] == [160, 36]


def test_a_number_past_64_bits_in_a_study_or_a_profile(tmp_path, csv_file):
    fmeakit.save(study_of((8, 4, 5)), study := tmp_path / "a.fmea.json")
    study.write_bytes(study.read_bytes().replace(b'"o":4', b'"o":' + b"9" * 30))
    (profile := tmp_path / "own.toml").write_text(f'extends = "iec-60812"\nrule.limit = {10**30}', encoding="utf-8")
    assert "far too large" in refusal(study)
    assert "far too large" in refusal(csv_file(PLAIN), profile=profile)


@pytest.mark.parametrize(("cost", "budget", "count"), [(1e-320, 5, 1), (1e17, 5, 0), (1e17, 1e18, 1)])
def test_costs_that_the_solver_would_not_take(cost, budget, count):
    study = study_of((5, 5, 5))
    apply(study, [Add(Action(id="fix", text="Fix", links=("row0",), cost=cost, expected=Ratings(o=1)))])
    assert len(fmeakit.analyze(study, budget=budget).summary.portfolio.chosen) == count
