import datetime

import pytest
from helpers import PLAIN, codes, run_fmea

import fmeakit
from fmeakit.model import Add, Element, Function, Person, Set, apply, removal

TODAY = datetime.date(2027, 1, 1)


def gaps(study, today=TODAY):
    findings = fmeakit.check(study, conformance=True, today=today)
    return {(finding.code, finding.clause, finding.obligation) for finding in findings if finding.obligation}


@pytest.fixture
def protocol():
    return fmeakit.new(example="wheel-hub")


def test_a_complete_protocol_has_no_gaps_51814(protocol):
    assert gaps(protocol) == set()


@pytest.mark.parametrize(
    ("edit", "gap"),
    [
        (Set("criteria", "rule", {"limit": 126}), ("limit-out-of-range", "§6.5.8", "required")),
        (Set("plan", "criteria_approved_on", "2026-10-06"), ("criteria-unapproved", "§6.5.8", "required")),
        (Set("plan", "proposals_confirmed_by", ""), ("plan-incomplete", "§6.5.11", "required")),
        (Set("plan", "manufacturer", ""), ("plan-incomplete", "A", "advised")),
        (Set("plan", "kind", "design"), ("team-experience", "§5.4–5.6", "advised")),
        (Set("n1", "leader", False), ("team-incomplete", "§5.8", "required")),
        (Set("n2", "accountable", False), ("team-incomplete", "§5.9", "required")),
        (Add(Person(id="new", name="Buyer")), ("signature-missing", "§6.5.12", "required")),
        (Add(Element(id="new", name="Painting")), ("element-not-analysed", "§6.5.1", "required")),
        (Add(Function(id="new", name="Dry the part", element="wash")), ("function-without-mode", "§6.5.1", "required")),
    ],
)
def test_each_gap_names_its_clause_and_obligation_51814(protocol, edit, gap):
    apply(protocol, [edit])
    assert gaps(protocol) == {(gap[0], f"51814.2 {gap[1]}", gap[2])}


@pytest.mark.parametrize(("limit", "allowed"), [(99, False), (100, True), (125, True)])
def test_the_limit_lies_from_100_to_125_51814_658(protocol, limit, allowed):
    apply(protocol, [Set("criteria", "rule", {"limit": limit})])
    assert ("limit-out-of-range" not in {gap[0] for gap in gaps(protocol)}) is allowed


def test_a_team_of_three_is_too_small_51814_53(protocol):
    apply(protocol, removal(protocol, "n4"))
    assert gaps(protocol) == {("team-size", "51814.2 §5.3", "advised")}


def test_an_unfinished_action_is_overdue_and_earns_no_improvement(protocol):
    apply(protocol, [Set(next(iter(protocol.actions)), "status", "open")])
    assert {gap[0] for gap in gaps(protocol)} == {"action-overdue", "improvement-unearned"}
    assert {gap[0] for gap in gaps(protocol, datetime.date(2026, 11, 10))} == {"improvement-unearned"}


def test_a_matrix_must_not_fall_27_303_b32():
    study = fmeakit.new(profile="gost-r-51901.12")
    assert "matrix-not-monotonic" not in {gap[0] for gap in gaps(study)}
    cells = [*study.criteria.matrix.cells[:4], ("U", "I", "I", "T")]
    apply(study, [Set("criteria", "matrix", {"classes": study.criteria.matrix.classes, "cells": cells})])
    assert any("row 5, column 4" in finding.message for finding in fmeakit.check(study, conformance=True))


def test_plan_and_report_contents_27_303_52(csv_file):
    assert {clause for code, clause, _obligation in gaps(csv_file(PLAIN)) if code == "plan-incomplete"} == {
        f"27.303 §{number}" for number in ("5.2.2", "5.2.3.2", "5.2.3.3", "5.2.3.4", "5.2.5.2", "5.3.8.3", "5.4")
    }


def test_reuse_needs_three_answers_27_303_a21():
    study = fmeakit.new(example="hood-latch")
    assert "reuse-unanswered" not in {gap[0] for gap in gaps(study)}
    apply(study, [Set("plan", "reuse", {"source": "Old latch", "same_design": True})])
    assert ("reuse-unanswered", "27.303 A.2.1", "advised") in gaps(study)


def test_every_means_of_detection_needs_a_task_27_303_e5():
    study = fmeakit.new(example="pump-station")
    assert "maintenance-task-missing" not in {gap[0] for gap in gaps(study)}
    apply(study, removal(study, next(iter(study.actions))))
    assert ("maintenance-task-missing", "27.303 E.5", "advised") in gaps(study)


def test_check_with_a_profile_separates_what_is_required_from_what_is_advised(csv_file):
    run = run_fmea("check", csv_file(PLAIN), "--profile", "gost-r-51814.2", "--limit", "150")
    required, advised = run.stdout.split("The standard requires")[1].split("The standard advises")
    assert ("The limit is 150" in required, "4 to 8" in advised, "no certification" in advised, run.returncode) == (
        True,
        True,
        True,
        0,
    )
    assert codes(fmeakit.check(csv_file(PLAIN))) == set()
