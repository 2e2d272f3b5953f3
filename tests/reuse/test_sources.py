"""Search, suggestions, lists of parts, and the way from a design to its control plan."""

import json
import tomllib

import openpyxl
import pytest
from helpers import codes, run_fmea, write_xlsx

import fmeakit
from fmeakit.model import Set, apply
from fmeakit.resources import DATA

PUMP = "Item|Failure mode|Effect|S|Cause|O|Detection control|D\nFront bearings|Runs hot|Fire|8|Grease dries|4|Thermal camera|5\nFront bearings|Rattles|Noise|3|Cage cracks|2|Listening|2\nCover|Runs hot|Burn|5|Sun|1||2"
DESIGN = """
Item|Requirement|Failure mode|Effect|S|Special characteristic|Cause|O|Detection control|D
Hub|72 ± 0.01 mm|Bearing spins|Wheel comes off|10|CC|Bore is oversize|3|Rig test|3
Hub|Ra 0.8|Seal wears|Grease leaks|6|SC|Surface is rough|3||3
Hub||Rusts|Looks poor|3||Paint is thin|3|Salt spray|3
"""
PROCESS = """
Process step|Failure mode|Effect|S|Cause|O|Detection control|D
Boring|Bore is oversize|Scrap||Tool offset|4|Air gauge|3
Painting|Paint runs|looks poor|5|Nozzle|2|Eye|4
Packing|Dropped|Grease leaks||Haste|2|Eye|4
"""


def test_where_a_part_a_mode_or_a_cause_is_used(csv_file):
    files = [csv_file(PUMP, "pump.csv"), csv_file(PUMP.replace("Front bearings", "Motor"), "fan.csv")]

    def found(text, **options):
        return [(hit.source[-7:], hit.use.item) for hit in fmeakit.search(files, text, **options)]

    assert found("GREASE hot") == [("ump.csv", "Front bearings"), ("fan.csv", "Motor")]
    assert (
        found("bearing", used_as="part"),
        found("bearing", used_as="part", whole=True),
        found("hot", used_as="cause"),
    ) == ([("ump.csv", "Front bearings")] * 2, [], [])


def test_suggestions_come_from_similar_items_and_name_their_source(csv_file):
    pump = csv_file(PUMP)
    first = fmeakit.suggest("cause", item="Rear bearing", mode="rattling", studies=[fmeakit.load(pump)])
    assert (first[0].text, first[0].source) == ("Cage cracks", "sheet.csv: Front bearings / Rattles")
    assert "Sun" not in [each.text for each in first]
    with fmeakit.language("ru"):
        best = fmeakit.suggest("detection_control", item="Конденсаторы C1–C4", mode="Короткое замыкание")[0]
    assert (best.text, best.source) == ("Замер тока утечки", "Начальный каталог: Конденсатор / Короткое замыкание")
    assert all(
        each.source.startswith("Starter catalogue: Any function") for each in fmeakit.suggest("mode", item="Zzz")
    )


def test_the_catalogue_is_in_both_languages_and_holds_no_figure():
    parts = tomllib.loads((DATA / "catalogue.toml").read_text(encoding="utf-8"))["parts"]
    texts = [text for part in parts for text in (part["name"], *(cell for row in part["rows"] for cell in row))]
    assert [text for text in texts if text.count(" // ") != 1 or any(map(str.isdigit, text))] == []


def tree_of(path, study=None):
    study = study or fmeakit.new()
    found = fmeakit.structure_in(path, study)
    apply(study, found.edits)

    def way(element):
        return (way(study.elements[element.parent]) + "/" if element.parent else "") + element.name

    return [way(each) for each in study.elements.values()]


@pytest.mark.parametrize(
    "table",
    [
        "Bill of materials||\n||\nLevel|Part number|Description\n0|P-1|Pump\n1|M-2|Motor\n2|R-3|Rotor\n1|S-4|Seal",
        "Level|Name\n.1|Pump\n..2|Motor\n...3|Rotor\n..2|Seal",
        "Level|Name\n1|Pump\n1.1|Motor\n1.1.1|Rotor\n1.2|Seal",
        "Поз.|Наименование|Кол-во, шт\n1|Pump|1\n1.1|Motor|1\n1.1.1|Rotor|1\n1.2|Seal|2",
        "Part number|Name|Parent\nM-2|Motor|P-1\nR-3|Rotor|M-2\nP-1|Pump|\nS-4|Seal|Pump",
        "Name|Parent\nMotor|Pump\nRotor|Motor\nSeal|Pump",
        "Level 1|Level 2|Level 3\nPump||\n|Motor|\n||Rotor\n|Seal|",
        "System|Assembly|Part\nPump|Motor|Rotor\nPump||Seal",
        "1 Pump\n1.1 Motor\n1.1.1 Rotor\n1.2 Seal",
    ],
    ids=range(9),
)
def test_a_bill_of_materials_becomes_a_tree(csv_file, tmp_path, table):
    for path in (csv_file(table), write_xlsx(tmp_path / "parts.xlsx", {"BOM": table})):
        assert tree_of(path) == ["Pump", "Pump/Motor", "Pump/Motor/Rotor", "Pump/Seal"]


def test_steps_quantities_and_other_columns_are_kept_and_nothing_is_added_twice(csv_file):
    study, path = fmeakit.new(), csv_file("Step|Description|Machine|Qty\n10|Boring|Lathe|2\n20|Washing||0.5 l")
    assert "D3: “0.5 l” is no count" in fmeakit.structure_in(path, study).warnings[0]
    assert tree_of(path, study) == tree_of(path, study) == ["Boring", "Washing"]
    assert [(each.code, each.kind, each.quantity, each.custom) for each in study.elements.values()] == [
        ("10", "step", 2, {"Machine": "Lathe"}),
        ("20", "step", 1, {"Qty": "0.5 l"}),
    ]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Level|Name\n1|Pump\n3|Rotor", "A3: level 3 skips"),
        ("Level|Name\nx|Pump", "A2: “x” is not a level"),
        ("Name|Parent\nA|B\nB|A", "a part of itself"),
        ("Foo|Bar\n1|2", "no list of parts"),
    ],
)
def test_a_list_that_is_no_tree_is_refused(csv_file, table, words):
    with pytest.raises(fmeakit.FmeaError, match=words):
        tree_of(csv_file(table))


def from_design(study):
    return sorted((each.code, each.line) for each in fmeakit.check(study) if each.code.startswith("design-"))


def test_characteristics_and_severities_carry_and_a_mismatch_is_a_finding(csv_file):
    design, process = fmeakit.load(csv_file(DESIGN, "design.csv")), fmeakit.load(csv_file(PROCESS))
    apply(process, fmeakit.carry(design, process))
    rows = {each.mode: each for each in fmeakit.analyze(process).rows}
    boring = process.links[rows["Bore is oversize"].id]
    assert (boring.feature, boring.characteristic, boring.specification) == ("Bore is oversize", "CC", "72 ± 0.01 mm")
    assert {mode: each.s for mode, each in rows.items()} == {"Bore is oversize": 10, "Paint runs": 5, "Dropped": 6}
    assert (from_design(process), fmeakit.carry(design, process)) == (
        [("design-characteristic-missing", None), ("design-severity-mismatch", 3)],
        [],
    )

    marked = next(each for each in design.links.values() if each.characteristic == "CC")
    apply(design, [Set(marked.id, "characteristic", "SC"), Set(marked.id, "feature", "Bore diameter")])
    apply(process, [*fmeakit.carry(design, process), Set(boring.id, "s", 7)])
    assert process.links[boring.id].feature == "Bore diameter"
    assert {("design-characteristic-mismatch", 2), ("design-severity-mismatch", 2)} < set(from_design(process))


def test_a_special_characteristic_with_no_control_is_a_finding(csv_file):
    assert [each.line for each in fmeakit.check(csv_file(DESIGN)) if each.code == "characteristic-uncontrolled"] == [3]
    assert "characteristic-uncontrolled" not in codes(fmeakit.check(csv_file(PROCESS)))


@pytest.mark.parametrize(
    ("form", "header", "field"),
    [("control-plan", "Reaction plan", "reaction"), ("verification-plan", "Result of verification", "result")],
)
def test_a_plan_is_exported_edited_and_brought_back(csv_file, tmp_path, form, header, field):
    study, path = fmeakit.load(csv_file(DESIGN)), tmp_path / "plan.xlsx"
    fmeakit.report(study, path, form=form)
    book = openpyxl.load_workbook(path)
    place = {each.value: each for line in book.active.iter_rows() for each in line}
    book.active.cell(place["Rig test"].row, place[header].column, "Typed in")
    book.save(path)
    apply(study, fmeakit.changes_in(path, study).edits)
    assert [getattr(each, field) for each in study.links.values() if each.detection_control == "Rig test"] == [
        "Typed in"
    ]
    fmeakit.report(study, tmp_path / "whole.xlsx")
    assert not fmeakit.diff(study, tmp_path / "whole.xlsx")


def test_the_commands_follow_a_foundation(tmp_path):
    base = fmeakit.new(example="wheel-hub")
    fmeakit.save(base, tmp_path / "hub.fmea.json")
    assert "three answers" in run_fmea("derive", "hub.fmea.json", "-o", "new.fmea.json", cwd=tmp_path).stderr
    apply(base, [Set("row1", "o", 9), Set("row2", "d", 9)])
    fmeakit.save(base, tmp_path / "hub.fmea.json")
    follow = ("follow", "new.fmea.json", "hub.fmea.json")
    assert "Occurrence (O): 4 → 9" in run_fmea(*follow, cwd=tmp_path).stdout
    first = json.loads(run_fmea(*follow, "--format", "json", cwd=tmp_path).stdout)["offers"][0]
    assert "no change that waits" in run_fmea(*follow, "--refuse", first["key"], "--take", "all", cwd=tmp_path).stderr
    links = fmeakit.load(tmp_path / "new.fmea.json").links
    assert (links["row1"].o, links["row2"].d) == (4, 9)


def test_like_wording_on_two_items_is_two_characteristics_and_a_like_effect_is_no_match(csv_file):
    design = """
    Item|Requirement|Failure mode|Effect|S|Class|Cause|O|D
    Shaft|200 Nm|Breaks|No drive|9|CC|Too soft|2|2
    Gear|60 HRC|Wears|Noise|5|SC|Too soft|2|2
    Gear|60 HRC|Rusts|Stains|2|N|Not oiled|2|2
    """
    process = fmeakit.load(csv_file("Process step|Failure mode|Effect|S|Cause|O|D\nWash|Oil is left|Wears|5|Cold|2|2"))
    apply(process, fmeakit.carry(csv_file(design, "design.csv"), process))
    assert [(each.name, each.symbol) for each in process.plan.design.characteristics] == [
        ("Shaft: Too soft", "CC"),
        ("Gear: Too soft", "SC"),
    ]
    assert from_design(process) == [("design-characteristic-missing", None)] * 2


@pytest.mark.parametrize(
    ("table", "tree", "warning"),
    [
        ("Explosion level|Item|Object description\n.1|0010|Pump\n..2|0010|Seal", ["Pump", "Pump/Seal"], ""),
        ("Уровень|Номенклатура|Кол.\n1|Насос|1\n2|Болт|4\n|Итого|5", ["Насос", "Насос/Болт"], ""),
        ("Поз.|Обозначение|Наименование\n||Документация\n|А СБ|Чертёж\n||Детали\n1|А.1|Вал\n2||Болт\n||М8", ["Вал", "Болт М8"], "No levels"),
        ("Parent|Name\nA|Kit\nB|Kit\nKit|Seal", ["A", "A/Kit", "B", "B/Kit", "B/Kit/Seal"], "“Kit” is used in several"),
    ],
)  # fmt: skip
def test_lists_as_other_programs_export_them(csv_file, table, tree, warning):
    assert tree_of(csv_file(table)) == tree
    assert [each[: len(warning)] for each in fmeakit.structure_in(csv_file(table), fmeakit.new()).warnings] == [
        warning
    ] * bool(warning)
