"""Typing in a grid changes the cells typed in, and no others."""

import pytest
from msgspec.structs import replace

import fmeakit
from fmeakit.methods.worksheet import Traits, Worksheet
from fmeakit.model import Action, Add, Failure, Ratings, Set, Variant, apply, link
from fmeakit.worksheet.forms.form import FormColumn
from fmeakit.worksheet.grid.editing import CellEditor, SetCell
from fmeakit.worksheet.grid.inserting import AddRow, RemoveRow, add_row, take_out_row
from fmeakit.worksheet.grid.page import grid_rows
from fmeakit.worksheet.grid.query import Query, keys_of
from fmeakit.worksheet.placing.draft import Draft

TABLE = """
Item|Function|Failure mode|Effect|S|Cause|O|D
Pump|Deliver|Leak|Stall|8|Seal|4|5
Pump|Deliver|Leak|Stall|8|Bolt|1|2
Pump|Deliver|Seizes|Fire|10|Dirt|2|2
Valve|Close|Sticks|Stall|8|Rust|3|3
"""
FIELDS = ("item", "function", "mode", "effect", "s", "cause", "o")


class Grid:
    def __init__(self, study, variant=None):
        self.study, self.draft, self.variant = study, Draft(study), variant

    def rows(self, *fields):
        whole = Worksheet(self.study, self.variant)
        return grid_rows(
            whole, [key[-1] for key in sorted(keys_of(whole, Query()))], [FormColumn(field=name) for name in fields]
        )

    def lines(self, *fields):
        return ["|".join(row.cells) for row in self.rows(*fields or FIELDS)]

    def type(self, *cells, group=False):
        ids = [row.id for row in self.rows()]
        editor = CellEditor(
            self.draft, [FormColumn(field=name) for name in FIELDS], Traits.of(self.study), self.variant
        )
        editor.apply([SetCell(ids[at], field, text, group=group) for at, field, text in cells])

    def add(self, after, level, name="new"):
        add_row(self.draft, AddRow(name, None if after is None else self.rows()[after].id, level), self.variant)


@pytest.fixture
def grid(csv_file):
    return Grid(fmeakit.load(csv_file(TABLE)))


@pytest.mark.parametrize("at", range(4))
@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("blank", [False, True])
def test_one_cell_changes_and_no_other(grid, at, field, blank):
    text = "" if blank else "3" if field in ("s", "o") else "New"
    wanted = {row.id: row.cells for row in grid.rows(*FIELDS)}
    edited = wanted[list(wanted)[at]]
    edited[FIELDS.index(field)] = text
    if blank and field == "s" and at != 2:
        with pytest.raises(fmeakit.EditError, match="cannot be blank"):
            grid.type((at, field, text))
        return
    grid.type((at, field, text))
    assert {row.id: row.cells for row in grid.rows(*FIELDS)} == wanted


def test_a_merged_cell_changes_for_all_its_rows(grid):
    for field, text in (("item", "Motor"), ("mode", "Drip"), ("effect", "Stop\nNoise"), ("s", "6")):
        grid.type((1, field, text), group=True)
    assert grid.lines("item", "mode", "effect", "s") == ["Motor|Drip|Stop\nNoise|6"] * 2 + [
        "Motor|Seizes|Fire|10",
        "Valve|Sticks|Stall|8",
    ]


def test_severity_goes_on_an_effect_that_no_other_mode_has(grid):
    grid.type((2, "s", "9"), (3, "s", "7"))
    assert {each.text: each.s for each in grid.study.failures.values() if each.role == "effect"} == {
        "Stall": 8,
        "Fire": 9,
    }


def test_a_known_effect_brings_its_severity(grid):
    grid.add(3, "mode")
    grid.type((4, "effect", "Fire"))
    assert grid.lines()[4] == "Valve|Close||Fire|10||"


@pytest.mark.parametrize(
    ("level", "at", "line"),
    [
        ("cause", 1, "Pump|Deliver|Leak|Stall|8||"),
        ("mode", 2, "Pump|Deliver|||||"),
        ("function", 2, "Pump||||||"),
        ("item", 2, "||||||"),
    ],
)
def test_a_new_row_shares_what_is_above_its_level(grid, level, at, line):
    wanted = grid.lines()
    wanted.insert(at, line)
    grid.add(0, level)
    assert grid.lines() == wanted


def test_any_number_of_rows_fit_between_two(grid):
    for number in range(60):
        grid.add(0, "cause", f"new{number}")
    assert [row.id for row in grid.rows()[1:61]] == [f"new{number}" for number in reversed(range(60))]


def test_a_study_is_built_from_nothing_and_taken_down_again():
    grid = Grid(fmeakit.new())
    grid.add(None, "item")
    for field, text in zip(
        (*FIELDS, "d", "action", "due"),
        ("Pump", "Deliver", "Leak", "Stall", "8", "Seal", "4", "5", "Reseal", "31.01.2027"),
        strict=True,
    ):
        grid.type((0, field, text), group=field in FIELDS[:5])
    assert grid.lines(*FIELDS, "rpn", "action", "due") == ["Pump|Deliver|Leak|Stall|8|Seal|4|160|Reseal|2027-01-31"]
    take_out_row(grid.draft, RemoveRow("new"), None)
    assert (grid.study.failures, grid.study.links, grid.study.actions) == ({}, {}, {})


@pytest.mark.parametrize(
    ("field", "text", "words"),
    [("o", "11", "from 1 to 10"), ("o", "2x3", "not a rating"), ("rpn", "5", "computed"), ("nothing", "5", "no field")],
)
def test_what_a_cell_cannot_hold_is_refused(grid, field, text, words):
    with pytest.raises(fmeakit.EditError, match=words):
        grid.type((0, field, text))


def test_a_rating_after_action_keeps_the_others_that_an_action_expects(grid):
    apply(grid.study, [Add(Action(id="fix", text="Reseal", links=(grid.rows()[0].id,), expected=Ratings(o=2)))])
    grid.type((0, "revised_d", "3"))
    assert (grid.lines("revised_rpn")[0], grid.study.actions["fix"].expected) == ("48", Ratings(o=2, d=3))


def test_a_cause_that_is_a_lower_mode_stays_linked():
    study = fmeakit.new()
    apply(study, [Add(Failure(id="low", text="Open")), Add(Failure(id="high", text="Dark")), link("low", "high")])
    grid = Grid(study)
    grid.type((0, "cause", "Open circuit"))
    grid.type((1, "o", "2"))
    assert grid.lines("mode", "cause", "o") == ["Dark|Open circuit|", "Open circuit||2"]


def test_a_round_retires_and_adds_rows_without_touching_the_initial_design(grid):
    initial = grid.lines()
    apply(grid.study, [Add(Variant(id="round", name="Round 1"))])
    reworked = Grid(grid.study, "round")
    reworked.add(0, "cause")
    reworked.type((1, "cause", "New seal"), (1, "o", "2"), (1, "s", "7"))
    take_out_row(reworked.draft, RemoveRow(reworked.rows()[0].id), "round")
    assert (reworked.lines("cause", "s", "o")[:2], grid.lines()) == (["New seal|7|2", "Bolt|8|1"], initial)


def test_typing_in_a_round_never_rewrites_the_earlier_design(grid):
    initial, first = grid.lines(), grid.study.links[grid.rows()[0].id]
    apply(
        grid.study,
        [
            Add(Variant(id="round", name="Round 1")),
            Set(first.id, "retired_in", ("round",)),
            Add(replace(first, id="copy", variant="round")),
        ],
    )
    reworked = Grid(grid.study, "round")
    for at, field in ((1, "o"), (0, "mode"), (0, "effect")):
        with pytest.raises(fmeakit.EditError, match="earlier design"):
            reworked.type((at, field, "2"), group=True)
    reworked.type((0, "cause", "Better seal"))
    reworked.add(3, "mode")
    for field, text in (("item", "Filter"), ("mode", "Clogs"), ("effect", "Stall")):
        reworked.type((4, field, text), group=True)
    assert (reworked.lines()[4], grid.lines()) == ("Filter|Close|Clogs|Stall|8||", initial)


def test_a_shared_value_cannot_be_given_two_ways(grid):
    apply(grid.study, [Add(Action(id="fix", text="Reseal", links=tuple(row.id for row in grid.rows()[:2])))])
    with pytest.raises(fmeakit.EditError, match="shared with another row"):
        grid.type((0, "owner", "Designer"), (1, "owner", "Buyer"))


def test_an_unreadable_rating_can_be_cleared(csv_file):
    grid = Grid(fmeakit.load(csv_file(TABLE.replace("Seal|4", "Seal|4 or 5"))))
    assert grid.lines("o")[0] == "4 or 5"
    grid.type((0, "o", ""))
    assert grid.lines("o")[0] == ""
