from helpers import HEADER, PLAIN, cells, codes

import fmeakit
from fmeakit.model import Set, apply


def test_a_sound_worksheet_has_no_findings(read):
    assert read(PLAIN).findings == []


def test_each_mistake_is_found_at_its_cell(read):
    analysis = read(f"""
        {HEADER}
        Leak|Fire|9|Seal|4|Test|5|108|Fix
        Crack|Fire|6|Weld|2|none|2|24|
        Crack|Smell|3|Rust|2|Test|2|12|
        Jam||4||11|Test|x||
        Wear|Play|5|Grit|6|Test|6|180|None
        wear.|play|5|Grit|6|Test|6|180|Filter
        Burst|Injury|10|Flaw|1|Test|2|20|Proof test
        Drip|Stain|2|Gap|||8||
    """)
    assert {code: cells(analysis, code) for code in codes(analysis.findings)} == {
        "rpn-mismatch": ["H2"],
        "severity-inconsistent": ["C3"],
        "detection-control-missing": ["F3"],
        "severity-below-worst": ["C4"],
        "effect-missing": ["B5"],
        "cause-missing": ["D5"],
        "rating-out-of-scale": ["E5"],
        "rating-unreadable": ["G5"],
        "action-missing": ["I6"],
        "duplicate-row": ["A7"],
        "severe-risk-hidden": ["C8"],
        "rating-missing": ["E9"],
    }
    assert analysis.findings[0].level == "error"
    assert "H2: the RPN is written as 108, but 9 × 4 × 5 = 180" in [f.message[:50] for f in analysis.findings]


def test_a_column_the_sheet_never_had_is_one_finding(read):
    analysis = read("Failure mode|S|O|D\n" + "\n".join(f"Mode {number}|8|8|2" for number in range(20)))
    assert sorted((finding.code, finding.line) for finding in analysis.findings) == [
        ("action-missing", 1),
        ("cause-missing", 1),
        ("detection-control-missing", 1),
        ("effect-missing", 1),
    ]


def test_a_table_with_no_ratings_is_one_finding(read):
    analysis = read("Failure mode|Effect|Cause|S|O|D\nLeak|Fire|Seal|||\nJam|Stop|Grit|||")
    assert [(finding.code, finding.line) for finding in analysis.findings] == [("rating-missing", 1)]


def test_a_severe_row_within_the_limit_is_a_warning_under_51814(read):
    analysis = read(f"{HEADER}\nBurst|Injury|10|Flaw|2|Test|2|40|", profile="gost-r-51814.2")
    assert [(finding.code, finding.level) for finding in analysis.findings] == [("severe-risk-hidden", "warning")]


def test_figures_after_action_are_checked_too(read):
    analysis = read(f"{HEADER}|AP|S|O|D|RPN\nLeak|Fire|8|Seal|6|Test|5|240|Fix|L|8|4|5|16")
    assert cells(analysis, "rpn-mismatch") == cells(analysis, "action-insufficient") == ["N2"]
    assert cells(analysis, "ap-mismatch") == ["J2"]


def test_correcting_a_row_clears_what_the_import_found(csv_file):
    study = fmeakit.load(csv_file(f"{HEADER}\nLeak|Fire|8|Seal|4|Test|3|64|\nJam|Stop|6|Grit|x|Test|2||"))
    first, second = (finding.record for finding in sorted(fmeakit.check(study), key=lambda finding: finding.line))
    apply(study, [Set(first, "d", 2), Set(second, "o", 3)])
    assert fmeakit.check(study) == []


def test_a_rating_edited_off_the_scale_is_not_used(csv_file):
    study = fmeakit.load(csv_file(PLAIN))
    apply(study, [Set(fmeakit.analyze(study).rows[0].id, "o", 40)])
    analysis = fmeakit.analyze(study)
    assert (analysis.rows[-1].rpn, cells(analysis, "rating-out-of-scale")) == (None, ["E2"])


def test_a_recorded_reason_stands_for_an_action(read):
    assert read(f"{HEADER}|Reason for no action\nLeak|Fire|8|Seal|6|Test|5|240||Part is withdrawn").findings == []
