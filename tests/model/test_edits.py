import copy
import tempfile
from pathlib import Path

import msgspec
import pytest
from helpers import study_of
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

import fmeakit
from fmeakit import EditError
from fmeakit.model import (
    Action,
    Add,
    Edit,
    Element,
    Failure,
    Function,
    Remove,
    Rule,
    Set,
    Study,
    Variant,
    apply,
    link,
    removal,
)
from fmeakit.model.integrity import study_faults
from fmeakit.model.study import COLLECTIONS, REFERENCES

IDS = st.sampled_from("abcdefgh")
TEXTS = st.text(max_size=6)
RATINGS = st.none() | st.integers(1, 10) | st.floats(1, 10)


class EditingSession(RuleBasedStateMachine):
    """Few ids are shared by all kinds, so that clashes, dangling links and loops are tried often."""

    def __init__(self):
        super().__init__()
        self.study = Study()
        apply(self.study, [Add(Failure(id=name, text=name)) for name in "abc"] + [Add(Element(id="d", name="d"))])
        self.history = []
        self.folder = tempfile.TemporaryDirectory()

    def teardown(self):
        self.folder.cleanup()

    def attempt(self, edits):
        before = copy.deepcopy(self.study)
        try:
            self.history.append((before, apply(self.study, edits)))
        except EditError:
            assert self.study == before

    @rule(
        record=st.builds(Failure, id=IDS, text=TEXTS, s=RATINGS, role=st.sampled_from(["mode", "cause", "effect"]))
        | st.builds(Element, id=IDS, name=TEXTS, parent=st.none() | IDS)
        | st.builds(Function, id=IDS, name=TEXTS, element=st.none() | IDS)
        | st.builds(Action, id=IDS, text=TEXTS, links=st.tuples(IDS))
    )
    def add(self, record):
        self.attempt([Add(record)])

    @rule(links=st.lists(st.builds(link, st.none() | IDS, IDS, id=IDS, o=RATINGS, d=RATINGS), min_size=1, max_size=2))
    def connect(self, links):
        self.attempt(links)

    @rule(
        target_id=IDS | st.just("plan"),
        field=st.sampled_from(["text", "title", "s", "o", "parent", "cause", "effect", "element", "position"]),
        value=RATINGS | IDS | TEXTS,
    )
    def set_field(self, target_id, field, value):
        self.attempt([Set(target_id, field, value)])

    @rule(target_id=IDS)
    def remove(self, target_id):
        self.attempt([Remove(target_id)])

    @rule(target_id=IDS)
    def remove_with_dependants(self, target_id):
        if self.study.get(target_id):
            self.attempt(removal(self.study, target_id))
            assert self.study.get(target_id) is None

    @precondition(lambda self: self.history)
    @rule()
    def undo_redo_undo(self):
        before, undo = self.history.pop()
        after = copy.deepcopy(self.study)
        redo = apply(self.study, msgspec.json.decode(msgspec.json.encode(undo), type=list[Edit]))
        assert self.study == before
        undo = apply(self.study, redo)
        assert self.study == after
        apply(self.study, undo)

    @rule()
    def save_and_load(self):
        path = Path(self.folder.name) / "study.fmea.json"
        fmeakit.save(self.study, path)
        written, loaded = path.read_bytes(), fmeakit.load(path)
        assert loaded == self.study
        assert fmeakit.analyze(loaded) == fmeakit.analyze(self.study)
        fmeakit.save(loaded, path)
        assert path.read_bytes() == written
        self.study = loaded

    @invariant()
    def is_sound(self):
        assert list(study_faults(self.study)) == []


TestEditingSession = EditingSession.TestCase
TestEditingSession.settings = settings(max_examples=80, stateful_step_count=40)


def test_a_loop_is_refused_with_its_path():
    study = study_of((5, 5, 5))
    with pytest.raises(EditError, match=r"“Cause 0”.* → “Mode 0”.* → “Effect 0”.* → “Cause 0”"):
        apply(study, [link("effect0", "cause0")])


@pytest.mark.parametrize(("kind", "field"), [(Element, "parent"), (Variant, "base")])
def test_a_record_cannot_be_its_own_ancestor(kind, field):
    study = Study()
    apply(study, [Add(kind(id="a", name="A")), Add(kind(id="b", name="B", **{field: "a"}))])
    with pytest.raises(EditError, match="loop"):
        apply(study, [Set("a", field, "b")])


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (Set("row0", "o", "often"), "cannot hold"),
        (Set("row0", "o", float("nan")), "infinite"),
        (Set("row0", "beta", 1.5), "cannot hold"),
        (Set("row0", "cause", "row0"), "no such Failure"),
        (Set("row0", "id", "other"), "no field"),
        (Set("nothing", "o", 1), "no record"),
        (Set("mode0", "text", "\ud800"), "cannot hold"),
        (Remove("mode0"), "still named"),
        (Add(Element(id="mode0", name="Pump")), "is taken"),
        (Add(Element(id="plan", name="Pump")), "is taken"),
    ],
)
def test_a_bad_edit_undoes_its_whole_batch(edit, cause):
    study = study_of((5, 5, 5))
    before = copy.deepcopy(study)
    with pytest.raises(EditError, match=cause):
        apply(study, [Set("row0", "d", 9), edit])
    assert study == before


def test_a_value_may_be_given_as_plain_data():
    study = Study()
    apply(study, [Set("criteria", "rule", {"limit": 125})])
    assert study.criteria.rule == Rule(limit=125)


def test_removing_a_cause_removes_its_row_and_frees_its_action():
    study = study_of((5, 5, 5), (6, 6, 6))
    apply(study, [Add(Action(id="fix", text="Fix", links=("row0", "row1")))])
    apply(study, removal(study, "cause0"))
    assert "row0" not in study.links
    assert study.actions["fix"].links == ("row1",)


@pytest.mark.parametrize("kind", COLLECTIONS)
def test_every_field_that_holds_an_id_is_checked(kind):
    def holds_id(node):
        inner = getattr(node, "types", None) or [getattr(node, "item_type", None)]
        return getattr(node, "max_length", None) == 100 or any(holds_id(each) for each in inner if each)

    with_ids = {field.name for field in msgspec.inspect.type_info(kind).fields if holds_id(field.type)}
    assert with_ids - {"id"} == set(REFERENCES.get(kind, ()))


def test_undoing_a_removal_leaves_a_record_without_a_position_as_it_was():
    study = Study()
    apply(study, [Add(Failure(id="leak", text="Leak")), Set("leak", "position", None)])
    apply(study, apply(study, [Remove("leak")]))
    assert study.failures["leak"].position is None
