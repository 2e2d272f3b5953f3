"""Reading Open-PSA files."""

import math

import pytest
from helpers import refusal, run_fmea

import fmeakit

A, B, C = (f'<basic-event name="{name}"/>' for name in "abc")
EVENTS = "".join(f'<define-basic-event name="{name}"><float value="0.1"/></define-basic-event>' for name in "abc")


@pytest.fixture
def tree(tmp_path):
    def write(formula, more=EVENTS, start=""):
        path = tmp_path / "tree.xml"
        gate = f'<define-gate name="top">\n{formula}</define-gate>'
        path.write_text(
            f'{start}<opsa-mef><define-fault-tree name="t">{gate}{more}</define-fault-tree></opsa-mef>',
            encoding="utf-8",
        )
        return path

    return write


def house(state):
    return f'<define-house-event name="h"><constant value="{state}"/></define-house-event>{EVENTS}'


@pytest.mark.parametrize(
    ("formula", "more", "chance", "cut_sets"),
    [
        (f"<or>{A}<and>{B}{C}</and></or>", EVENTS, 0.109, 2),
        (f'<atleast min="2">{A}{B}<event name="c"/></atleast>', EVENTS, 0.028, 3),
        (A, EVENTS, 0.1, 1),
        (f"<and>{A}{A}</and>", EVENTS, 0.1, 1),
        (f'<atleast min="2">{A}{B}<house-event name="h"/></atleast>', house("true"), 0.19, 2),
        (f'<or>{A}<and>{B}<house-event name="h"/></and></or>', house("false"), 0.1, 1),
        (f"<or>{A}{B}</or>", "", None, 2),
    ],
)
def test_coherent_trees(tree, formula, more, chance, cut_sets):
    (top,) = fmeakit.fault_trees(tree(formula, more)).top_events
    assert (top.name, top.probability, top.cut_set_count) == ("top", chance and pytest.approx(chance), cut_sets)


def test_a_rate_needs_its_time(tree):
    event = '<define-basic-event name="a"><exponential><parameter name="r"/><system-mission-time/></exponential></define-basic-event>'
    path = tree(
        A, event + '<define-parameter name="r"><mul><int value="2"/><float value="1e-4"/></mul></define-parameter>'
    )
    assert "--hours" in refusal(path)
    assert fmeakit.fault_trees(fmeakit.load(path, hours=1000)).top_events[0].probability == pytest.approx(
        1 - math.exp(-0.2)
    )


@pytest.mark.parametrize(
    ("formula", "more", "words"),
    [
        *(
            (f"<or>{C}<{kind}>{A}{B}</{kind}></or>", EVENTS, f"line 2: the gate “top /2” uses “{kind}”")
            for kind in ("not", "xor", "nand", "iff", "cardinality")
        ),
        (A, EVENTS + '<define-CCF-group name="g"/>', "“define-CCF-group” is not supported"),
        (A, '<define-basic-event name="a"><Weibull/></define-basic-event>', "“Weibull” is not supported"),
        (A, '<define-basic-event name="a"><float value="1.5"/></define-basic-event>', "from 0 to 1"),
        (A, '<define-basic-event name="a"><float value="nan"/></define-basic-event>', "from 0 to 1"),
        (
            A,
            '<define-basic-event name="a"><div><int value="1"/><int value="0"/></div></define-basic-event>',
            "gives no number",
        ),
        (
            A,
            '<define-basic-event name="a"><parameter name="p"/></define-basic-event><define-parameter name="p"><parameter name="p"/></define-parameter>',
            "defined by itself",
        ),
        (A, EVENTS + EVENTS, "used twice"),
        ('<gate name="g"/>', "", "“g” is used but not defined"),
        ('<gate name="g"/>', '<define-gate name="g"><gate name="top"/></define-gate>', "loop"),
        (f'<atleast min="3">{A}{B}</atleast>', EVENTS, "more different inputs"),
        ('<house-event name="h"/>', house("true"), "certain or impossible"),
        ("<or>" * 200 + "</or>" * 200, "", "nested more than"),
        ("<or>", "", "not well-formed"),
    ],
    ids=lambda value: value[:24],
)
def test_what_is_not_supported_is_refused_by_name(tree, formula, more, words):
    assert words in refusal(tree(formula, more))


@pytest.mark.parametrize("definition", ['"0.5"', 'SYSTEM "secret.txt"'])
def test_entities_are_not_expanded(tree, definition, tmp_path):
    (tmp_path / "secret.txt").write_text("hush", encoding="utf-8")
    path = tree(f"<label>&x;</label>{A}", start=f"<!DOCTYPE opsa-mef [<!ENTITY x {definition}>]>")
    run = run_fmea("faulttree", path, cwd=tmp_path)
    assert (run.returncode, "entity “x” is not expanded" in run.stderr, "hush" in run.stdout + run.stderr) == (
        2,
        True,
        False,
    )
