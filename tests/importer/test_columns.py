"""Finding the header and telling which column is which."""

import pytest
from helpers import HEADER, PLAIN, cells, codes, fields, ratings, refusal

import fmeakit

ROWS = "Leak|Fire|8|Seal|4|Bench test|5|160\nNoise|Complaint|3|Grit|6|Listening|2|36"
NO_RPN = "Leak|Fire|8|Seal|4|Bench test|5\nNoise|Complaint|3|Grit|6|Listening|2"
CHAIN = ["mode", "effect", "s", "cause", "o", "detection_control", "d"]
AFTER = ["revised_s", "revised_o", "revised_d", "revised_rpn"]


@pytest.mark.parametrize(
    "header",
    [
        "Potential Failure Mode(s)|Potential Effect(s) of Failure|Sev|Potential Cause(s)/Mechanism(s)|Occur|Current Controls Detection|Detec",
        "FAILURE_MODE|FailureEffect|severity (1-10)|root cause|Likelihood|Detection|Detection",
        "Failur Mode|Efects|Severety|Cuase|Occurence|Detecton method|Detectabilty",
        "1. Failure mode|2. Effect|3. S|4. Cause|5. O|6. Current Detection Controls|7. D",
        "Failure mode|Effect|S~E~V|Cause|O C C|Detection method|D.E.T.",
        "Вид потенциального дефекта|Последствие дефекта|Балл S|Причина дефекта|Балл О|Меры по обнаружению|Балл D",
        "Вид отказа|Последствия отказа|Тяжесть последствий|Причина отказа|Вероятность возникновения|Метод обнаружения|Вероятность обнаружения",
        "Вид деффекта|Последсвия|Значемость|Пречина|Возникновене|Метод обнаружения|Обнаруженее",
        "Отказ|Последствие|З|Причина|В|Обнаружение|О",
        "Bид oтказа|Послед-~ствие|Значи-мость|Пpичина|Возник-~новение|Способ обнаружения|Обнару-~жение",
        "Вид отказа / Failure mode|Последствие / Effect|Значимость / Severity|Причина / Cause|О|Обнаружение / Detection|D",
        "Möglicher Fehler|Fehlerfolge|B|Fehlerursache|A|Entdeckungsmaßnahmen|E",
        "Mode de défaillance|Effet|G|Cause|F|Moyen de détection|D",
        "Mode de défaillance|Effets|Gravité|Causes|Fréquence|Détection|Non-détection",
        "Modo de falla|Efecto de la falla|Severidad|Causa|Ocurrencia|Controles de detección|Detección",
        "Modo de falha|Efeito|Severidade|Causa|Ocorrência|Controle de detecção|Detecção",
        "Potencjalna wada|Skutki wady|Z|Przyczyny wady|R|Metody wykrywania|W",
        "潜在失效模式|潜在失效后果|严重度(S)|潜在失效起因|频度(O)|现行探测控制|探测度(D)",
    ],
)  # fmt: skip
def test_headers_alone_name_the_columns(read, header):
    assert fields(read(f"{header}\n{NO_RPN}")) == CHAIN


def test_letters_keep_their_meaning_in_any_order(read):
    assert ratings(read("Mode de défaillance|F|G|D|C\nFuite|2|8|3|48")) == [(8, 2, 3)]
    assert ratings(read("Fehlerart|A|B|E|RPZ\nLeck|2|8|3|48")) == [(8, 2, 3)]


def test_a_product_outweighs_the_headers(read):
    analysis = read("Failure mode|Sev|Frequency|Prio|Det|Score\nLeak|8|1|4|5|160\nJam|3|9|6|2|36\nWear|5|7|2|7|70")
    assert ratings(analysis) == [(8, 4, 5), (3, 6, 2), (5, 2, 7)]
    assert [column.by for column in analysis.summary.tables[0].columns][3] == "content"


@pytest.mark.parametrize("header", ["Vika|Vaikutus|Vakavuus|Syy|Yleisyys|Valvonta|Havaittavuus|Riskiluku\n", ""])
def test_unknown_or_absent_headers_are_read_by_contents_and_said_to_be(read, header):
    analysis = read(header + ROWS)
    assert [(row.mode, row.cause, row.rpn) for row in analysis.rows] == [("Leak", "Seal", 160), ("Noise", "Grit", 36)]
    assert len(cells(analysis, "column-assumed")) == 6


def test_a_vague_column_that_is_no_product_is_not_an_rpn(read):
    analysis = read("Failure mode|S|O|D|Criticality\nLeak|8|4|5|32\nJam|3|6|2|18")
    assert (analysis.rows[0].custom, cells(analysis, "rpn-mismatch")) == ({"Criticality": "32"}, [])


def test_a_second_column_for_one_rating_is_pointed_out(read):
    analysis = read("Failure mode|Severity (people)|Severity (plant)|O|D\nLeak|8|3|4|5")
    assert (ratings(analysis), cells(analysis, "column-assumed")) == ([(8, 4, 5)], ["B1"])


@pytest.mark.parametrize(
    "after",
    ["S|O|D|RPN", "New S|New O|New D|New RPN", "S'|O'|D'|RPN'", "S2|O2|D2|RPN2", "S после|О после|D после|ПЧР после"],
)
def test_ratings_after_action(read, after):
    (row,) = read(f"{HEADER}|{after}\nLeak|Fire|8|Seal|4|Test|5|160|Fix|8|2|3|48").rows
    assert (row.rpn, row.revised.s, row.revised.o, row.revised.d, row.revised.rpn) == (160, 8, 2, 3, 48)


def test_a_rating_left_blank_after_action_stays_as_it_was(read):
    rows = read(
        f"{HEADER}|S|O|D|RPN\nLeak|Fire|8|Seal|4|Test|5|160|Fix||2||80\nJam|Stop|7|Grit|4|Test|5|140|Fix|7|x|2|"
    ).rows
    assert [row.revised.rpn for row in rows] == [80, None]


@pytest.mark.parametrize("merges", [[], ["A4:A5", "B4:B5", "C4:E4", "F4:F5", "G4:J4"]])
def test_a_header_of_two_rows_with_column_numbers_under_it(read_xlsx, merges):
    analysis = read_xlsx(
        """
        Pump FMEA
        Item:|Pump P-1
        |
        Failure mode|Cause|Initial assessment|||Action|Action results
        ||S|O|D||S|O|D|RPN
        1|2|3|4|5|6|7|8|9|10
        Leak|Seal|8|4|5|Fix|8|2|3|48
        """,
        merges,
    )
    assert fields(analysis) == ["mode", "cause", "s", "o", "d", "action", *AFTER]
    assert [(row.line, row.rpn) for row in analysis.rows] == [(7, 160)]


def test_names_broken_over_rows(read):
    table = "Potential|Potential|S|Potential|O|Detection|D\nFailure|Effects of|E|Causes of|C|Method|E\nMode|Failure|V|Failure|C||T\n"
    assert fields(read(table + NO_RPN)) == CHAIN


def test_a_translation_under_the_header(read):
    russian = "Вид отказа|Последствие|Значимость|Причина|Возникновение|Метод обнаружения|Обнаружение"
    analysis = read(f"Failure mode|Effect|Severity|Cause|Occurrence|Detection method|Detection\n{russian}\n{NO_RPN}")
    assert (fields(analysis), len(analysis.rows)) == (CHAIN, 2)


def test_a_row_of_questions_is_not_data(read):
    questions = "In what ways can it fail?|What is the impact?|How severe is it?|What causes it?|How often?|What finds it?|How well?"
    assert len(read(f"{HEADER}\n{questions}\n{ROWS}").rows) == 2


def test_levels_of_effect_under_one_caption(read_xlsx):
    analysis = read_xlsx(
        "Failure mode|Failure effects|||Severity\n|Local|Next level|End\nOpen|No signal|No trip|Fire|9", ["B1:D1"]
    )
    assert (analysis.rows[0].effects, analysis.rows[0].s) == (["No signal", "No trip", "Fire"], 9)


def test_a_table_may_start_at_any_cell(read_xlsx):
    analysis = read_xlsx(
        "|\n" * 30 + "\n".join("|" * 27 + line for line in PLAIN.replace("160", "16").split("\n")[1:-1])
    )
    assert cells(analysis, "rpn-mismatch") == ["AI32"]


def test_unknown_columns_are_kept(read):
    (row,) = read("Failure mode|S|O|D|Supplier|Cost|\nLeak|8|4|5|Acme|3.10|loose note").rows
    assert row.custom == {"Supplier": "Acme", "Cost": "3.10", "[G]": "loose note"}


@pytest.mark.parametrize("columns", [{"s": "E", "o": "C"}, {"severity": "5", "occurrence": "3"}, {"S": "o", "O": "s"}])
def test_map_overrules_the_importer(read, columns):
    analysis = read(PLAIN, columns=columns)
    assert ratings(analysis) == [(4, 8, 5), (6, 3, 2)]
    assert "column-assumed" not in codes(analysis.findings)


def test_map_opens_a_table_that_nothing_else_would(read):
    analysis = read("Note\nAlpha|Beta|Gamma\nLeak|8|4\nJam|3|6", columns={"mode": "Alpha", "s": "B", "o": "Gamma"})
    assert [row.rpn for row in analysis.rows] == [32, 18]


def test_map_can_leave_a_field_unread(read):
    assert [row.rpn for row in read(PLAIN, columns={"d": "none", "rpn": "none"}).rows] == [32, 18]


def test_a_wrong_map_is_refused(csv_file):
    assert "no column “Nothing”" in refusal(csv_file(PLAIN), columns={"s": "Nothing"})
    assert "no field “sev”" in refusal(csv_file(PLAIN), columns={"sev": "C"})
    assert "two fields" in refusal(csv_file(PLAIN), columns={"s": "C", "o": "C"})


def test_the_title_block_and_signatures_go_to_the_plan(csv_file):
    top = "Process FMEA of the bracket line\nItem:|Bracket||FMEA number: P-1\nДата|31.03.2027||Shift:|Night"
    plan = fmeakit.load(csv_file(f"{top}{PLAIN}Approved by:|Quality manager")).plan
    assert (plan.title, plan.kind, plan.item, plan.number) == (
        "Process FMEA of the bracket line",
        "process",
        "Bracket",
        "P-1",
    )
    assert (plan.date, plan.approved_by, plan.custom) == ("2027-03-31", "Quality manager", {"Shift": "Night"})


def test_the_seven_step_process_form(read):
    header = (
        "1. Process Item System, Subsystem, Part Element or Name of Process|"
        "2. Process Step Station No. and Name of Focus Element|3. Process Work Element 4M Type|"
        "1. Failure Effects (FE)|Severity (S) of FE|2. Failure Mode (FM) of the Process Step|"
        "3. Failure Cause (FC) of the Work Element|Current Prevention Control (PC) of FC|Occurrence (O) of FC|"
        "Current Detection Controls (DC) of FC or FM|Detection (D) of FC/FM"
    )
    assert fields(read(f"{header}\nLine|Press|Operator|Scrap|8|Bent|Misload|Guide pin|4|Gauge|5")) == [
        *("higher_item", "item", "lower_item", "effect", "s", "mode", "cause", "prevention", "o"),
        *("detection_control", "d"),
    ]


def test_a_legend_beside_the_table_is_not_ratings_after_action(read):
    analysis = read("""
        Failure mode|S|O|D|Action||Severity|Meaning
        Leak|8|4|5|Fix||10|Hazard
        Jam|3|6|2|||5|Moderate
        Wear|2|2|2|||1|None
    """)
    assert [row.revised for row in analysis.rows] == [None] * 3


def test_a_legend_just_above_the_header_is_not_the_header(read):
    legend = "Rating|Severity|Occurrence|Detection\n10|Hazard|Always|Never\n5|Moderate|Often|Maybe\n1|None|Rare|Sure"
    assert ratings(read(legend + PLAIN)) == [(8, 4, 5), (3, 6, 2)]


def test_the_initial_ratings_may_stand_to_the_right(read):
    (row,) = read("|Current|||Initial\nFailure mode|S|O|D|S|O|D\nLeak|8|2|3|8|4|5").rows
    assert (row.rpn, row.revised.rpn) == (160, 48)


def test_of_several_severities_the_agreed_one_is_taken(read):
    assert ratings(read("Вид отказа|S|||O|D\n|Эксперт 1|Эксперт 2|Итог\nТечь|6|9|8|4|5")) == [(8, 4, 5)]


def test_wording_is_preferred_to_codes_as_the_mode(read):
    assert read("Failure mode|Failure description|S|O|D\nFM-01|Leak|8|4|5").rows[0].mode == "Leak"


def test_a_table_of_sizes_is_no_fmea(csv_file):
    boxes = "Product|Description|Length|Width|Height|Volume\nA|Small|2|5|3|30\nB|Flat|4|6|2|48\nC|Tall|3|8|7|168"
    assert "no FMEA table" in refusal(csv_file(boxes))


def test_a_letter_in_map_that_is_also_a_header(read, csv_file):
    table = "Item|Failure mode|Cause|S|O|D\nPump|Leak|Seal|8|4|5"
    assert ratings(read(table, columns={"s": "E", "o": "D"})) == [(4, 8, 5)]
    assert "number: 6 or 4" in refusal(csv_file(table), columns={"o": "D"})


def test_of_two_unmarked_sets_of_ratings_the_fuller_is_the_initial_one(read):
    analysis = read("D|O|S|D|O|S|Failure mode\n3|2|8|5|4|8|Leak\n|||2|6|3|Jam")
    assert (ratings(analysis), cells(analysis, "column-assumed")) == ([(8, 4, 5), (3, 6, 2)], ["F1"])
