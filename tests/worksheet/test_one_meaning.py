"""A table gives the same study however it comes in, and an edit to one row leaves the others as they were."""

import csv
import os
import random
import re
from contextlib import suppress

import msgspec
import openpyxl
import pytest
from helpers import EXAMPLES
from msgspec.structs import replace
from random_tables import random_table
from typist import Grid

import fmeakit
from fmeakit.methods.worksheet import Worksheet
from fmeakit.model import Add, Set, Study, Variant, apply
from fmeakit.model.source import column_letters
from fmeakit.model.study import copy_of
from fmeakit.worksheet.fields import ACTION_FIELDS, CUSTOM, EFFECT_FIELDS, FIELDS, NAMING, SHOWN, title
from fmeakit.worksheet.grid.inserting import AddRow, add_row
from fmeakit.worksheet.grid.pasting import Paste, paste
from fmeakit.worksheet.placing.change import Change
from fmeakit.worksheet.placing.placer import place
from fmeakit.worksheet.typed import TypedCells

SEEDS = range(int(os.environ.get("FMEA_TEST_TABLES", "60")))
STORED = [name for name, field in SHOWN.items() if field.editable]


def imported(table, folder):
    units = {"rate": ", FIT" if table.kind == "fmeda" else ", 10^-6/h", "hours": ", h"}
    headers = [title(name).removeprefix(CUSTOM) + units.get(name, "") for name in table.fields]
    with (folder / "table.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([headers, *table.lines])
    columns = {name: str(at) for at, name in enumerate(table.fields, 1) if name in FIELDS}
    return fmeakit.load(folder / "table.csv", columns={"action": "none"} | columns, scale=10)


def typed(table, study, variant=None):
    grid, above, last = Grid(study, variant, table.fields), None, None
    for number, (row, further) in enumerate(zip(table.rows, table.further, strict=True)):
        # Under a merged cell nobody can give one cause other effects, so its mode is written anew.
        changed = [name for name in row if grid.is_shared(name) and above and row[name] != above[name]]
        level = next((name for name in NAMING[:3] if name in changed), "mode" if changed else "cause")
        add_row(grid.draft, AddRow(f"typed{number}", last, level if above else "item"), variant)
        above, last = row, f"typed{number}"
        grid.type_along(
            last,
            row,
            group=not any(all(each.get(name) == row.get(name) for name in NAMING[:3]) for each in table.rows[:number]),
        )
        if further:
            reader = TypedCells(study, {}, [further])
            action = {name: reader.value(name, text) for name, text in further.items()}
            place(grid.draft, {last: Change(actions=[(None, action)])}, set(table.fields), variant)
    return study


def pasted(table, study, variant=None):
    paste(Grid(study, variant, table.fields).editor(), Paste(tuple(table.fields), tuple(map(tuple, table.lines))))
    return study


def exported(table, study, folder):
    columns = [
        f'{{ custom = "{name[len(CUSTOM) :]}" }}' if name.startswith(CUSTOM) else f'{{ field = "{name}" }}'
        for name in table.fields
    ]
    (folder / "form.toml").write_text(f"columns = [{', '.join(columns)}]", encoding="utf-8")
    fmeakit.report(study, folder / "work.xlsx", form=folder / "form.toml", contents="worksheet")
    return folder / "work.xlsx"


def brought_back(table, study, folder):
    path = exported(table, study, folder)
    book = openpyxl.load_workbook(path)
    sheet = book.worksheets[0]
    top = next(row[0].row for row in sheet.rows if row[-1].value == "fk:rows") + 1
    for number, line in enumerate(table.lines, top):
        for at, text in enumerate(line):
            sheet[f"{column_letters(at)}{number}"] = text or None
    book.save(path)
    update = fmeakit.changes_in(path, study)
    assert (update.ignored, update.conflicts) == ([], [])
    apply(study, update.edits)
    return study


def plain(value):
    """Without ids and places in a file, in no particular order, and without binary noise."""
    if isinstance(value, dict):
        return {
            key: plain(each) for key, each in value.items() if key not in ("id", "sheet", "line", "element", "rows")
        }
    if isinstance(value, list | tuple):
        return sorted(map(plain, value), key=repr)
    return float(f"{value:.9g}") if isinstance(value, int | float) and not isinstance(value, bool) else value


def differences(one, other, path=""):
    if isinstance(one, dict) and isinstance(other, dict) and one.keys() == other.keys():
        return [found for key in one for found in differences(one[key], other[key], f"{path}.{key}")]
    if isinstance(one, list) and isinstance(other, list) and len(one) == len(other):
        return [found for a, b in zip(one, other, strict=True) for found in differences(a, b, path)]
    return [] if one == other else [(path, one, other)]


def meaning(study, variant=None):
    """The analysis, and every cell that the study holds."""
    analysis = fmeakit.analyze(study, variant=variant)
    summary = msgspec.to_builtins(analysis.summary)
    for name in ("title", "tables", "errors", "warnings", "notes", "variant", "variants"):
        del summary[name]
    wording = {row.id: (row.item, row.mode, row.cause) for row in analysis.rows}
    findings = [(each.code, wording.get(each.record)) for each in analysis.findings if each.level == "error"]
    # Which of the rows that disagree is pointed at depends on their order.
    findings += {each.code for each in analysis.findings if each.code == "severity-below-worst"}
    cells = [dict(zip(STORED, row.cells, strict=True)) for row in Grid(study, variant).rows(*STORED)]
    for row in cells:
        row |= {name: sorted(row[name].split("\n")) for name in EFFECT_FIELDS}
    return {
        "cells": plain(cells),
        "rows": plain(msgspec.to_builtins(analysis.rows)),
        "summary": plain(summary),
        "findings": plain(findings),
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_a_table_is_the_same_imported_typed_pasted_and_brought_back(seed, tmp_path):
    table = random_table(random.Random(seed))
    with fmeakit.language(table.language):
        study = imported(table, tmp_path)
        wanted = meaning(study)
        assert len(wanted["rows"]) == len(table.rows)
        ways = {
            "typed": typed(table, Study(criteria=study.criteria)),
            "pasted": pasted(table, Study(criteria=study.criteria)),
            "brought back": brought_back(table, Study(criteria=study.criteria), tmp_path),
            "filled in and opened": fmeakit.load(tmp_path / "work.xlsx"),
            "exported and opened": fmeakit.load(exported(table, study, tmp_path)),
        }
        for way, other in ways.items():
            assert not differences(meaning(other), wanted), way


@pytest.mark.parametrize("seed", SEEDS[::3])
@pytest.mark.parametrize(("way", "prefix"), [(typed, "Old "), (pasted, "Old "), (pasted, "")])
def test_a_table_is_the_same_in_a_round_and_leaves_the_initial_design(seed, way, prefix, tmp_path):
    chance = random.Random(seed)
    table = random_table(chance)
    with fmeakit.language(table.language):
        wanted = meaning(imported(table, tmp_path))
        study = imported(random_table(chance, table.kind, table.language, prefix), tmp_path)
        study.criteria = imported(table, tmp_path).criteria
        apply(study, [Add(Variant(id="round", name="Round 1"))])
        apply(study, [Set(each.link.id, "retired_in", ("round",)) for each in Worksheet(study).entries])
        initial = meaning(study)
        way(table, study, "round")
        assert not differences(meaning(study), initial)
        # Items of the same names lend the round what its table leaves blank.
        assert not prefix or not differences(meaning(study, "round")["rows"], wanted["rows"])


def with_a_round(study, chance):
    """Some rows are rated again in it, as the browser does that."""
    apply(study, [Add(Variant(id="round", name="Round 1"))])
    for link in [
        each.link for each in Worksheet(study).entries if each.link.id in study.links and chance.random() < 0.6
    ]:
        copy = replace(link, id=f"again-{link.id}", variant="round", retired_in=(), revised=None)
        apply(study, [Set(link.id, "retired_in", (*link.retired_in, "round")), Add(copy)])
    return study


def all_cells(study):
    """By round and row, with the figures that follow from them."""
    fields = [*STORED, "rpn", "criticality", "lambda_du"]
    return {
        (variant, row.id): dict(zip(fields, row.cells, strict=True))
        for variant in (None, *study.variants)
        for row in Grid(study, variant).rows(*fields)
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_an_edit_changes_no_other_row_or_round_unless_its_cell_is_shared(seed, tmp_path):
    chance = random.Random(seed)
    table = random_table(chance)
    with fmeakit.language(table.language):
        study = with_a_round(imported(table, tmp_path), chance)
        for _step in range(12):
            variant = chance.choice([None, "round"])
            grid, before = Grid(copy_of(study), variant, table.fields), all_cells(study)
            rows = grid.rows(*table.fields)
            own = [at for at, row in enumerate(rows) if row.variant_id == variant]
            if not own:
                continue
            at, other = chance.choice(own), chance.choice(table.rows)
            field = chance.choice([name for name in table.fields if name not in ("coverage", "latent_coverage")])
            edit = chance.choice(["paste", "clear", "cell", "group"])
            try:
                if edit in ("paste", "clear"):
                    grid.paste(at, [[text * (edit == "paste") for text in other.values()]])
                else:
                    grid.type((at, field, other[field]), group=edit == "group" and grid.is_shared(field))
            except fmeakit.EditError as error:
                assert edit in ("cell", "group"), error
                assert re.search("earlier design|several actions|предыдущего варианта|несколько действий", str(error))
                continue
            study, after = grid.study, all_cells(grid.study)
            changed = {key for key in before if before[key] != after.get(key) and key[1] != rows[at].id}
            assert after.keys() == before.keys()
            is_detail = grid.is_shared(field) and field not in (*NAMING, *EFFECT_FIELDS, "s")
            if edit in ("paste", "clear") or variant:
                assert not {key for key in changed if key[0] is None or edit in ("paste", "clear")}, (edit, field)
            elif not (is_detail or field == "probability" or (edit == "group" and grid.is_shared(field))):
                # A round goes on from the initial design, and so follows a correction to its names and effects.
                assert not {key for key in changed if key[0] is None}, (edit, field)
            if edit == "clear":
                assert not {name for name in table.fields if after[variant, rows[at].id].get(name)}
            for name in NAMING if edit == "paste" else ():
                assert after[variant, rows[at].id][name] == other.get(name, before[variant, rows[at].id][name])


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.toml")))
def test_nothing_typed_in_a_round_of_an_example_changes_the_designs_before_it(name):
    study = with_a_round(fmeakit.new(example=name), random.Random(0))
    before = {key: cells for key, cells in all_cells(study).items() if key[0] != "round"}
    texts = {
        "s": "2",
        "o": "2",
        "mode": "New",
        "effect": "New",
        "cause": "New",
        "rate": "3",
        "share": "0.3",
        "probability": "0.1",
    }
    for at in [at for at, row in enumerate(Grid(study, "round").rows()) if row.variant_id]:
        for field, text in (*texts.items(), *dict.fromkeys(list(ACTION_FIELDS)[:1], "New").items()):
            grid = Grid(copy_of(study), "round")
            with suppress(fmeakit.EditError):
                grid.type((at, field, text), group=grid.is_shared(field))
            after = all_cells(grid.study)
            assert {key: after.get(key) for key in before} == before, field
