/** How a file was read, with the means to correct that, before it becomes a study. */
import { useState } from "preact/hooks";
import { api, ok, upload } from "../api/client";
import type { Factor, Schemas } from "../api/types";
import { figure, readNumber, t } from "../i18n";
import { factors, rateUnits } from "../labels";
import { useLoad } from "../state/load";
import { go } from "../state/route";
import { catalogue } from "../state/session";
import { Card, Fault, Form, Labelled, LevelBadge, Select } from "../ui/basics";
import { Input } from "../ui/input";
import { RatedRows } from "../ui/risk-tables";
import { factorsOf, fullScale, rankText } from "../ui/scales";

type Options = Schemas["ImportOptions"];
type Amend = (changes: Options) => undefined;

const ENCODINGS = {
  "utf-8": "UTF-8",
  cp1251: "Windows-1251",
  cp1252: "Windows-1252",
  cp1250: "Windows-1250",
  cp866: "DOS 866",
  "koi8-r": "KOI8-R",
  gb18030: "GB 18030",
};

export function Import({ file, onCancel }: { file: File; onCancel(): void }) {
  const [options, setOptions] = useState<Options>({});
  const loaded = useLoad(() => ok(api.POST("/api/imports/preview", upload(file, options))), options);
  const preview = loaded.data as Schemas["Preview"] | undefined;
  const amend: Amend = (changes) => void setOptions({ ...options, ...changes });

  async function store({ title = "" }) {
    go(`#/studies/${(await ok(api.POST("/api/imports", upload(file, { ...options, title })))).id}`);
  }

  const tools = (
    <>
      {Object.keys(options).length > 0 && (
        <button type="button" onClick={() => setOptions({})}>
          {t("Drop my corrections")}
        </button>
      )}
      <button type="button" onClick={onCancel}>
        {t("Cancel")}
      </button>
    </>
  );
  const summary = preview?.analysis?.summary;
  return (
    <div class="stack" aria-busy={!loaded.isCurrent}>
      <Card title={t("Import {name}", { name: file.name })} tools={tools}>
        <Fault>{loaded.error ?? preview?.problem}</Fault>
        {!preview && !loaded.error && <p class="hint loading">{t("Reading the file…")}</p>}
        {summary && (
          <div class="line spread">
            <p>
              <strong>
                {t("Rows: {rows}. Need action: {needs}. Unrated: {unrated}.", {
                  rows: summary.rows,
                  needs: summary.needs_action,
                  unrated: summary.unrated,
                })}
              </strong>{" "}
              {summary.rule.text}
            </p>
            <div class="import-now">
              <Form inline action={t("Import")} onSubmit={store}>
                <input
                  name="title"
                  aria-label={t("Title")}
                  maxLength={500}
                  defaultValue={summary.title ?? file.name.replace(/(\.fmea)?\.\w+$/, "")}
                />
              </Form>
            </div>
          </div>
        )}
      </Card>
      {preview && preview.samples.length > 0 && (
        <>
          <Columns preview={preview} options={options} amend={amend} />
          <Reading preview={preview} options={options} amend={amend} />
        </>
      )}
      {preview?.analysis && <Outcome analysis={preview.analysis} />}
    </div>
  );
}

interface Props {
  preview: Schemas["Preview"];
  options: Options;
  amend: Amend;
}

function Columns({ preview, options, amend }: Props) {
  const tables = preview.analysis?.summary.tables ?? [];
  const [viewed, setViewed] = useState<string | null>(null);
  const name = options.sheet ?? viewed ?? tables[0]?.sheet;
  const sample = preview.samples.find((each) => each.sheet === name) ?? preview.samples[0];
  if (!sample) return null;
  const table = tables.find((each) => each.sheet === sample.sheet);
  const chosen = options.columns ?? {};
  // By number, since a letter such as D can also be a header.
  const numberOf = (letter: string) => String(sample.letters.indexOf(letter) + 1);
  const fieldOf = (letter: string) =>
    Object.keys(chosen).find((field) => chosen[field] === numberOf(letter)) ??
    table?.columns.find((each) => each.column === letter && !(each.field && each.field in chosen))?.field ??
    "";

  /** Ratings are told apart by their order, so the rest are held where they are, and two that meet change places. */
  function assign(letter: string, field: string) {
    const isRating = (name: string) => /^(revised_)?([sod]|rpn|ap)$/.test(name);
    const [letters, old] = [sample?.letters ?? [], fieldOf(letter)];
    const held = tables.length > 1 && !options.sheet ? [] : letters.filter((each) => isRating(fieldOf(each)));
    const { [old]: _freed, ...others } = {
      ...Object.fromEntries(held.map((each) => [fieldOf(each), numberOf(each)])),
      ...chosen,
    };
    const displaced = field && letters.find((each) => fieldOf(each) === field);
    const former =
      displaced && isRating(old) && isRating(field)
        ? { [old]: numberOf(displaced) }
        : old && (!field || isRating(old))
          ? { [old]: "none" }
          : {};
    amend({ columns: { ...others, ...former, ...(field ? { [field]: numberOf(letter) } : {}) } });
  }

  const sheets = preview.samples.map((each): [string, string] => [each.sheet ?? "", each.sheet ?? ""]);
  const tools = sheets.length > 1 && (
    <>
      <Select
        label={t("Sheet")}
        options={sheets}
        value={sample.sheet ?? ""}
        onPick={(sheet) => (options.sheet ? amend({ sheet }) : setViewed(sheet))}
      />
      <label class="flag">
        <input
          type="checkbox"
          checked={!!options.sheet}
          onChange={(event) => amend({ sheet: event.currentTarget.checked ? sample.sheet : null })}
        />
        {t("Read only this sheet")}
      </label>
    </>
  );
  const hint = t(
    "Above each column is what it was read as. Change any that is wrong; a column with no field is kept under its own header.",
  );
  const isSpread = tables.length > 1 && !options.sheet;
  return (
    <Card
      title={t("Columns")}
      hint={isSpread ? `${hint} ${t("A correction applies to every sheet that is read.")}` : hint}
      tools={tools}
    >
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls */}
      <section class="sample" tabIndex={0} aria-label={t("The top of the sheet")}>
        <table>
          <thead>
            <tr>
              <td />
              {sample.letters.map((letter) => (
                <th key={letter} scope="col" class={fieldOf(letter) ? "read" : ""}>
                  {letter}
                  <Select
                    label={t("Column {letter} is read as", { letter })}
                    options={catalogue().fields}
                    blank={t("(no field)")}
                    value={fieldOf(letter)}
                    onPick={(field) => assign(letter, field)}
                  />
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {sample.lines.map((line, at) => (
              <tr key={at} class={sample.first_line + at === table?.header_line ? "header" : ""}>
                <th scope="row">{sample.first_line + at}</th>
                {line.map((text, column) => (
                  <td key={column} title={text}>
                    {text}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </section>
    </Card>
  );
}

function Reading({ preview, options, amend }: Props) {
  const { criteria } = preview;
  const given = Object.fromEntries((options.scale ?? "").split(",").map((each) => each.split("=")));

  function ends(factor: Factor) {
    const { levels, low, high, worst } = fullScale(criteria?.[factor]);
    const both = [low, high].map((rank) => rankText(levels.find((level) => level.rank === rank) ?? { rank }));
    return (worst === "low" ? both.reverse() : both).join("..");
  }

  function setScale(factor: Factor, text: string) {
    const all = Object.entries({ ...given, [factor]: text.trim() }).filter(([name, span]) => name && span);
    return amend({ scale: all.map((pair) => pair.join("=")).join(",") });
  }

  function numberField(name: "limit" | "hours", label: string, usual?: number | null) {
    const save = (text: string) =>
      Number.isNaN(readNumber(text)) ? t("Type a number.") : amend({ [name]: readNumber(text) });
    return (
      <Labelled label={label}>
        <Input kind="number" value={figure(options[name] ?? usual)} save={save} />
      </Labelled>
    );
  }

  const hasRates = preview.analysis?.summary.tables.some((table) =>
    table.columns.some((each) => each.field?.endsWith("rate")),
  );
  return (
    <Card title={t("Scales and rule")} hint={t("Write a scale from its best rank to its worst: 1..10, 5..1 or IV..I.")}>
      <div class="fields">
        <Labelled label={t("Standard")}>
          <Select
            options={catalogue().profiles}
            value={options.profile ?? criteria?.profile ?? "iec-60812"}
            onPick={(profile) => amend({ profile })}
          />
        </Labelled>
        {factorsOf(criteria ?? { d: {} }).map((factor) => (
          <Labelled key={factor} label={factors()[factor]}>
            <Input value={given[factor] ?? ends(factor)} save={(text) => setScale(factor, text)} />
          </Labelled>
        ))}
        {numberField("limit", t("Limit for action"), criteria?.rule?.limit)}
        {hasRates && (
          <Labelled label={t("Unit of failure rates")}>
            <Select
              options={rateUnits()}
              blank={t("As the header says")}
              value={options.rate_unit ?? ""}
              onPick={(unit) => amend({ rate_unit: (unit || null) as Options["rate_unit"] })}
            />
          </Labelled>
        )}
        {hasRates && numberField("hours", t("Operating time, h"))}
        {preview.samples[0]?.sheet === null && (
          <Labelled label={t("Encoding")}>
            <Select
              options={ENCODINGS}
              blank={t("Detect")}
              value={options.encoding ?? ""}
              onPick={(encoding) => amend({ encoding: encoding || null })}
            />
          </Labelled>
        )}
      </div>
    </Card>
  );
}

function Outcome({ analysis }: { analysis: Schemas["Analysis"] }) {
  const { errors, warnings, notes } = analysis.summary;
  return (
    <div class="pair">
      <Card title={t("Top risks")}>
        <RatedRows rows={analysis.rows} withMode />
      </Card>
      <Card
        title={t("Findings")}
        hint={t("Errors: {errors}. Warnings: {warnings}. Notes: {notes}.", { errors, warnings, notes })}
      >
        <ul class="findings">
          {analysis.findings.map((finding, at) => (
            <li key={at}>
              <LevelBadge level={finding.level} /> <span>{finding.message}</span>
            </li>
          ))}
        </ul>
      </Card>
    </div>
  );
}
