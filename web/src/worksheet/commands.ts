/** What keys and buttons do to the selection. */
import { newId } from "../api/client";
import type { Column, Edit } from "../api/types";
import { t } from "../i18n";
import { tell } from "../state/notices";
import { drained } from "../state/outbox";
import { fromClipboard, toClipboard } from "./clipboard";
import { blankRow, endOfGroup, isMerged, type Level, rowName, type Shown } from "./rows";
import type { Sheet } from "./sheet";

const MOST_CELLS = 50000;
const STARTS: Level[] = ["item", "function", "mode"];

export const levelOf = (column?: Column): Level =>
  STARTS.find((level) => level === column?.level) ?? (column?.level === "effect" ? "mode" : "cause");

export function typeIn(sheet: Sheet, row: Shown, column: Column, text: string, was: string, seen?: number) {
  if (text === was) return;
  const edit: Edit = { edit: "cell", row: row.id, field: column.field, text, was, group: isMerged(column) };
  sheet.edit([edit], [column.title, rowName(row)].filter(Boolean).join(", "), seen);
}

export function addRow(sheet: Sheet, wanted: Level) {
  const { rows, offset, total } = sheet.view.peek();
  const at = rows.findIndex((row) => row.id === sheet.active.peek().id);
  if (!sheet.study.canEdit || (at < 0 && total)) return;
  const level = at < 0 ? "item" : wanted;
  const end = at < 0 ? -1 : endOfGroup(rows, at, level);
  sheet.edit([{ edit: "add-row", id: newId(), after: rows[end]?.id, level }], t("New row"));
  const columns = sheet.columns.peek().map((column) => column.field);
  const column = [level, "mode"].map((field) => columns.indexOf(field)).find((place) => place >= 0);
  sheet.select(offset + end + 1, column ?? 0);
}

export async function removeRows(sheet: Sheet) {
  if (!sheet.study.canEdit) return;
  const { top, bottom } = sheet.range.peek();
  const [seen, rows] = [sheet.seen, await sheet.rowsFrom(top, bottom - top + 1)];
  // The user's own unsent edits to these rows would look like someone else's.
  await drained();
  if (!rows.length) return;
  const about = t("Rows removed: {count}", { count: rows.length });
  sheet.edit(
    rows.map((row) => ({ edit: "remove-row", row: row.id })),
    about,
    sheet.study.baseFor(seen),
  );
  sheet.select(top, sheet.cursor.peek().column);
  tell(`${about}. ${t("Ctrl+Z brings them back.")}`);
}

/** Sets the clipboard within the event if it can, since only then may a page on plain HTTP do so. */
export async function copy(sheet: Sheet, event: ClipboardEvent) {
  const { top, bottom, left, right } = sheet.range.peek();
  const fields = sheet.columns
    .peek()
    .slice(left, right + 1)
    .map((column) => column.field);
  const textOf = (rows: Shown[]) => toClipboard(rows.map((row) => fields.map((field) => row.texts[field] ?? "")));
  const { rows, offset } = sheet.view.peek();
  if (top >= offset && bottom < offset + rows.length) {
    event.clipboardData?.setData("text/plain", textOf(rows.slice(top - offset, bottom - offset + 1)));
    return;
  }
  await navigator.clipboard.writeText(textOf(await sheet.rowsFrom(top, bottom - top + 1)));
  tell(t("Rows copied: {count}", { count: bottom - top + 1 }));
}

export function clear(sheet: Sheet) {
  return fill(sheet, [[""]], t("Cleared cells"));
}

export function paste(sheet: Sheet, text: string) {
  return fill(sheet, fromClipboard(text), t("Pasted cells"));
}

/** One value fills the selection. A block starts at its top left, and gets new rows past the last. */
async function fill(sheet: Sheet, block: string[][], about: string) {
  if (!sheet.study.canEdit) return;
  const { top, bottom, left, right } = sheet.range.peek();
  const single = block.length === 1 && block[0]?.length === 1 ? (block[0][0] ?? "") : null;
  const [row, column] = [sheet.activeRow.peek(), sheet.activeColumn];
  if (single !== null && top === bottom && left === right && row && column) {
    return column.editable ? typeIn(sheet, row, column, single, row.texts[column.field] ?? "") : undefined;
  }
  const height = single === null ? block.length : bottom - top + 1;
  const width = single === null ? block.reduce((most, line) => Math.max(most, line.length), 0) : right - left + 1;
  const columns = sheet.columns.peek().slice(left, left + width);
  if (columns.length < width)
    throw new Error(t("The pasted block is wider than the columns from here on. Start further left."));
  if (height * width > MOST_CELLS)
    throw new Error(t("That is more than {count} cells. Import the file instead.", { count: MOST_CELLS }));
  const rows = await sheet.rowsFrom(top, height);
  const lines = Array.from({ length: height }, (_line, at) =>
    Object.fromEntries(columns.map(({ field }, place) => [field, (single ?? block[at]?.[place] ?? "").trim()])),
  );
  const edits = blockEdits(
    single === null ? continued(lines, columns, rows) : lines,
    columns,
    rows,
    sheet.page.peek()?.columns ?? [],
  );
  if (edits.length) sheet.edit(edits, about);
  sheet.select(top, left);
  sheet.extent.value = { rows: height - 1, columns: width - 1 };
}

type Texts = Record<string, string>;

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
