"""Gates, against hand calculation, brute force, SCRAM and the published Aralia results."""

import csv
import json
import math
import random
import subprocess
import xml.etree.ElementTree as ET
from itertools import product

import pytest
from helpers import codes, program, run_fmea, shared

import fmeakit
from fmeakit.formats.examples import example_names
from fmeakit.model import Add, Budget, Element, Failure, Rate, Scenario, Set, apply, link


def net(events, gates, elements=()):
    """`events` maps names to probabilities, and `gates` to (needs, inputs). An input may be a pair with its β."""
    study = fmeakit.new(profile="mil-std-1629a")
    edits = [
        *map(Add, elements),
        *(Add(Failure(id=name, text=name, probability=chance)) for name, chance in events.items()),
    ]
    edits += [
        Add(Failure(id=name, text=name, needs=needs, role="effect" if name == "top" else "mode"))
        for name, (needs, _inputs) in gates.items()
    ]
    for name, (_needs, inputs) in gates.items():
        edits += [link(each, name) if isinstance(each, str) else link(each[0], name, beta=each[1]) for each in inputs]
    apply(study, edits)
    return study


def top_of(study):
    return next(each for each in fmeakit.fault_trees(study).top_events if each.name == "top")


def channels(elements=()):
    """Two channels with a common supply."""
    gates = {
        "left": (1, ["a", "supply"]),
        "right": (1, ["b", "supply"]),
        "both": ("all", ["left", "right"]),
        "top": (1, ["both"]),
    }
    return net({"a": 0.1, "b": 0.2, "supply": 0.01}, gates, elements)


# The supply, or else both channels' own faults.
BOTH = 0.01 + 0.99 * 0.1 * 0.2


def test_a_shared_cause_counts_once():
    top = top_of(channels())
    assert (top.probability, top.cut_sets, top.single_points) == (
        pytest.approx(BOTH),
        [["supply"], ["a", "b"]],
        ["supply"],
    )
    assert {each.name: each.birnbaum for each in top.importance} == pytest.approx(
        {"supply": 0.98, "a": 0.99 * 0.2, "b": 0.99 * 0.1}
    )


def test_two_of_three():
    assert top_of(net(dict.fromkeys("abc", 0.1), {"top": (2, "abc")})).probability == pytest.approx(
        3 * 0.01 * 0.9 + 0.001
    )


def test_the_summary_the_rows_and_the_allocation_are_exact():
    study = channels([Element(id="system", name="System", budget=Budget(total=0.05))])
    apply(study, [Set(name, "element", "system") for name in study.failures if name != "top"])
    apply(
        study,
        [
            Add(Failure(id="stop", text="Stop", element="system")),
            link("both", "stop", id="rolled", beta=0.5),
            link("stop", "top"),
        ],
    )
    analysis = fmeakit.analyze(study)
    (line,) = analysis.summary.allocation
    assert (analysis.summary.effects[0].probability, line.estimate, line.exceeded) == (
        pytest.approx(BOTH),
        pytest.approx(BOTH),
        False,
    )
    assert [each.estimate for each in line.contributors] == pytest.approx([0.0198, 0.0198, 0.0098])
    assert next(row.probability for row in analysis.rows if row.id == "rolled") == pytest.approx(BOTH / 2)


def test_unavailability_of_a_redundant_pair():
    pair = Element(id="pair", name="Pumps", repair_hours=10, budget=Budget(measure="unavailability", total=0.001))
    study = net({"a": None, "b": None}, {"top": ("all", "ab")}, [pair])
    apply(
        study,
        [
            edit
            for name in "ab"
            for edit in (Set(name, "element", "pair"), Set(name, "rate", Rate(value=990, unit="mtbf-hours")))
        ],
    )
    assert fmeakit.analyze(study).summary.allocation[0].estimate == pytest.approx(0.01 * 0.01)


def test_a_cause_with_no_probability_is_never_zero():
    top = top_of(net({"a": 0.1, "b": None, "c": 0.5}, {"pair": ("all", "bc"), "top": (1, ["a", "pair"])}))
    assert (top.probability, top.at_least, top.unquantified, top.cut_set_count) == (None, 0.1, 1, 2)


def test_a_gate_that_cannot_be_met_is_a_finding_and_not_safety():
    study = net({"a": 0.1, "b": 0.2}, {"top": (3, "ab")})
    assert (top_of(study).probability, "gate-incomplete" in codes(fmeakit.check(study))) == (pytest.approx(0.02), True)


def test_a_row_reaches_only_the_effects_and_the_scenario_that_it_is_rated_for():
    study = fmeakit.new()
    records = [Scenario(id="day", name="Day"), Scenario(id="night", name="Night"), Failure(id="mode", text="Mode")]
    records += [Failure(id=name, text=name, role="effect") for name in ("top", "other")]
    records += [Failure(id=name, text=name, role="cause", probability=0.1) for name in "abc"]
    apply(
        study,
        [
            *map(Add, records),
            link("mode", "top", scenario="day"),
            link("mode", "other"),
            link("a", "mode"),
            link("b", "mode", rated_for=("other",)),
            link("c", "mode", scenario="night"),
        ],
    )
    assert {each.name: each.cut_set_count for each in fmeakit.fault_trees(study).top_events} == {"top": 1, "other": 3}


@pytest.mark.parametrize("example", example_names())
def test_without_gates_a_tree_agrees_with_the_effects_summary(example):
    study = fmeakit.new(example=example)
    summary = {each.effect: each.probability or 0 for each in fmeakit.analyze(study).summary.effects}
    trees = {each.name: each.at_least for each in fmeakit.fault_trees(study).top_events}
    assert summary == pytest.approx({name: trees[name] for name in summary})
    assert summary or not any(trees.values())


def random_net(chance):
    events = {f"e{number}": chance.choice([0.5, 0.1, 0.01, chance.random()]) for number in range(chance.randint(2, 6))}
    gates, betas = {}, 0
    for name in [*(f"g{number}" for number in range(chance.randint(0, 5))), "top"]:
        known = [*events, *gates]
        inputs = chance.sample(known, chance.randint(2, min(4, len(known))))
        if betas < 2 and chance.random() < 0.3:
            inputs[0], betas = (inputs[0], chance.choice([0.3, 0.8])), betas + 1
        gates[name] = (chance.randint(2 if name == "top" else 1, len(inputs)), inputs)
    return events, gates


def occurs(gates, true, name="top"):
    """`true` holds the events that occur, and the gates whose β is met."""
    if name not in gates:
        return name in true
    needs, inputs = gates[name]
    return (
        sum(
            occurs(gates, true, each) if isinstance(each, str) else name in true and occurs(gates, true, each[0])
            for each in inputs
        )
        >= needs
    )


def brute_force(events, gates):
    chances = events | {
        name: inputs[0][1] for name, (_needs, inputs) in gates.items() if not isinstance(inputs[0], str)
    }
    states = [
        {name for name, is_on in zip(chances, bits, strict=True) if is_on}
        for bits in product((0, 1), repeat=len(chances))
    ]
    return sum(
        math.prod(p if name in true else 1 - p for name, p in chances.items()) for true in states if occurs(gates, true)
    )


@pytest.mark.parametrize("seed", range(120))
def test_random_nets_match_brute_force(seed):
    events, gates = random_net(random.Random(seed))
    study = net(events, gates)
    top, exact = top_of(study), brute_force(events, gates)
    cuts = [
        cut
        for bits in product((0, 1), repeat=len(events))
        if occurs(gates, (cut := {name for name, on in zip(events, bits, strict=True) if on}) | set(gates))
    ]
    minimal = sorted(sorted(cut) for cut in cuts if not any(other < cut for other in cuts))
    assert (top.probability, top.cut_set_count, sorted(top.cut_sets)) == (pytest.approx(exact), len(minimal), minimal)
    assert top.single_points == [cut[0] for cut in minimal if len(cut) == 1]
    for each in top.importance:
        certain, impossible = (brute_force(events | {each.name: value}, gates) for value in (1, 0))
        assert (each.birnbaum, each.criticality) == pytest.approx(
            (certain - impossible, 1 - impossible / exact), abs=1e-9
        )
    assert next(
        each.probability for each in fmeakit.analyze(study).summary.effects if each.effect == "top"
    ) == pytest.approx(exact)


@pytest.mark.parametrize("case", [*range(8), "power-supply", "pump-station", "weighted"])
def test_scram_validates_the_export_and_solves_it_to_the_same(case, tmp_path):
    if case == "weighted":
        study = net(
            {"a": 0.3, "b <&>": 0.2}, {"both": (1, [("a", 0.5), "b <&>"]), "top": (1, [("both", 0.4), ("a", 0.1)])}
        )
    else:
        study = fmeakit.new(example=case) if isinstance(case, str) else net(*random_net(random.Random(case)))
    path, report = tmp_path / "tree.xml", tmp_path / "report.xml"
    fmeakit.save_fault_trees(study, path)
    subprocess.run([program("scram"), "--validate", path], check=True)
    subprocess.run([program("scram"), "--bdd", "--probability", "true", "-o", report, path], check=True)
    labels = {gate.get("name"): gate.findtext("label") for gate in ET.parse(path).iter("define-gate")}
    theirs = {
        labels[each.get("name")]: float(each.get("probability")) for each in ET.parse(report).iter("sum-of-products")
    }
    ours = {each.name: each.probability for each in fmeakit.fault_trees(study).top_events}
    assert ours == pytest.approx(theirs, rel=1e-5)
    assert {each.name: each.probability for each in fmeakit.fault_trees(path).top_events} == pytest.approx(ours)


@pytest.mark.parametrize("name", ["chinese.xml", "baobab2.xml", "das9201.xml", "das9209.xml"])
def test_the_aralia_trees(name):
    folder = shared("fault-trees")
    known = next(
        row
        for row in csv.DictReader((folder / "expected.csv").read_text(encoding="utf-8").splitlines())
        if row["file"] == name
    )
    (top,) = json.loads(run_fmea("faulttree", folder / name, "--format", "json").stdout)["top_events"]
    assert (top["probability"], top["cut_set_count"]) == (
        pytest.approx(float(known["top_probability"]), rel=1e-5),
        int(known["minimal_cut_sets"]),
    )


def test_cut_sets_are_counted_without_being_listed():
    events = {f"e{group}-{each}": 0.5 for group in range(30) for each in range(10)}
    gates = {f"g{group}": (1, [f"e{group}-{each}" for each in range(10)]) for group in range(30)}
    top = top_of(net(events, gates | {"top": ("all", list(gates))}))
    assert (top.cut_set_count, len(top.cut_sets), top.probability) == (10**30, 20, pytest.approx((1 - 0.5**10) ** 30))


def test_a_net_deeper_than_python_s_stack():
    gates = {
        f"g{level}": ("all" if level % 2 else 1, [f"e{level}", f"g{level - 1}" if level else "start"])
        for level in range(1500)
    }
    study = net({f"e{level}": 0.5 for level in range(1500)} | {"start": 0.5}, gates | {"top": (1, ["g1499"])})
    # The fixed point of p = (1/2 + p/2) / 2.
    assert top_of(study).probability == pytest.approx(1 / 3)


def tangle():
    chance, events = random.Random(1), {f"e{number}": 0.1 for number in range(120)}
    gates = {f"g{number}": (1, chance.sample(sorted(events), 5)) for number in range(150)}
    return net(events, gates | {"top": ("all", list(gates))})


def test_a_tree_too_hard_is_stopped_and_the_analysis_says_what_it_did_instead():
    with pytest.raises(fmeakit.FmeaError, match="“top” is too hard to solve exactly within 10 000 steps"):
        fmeakit.fault_trees(tangle(), steps=10_000)
    analysis = fmeakit.analyze(tangle())
    assert ("gate-unsolved" in codes(analysis.findings), analysis.summary.effects[0].probability) == (
        True,
        pytest.approx(1, abs=1e-4),
    )


def test_a_shared_cause_is_one_event_though_one_of_its_rows_has_a_scenario():
    study = net({"a": 0.0, "b": 0.0}, {"left": (1, ["a"]), "right": (1, ["b"]), "top": ("all", ["left", "right"])})
    apply(
        study,
        [
            Set("plan", "hours", 1000),
            Add(Scenario(id="cruise", name="Cruise", hours=900)),
            Add(Failure(id="psu", text="psu", role="cause", rate=Rate(value=1e-4, unit="per-hour"))),
            link("psu", "left", scenario="cruise"),
            link("psu", "right"),
        ],
    )
    # It fails within 1000 hours, and nine tenths of those are in cruise.
    assert (top_of(study).probability, top_of(study).single_points) == (pytest.approx(0.9 * -math.expm1(-0.1)), ["psu"])


def test_a_shared_cause_under_failures_with_their_own_figures_is_named():
    study = net({"a": 0.1, "b": 0.1, "psu": 0.05}, {"top": ("all", ["a", "b"])})
    assert "gate-common-cause" not in codes(fmeakit.check(study))
    apply(study, [link("psu", "a"), link("psu", "b")])
    assert (top_of(study).left_out, "gate-common-cause" in codes(fmeakit.check(study))) == (["psu"], True)


@pytest.mark.parametrize("needs", [1, "all"])
def test_a_beta_of_zero_is_no_path(needs):
    study = net({"a": 0.1, "b": 0.2, "c": 0.3}, {"g": (needs, ["a", "b"]), "top": (1, ["g", ("c", 0)])})
    assert "c" not in [name for each in top_of(study).cut_sets for name in each]


def test_the_causes_of_a_cause_are_in_the_summary_as_in_the_tree():
    study = net({"x": 0.1, "y": 0.1}, {"g": ("all", ["x", "y"]), "mode": (1, ["g"]), "top": (1, ["mode"])})
    apply(study, [Set(name, "role", "cause") for name in "xyg"])
    analysis = fmeakit.analyze(study)
    assert [analysis.summary.effects[0].probability, analysis.rows[0].probability] == pytest.approx([0.01, 0.01])


def test_an_assembly_that_is_there_twice_is_a_finding():
    study = net(
        {"a": 0.1},
        {"top": (1, ["a"])},
        [Element(id="wheel", name="Wheel", quantity=2), Element(id="bolt", name="Bolt", parent="wheel")],
    )
    assert "assembly-quantity" not in codes(fmeakit.check(study))
    apply(study, [Set("a", "element", "bolt")])
    assert "assembly-quantity" in codes(fmeakit.check(study))
