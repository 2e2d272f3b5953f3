"""Random worksheets, in English or Russian, with their figures and dates spelt in many ways."""

from dataclasses import dataclass

from fmeakit.worksheet.fields import ACTION_FIELDS, FIELDS, held_by

KINDS = ("ratings", "rates", "fmeda")
_WORDS = {
    "en": {
        "item": ["Pump", "Valve", "Hose", "Relay"],
        "function": ["Deliver", "Seal", "Switch"],
        "mode": ["Leaks", "Sticks", "Open", "Short", "Drifts"],
        "effect": ["No flow", "Fire", "Noise", "Stall"],
        "local_effect": ["Drips", "Heats up"],
        "cause": ["Wear", "Dirt", "Crack", "Ageing", "Overload"],
        "scenario": ["Start", "Run"],
        "text": ["Bench test", "Torque check", "Design review"],
        "action": ["Change the seal", "Add a test", "Train the operator"],
        "owner": ["Designer", "Buyer"],
        "status": ["open", "in progress", "done", "Completed", "cancelled", "50%", ""],
        "class": ["safe", "dangerous", "Dangerous", "no effect", "multi-point", "DU"],
        "date": ["2020-01-15", "15.01.2020", "15 Jan 2020", "March 4, 2031", "03/04/2031", "2031 Q3", ""],
        "none": "None",
    },
    "ru": {
        "item": ["Насос", "Клапан", "Рукав", "Реле"],
        "function": ["Подавать", "Уплотнять", "Коммутировать"],
        "mode": ["Течёт", "Заедает", "Обрыв", "Замыкание", "Дрейф"],
        "effect": ["Нет потока", "Пожар", "Шум", "Останов"],
        "local_effect": ["Капает", "Греется"],
        "cause": ["Износ", "Грязь", "Трещина", "Старение", "Перегрузка"],
        "scenario": ["Пуск", "Работа"],
        "text": ["Стендовое испытание", "Контроль момента", "Анализ проекта"],
        "action": ["Заменить уплотнение", "Ввести испытание", "Обучить оператора"],
        "owner": ["Конструктор", "Снабженец"],
        "status": ["открыто", "в работе", "выполнено", "Завершено", "100%", ""],
        "class": ["безопасный", "опасный", "Опасный", "не влияет"],
        "date": ["2020-01-15", "15.01.2020", "15 января 2020 г.", "03/04/2031", "4.3.31", "3 кв. 2031", ""],
        "none": "Нет",
    },
}
_PLAIN = [name for name, field in held_by("link").items() if field.kind.name == "text"]
_SHARES = {1: [(100,)], 2: [(60, 40), (25, 75)], 3: [(50, 30, 20), (10, 45, 45)]}


@dataclass
class Table:
    """Each of the `rows` has every cell written out, and `further` its second action, if it has one."""

    language: str
    kind: str
    fields: list
    rows: list
    further: list
    is_sparse: bool

    @property
    def lines(self):
        """As a spreadsheet has them. A sparse one leaves blank what repeats the line above."""
        lines, above = [], {}
        for row, further in zip(self.rows, self.further, strict=True):
            line = dict(row)
            for name, levels in (("item", ["item"]), ("function", ["function"]), ("mode", ["mode", "effect"])):
                own = [each for each in row if each in FIELDS and FIELDS[each].level in levels]
                own += ["s"] * (name == "mode" and "s" in row)
                own = [each for each in own if each != "rate" or "share" in row]
                if not self.is_sparse or any(row[each] != above.get(each) for each in own):
                    break
                line |= dict.fromkeys(own, "")
            lines += [line, *([dict.fromkeys(row, "") | further] if further else [])]
            above = row
        return [[line[name] for name in self.fields] for line in lines]


def random_table(chance, kind=None, language=None, prefix=""):
    kind, language = kind or chance.choice(KINDS), language or chance.choice(["en", "ru"])
    maker = _Maker(chance, kind, language, prefix)
    rows = [row for item in maker.some("item", 3) for row in maker.rows_of_item(prefix + item)]
    if "item_code" not in maker.fields and chance.random() < 0.3:
        # An item or a mode may come up again further down.
        rows.append(rows.pop(chance.randrange(len(rows))))
    further = [
        maker.action() if row.get("action") in maker.words["action"] and chance.random() < 0.3 else None for row in rows
    ]
    rows = [{name: row.get(name, "") for name in maker.fields} for row in rows]
    return Table(language, kind, maker.fields, rows, further, chance.random() < 0.5)


class _Maker:
    def __init__(self, chance, kind, language, prefix):
        self.chance, self.kind, self.language, self.words, self.prefix = (
            chance,
            kind,
            language,
            _WORDS[language],
            prefix,
        )
        fields = {"item", "mode", *self.maybe("item_code", "part_type", "mode_code", "custom:Batch")}
        fields |= {*chance.sample(_PLAIN, 3), *self.maybe(("function", *self.maybe("requirement")))}
        if kind == "ratings":
            fields |= {"effect", "s", "cause", "o", "d", *self.maybe("local_effect", "limit", "scenario")}
            fields |= set(self.maybe(("revised_s", "revised_o", "revised_d")))
        elif kind == "rates":
            fields |= {"effect", "s", "hours", *self.maybe("beta", "cause")}
            fields |= set(chance.choice([("rate",), ("rate", "share", "quantity"), ("probability", "cause")]))
        else:
            fields |= {
                "rate",
                "classification",
                "coverage",
                *self.maybe("latent_coverage"),
                *["share"] * (chance.random() < 0.8),
            }
        fields |= set(self.maybe(("action", "owner", "due", "status", *self.maybe("cost", "action_taken", "done_on"))))
        order = [*FIELDS, "custom:Batch"]
        if chance.random() < 0.5:
            order.insert(order.index("function"), order.pop(order.index("rate")))
        self.fields = [name for name in order if name in fields]
        self.in_percent, self.codes = chance.choice(["{} %", "{}%", "{}", None]), iter(range(10, 999))
        self.severities = {text: chance.randint(1, 10) for text in self.words["effect"]}

    def maybe(self, *groups):
        chosen = [group for group in groups if self.chance.random() < 0.5]
        return [name for group in chosen for name in ([group] if isinstance(group, str) else group)]

    def some(self, name, most):
        return self.chance.sample(self.words[name], self.chance.randint(1, most))

    def pick(self, name):
        return self.chance.choice(self.words[name])

    def figure(self, *values):
        text = f"{self.chance.choice(values):g}"
        return text.replace(".", ",") if self.language == "ru" else text

    def share(self, *percents):
        percent = self.chance.choice(percents)
        return self.in_percent.format(percent) if self.in_percent else self.figure(percent / 100)

    def rate(self):
        return self.figure(0.5, 2, 7.2, 120) + self.chance.choice(["", "", " FIT", "e-6 /h"])

    def rows_of_item(self, name):
        chance, modes = self.chance, self.some("mode", 3)
        item = {"item": name, "item_code": f"A{next(self.codes)}", "part_type": self.pick("text"), "rate": self.rate()}
        item |= {"quantity": chance.choice(["", "2", "4"]), "hours": chance.choice(["1000", "8 760", "2 years"])}
        functions = {text: {"function": text, "requirement": self.pick("text")} for text in self.some("function", 2)}
        for text, share in zip(modes, chance.choice(_SHARES[len(modes)]), strict=True):
            mode = item | chance.choice(list(functions.values())) | {"mode": text, "share": self.share(share)}
            mode |= {"mode_code": f"M{next(self.codes)}", "limit": chance.choice(["", "60"])} | self.effects()
            mode |= {} if "share" in self.fields else {"rate": self.rate()}
            mode |= {"scenario": self.pick("scenario"), "beta": self.figure(1, 0.5, 0.1)}
            for cause in self.some("cause", 3) if "cause" in self.fields else [""]:
                mode |= self.effects() if self.kind == "ratings" and chance.random() < 0.2 else {}
                yield mode | {"cause": cause} | self.own_cells()

    def effects(self):
        effects = self.some("effect", self.chance.choice([1, 1, 1, 2]))
        s = max(map(self.severities.get, effects)) if self.chance.random() < 0.8 else self.chance.randint(1, 10)
        joined = self.chance.choice(["\n", "; "]).join(effects)
        return {"effect": joined, "s": str(s), "local_effect": self.chance.choice(["", *self.words["local_effect"]])}

    def own_cells(self):
        chance, kind = self.chance, self.pick("class")
        cells = {name: chance.choice(["", self.pick("text")]) for name in (*_PLAIN, "custom:Batch")}
        cells |= {name: chance.choice(["{}", "{}", "{},0", "{} - high"]).format(chance.randint(1, 10)) for name in "od"}
        cells |= {"probability": self.figure(0.01, 0.002, 0.05), "classification": kind}
        if kind.lower() in ("dangerous", "опасный"):
            cells |= {"coverage": self.share(60, 90, 99), "latent_coverage": chance.choice(["", self.share(60, 90)])}
        cells |= {"coverage": "0 %"} if kind == "DU" else {}
        if chance.random() < 0.5:
            cells |= self.action() | {f"revised_{name}": chance.choice(["", "2", "3"]) for name in "sod"}
        return cells

    def action(self):
        cells = {"action": self.pick("action"), "owner": self.pick("owner"), "status": self.pick("status")}
        cells |= {"due": self.pick("date"), "done_on": self.pick("date"), "cost": self.figure(100, 2500.5)}
        cells |= {"action_taken": self.chance.choice(["", self.pick("text"), self.words["none"]])}
        return {name: text for name, text in cells.items() if name in self.fields and name in ACTION_FIELDS}
