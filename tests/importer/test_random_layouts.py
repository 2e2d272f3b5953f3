"""A known study, laid out with a random choice of people's habits, is read back whole and with no doubt."""

import html
import os
import random

import docx
import pytest
from helpers import write_xlsx

import fmeakit
from fmeakit.checks.doubts import is_close_call

NAMES = ("item", "mode", "effect", "cause", "s", "o", "d", "rpn", "action")
HEADERS = {
    "en": "Component,Process step,Part|Failure mode,Potential Failure Mode(s),How it fails: failure mode|Effect,Potential effects of failure,Consequence|Cause,Root cause,Potential cause(s)|S,Severity,SEV|O,Occurrence,Likelihood|D,Detection,DET|RPN,Risk priority number|Action,Recommended actions,Proposed fix",
    "ru": "Элемент,Операция|Вид отказа,Вид потенциального дефекта|Последствие,Последствия отказа|Причина,Потенциальная причина|S,Значимость|O,Возникновение|D,Обнаружение|ПЧР,Приоритетное число риска|Мероприятия,Рекомендуемое действие",
    "de": "Bauteil,Prozessschritt|Fehlerart,Möglicher Fehler|Fehlerfolge|Fehlerursache|Bedeutung|Auftreten|Entdeckung|RPZ|Empfohlene Maßnahmen",
    "fr": "Composant|Mode de défaillance|Effet|Cause|Gravité|Fréquence|Détection|IPR,Criticité|Action corrective",
    "it": "Componente|Modo di guasto|Effetto|Causa|Gravità|Probabilità|Rilevabilità|IPR|Azioni raccomandate",
    "nl": "Onderdeel|Faalwijze|Gevolg|Oorzaak|Ernst|Kans|Detectie|RPN|Aanbevolen actie",
    "tr": "Parça|Hata türü|Hatanın etkisi|Hatanın nedeni|Şiddet|Olasılık|Saptanabilirlik|RÖS|Önerilen faaliyet",
    "ja": "部品|故障モード|影響|原因|影響度|発生度|検出度|RPN|対策",
}
ORDERS = (
    "item mode effect cause s o d rpn action",
    "item mode effect s cause o d rpn action",
    "item mode cause effect o s d rpn action",
)
TRAITS = (
    "title",
    "numbered",
    "numbering",
    "guidance",
    "sparse",
    "notes",
    "total",
    "own",
    "no-rpn",
    "recap",
    "legend",
    "repeated",
)


def known_rows(chance):
    rows = []
    for item in range(chance.randint(2, 4)):
        for mode in range(chance.randint(1, 3)):
            s = chance.randint(2, 10)
            for cause in range(chance.randint(1, 3)):
                o, d = chance.randint(1, 10), chance.randint(1, 10)
                texts = (
                    f"Unit {'ABCD'[item]}",
                    f"Bracket {item}{mode} bends",
                    f"Cover {item}{mode} rattles",
                    f"Bolt {item}{mode}{cause} is loose",
                )
                rows.append(
                    dict(
                        zip(
                            NAMES,
                            (*texts, s, o, d, s * o * d, f"Tighten bolt {len(rows)}" * (s * o * d > 80)),
                            strict=True,
                        )
                    )
                )
    return rows


def laid_out(rows, chance):
    traits, language = {trait for trait in TRAITS if chance.random() < 0.3}, chance.choice(list(HEADERS))
    titles = dict(zip(NAMES, (chance.choice(each.split(",")) for each in HEADERS[language].split("|")), strict=True))
    order = [name for name in chance.choice(ORDERS).split() if name != "rpn" or "no-rpn" not in traits]

    def framed(cells, number="", own=""):
        return [number] * ("numbered" in traits) + cells + [own] * ("own" in traits)

    header = framed([titles[name] for name in order], "No.", "Plant")
    lines = [["Bracket line study"], ["Date:", "2027-01-05"], []] * ("title" in traits) + [header]
    if "numbering" in traits:
        lines.append(list(range(1, len(header) + 1)))
    elif "guidance" in traits:
        lines.append(framed(["Write what the team agreed" for _name in order]))
    for number, (above, row) in enumerate(zip([{}, *rows], rows, strict=False), 1):
        same = [name for name in ("item", "mode", "effect", "s") if "sparse" in traits and row[name] == above.get(name)]
        same = same if "mode" in same else [name for name in same if name == "item"]
        if "repeated" in traits and number > 1 and row["item"] != above["item"]:
            lines += [[], header]
        lines.append(framed(["" if name in same else row[name] for name in order], number, "North"))
    if "total" in traits and "rpn" in order:
        lines.append(
            framed(["Total", *(sum(row["rpn"] for row in rows) if name == "rpn" else "" for name in order[1:])])
        )
    lines += [[], framed(["", "To be looked at again in spring."] + [""] * (len(order) - 2))] * ("notes" in traits)
    tables = {"Study": lines}
    if "recap" in traits and len(rows) > 3:
        tables["Top risks"] = [
            header,
            *(framed([row[name] for name in order]) for row in sorted(rows, key=lambda row: -row["rpn"])[:2]),
        ]
    if "legend" in traits:
        tables["Scales"] = [
            [titles["s"], "Description"],
            *([rank, f"Harm of degree {'I' * rank}"] for rank in range(1, 11)),
        ]
    width = len(header)
    return {name: [[*line, *[""] * width][: max(width, len(line))] for line in table] for name, table in tables.items()}


def saved(tables, chance, folder):
    kind = chance.choice(["xlsx", "xlsx", "docx", "html", "csv"])
    path = folder / f"study.{kind}"
    if kind == "xlsx":
        return write_xlsx(path, tables)
    if kind == "docx":
        document = docx.Document()
        for name, lines in tables.items():
            document.add_heading(name)
            for row, line in zip(document.add_table(len(lines), len(lines[0])).rows, lines, strict=True):
                for cell, text in zip(row.cells, line, strict=True):
                    cell.text = str(text)
        document.save(path)
    elif kind == "html":
        rows = {
            name: "".join("<tr>" + "".join(f"<td>{html.escape(str(cell))}" for cell in line) for line in lines)
            for name, lines in tables.items()
        }
        path.write_text(
            "<html>" + "".join(f"<h2>{name}</h2><table>{body}</table>" for name, body in rows.items()), encoding="utf-8"
        )
    else:
        path.write_text("\n".join(";".join(map(str, line)) for line in tables["Study"]), encoding="utf-8")
    return path


@pytest.mark.parametrize("seed", range(int(os.environ.get("FMEA_TEST_TABLES", "60"))))
def test_the_study_comes_back_as_it_was(seed, tmp_path):
    chance = random.Random(seed)
    rows = known_rows(chance)
    analysis = fmeakit.analyze(fmeakit.load(saved(laid_out(rows, chance), chance, tmp_path), scale=10))
    found = sorted(
        (row.cause, row.item, row.mode, *row.effects, row.s, row.o, row.d, "".join(row.actions))
        for row in analysis.rows
        if row.cause
    )
    wanted = sorted(
        tuple(row[name] for name in ("cause", "item", "mode", "effect", "s", "o", "d", "action")) for row in rows
    )
    # None of these habits is a close call, so a doubt would be a fault too.
    assert (found, len(analysis.rows), [each.message for each in analysis.findings if is_close_call(each)]) == (
        wanted,
        len(rows),
        [],
    )
