"""The standards' worked values, each under its clause; the rest are worked by hand."""

import csv
from collections import Counter
from itertools import product

import pytest
from helpers import shared
from pytest import approx

import fmeakit
from fmeakit import formulas
from fmeakit.formats.profiles import load_profile
from fmeakit.methods.ranking.arpn import share_a_factor
from fmeakit.model import Boundary, Plot, Rate, RiskClass

EVERY_RATING = list(product(range(1, 11), repeat=3))


@pytest.mark.parametrize(
    ("one_in", "rank"), [(100, 5), (500_000, 2), (1, 10), (2, 9), (80, 5), (79, 6), (1_500_000, 2), (1_500_100, 1)]
)
def test_occurrence_from_frequency_51814_table_3(one_in, rank):
    assert formulas.occurrence(1 / one_in, load_profile("gost-r-51814.2").o) == rank


@pytest.mark.parametrize(
    ("index", "rank"), [(0.2, 10), (0.9, 5), (1.6, 2), (1.7, 1), (-1, 10), (0.33, 8), (1.33, 2), (1.67, 2)]
)
def test_occurrence_from_cpk_51814_table_4(index, rank):
    assert formulas.occurrence_from_cpk(index) == rank


@pytest.mark.parametrize(("chance", "rank"), [(0.003, 6), (1e-5, 1), (0.002, 5), (0.06, 10), (0, 1)])
def test_occurrence_from_probability_51901_table_5(chance, rank):
    assert formulas.occurrence(chance, load_profile("gost-r-51901.12", "ten_point").o) == rank


def test_cpk_51814_73():
    index = formulas.cpk(10.2, 0.1, 9.4, 10.6)
    assert (index, formulas.occurrence_from_cpk(index)) == (approx(1.333, abs=5e-4), 2)
    assert formulas.cpk(10.2, 0.1, lower=9.4) == approx(8 / 3)
    assert formulas.cpk_of([10.1, 10.2, 10.3], upper=10.6) == approx(4 / 3)


def test_logarithmic_scales_27_303_b43():
    criteria = load_profile("iec-60812-arpn")
    assert [formulas.occurrence(1 / years, criteria.o) for years in (100_000, 30_000, 10_000, 3_000)] == [1, 2, 3, 4]
    assert share_a_factor(criteria.scales.values())


def test_roman_classes_run_both_ways_51901_table_2_and_27_303_table_f3():
    rising, falling = load_profile("gost-r-51901.12").s, load_profile("mil-std-1629a").s
    assert (rising.symbol(rising.worst_of([1, 4])), falling.symbol(falling.worst_of([1, 4]))) == ("IV", "I")


def test_matrix_51901_table_3():
    criteria = load_profile("gost-r-51901.12")
    rows = ["".join(formulas.matrix_class(criteria, s, o).code for s in (1, 2, 3, 4)) for o in (5, 4, 3, 2, 1)]
    assert rows == ["UIII", "TUII", "TUUI", "NTUU", "NNTT"]
    chances = [0.2, 0.1999, 0.1, 0.01, 0.001, 0.00099]
    assert [formulas.probability_class(chance) for chance in chances] == list("ABBCDE")
    assert [formulas.occurrence(chance, criteria.o) for chance in chances] == [5, 4, 4, 3, 2, 1]


@pytest.mark.parametrize(
    ("boundary", "log", "below", "above"),
    [
        (Boundary(risk=10), True, (100, 0.099), (100, 0.1)),
        (Boundary(points=((1, 1), (10_000, 0.0001))), True, (100, 0.0099), (100, 0.01)),
        (Boundary(points=((0, 1), (100, 0))), False, (25, 0.74), (25, 0.75)),
        (Boundary(points=((0, 1), (100, 0))), False, (500, 0), (500, 1e-9)),
        (Boundary(points=((1, 0.5), (100, 0.01)), steps=True), True, (99, 0.4), (100, 0.01)),
        (Boundary(risk=10), True, (0, 1), (10, 1)),
    ],
)
def test_plot_boundaries_27_303_b33(boundary, log, below, above):
    plot = Plot(
        classes=(RiskClass(code="2"), RiskClass(code="X")),
        boundaries=(boundary,),
        log_consequence=log,
        log_likelihood=log,
    )
    assert (formulas.plot_class(plot, *below).code, formulas.plot_class(plot, *above).code) == ("2", "X")


def test_risk_51901_532_and_harm_27_303_f10():
    assert formulas.risk(2000, 0.05) == 100
    assert formulas.harm(4, 2, 3) == (12, 6, 18)


def test_criticality_51901_534():
    assert formulas.probability(0.223) == approx(0.19989, abs=5e-6)
    assert [formulas.criticality(7.2e-6, alpha, 0.5, 1) for alpha in (0.3, 0.2)] == approx([1.08e-6, 0.72e-6])
    assert formulas.probability(1e-20) == formulas.any_of([0.5e-20, 0.5e-20]) == 1e-20
    assert formulas.any_of([0.1, 0.2]) == approx(0.28)


@pytest.mark.parametrize(
    ("value", "unit"),
    [(2e-6, "per-hour"), (2, "per-million-hours"), (2000, "fit"), (0.01752, "per-year"), (500_000, "mtbf-hours")],
)
def test_units_and_correction_factors_51901_534(value, unit):
    assert formulas.per_hour(Rate(value=value, unit=unit, factors={"heat": 1.5, "load": 2})) == approx(6e-6)


def test_levels_mil_std_1629a():
    assert [formulas.share_class(share) for share in (0.21, 0.2, 0.1, 0.01, 0.001)] == list("ABCDE")


def test_sff_and_dc_27_303_e6():
    assert (formulas.safe_failure_fraction(40, 54, 6), formulas.diagnostic_coverage(54, 6)) == (0.94, 0.9)
    assert formulas.safe_failure_fraction(0, 0, 0) is None


@pytest.mark.parametrize(
    ("sff", "a", "b"), [(0.59, "123", "012"), (0.6, "234", "123"), (0.9, "344", "234"), (0.99, "344", "344")]
)
def test_architectural_sil_iec_61508_route_1h(sff, a, b):
    assert ["".join(str(formulas.architectural_sil(sff, kind, faults)) for faults in (0, 1, 2)) for kind in "AB"] == [
        a,
        b,
    ]


def test_pfd_and_pfh_iec_61508():
    assert formulas.pfd_avg(5e-7, 0, 8760, 8, 8) == approx(2.19e-3, abs=5e-6)
    assert formulas.pfd_avg(5e-8, 4.5e-7, 8760, 8, 8) == approx(2.23e-4, abs=5e-7)
    assert [formulas.sil_of_pfd(pfd) for pfd in (0.1, 0.01, 0.0099, 2.23e-4, 1e-4, 1e-7)] == [0, 1, 2, 3, 3, 4]
    assert [formulas.sil_of_pfh(pfh) for pfh in (1e-5, 1e-6, 9e-7, 1e-8, 9e-9)] == [0, 1, 2, 3, 4]


@pytest.mark.parametrize(("harm", "expected"), [(4, "22233"), (3, "0o123"), (2, "00o12"), (1, "000o1")])
def test_required_sil_iec_62061_2005(harm, expected):
    bands = [
        [(2, 1, 1)],
        [(2, 2, 1), (3, 3, 1)],
        [(2, 3, 3), (4, 3, 3)],
        [(3, 3, 5), (4, 4, 5)],
        [(4, 5, 5), (5, 5, 5)],
    ]
    for band, level in zip(bands, expected, strict=True):
        assert {str(formulas.required_sil(harm, *each))[0] for each in band} == {level}


@pytest.mark.parametrize(
    ("total", "residual", "latent", "spfm", "lfm"), [(121, 11, 55, 0.909, 0.5), (131, 1.5, 20, 0.9885, 0.8456)]
)
def test_spfm_and_lfm_iso_26262_5(total, residual, latent, spfm, lfm):
    assert formulas.single_point_metric(total, residual) == approx(spfm, abs=1e-4)
    assert formulas.latent_fault_metric(total, residual, latent) == approx(lfm, abs=1e-4)


def test_unavailability_and_sharing_out_27_303_e7():
    assert formulas.unavailability(990, 10) == 0.01
    assert formulas.share_out(0.2, [4, 6, 3, 7]) == [0.04, 0.06, 0.03, 0.07]


def test_msr_totals_and_mitigation_aiag_vda():
    assert Counter(formulas.action_priority_msr(*ratings) for ratings in EVERY_RATING) == {"H": 518, "M": 118, "L": 364}
    assert (formulas.action_priority_msr(9, 2, 2), formulas.action_priority_msr(10, 2, 2)) == ("H", "L")
    assert [formulas.action_priority_msr(10, 5, m, mitigated_s=6) for m in (1, 2)] == ["M", "H"]


def test_every_msr_cell():
    with shared("tables", "action_priority_msr.csv").open(encoding="utf-8") as file:
        expected = {(int(row["s"]), int(row["f"]), int(row["m"])): row["ap"] for row in csv.DictReader(file)}
    assert {ratings: formulas.action_priority_msr(*ratings) for ratings in EVERY_RATING} == expected


@pytest.mark.parametrize(
    "call",
    [
        lambda: formulas.criticality(-1e-6, 1, 1, 1),
        lambda: formulas.criticality(1e-6, 1.2, 1, 1),
        lambda: formulas.probability(float("nan")),
        lambda: formulas.cpk(10, 0, 9, 11),
        lambda: formulas.cpk(10, 1, 11, 9),
        lambda: formulas.cpk_of([10], 9),
        lambda: formulas.occurrence(0.1, load_profile("aiag-vda").o),
        lambda: formulas.required_sil(3, 2, 1, 2),
        lambda: formulas.single_point_metric(10, 11),
    ],
)
def test_impossible_arguments_are_refused(call):
    with pytest.raises(fmeakit.FmeaError):
        call()
