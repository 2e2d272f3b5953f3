"""Methods that work on a whole study."""

import math
from itertools import combinations

import pytest
from helpers import codes, study_of
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import fmeakit
from fmeakit.formats.examples import example_names
from fmeakit.model import Action, Add, Budget, Element, Failure, Rate, Ratings, Scale, Set, Variant, apply, link


def built(*records, profile="gost-r-51901.12", hours=1000):
    study = fmeakit.new(profile=profile)
    apply(
        study, [Set("plan", "hours", hours), *(each if isinstance(each, Add | Set) else Add(each) for each in records)]
    )
    return study


def mode(name, rate=None, **fields):
    return Failure(id=name, text=name, rate=Rate(value=rate, unit="per-million-hours") if rate else None, **fields)


def effect(name, s):
    return Failure(id=name, text=name, role="effect", s=s)


def test_a_parts_criticality_is_the_sum_over_its_modes_51901_534():
    part = Element(id="relay", name="Relay", rate=Rate(value=7.2e-6, unit="per-hour"))
    causes = [Failure(id=name, text=name, role="cause") for name in "xy"]
    study = built(
        part, mode("a", element="relay", share=0.3), mode("b", element="relay", share=0.2), *causes,
        link("x", "a", beta=0.5), link("y", "a", beta=0.5), link(None, "b", beta=0.5), hours=1,
    )  # fmt: skip
    analysis = fmeakit.analyze(study)
    assert sorted(row.criticality for row in analysis.rows) == approx([0.72e-6, 1.08e-6, 1.08e-6])
    assert analysis.summary.item_criticality[0].criticality == approx(1.80e-6)
    assert "share-sum" in codes(analysis.findings)


def test_rates_roll_up_51901_fig_b4():
    study = built(
        Element(id="unit", name="Unit"), mode("a", 1.2), mode("b", 0.3), mode("c", 0.5), mode("middle", element="unit"), mode("top"),
        *(link(name, "middle") for name in "abc"), link("middle", "top", id="rolled"),
    )  # fmt: skip
    analysis = fmeakit.analyze(study)
    assert next(row.rate for row in analysis.rows if row.id == "rolled") == approx(2.0e-6)
    assert next(each.criticality for each in analysis.summary.item_criticality if each.item == "Unit") == approx(2.0e-3)


def test_a_mode_that_reaches_an_effect_twice_counts_once_51901_542():
    study = built(
        mode("a", probability=0.1), mode("b", probability=0.2), mode("left"), mode("right"), mode("unknown"), effect("end", 4),
        link("a", "left"), link("a", "right"), link("left", "end"), link("right", "end"), link("b", "end", beta=0.5), link("unknown", "end"),
    )  # fmt: skip
    (end,) = fmeakit.analyze(study).summary.effects
    assert (end.probability, end.unquantified, len(end.modes)) == (approx(1 - 0.9 * 0.9), 1, 5)


def test_a_modes_own_rate_replaces_those_of_its_causes():
    study = built(mode("low", 5), mode("high", 1), effect("end", 4), link("low", "high"), link("high", "end"))
    assert fmeakit.analyze(study).summary.effects[0].probability == approx(1 - math.exp(-1e-3))


def test_allocation_by_class_27_303_f5():
    estimates = {1: 0.06, 2: 0.05, 3: 0.03, 4: 0.01, 5: 0.0002}
    budget = Budget(total=0.2, by_severity={1: 0.1, 2: 0.08, 3: 0.012, 4: 0.0072, 5: 0.0008})
    records = [
        Set("criteria", "s", Scale(high=5)),
        Set("criteria", "rule", {"method": "criticality"}),
        Element(id="system", name="System", budget=budget),
    ]
    records += [
        Element(id=f"sub{at}", name="Sub", parent="system", budget=Budget(total=total))
        for at, total in enumerate([0.04, 0.06, 0.03, 0.07])
    ]
    records += [
        mode(f"m{rank}", element=f"sub{at}", s=rank, probability=estimates[rank])
        for rank, at in ((1, 3), (2, 1), (3, 0), (4, 0), (5, 2))
    ]
    analysis = fmeakit.analyze(built(*records))
    system = {line.s: line for line in analysis.summary.allocation if line.item == "System"}
    # Ranks 3 and 4 are the standard's classes III and II.
    assert [rank for rank, line in system.items() if line.exceeded] == [4, 3]
    assert (system[None].estimate, system[None].shared_out, system[3].contributors[0].mode) == (0.1502, 0.2, "Sub: m3")
    assert [finding.code for finding in analysis.findings if "budget" in finding.code] == ["budget-exceeded"] * 2


def test_parts_that_each_pass_may_fail_together_27_303_e7():
    records = [Element(id="top", name="Top", repair_hours=10, budget=Budget(measure="unavailability", total=0.015))]
    for name in "ab":
        records += [
            Element(id=name, name=name, parent="top", budget=Budget(measure="unavailability", total=0.012)),
            Failure(id=f"{name}-stops", text="Stops", element=name, rate=Rate(value=990, unit="mtbf-hours")),
        ]
    analysis = fmeakit.analyze(built(*records))
    assert [(line.estimate, line.exceeded) for line in analysis.summary.allocation] == [
        (0.02, True),
        (0.01, False),
        (0.01, False),
    ]
    assert "budget-overshared" in codes(analysis.findings)


def test_one_part_type_with_one_mode_is_a_group_27_303_table_c3(read):
    rows = "".join(f"\nC{number}|Ceramic 100 nF|Short circuit|No output" for number in range(1, 5))
    (group,) = read(
        f"Item|Part type|Failure mode|Effect{rows}\nR1|Film 1k|Short circuit|No output"
    ).summary.common_modes
    assert (group.items, group.mode, group.count) == (["C1", "C2", "C3", "C4"], "Short circuit", 4)


def test_a_cause_shared_by_redundant_elements_27_303_5372():
    records = [mode("mains")]
    for name in "ab":
        records += [
            Element(id=name, name=name, redundancy="pumps"),
            mode(f"{name}-stops", element=name),
            link("mains", f"{name}-stops"),
        ]
    study = built(*records)
    assert [(group.cause, group.items) for group in fmeakit.analyze(study).summary.common_causes] == [
        ("mains", ["a", "b"])
    ]
    apply(study, [Set("b", "redundancy", "")])
    assert "common-cause" not in codes(fmeakit.check(study))


def test_modes_that_share_a_detection_method_27_303_5352(read):
    table = "Failure mode|Effect|Detection method\nLeak|Stop|Low pressure lamp\nClog|Stop|low pressure lamp.\nWear|Noise|None\nRust|Noise|None"
    assert [group.modes for group in read(table).summary.shared_detection] == [["Leak", "Clog"]]


def test_a_hidden_failure_needs_its_second_failure_and_joint_effect_27_303_536():
    study = built(mode("alarm", hidden=True), mode("pump"), effect("flood", 4), link("pump", "flood"))
    assert "hidden-failure-incomplete" in codes(fmeakit.check(study))
    apply(study, [Set("alarm", "revealed_by", "pump"), link("alarm", "flood")])
    analysis = fmeakit.analyze(study)
    assert (analysis.summary.hidden_failures[0].joint_effects, [row.s for row in analysis.rows]) == (["flood"], [4, 4])
    assert "hidden-failure-incomplete" not in codes(analysis.findings)


def test_a_rework_replaces_causes_and_adds_effects_51814_b1_b2():
    study = study_of((8, 8, 9), profile="gost-r-51814.2")
    edits = [
        Add(Variant(id="new", name="New joint")),
        Add(Variant(id="other", name="Other", kind="alternative")),
        Set("row0", "retired_in", ["new"]),
    ]
    edits += [Add(effect("Fire", 10)), link("mode0", "Fire", variant="new")]
    for number, (o, d) in enumerate([(3, 2), (2, 3), (2, 2)]):
        edits += [
            Add(Failure(id=f"new{number}", text=f"New {number}", role="cause")),
            link(f"new{number}", "mode0", variant="new", o=o, d=d),
        ]
    apply(study, edits)
    assert [row.rpn for row in fmeakit.analyze(study, variant="new joint").rows] == [60, 60, 40]
    compared = [(each.kind, each.highest, each.needs_action) for each in fmeakit.analyze(study).summary.variants]
    assert compared == [("initial", 576, 1), ("rework", 60, 0), ("alternative", 576, 1)]


def test_a_mode_may_be_safe_in_one_scenario_and_dangerous_in_another_27_303_e61():
    summary = fmeakit.analyze(fmeakit.new(example="level-switch")).summary
    # By hand: λDU is 72 × 0.4 + 1 + 10 + 20 in one, and 48 × 0.1 + 31 in the other, of 430 FIT.
    assert [(each.lambda_du, each.architectural_sil) for each in summary.fmeda_by_scenario] == [(59.8, 1), (35.8, 2)]
    assert (summary.fmeda.sff, summary.fmeda.required_sil) == (approx(1 - 59.8 / 430), 2)


def test_msr_uses_the_mitigated_severity_at_monitoring_one(read):
    table = "Failure mode|Effect|S|Frequency|Monitoring|Mitigated severity\nDrift|Crash|10|5|1|6\nStuck|Crash|10|5|2|6"
    assert {row.mode: row.ap for row in read(table, profile="aiag-vda-msr").rows} == {"Drift": "M", "Stuck": "H"}


def test_people_and_equipment_are_rated_apart_and_added_27_303_f10():
    top = fmeakit.analyze(fmeakit.new(example="steriliser")).rows[0]
    assert (top.harm.people, top.harm.equipment, top.harm.total, top.needs_action) == (8, 20, 28, True)


def test_risk_on_a_plot_27_303_b33():
    top = fmeakit.analyze(fmeakit.new(example="pump-station")).rows[0]
    assert (top.risk, top.risk_class) == (approx(200_000 * (1 - math.exp(-0.1 * 8760 / 60_000))), "X")


def test_one_step_changes_that_flip_a_decision_27_303_b42():
    rows = fmeakit.analyze(study_of((4, 5, 5), (8, 1, 1), (9, 1, 1), (2, 2, 2), (7, 3, 5))).rows
    assert {(row.s, row.o): row.flips for row in rows} == {
        (4, 5): ("s+1", "o+1", "d+1"),
        (8, 1): ("s+1",),
        (9, 1): ("s-1",),
        (2, 2): (),
        (7, 3): ("s-1", "o-1", "d-1"),
    }


def test_where_rpn_and_action_priority_disagree():
    rows = fmeakit.analyze(study_of((3, 7, 10), (9, 4, 2), (9, 9, 9), (2, 2, 2))).rows
    assert {row.rpn: row.disagreement for row in rows} == {729: None, 210: "rpn", 72: "ap", 8: None}


NEW_RATING = st.none() | st.integers(1, 10)
OFFERS = st.tuples(st.sets(st.integers(0, 2), min_size=1), st.integers(0, 9), NEW_RATING, NEW_RATING, NEW_RATING)


@given(
    st.lists(st.tuples(st.integers(1, 8), st.integers(1, 10), st.integers(1, 10)), min_size=3, max_size=3),
    st.lists(OFFERS, max_size=7),
    st.integers(0, 20),
)
def test_the_best_actions_for_a_budget_match_brute_force(rows, offers, budget):
    study = study_of(*rows)
    for number, (served, cost, s, o, d) in enumerate(offers):
        links = tuple(f"row{row}" for row in sorted(served))
        apply(
            study, [Add(Action(id=f"a{number}", text="Act", links=links, cost=cost, expected=Ratings(s=s, o=o, d=d)))]
        )

    def outcome(taken):
        best = (
            [min([old, *(each[2 + at] or 99 for each in taken if row in each[0])]) for at, old in enumerate(rows[row])]
            for row in range(3)
        )
        return sum(map(math.prod, best)), sum(each[1] for each in taken)

    subsets = (subset for size in range(len(offers) + 1) for subset in combinations(offers, size))
    portfolio = fmeakit.analyze(study, budget=budget).summary.portfolio
    assert (portfolio.rpn_after, portfolio.cost) == min(
        result for result in map(outcome, subsets) if result[1] <= budget
    )
    assert outcome([offers[int(each.id[1:])] for each in portfolio.chosen]) == (portfolio.rpn_after, portfolio.cost)


def test_safety_actions_are_never_traded_for_cost_27_303_e61(read, csv_file):
    table = "Failure mode|S|O|D|Action|Cost|S|O|D\nBurst|10|2|2|Thicker wall|900|10|1|2\nLeak|8|9|9|New seal|100|8|1|1\nJam|5|5|5|Oil|"
    short, enough = (fmeakit.analyze(csv_file(table), budget=budget).summary.portfolio for budget in (500, 1000))
    assert ([each.text for each in short.chosen], short.cost) == (["Thicker wall"], 900)
    assert ([each.text for each in enough.chosen], [each.text for each in enough.not_weighed]) == (
        ["Thicker wall", "New seal"],
        ["Oil"],
    )


@pytest.mark.parametrize("name", example_names())
def test_each_example_is_sound_and_the_same_in_both_languages(name):
    english = fmeakit.analyze(fmeakit.new(example=name))
    with fmeakit.language("ru"):
        russian = fmeakit.analyze(fmeakit.new(example=name))
    assert (english.summary.errors, english.summary.unrated) == (0, 0)
    for one, other in zip(english.rows, russian.rows, strict=True):
        assert (one.id, one.rpn, one.criticality) == (other.id, other.rpn, other.criticality)
        assert one.mode.encode() != other.mode.encode()
