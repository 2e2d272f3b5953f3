"""Sums through the net, against a count over every path."""

import math
import random

import pytest

import fmeakit
from fmeakit.model import Add, Failure, Rate, Set, apply, link

HOURS = 1000


def random_net(chance):
    """Causes with a rate or a probability, modes that cause later modes, and two records of one end effect."""
    betas = chance.choice([[1], [0.5], [1, 0.5, 0.2]])
    modes = [f"m{at}" for at in range(chance.randint(2, 8))]
    stated = chance.choice([0, 0, 0.3])
    figures = {
        f"c{at}": {"probability": chance.random()}
        if chance.random() < stated
        else {"rate": Rate(value=chance.random() / HOURS, unit="per-hour")}
        for at in range(chance.randint(1, 6))
    }
    steps = {
        (cause, mode): chance.choice(betas) for cause in figures for mode in chance.sample(modes, chance.randint(1, 2))
    }
    for at, mode in enumerate(modes):
        later = [*modes[at + 1 :], "end1", "end2"]
        steps |= {
            (mode, effect): chance.choice(betas)
            for effect in chance.sample(later, chance.randint(1, min(3, len(later))))
        }
    study = fmeakit.new(profile="mil-std-1629a")
    apply(
        study,
        [
            Set("plan", "hours", HOURS),
            *(Add(Failure(id=name, text="End", role="effect", s=1)) for name in ("end1", "end2")),
            *(Add(Failure(id=name, text=name)) for name in modes),
            *(Add(Failure(id=name, text=name, role="cause", **own)) for name, own in figures.items()),
            *(link(cause, effect, id=f"{cause}>{effect}", beta=beta) for (cause, effect), beta in steps.items()),
        ],
    )
    return study, figures, steps


def likeliest(steps, start, goals):
    onward = (beta * likeliest(steps, effect, goals) for (cause, effect), beta in steps.items() if cause == start)
    return 1 if start in goals else max(onward, default=0)


def by_every_path(figures, steps, goals, beta=1):
    spared = 1
    for cause, own in figures.items():
        weight = likeliest(steps, cause, goals) * beta
        spared *= math.exp(-own["rate"].value * HOURS * weight) if "rate" in own else 1 - own["probability"] * weight
    return 1 - spared


def test_each_cause_counts_once_by_its_likeliest_path():
    chance = random.Random(1)
    for _net in range(300):
        study, figures, steps = random_net(chance)
        analysis = fmeakit.analyze(study)
        assert analysis.summary.effects[0].probability == pytest.approx(by_every_path(figures, steps, {"end1", "end2"}))
        for row in (each for each in analysis.rows if each.id[0] == "m" and ">" in each.id):
            cause, effect = row.id.split(">")
            assert (row.probability or 0) == pytest.approx(by_every_path(figures, steps, {cause}, steps[cause, effect]))


def test_a_chain_deeper_than_the_interpreters_stack():
    study, depth = fmeakit.new(profile="mil-std-1629a"), 3000
    edits = [Set("plan", "hours", 1), Add(Failure(id="m0", text="Bottom", rate=Rate(value=0.1, unit="per-hour")))]
    for at in range(1, depth + 1):
        edits += [Add(Failure(id=f"m{at}", text=f"Level {at}")), link(f"m{at - 1}", f"m{at}", beta=0.999)]
    apply(study, edits)
    assert fmeakit.analyze(study).summary.effects[0].probability == pytest.approx(1 - math.exp(-0.1 * 0.999**depth))
