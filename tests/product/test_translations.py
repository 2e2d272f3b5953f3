import ast
import json
import re

from babel.messages import extract, pofile
from helpers import ROOT

from fmeakit.i18n import language, ngettext
from fmeakit.resources import DATA


def catalogue():
    with (DATA / "locale" / "ru.po").open("rb") as file:
        return {message.id: message.string for message in pofile.read_po(file) if message.id and not message.fuzzy}


def test_the_catalogue_has_exactly_the_messages_in_use():
    found = extract.extract_from_dir(DATA.parent, [("**.py", "python"), ("**.html", "jinja2")])
    assert {message for _file, _line, message, _comments, _context in found} == set(catalogue()), "run: make messages"


def test_each_translation_is_filled_and_keeps_its_placeholders():
    for english, russian in catalogue().items():
        wanted = set(re.findall(r"\{\w*\}", english if isinstance(english, str) else english[1]))
        for text in [russian] if isinstance(russian, str) else russian:
            assert text, english
            assert set(re.findall(r"\{\w*\}", text)) == wanted, english


def test_russian_plurals():
    with language("ru"):
        assert [ngettext("{n} row", "{n} rows", n) for n in (1, 3, 11, 21)] == [
            "1 строка",
            "3 строки",
            "11 строк",
            "21 строка",
        ]


def test_the_browser_application_has_its_russian():
    source = ROOT / "web" / "src"
    code = "".join(path.read_text(encoding="utf-8") for path in source.rglob("*.ts*") if path.name != "schema.d.ts")
    russian = json.loads((source / "locale" / "ru.json").read_text(encoding="utf-8"))
    assert set(map(json.loads, re.findall(r'\bt\(\s*("(?:[^"\\]|\\.)*")', code))) == set(russian)
    assert [
        english
        for english, text in russian.items()
        if set(re.findall(r"\{\w+\}", text)) != set(re.findall(r"\{\w+\}", english))
    ] == []


def test_no_message_hides_in_an_f_string_where_babel_cannot_see_it():
    trees = [ast.parse(path.read_text(encoding="utf-8")) for path in DATA.parent.rglob("*.py")]
    calls = [
        node
        for tree in trees
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "_"
    ]
    assert {call.args[0].value for call in calls if isinstance(call.args[0], ast.Constant)} - set(catalogue()) == set()
