import pytest
from helpers import PLAIN, codes, refusal

from fmeakit.formats.profiles import load_profile, profile_names


@pytest.mark.parametrize("kind", ["design", "process"])
@pytest.mark.parametrize("name", profile_names())
def test_built_in_scales_are_complete_in_both_languages(name, kind):
    for scale in load_profile(name, kind).scales.values():
        assert [level.rank for level in scale.levels] == list(range(scale.low, scale.high + 1))
        for level in scale.levels:
            assert set(level.label) == set(level.description) == {"en", "ru"}


def test_a_process_study_gets_the_process_scales():
    assert "line" in load_profile("gost-r-51814.2", "process").s.levels[1].description["en"]
    assert "line" not in load_profile("gost-r-51814.2", "design").s.levels[1].description["en"]


def test_a_company_profile_changes_only_what_it_names(read, tmp_path):
    path = tmp_path / "plant.toml"
    path.write_text(
        'extends = "iec-60812"\n[rule]\nlimit = 30\nseverity = false\n[checks]\naction-missing = "error"\n',
        encoding="utf-8-sig",
    )
    analysis = read(PLAIN, profile=path)
    assert (analysis.summary.profile, analysis.summary.rule.limit, analysis.summary.rule.severity) == (
        "plant",
        30,
        None,
    )
    assert codes(finding for finding in analysis.findings if finding.level == "error") == {"action-missing"}


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("[rule\n", "line 1"),
        ("[rule]\nlimt = 5\n", "limt"),
        ('s = "none"\n', "no scale “none”"),
        ("rule = 3\n", "not valid"),
    ],
)
def test_a_faulty_profile_is_refused(csv_file, tmp_path, content, expected):
    path = tmp_path / "plant.toml"
    path.write_text(content, encoding="utf-8")
    message = refusal(csv_file(PLAIN), profile=path)
    assert expected in message
    assert "plant.toml" in message


def test_an_unknown_profile_lists_the_known_ones(csv_file):
    assert "aiag-vda" in refusal(csv_file(PLAIN), profile="vda")


def test_a_shorter_scale_moves_the_severity_rule_that_it_inherits(tmp_path):
    (tmp_path / "own.toml").write_text('extends = "iec-60812"\ns = { high = 3 }', encoding="utf-8")
    assert load_profile(str(tmp_path / "own.toml")).rule.severity == 3
