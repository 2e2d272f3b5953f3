/** The user's own sheet, coloured by how each line was read. A click corrects a column, the header or the sheet. */
import { useState } from "preact/hooks";
import type { Schemas } from "../api/types";
import { t } from "../i18n";
import { catalogue } from "../state/session";
import { Card, Select } from "../ui/basics";

export type Options = Schemas["ImportOptions"];
export type Amend = (changes: Options) => undefined;

export interface Props {
  preview: Schemas["Preview"];
  options: Options;
  amend: Amend;
}

export function Columns({ preview, options, amend }: Props) {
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
    "Above each column is what it was read as. Change any that is wrong; a column with no field is kept under its own header. Click the number of a line to make it the header.",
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
              <tr key={at} class={`read-${sample.roles[at]}`}>
                <th scope="row">
                  <button
                    type="button"
                    class="plain"
                    aria-label={t("Take line {line} as the header", { line: sample.first_line + at })}
                    title={t("Take line {line} as the header", { line: sample.first_line + at })}
                    onClick={() =>
                      amend({ header: sample.first_line + at, sheet: sheets.length > 1 ? sample.sheet : null })
                    }
                  >
                    {sample.first_line + at}
                  </button>{" "}
                  {sample.roles[at] !== sample.roles[at - 1] && preview.roles?.[sample.roles[at] ?? ""]}
                </th>
                {line.map((text, column) => (
                  <td key={column} title={text} class={fieldOf(sample.letters[column] ?? "") ? "" : "kept"}>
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
