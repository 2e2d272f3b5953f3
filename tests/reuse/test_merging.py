"""Three-way merges of study files, and foundations."""

import random
import subprocess
import sys
from contextlib import suppress

import pytest
from helpers import program, random_edits, run_fmea
from msgspec.structs import replace

import fmeakit
from fmeakit.formats.examples import example_names
from fmeakit.model import Action, Add, Failure, Set, apply, link
from fmeakit.model.integrity import study_faults
from fmeakit.model.study import copy_of
from fmeakit.reuse.inheritance import inheritance
from fmeakit.worksheet.grid.inserting import RemoveRow, take_out_row
from fmeakit.worksheet.placing.draft import Draft

TABLE = """
Item|Failure mode|Effect|S|Cause|O|D|Lot|Shift
Pump|Leak|Stall|8|Seal|4|5|1|A
Pump|Leak|Stall|8|Bolt|3|2||
Valve|Sticks|Fire|9|Dirt|2|2||
"""


@pytest.fixture
def base(csv_file):
    return fmeakit.load(csv_file(TABLE))


def row(study, cause):
    return next(each for each in study.links.values() if each.cause and study.failures[each.cause].text == cause)


def edited(study, *edits, without=()):
    study = copy_of(study)
    apply(study, edits)
    for cause in without:
        take_out_row(Draft(study), RemoveRow(row(study, cause).id), None)
    return study


def new_row(name, mode, **fields):
    return Add(Failure(id=name, text=name, role="cause")), link(name, mode, id=f"{name}-row", **fields)


def lines(study):
    return sorted((each.mode, each.cause, each.s, each.o, each.d) for each in fmeakit.analyze(study).rows)


def test_changes_to_different_things_all_survive(base):
    seal = row(base, "Seal")
    ours = edited(
        base,
        Set(seal.id, "o", 1),
        Set(seal.id, "custom", {"Lot": "2", "Shift": "A"}),
        *new_row("Rust", seal.effect, o=6),
    )
    theirs = edited(
        base,
        Set(seal.id, "d", 9),
        Set(seal.id, "custom", {"Lot": "1"}),
        *new_row("Crack", seal.effect, o=7),
        without=["Dirt"],
    )
    merged = fmeakit.merge(base, ours, theirs)
    assert lines(merged.study) == [
        ("Leak", "Bolt", 8, 3, 2),
        ("Leak", "Crack", 8, 7, None),
        ("Leak", "Rust", 8, 6, None),
        ("Leak", "Seal", 8, 1, 9),
    ]
    assert (merged.conflicts, merged.study.links[seal.id].custom) == ([], {"Lot": "2"})
    assert "Fire" not in [each.text for each in merged.study.failures.values()]


@pytest.mark.parametrize(("prefer", "kept"), [("ours", 1), ("theirs", 9)])
def test_one_field_changed_two_ways_is_a_conflict(base, prefer, kept):
    seal = row(base, "Seal").id
    merged = fmeakit.merge(base, edited(base, Set(seal, "o", 1)), edited(base, Set(seal, "o", 9)), prefer=prefer)
    assert (
        [(each.field, each.base, each.ours, each.theirs) for each in merged.conflicts],
        merged.study.links[seal].o,
    ) == ([("o", 4, 1, 9)], kept)


@pytest.mark.parametrize("use", ["edited", "given an action", "given a sibling"])
def test_what_we_work_on_is_not_removed_from_under_us(base, use):
    dirt = row(base, "Dirt")
    edits = {
        "edited": [Set(dirt.id, "o", 5)],
        "given an action": [Add(Action(id="fix", text="Flush", links=(dirt.id,)))],
        "given a sibling": new_row("Ice", dirt.effect),
    }[use]
    merged = fmeakit.merge(base, edited(base, *edits), edited(base, without=["Dirt"]))
    assert {each.kind for each in merged.conflicts} == {"removed"}
    assert ("Sticks", "Dirt", 9) in [line[:3] for line in lines(merged.study)]


def test_a_cause_that_we_reworded_keeps_its_row_unless_their_removal_is_preferred(base):
    sides = edited(base, Set(row(base, "Dirt").cause, "text", "Sand")), edited(base, without=["Dirt"])
    assert lines(fmeakit.merge(base, *sides).study)[-1] == ("Sticks", "Sand", 9, 2, 2)
    assert fmeakit.merge(base, *sides, prefer="theirs").study == sides[1]


def test_their_new_row_does_not_quietly_bring_back_a_mode_that_we_removed(base):
    sides = edited(base, without=["Dirt"]), edited(base, *new_row("Ice", row(base, "Dirt").effect, o=3))
    merged = fmeakit.merge(base, *sides)
    assert ([each.kind for each in merged.conflicts], merged.study) == (["added"], sides[0])
    assert lines(fmeakit.merge(base, *sides, prefer="theirs").study)[-1] == ("Sticks", "Ice", 9, 3, None)


def test_their_change_to_a_row_that_we_removed_is_a_conflict(base):
    sides = edited(base, without=["Dirt"]), edited(base, Set(row(base, "Dirt").id, "o", 8))
    assert (
        [each.kind for each in fmeakit.merge(base, *sides).conflicts],
        len(lines(fmeakit.merge(base, *sides).study)),
    ) == (["restored"], 2)
    assert lines(fmeakit.merge(base, *sides, prefer="theirs").study)[-1] == ("Sticks", "Dirt", 9, 8, 2)


def test_two_halves_of_a_loop_are_a_conflict(base):
    leak, sticks = row(base, "Seal").effect, row(base, "Dirt").effect
    merged = fmeakit.merge(
        base, edited(base, link(leak, sticks)), edited(base, link(sticks, leak), Set("plan", "scope", "All"))
    )
    assert (len(merged.conflicts), list(study_faults(merged.study)), merged.study.plan.scope) == (1, [], "All")


def wandered(study, chance, name):
    study = copy_of(study)
    for turn in range(chance.randint(1, 12)):
        with suppress(fmeakit.EditError):
            apply(study, random_edits(study, chance, f"{name}{turn}"))
    return study


@pytest.mark.parametrize("example", example_names())
def test_any_merge_is_sound_and_one_sided_merges_give_that_side(example):
    chance, base = random.Random(example), fmeakit.new(example=example)
    for _turn in range(25):
        ours, theirs = wandered(base, chance, "our"), wandered(base, chance, "their")
        assert (
            fmeakit.merge(base, base, theirs).study,
            fmeakit.merge(base, ours, base).study,
            fmeakit.merge(base, ours, ours).study,
        ) == (theirs, ours, ours)
        for prefer in ("ours", "theirs"):
            merged = fmeakit.merge(base, ours, theirs, prefer=prefer)
            assert list(study_faults(merged.study)) == []
            assert merged.conflicts or all(
                merged.study.get(each.id) for side in (ours, theirs) for each in side if not base.get(each.id)
            )


def test_git_merges_study_files_with_it(base, tmp_path):
    def git(*arguments):
        identity = [
            "-c",
            "user.name=Test",
            "-c",
            "user.email=test@example.com",
            "-c",
            f"merge.fmea.driver='{sys.executable}' -m fmeakit merge %O %A %B",
        ]
        return subprocess.run([program("git"), *identity, *arguments], cwd=tmp_path, capture_output=True).returncode

    def commit(branch, *edits):
        git("checkout", "-B", branch, *["start"] * bool(edits))
        fmeakit.save(edited(base, *edits), tmp_path / "pump.fmea.json")
        assert git("add", ".") == git("commit", "-m", branch) == 0

    (tmp_path / ".gitattributes").write_text("*.fmea.json merge=fmea\n", encoding="utf-8")
    seal = row(base, "Seal").id
    git("init")
    commit("start")
    for branch, field, value in (("d", "d", 9), ("clash", "o", 2), ("o", "o", 1)):
        commit(branch, Set(seal, field, value))
    assert (git("merge", "d"), git("merge", "clash")) == (0, 1)
    assert lines(fmeakit.load(tmp_path / "pump.fmea.json"))[1] == ("Leak", "Seal", 8, 1, 9)


def test_a_worksheet_is_never_overwritten_by_a_merge(csv_file):
    sheet = csv_file(TABLE)
    run = run_fmea("merge", sheet, sheet, sheet)
    assert (run.returncode, "needs a study file" in run.stderr) == (2, True)


def decided(study, foundation, **choice):
    offers = fmeakit.offers(study, foundation)
    apply(
        study,
        fmeakit.decide(
            study,
            foundation,
            **{
                verb: [each.key for each in offers if word in f"{each.label} {each.field}"]
                for verb, word in choice.items()
            },
        ),
    )
    return [(each.kind, each.label, each.field, each.conflict) for each in fmeakit.offers(study, foundation)]


def test_a_derived_study_takes_and_refuses_changes_one_by_one(base, tmp_path):
    study, seal = fmeakit.derive(base, same_design=True, data_fit=True, same_conditions=False), row(base, "Seal")
    assert (lines(study), study.plan.reuse.same_conditions, fmeakit.offers(study, base)) == (lines(base), False, [])
    apply(study, [Set(seal.id, "d", 1)])
    newer = edited(
        base, Set(seal.id, "o", 6), Set(seal.id, "d", 9), *new_row("Crack", seal.effect, o=7), without=["Dirt"]
    )
    assert decided(study, newer) == [
        ("added", "Crack → Leak", None, False),
        ("changed", "Seal → Leak", "o", False),
        ("changed", "Seal → Leak", "d", True),
        ("removed", "Dirt → Sticks", None, False),
    ]
    assert len(decided(study, newer, take="Leak o", refuse="Crack")) == 2
    assert decided(study, newer, refuse="Dirt") == [("changed", "Seal → Leak", "d", True)]
    assert decided(study, newer, refuse="Leak d") == []
    assert lines(study) == [("Leak", "Bolt", 8, 3, 2), ("Leak", "Seal", 8, 6, 1), ("Sticks", "Dirt", 9, 2, 2)]

    fmeakit.save(study, tmp_path / "derived.fmea.json")
    study = fmeakit.load(tmp_path / "derived.fmea.json")
    assert decided(study, edited(newer, Set(seal.id, "o", 4))) == [("changed", "Seal → Leak", "o", False)]


def test_one_element_is_taken_with_its_causes_and_its_severity():
    whole = fmeakit.new(example="power-supply")
    element = next(each for each in whole.elements.values() if "C1" in each.name)
    part = fmeakit.derive(whole, element=element.name)
    own = [
        (each.mode, each.cause, each.s, each.probability)
        for each in fmeakit.analyze(whole).rows
        if each.item == element.name
    ]
    assert (
        [(each.mode, each.cause, each.s, each.probability) for each in fmeakit.analyze(part).rows],
        list(part.elements),
    ) == (own, [element.id])
    other = next(each for each in whole.elements if each != element.id)
    assert decided(part, edited(whole, Set(other, "name", "Elsewhere"), Set(element.id, "quantity", 2))) == [
        ("changed", element.name, "quantity", False)
    ]
    with pytest.raises(fmeakit.FmeaError, match="no record in common"):
        fmeakit.offers(fmeakit.derive(fmeakit.new(example="dose-software"), element="1"), fmeakit.new())


@pytest.mark.parametrize("example", example_names())
def test_decisions_in_any_order_end_and_taking_all_catches_up(example):
    chance, base = random.Random(example), fmeakit.new(example=example)
    for turn in range(12):
        element = chance.choice([None, *base.elements])
        newer, study, takes_all = wandered(base, chance, "new"), fmeakit.derive(base, element=element), turn % 2
        for _decision in range(60):
            if not (offers := fmeakit.offers(study, newer)):
                break
            offer = chance.choice(offers)
            with suppress(fmeakit.FmeaError):
                apply(
                    study,
                    fmeakit.decide(
                        study, newer, **{"take" if takes_all or chance.random() < 0.5 else "refuse": [offer.key]}
                    ),
                )
        wanted = inheritance(newer, element)
        assert offers == []
        assert (
            not takes_all
            or [each for each in wanted if replace(each, position=0) != replace(study.get(each.id), position=0)] == []
        )
