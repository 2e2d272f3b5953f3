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
const WIDEST = 380;
const MOST_FROZEN = 0.45;

export type Geometry = ReturnType<typeof geometryOf>;

/** `wordiness` remembers what each column's text asked for when first seen, so that widths do not change on scrolling. */
export function geometryOf(
  columns: Column[],
  chosen: Record<string, number>,
  room: number,
  view: Run,
  wordiness: Map<string, number>,
) {
  // In a short worksheet all rows are at hand, so its empty columns can give up their room.
  const isWhole = view.rows.length === view.total && view.total > 3;
  const isIdle = (column: Column) =>
    isWhole && column.kind === "text" && view.rows.every((row) => !row.texts[column.field]);
  const usual = (column: Column) => {
    const longestWord = Math.max(...column.title.split(/[\s/-]+/).map((word) => word.length));
    if (column.kind === "text" && !wordiness.has(column.field)) {
      const lengths = view.rows.map((row) => row.texts[column.field]?.length ?? 0).sort((one, other) => one - other);
      wordiness.set(column.field, Math.min(1.5 * (lengths[Math.floor(lengths.length * 0.8)] ?? 0), WIDEST));
    }
    const width = isIdle(column)
      ? IDLE
      : Math.max(BY_FIELD[column.field] ?? BY_KIND[column.kind], wordiness.get(column.field) ?? 0);
    return Math.max(width, Math.min(longestWord * 8.2 + 14, 150));
  };
  const gutter = 24 + 8 * Math.max(String(view.total).length, 2);
  const natural = columns.map((column) => chosen[column.field] ?? usual(column));
  // Text takes any room that is left over.
  const isElastic = columns.map((column) => column.kind === "text" && !chosen[column.field]);
  const spare =
    Math.max(0, room - gutter - natural.reduce((sum, width) => sum + width, 0)) / isElastic.filter(Boolean).length;
  const widths = natural.map((width, at) => Math.floor(width + (isElastic[at] ? spare : 0)));
  const lefts = widths.reduce((edges, width) => edges.concat((edges.at(-1) ?? 0) + width), [gutter]);

  // These say what a rating is about, so they stay in view wherever the form has them.
  const frozen: number[] = [];
  const span = (places: number[]) => places.reduce((sum, at) => sum + (widths[at] ?? 0), gutter);
  for (const field of ["mode", "cause", "item"]) {
    const at = columns.findIndex((column) => column.field === field);
    if (at >= 0 && span([...frozen, at]) <= room * MOST_FROZEN) frozen.push(at);
  }
  const frozenBefore = (column: number) => span(frozen.filter((at) => at < column));
  const pinned = columns.findIndex((column) => column.field === "decision");
  return {
    gutter,
    widths,
    lefts,
    width: lefts.at(-1) ?? 0,
    classes: columns.map((_column, at): string => (frozen.includes(at) ? "frozen" : at === pinned ? "pinned" : "")),
    styles: columns.map((_column, at) => (frozen.includes(at) ? { left: `${frozenBefore(at)}px` } : undefined)),
    /** How much of each side of the screen the columns that stay in view can cover. */
    coveredAround: (column: number) => [frozenBefore(column), column < pinned ? (widths[pinned] ?? 0) : 0] as const,
  };
}
