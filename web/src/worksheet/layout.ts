/** The widths of columns, and which of them stay in view while the rest scroll. */
import type { Column } from "../api/types";
import type { Run } from "./rows";

const BY_KIND = { text: 150, short: 104, rating: 38, figure: 74, percent: 68 };
const BY_FIELD: Record<string, number> = {
  item: 120,
  function: 124,
  mode: 144,
  cause: 160,
  action: 190,
  rpn: 52,
  revised_rpn: 56,
  decision: 92,
  id: 64,
  item_code: 72,
  mode_code: 72,
};
const IDLE = 76;
const MOST_FROZEN = 0.45;

export type Geometry = ReturnType<typeof geometryOf>;

export function geometryOf(columns: Column[], chosen: Record<string, number>, room: number, view: Run) {
  // In a short worksheet all rows are at hand, so its empty columns can give up their room.
  const isWhole = view.rows.length === view.total && view.total > 3;
  const isIdle = (column: Column) =>
    isWhole && column.kind === "text" && view.rows.every((row) => !row.texts[column.field]);
  const usual = (column: Column) => {
    const longestWord = Math.max(...column.title.split(/[\s/-]+/).map((word) => word.length));
    const width = isIdle(column) ? IDLE : (BY_FIELD[column.field] ?? BY_KIND[column.kind]);
    return Math.max(width, Math.min(longestWord * 7.4 + 14, 130));
  };
  const gutter = 24 + 8 * Math.max(String(view.total).length, 2);
  const natural = columns.map((column) => chosen[column.field] ?? usual(column));
  // Text takes any room that is left over.
  const isElastic = columns.map((column) => column.kind === "text" && !chosen[column.field]);
  const spare =
    Math.max(0, room - gutter - natural.reduce((sum, width) => sum + width, 0)) / isElastic.filter(Boolean).length;
  const widths = natural.map((width, at) => Math.floor(width + (isElastic[at] ? spare : 0)));
  const lefts = widths.reduce((edges, width) => edges.concat((edges.at(-1) ?? 0) + width), [gutter]);

  let frozen =
    Math.max(
      columns.findIndex((column) => column.field === "mode"),
      0,
    ) + 1;
  while (frozen && (lefts[frozen] ?? 0) > room * MOST_FROZEN) frozen--;
  // A caption must not be cut in two.
  while (frozen && columns[frozen]?.group && columns[frozen]?.group === columns[frozen - 1]?.group) frozen--;
  const pinned = columns.findIndex((column) => column.field === "decision");
  return {
    gutter,
    widths,
    lefts,
    width: lefts.at(-1) ?? 0,
    frozenWidth: lefts[frozen] ?? 0,
    classes: columns.map((_column, at) =>
      at < frozen ? (at === frozen - 1 ? "frozen last" : "frozen") : at === pinned ? "pinned" : "",
    ),
    styles: columns.map((_column, at) => (at < frozen ? { left: `${lefts[at]}px` } : undefined)),
    pinnedWidthAfter: (column: number) => (column < pinned ? (widths[pinned] ?? 0) : 0),
  };
}
