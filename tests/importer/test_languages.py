"""Headers in many languages, and headers that are clipped, misspelt or run together."""

import subprocess
import sys
import tomllib

import pytest
from helpers import fields, ratings

import fmeakit
from fmeakit.importer.tables.headers import read_header
from fmeakit.resources import DATA
from fmeakit.worksheet.values.marks import grade_of, is_ditto
from fmeakit.worksheet.values.vocabulary import meanings_of, mentions

# No RPN to lean on, and the ratings out of their usual order.
SHUFFLED = ["item", "cause", "mode", "effect", "d", "s", "o", "action"]
SHUFFLED_ROWS = "Pump|Seal|Leak|Fire|5|8|4|Change it\nFan|Grit|Noise|Complaint|2|3|6|Clean it"
FULL = ["function", "mode", "effect", "s", "cause", "prevention", "o", "detection_control", "d", "owner", "revised_o", "revised_s"]  # fmt: skip
FULL_ROWS = "Pump oil|Leak|Fire|8|Seal|Design rule|4|Bench test|5|Ann|2|7\nCool|Noise|Complaint|3|Grit|Filter|6|Listening|2|Bob|3|3"


@pytest.mark.parametrize(
    "header",
    [
        "部品名|推定原因|不具合モード|システムへの影響|検知難易度|影響度|発生頻度|改善策",
        "ﾌﾟﾛｾｽｽﾃｯﾌﾟ|要因|故障ﾓｰﾄﾞ|お客様に与える影響|検出のしやすさ|影響の大きさ|起こりやすさ|是正処置",
        "부품명|발생 원인|불량 유형|고객에 미치는 영향|감지도|영향도|발생 빈도|개선 대책",
        "공정 단계|고장원인|고장모드|고장영향|검출 가능성|심각성|발생 가능성|권고사항",
        "Bộ phận|Nguyên nhân gốc|Kiểu sai hỏng|Hậu quả|Mức độ phát hiện|Tính nghiêm trọng|Tần suất|Giải pháp đề xuất",
        "Hang muc|Nguyen nhan|Dang loi|Tac dong|Kha nang phat hien|Muc do nghiem trong|Xac suat|Bien phap khac phuc",
        "Nama Komponen|Akar Penyebab|Jenis Cacat|Akibat|Tingkat Deteksi|Tingkat Keparahan|Frekuensi Kejadian|Usulan Perbaikan",
        "Proses|Sebab Kegagalan|Potensi Failure Mode|Efek Kegagalan Potensial|Nilai Detection|Nilai Severity|Nilai Occurrence|Rekomendasi",
        "PARÇA ADI|HATA SEBEBİ|ARIZA TİPİ|HATANIN ETKİLERİ|FARK EDİLEBİLİRLİK|AĞIRLIK|SIKLIK|ALINACAK ÖNLEMLER",
        "Süreç Adımı|Kök Neden|Hata Modu|Olası Etki(ler)|S|Ş|O|Aksiyon",
        "Onderdeel|Oorzaak van de fout|Faalvorm|Gevolgen|Kans op ontdekking|Ernst|Kans van optreden|Verbeteractie",
        "Processtap|Storingsoorzaak|Mogelijke fout|Storingsgevolg|D|E|K|Maatregelen",
        "Prvek|Možná příčina|Projev možné vady|Možný následek|Odhalitelnost|Význam|Výskyt|Doporučená opatření",
        "Operace|Příčiny poruchy|Způsob poruchy|Důsledek poruchy|Pravděpodobnost odhalení|Závažnost|Četnost|Nápravné opatření",
        "Komponent|Felorsak|Felsätt|Feleffekt|Upptäcktssannolikhet|Allvarlighetsgrad|Felsannolikhet|Rekommenderad åtgärd",
        "Processteg|Orsak till felet|Möjligt fel|Konsekvens|U|A|S|Åtgärdsförslag",
        "Componente|Cause del guasto|Modalità di guasto|Effetti sul cliente|Indice di rilevabilità|Gravità|Frequenza|Azioni correttive",
        "Fase del processo|Causa|Tipo di difetto|Conseguenze|R|G|P|Provvedimenti raccomandati",
        "Об’єкт|Причина дефекту|Вид потенційного дефекту|Наслідок|Складність виявлення|Тяжкість наслідків|Частота|Коригувальні дії",
        "Етап процесу|Можливі причини|Тип відмови|Вплив|Виявлення|Серйозність|Імовірність|Рекомендації",
        "Bauteil / Díl|Ursache / Příčina|Fehlerart / Druh vady|Folge / Následek|Entdeckung / Odhalení|Bedeutung / Význam|Auftreten / Výskyt|Maßnahme / Opatření",
        "Comp.|Pot. Caus.|Fail. Mode|Fail. Eff.|Dtctn|Svrty|Liklhd|Corr. Act.",
        "PARTNAME|CAUSEOFFAILURE|POTENTIALFAILUREMODE|ENDEFFECT|DETECTIONRATING|SEVERITYSCORE|OCCURRENCERANK|CORRECTIVEACTIONS",
        "component|root_cause|failure_mode|end_effect|rpn_detection|rpn_severity|rpn_occurrence|action",
        "Элем.|Потенц. причина|Вид потенц. отк.|Посл. отказа|Вер-ть обнаруж.|Тяж.|Вер-ть возникн.|Рек. действия",
        "ЭЛЕМЕНТ|ПРИЧИНАОТКАЗА|ВИДОТКАЗА|ПОСЛЕДСТВИЯОТКАЗА|ВЕРОЯТНОСТЬОБНАРУЖЕНИЯ|ЗНАЧИМОСТЬ|ВЕРОЯТНОСТЬВОЗНИКНОВЕНИЯ|ДЕЙСТВИЯ",
        "Bauteil|Fehlerursche|Mögl. Fehlerart|Ausfallfolgen|Entd.|Bedeutng|Auftr.|Empf. Maßn.",
    ],
)  # fmt: skip
def test_headers_name_columns_in_any_order(read, header):
    analysis = read(f"{header}\n{SHUFFLED_ROWS}")
    assert fields(analysis) == SHUFFLED
    assert {column.by for column in analysis.summary.tables[0].columns} == {"header"}


@pytest.mark.parametrize(
    "header",
    [
        "工程の機能|潜在的故障モード|潜在的故障影響|重大度|潜在的故障原因|現行の予防管理|発生度|現行の検出管理|検出度|担当者|対策後の発生度|対策後の重大度",
        "기능|잠재적 고장 형태|잠재적 고장 영향|심각도|잠재적 고장 원인|현 공정관리 예방|발생도|현 공정관리 검출|검출도|담당자|개선 후 발생도|개선 후 심각도",
        "Chức năng|Sai lỗi tiềm ẩn|Tác động tiềm ẩn|Độ nghiêm trọng|Nguyên nhân|Kiểm soát phòng ngừa hiện tại|Mức độ xuất hiện|Phương pháp phát hiện|Phát hiện|Người phụ trách|Tần suất sau cải tiến|Mức độ nghiêm trọng mới",
        "Fungsi|Modus Kegagalan|Efek|Keseriusan|Penyebab|Kontrol Pencegahan Saat Ini|Kemungkinan|Metode Deteksi|Deteksi|Penanggung Jawab|Kejadian Setelah Perbaikan|Keparahan Baru",
        "Fonksiyon|Potansiyel Hata Türleri|Hatanın Olası Etkisi|Şiddet|Nedenleri|Mevcut Önleyici Kontroller|Olasılık|Mevcut Tespit Kontrolleri|Keşfedilebilirlik|Sorumlu|Yeni Olasılık|Önlem Sonrası Şiddet",
        "Functie|Potentiële faalwijze|Effect van falen|Ernst|Oorzaken|Preventie|Frequentie|Detectiemethode|Detectie|Verantwoordelijke|Nieuwe kans|Ernst na actie",
        "Funkce|Možná vada|Možné důsledky vady|Závažnost|Příčina|Stávající opatření pro prevenci|Výskyt|Stávající opatření k odhalení|Odhalení|Odpovědnost|Výskyt po opatření|Nová závažnost",
        "Funktion|Feltyp|Effekt|Allvarlighet|Orsak|Förebyggande kontroll|Förekomst|Upptäcktsmetod|Upptäckbarhet|Ansvarig|Ny sannolikhet|Allvarlighet efter åtgärd",
        "Funzione|Modo di guasto potenziale|Effetto|Severità|Causa|Controlli attuali di prevenzione|Probabilità|Controlli attuali di rilevazione|Rilevabilità|Responsabile|Nuova probabilità|Gravità residua",
        "Функція|Вид відмови|Наслідки відмови|Значущість|Причина|Заходи запобігання|Виникнення|Методи виявлення|Виявлення|Відповідальний|Виникнення після заходів|Нова значущість",
        "Func.|Pot Fail Mode|Efect|Sev.|Cause|Prev. Ctrl.|Occ.|Det. Ctrl.|Det.|Resp.|NEWOCC|Resid. Sev.",
    ],
)  # fmt: skip
def test_controls_and_ratings_after_action(read, header):
    assert fields(read(f"{header}\n{FULL_ROWS}")) == FULL


@pytest.mark.parametrize(
    "grades",
    ["低い|中程度|高い", "낮음|보통|높음", "Thấp|Trung bình|Cao", "Rendah|Sedang|Tinggi", "DÜŞÜK|Orta|Yüksek", "Lage|Gemiddeld|Hoog",
     "Nízká|Střední|Vysoký", "Lågt|Medel|Hög", "Bassa|Medio|Elevata", "Низький|Середня|Високе"],
)  # fmt: skip
def test_grades(grades):
    assert [grade_of(word) for word in grades.split("|")] == [3, 5, 7]


def test_word_ratings_are_put_in_order(read):
    analysis = read(
        "Faalwijze|Detectie|Kans|Ernst\nLek|Hoog|Laag|Gemiddeld\nRuis|Laag|Hoog|Hoog\nBreuk|Gemiddeld|Gemiddeld|Laag"
    )
    assert ratings(analysis) == [(2, 1, 1), (3, 3, 3), (1, 2, 2)]


def test_labels_and_marks():
    assert all(map(is_ditto, ["상동", "Như trên", "AYNI", "те саме", "上に同じ"]))
    assert {meanings_of("status", each) for each in ["対策済み", "완료", "Tamamlandı", "Đã xong"]} == {
        frozenset({"done"})
    }
    assert meanings_of("plan", "Disusun oleh:") == {"prepared_by"}
    assert mentions("grades", "1 = zeer laag, 10 = zeer hoog") == ["1", "9"]


@pytest.mark.parametrize(
    "text",
    ["Cover", "Act", "Seal may fail.", "Pot life", "Controller", "Design", "Box", "Counter", "CMM", "Connection", "Manual intervention", "Tim", "ROS node", "Значительный", "Fel pad worn", "Rust", "PLC", "Support", "Press", "Timing belt", "Lời", "Mối hàn"],
)  # fmt: skip
def test_data_does_not_look_like_a_header(text):
    assert not read_header(text).is_header_like


def test_one_language_does_not_change_another():
    # "Po" and "na" are "after" in Czech and Dutch, and "lag" is "low" in Swedish.
    assert not read_header("Severity for PO lines").markers
    assert not read_header("Severidade na linha").markers
    assert not read_header("Ảnh hưởng đến môi trường").markers
    assert mentions("grades", "lag in the response") == []


@pytest.mark.parametrize(
    ("text", "field"),
    [("Initial High (H) Action Priority", "ap"), ("Inspection - CMM Step", "item"), ("NPR calculado", "rpn"), ("Mode de détection", "detection_control"), ("Ernst (zie tabel)", "s")],
)  # fmt: skip
def test_unknown_words_leave_the_known_ones_their_say(text, field):
    assert read_header(text).best == field


def test_a_guess_scores_below_an_exact_word():
    assert read_header("Severity").scores["s"] > read_header("Sevrty").scores["s"] > read_header("Impact").scores["s"]


def test_an_rpn_is_not_always_its_factor():
    assert read_header("RPN with detection").best == read_header("RPN (Severity x Occurrence)").best == "rpn"


@pytest.mark.parametrize("path", sorted((DATA / "vocabulary").glob("*.toml")), ids=lambda path: path.stem)
def test_files_have_only_meanings_that_english_or_russian_has(path):
    own, *known = (
        tomllib.loads(each.read_text(encoding="utf-8")) for each in (path, path.with_stem("en"), path.with_stem("ru"))
    )
    for section, entries in own.items():
        if isinstance(entries, dict):
            assert set(entries) <= {meaning for each in known for meaning in each.get(section, ())}


def test_english_headers_index_no_other_language():
    code = """
from fmeakit.importer.tables.headers import read_header, vocabulary
[read_header(text) for text in ("Potential failure mode", "Severity", "Recommended actions")]
assert not any(each.index.cache_info().currsize for each in vocabulary().written_like(["a", "я", "高"]))
"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    ("encoding", "header"),
    [("cp932", "故障モード|影響度|発生頻度|検知度"), ("cp949", "고장형태|심각도|발생도|검출도")],
)  # fmt: skip
def test_known_words_tell_the_code_page(tmp_path, encoding, header):
    path = tmp_path / "sheet.csv"
    path.write_bytes(f"{header}\nLeak|8|4|5\nNoise|3|6|2\n".replace("|", ",").encode(encoding))
    assert [column.header for column in fmeakit.analyze(path).summary.tables[0].columns] == header.split("|")
