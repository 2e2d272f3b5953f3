/** Putting text in many cells at once: pasting, clearing and filling down. */
import { newId } from "../api/client";
import type { Column, Edit } from "../api/types";
import { t } from "../i18n";
import { tell } from "../state/notices";
import { fromClipboard } from "./clipboard";
import { blankRow, isMerged, type Shown, STARTS } from "./rows";
import type { Sheet } from "./sheet";

const MOST_CELLS = 50000;

type Texts = Record<string, string>;

export function clear(sheet: Sheet) {
  return fill(sheet, [[""]], t("Cleared cells"));
}

export function paste(sheet: Sheet, text: string) {
  return fill(sheet, fromClipboard(text), t("Pasted cells"));
}

/** The selection's first row goes into the rest of it; a single row takes the one above. */
export async function fillDown(sheet: Sheet) {
  const { top, bottom, left, right } = sheet.range.peek();
  const [source] = top || bottom ? await sheet.rowsFrom(top === bottom ? top - 1 : top, 1) : [];
  const columns = sheet.columns.peek().slice(left, right + 1);
  if (source) await fill(sheet, [columns.map(({ field }) => source.texts[field] ?? "")], t("Filled cells"));
}

/** One line fills the selection. A block starts at its top left, and gets new rows past the last. */
async function fill(sheet: Sheet, block: string[][], about: string) {
  if (!sheet.study.canEdit) return tell(t("The study is read only here."));
  const { top, bottom, left, right } = sheet.range.peek();
  const isLine = block.length === 1;
  const widest = block.reduce((most, line) => Math.max(most, line.length), 0);
  const [height, width] = [
    isLine ? bottom - top + 1 : block.length,
    isLine && widest === 1 ? right - left + 1 : widest,
  ];
  const columns = sheet.columns.peek().slice(left, left + width);
  if (columns.length < width)
    throw new Error(t("The pasted block is wider than the columns from here on. Start further left."));
  if (height * width > MOST_CELLS)
    throw new Error(t("That is more than {count} cells. Import the file instead.", { count: MOST_CELLS }));
  if (!columns.some((column) => column.editable)) return tell(t("This cell is computed from others."));
  const rows = await sheet.rowsFrom(top, height);
  const lines = Array.from({ length: height }, (_line, at) =>
    Object.fromEntries(
      columns.map(({ field }, place) => [field, (block[isLine ? 0 : at]?.[widest > 1 ? place : 0] ?? "").trim()]),
    ),
  );
  const edits = blockEdits(
    isLine ? lines : continued(lines, columns, rows),
    columns,
    rows,
    sheet.page.peek()?.columns ?? [],
  );
  // A merged cell at an end of the selection is highlighted whole, so it changes whole.
  const isEnd = (edit: Edit) =>
    isLine &&
    edit.edit === "cell" &&
    [rows[0]?.id, rows.at(-1)?.id].includes(edit.row) &&
    columns.some((each) => each.field === edit.field && isMerged(each));
  const whole = edits.filter(isEnd).map((edit) => ({ ...edit, group: true }));
  if (edits.length) sheet.edit([...whole, ...edits.filter((edit) => !isEnd(edit))], about);
  sheet.select(top, left);
  sheet.extent.value = { rows: height - 1, columns: width - 1 };
}

/** Excel gives a merged cell's text on its first line only, so a blank under it means "as above". */
function continued(lines: Texts[], columns: Column[], rows: Shown[]): Texts[] {
  lines.forEach((line, at) => {
    const above = lines[at - 1];
    if (!above) return;
    let isContinuing = "mode" in line || !rows[at] || rows[at].mode_id === rows[at - 1]?.mode_id;
    for (const { field } of columns.filter(isMerged)) {
      const isOfItem = field === "item" || field === "function";
      if (!line[field] && (isContinuing || (isOfItem && line.item === above.item))) line[field] = above[field] ?? "";
      isContinuing &&= line[field] === above[field];
    }
  });
  return lines;
}

function blockEdits(lines: Texts[], columns: Column[], rows: Shown[], all: Column[]): Edit[] {
  const [added, cells]: [Edit[], Edit[]] = [[], []];
  let above: Shown | undefined;
  lines.forEach((line, at) => {
    let row = rows[at];
    const isNew = !row;
    if (!row) {
      const level = above
        ? (STARTS.find((each) => each in line && line[each] !== lines[at - 1]?.[each]) ?? "cause")
        : "item";
      row = blankRow(newId(), level, above, all);
      added.push({ edit: "add-row", id: row.id, after: above?.id, level });
    }
    for (const { field, editable } of columns) {
      const [text, was] = [line[field] ?? "", row.texts[field] ?? ""];
      if (editable && (text !== was || isNew))
        cells.push({ edit: "cell", row: row.id, field, text, was: isNew ? null : was });
    }
    above = row;
  });
  return [...added, ...cells];
}
