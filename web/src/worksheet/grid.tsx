/**
 * Only the rows on the screen are in the page. As in a spreadsheet it scrolls by whole rows, so rows of any height and
 * merged cells need no measuring.
 */
import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Column, Schemas } from "../api/types";
import { t } from "../i18n";
import { levels } from "../labels";
import { attempt } from "../state/notices";
import { copy } from "./commands";
import type { Editor } from "./editor";
import { EditorBox } from "./editor-box";
import { clear, paste } from "./filling";
import { Header } from "./header";
import { gridKey, type Surroundings } from "./keys";
import { type Geometry, geometryOf } from "./layout";
import { type Shown, sharesCell } from "./rows";
import type { Sheet } from "./sheet";

const STEP = 40;
const LEAST_ROW = 28;

type Finding = Schemas["ScreenFinding"];

interface Props {
  sheet: Sheet;
  editor: Editor;
  findings: Finding[];
  around: Surroundings & { openColumnMenu(column?: Column): void };
}

export function Grid({ sheet, editor, findings, around }: Props) {
  const scroller = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState({ width: innerWidth, height: innerHeight });
  const [wordiness] = useState(new Map<string, number>());
  const [scrolled, setScrolled] = useState(0);
  const [{ total }, first, columns] = [sheet.view.value, sheet.first.value, sheet.columns.value];
  const count = Math.min(Math.ceil(size.height / LEAST_ROW), total - first);
  const rows = Array.from({ length: Math.max(count, 0) }, (_row, at) => sheet.rowAt(first + at));
  const geometry = geometryOf(columns, sheet.layout.value.widths, size.width, sheet.view.value, wordiness);

  useLayoutEffect(() => {
    const box = scroller.current as HTMLDivElement;
    const observer = new ResizeObserver(() => setSize({ width: box.clientWidth, height: box.clientHeight }));
    observer.observe(box);
    if (document.activeElement === document.body || document.activeElement?.tagName === "A") editor.grid?.focus();
    return () => observer.disconnect();
  }, []);
  // Opening the side panel must not hide the cell that it tells of.
  useLayoutEffect(() => {
    if (rows[sheet.cursor.peek().row - first]) sheet.isRevealing.value = true;
  }, [size.width]);
  const isRevealing = sheet.isRevealing.value;
  useLayoutEffect(() => {
    const box = scroller.current as HTMLDivElement;
    if (Math.round(box.scrollTop / STEP) !== first) box.scrollTop = first * STEP;
    const edge = box.getBoundingClientRect().top + box.clientHeight;
    sheet.fitting = Math.max(
      [...box.querySelectorAll("tbody tr")].filter((line) => line.getBoundingClientRect().bottom <= edge).length,
      1,
    );
    if (isRevealing) reveal(sheet, box, geometry);
  });
  useClipboard(sheet, editor);

  function placeOf(event: MouseEvent) {
    const { row, column } = (event.target as HTMLElement).closest<HTMLElement>("[data-row]")?.dataset ?? {};
    return row === undefined ? null : { row: Number(row), column: column === undefined ? null : Number(column) };
  }

  function press(event: MouseEvent) {
    const place = placeOf(event);
    if (!place || event.button) return;
    event.preventDefault();
    if (!editor.commit()) return;
    editor.grid?.focus({ preventScroll: true });
    if (event.shiftKey) return sheet.extendTo(place.row, place.column ?? columns.length);
    sheet.select(place.row, place.column ?? 0);
    if (place.column === null) sheet.extent.value = { rows: 0, columns: columns.length };
    // Scrolling now would put another cell under a second click.
    sheet.isRevealing.value = false;
    // Not `mouseover`, which also fires when the rows move under a resting pointer.
    const drag = (moved: MouseEvent) => {
      const [to, { top, bottom }] = [placeOf(moved), (scroller.current as HTMLElement).getBoundingClientRect()];
      const { far } = sheet.range.peek();
      if (moved.clientY > bottom || moved.clientY < top)
        sheet.extendTo(far.row + (moved.clientY < top ? -1 : 1), far.column);
      if (to && (to.row !== place.row || to.column !== place.column))
        sheet.extendTo(to.row, to.column ?? columns.length);
    };
    addEventListener("mousemove", drag);
    addEventListener("mouseup", () => removeEventListener("mousemove", drag), { once: true });
  }

  function scroll({ currentTarget: box }: { currentTarget: HTMLDivElement }) {
    sheet.scrollTo(Math.round(box.scrollTop / STEP));
    setScrolled(box.scrollLeft + box.scrollTop);
  }

  const cursor = sheet.cursor.value;
  const isOnScreen = !!rows[cursor.row - first];
  return (
    <div class="grid-scroller" ref={scroller} onScroll={scroll} tabIndex={-1}>
      <div style={{ height: `${Math.max(total - 1, 0) * STEP + size.height}px`, width: `${geometry.width}px` }}>
        <div class="grid-window" style={{ height: `${size.height}px` }}>
          <table
            ref={(table) => {
              editor.grid = table;
            }}
            class="grid"
            // biome-ignore lint/a11y/noNoninteractiveElementToInteractiveRole: a table is the usual base of a grid
            role="grid"
            tabIndex={0}
            aria-label={t("Worksheet")}
            aria-description={t("Press Escape and then Tab to leave the table.")}
            aria-rowcount={total + 1}
            aria-multiselectable
            aria-readonly={!sheet.study.canEdit}
            aria-activedescendant={isOnScreen ? "active-cell" : undefined}
            style={{ width: `${geometry.width}px` }}
            onKeyDown={(event) => event.target === event.currentTarget && gridKey(event, sheet, editor, around)}
            onMouseDown={press}
            onDblClick={(event) => placeOf(event) && editor.open(false)}
          >
            <Header sheet={sheet} geometry={geometry} onMenu={around.openColumnMenu} />
            <tbody>{lines(sheet, rows, geometry, findings)}</tbody>
          </table>
          {sheet.isPastEnd.value && <p class="hint past-end">{t("Type on to add a row.")}</p>}
        </div>
      </div>
      <EditorBox sheet={sheet} editor={editor} scrolled={scrolled} />
    </div>
  );
}

function lines(sheet: Sheet, rows: (Shown | undefined)[], geometry: Geometry, findings: Finding[]): JSX.Element[] {
  const [first, columns, cursor, range] = [
    sheet.first.value,
    sheet.columns.value,
    sheet.cursor.value,
    sheet.range.value,
  ];
  const comments = sheet.page.value?.comments ?? {};
  const isRange = range.top !== range.bottom || range.left !== range.right;
  const isShown = (finding: Finding) => columns.some((column) => column.field === finding.field);
  const joins = (at: number, column: Column) => {
    const [above, row] = [rows[at - 1], rows[at]];
    return !!above && !!row && sharesCell(above, row, column);
  };

  function cell(row: Shown, at: number, column: Column, place: number) {
    if (joins(at, column)) return null;
    let span = 1;
    while (joins(at + span, column)) span++;
    const [top, bottom] = [first + at, first + at + span - 1];
    const ids = rows.slice(at, at + span).map((each) => each?.id);
    const marks = findings.filter((each) => each.field === column.field && ids.includes(each.row ?? ""));
    const isActive = place === cursor.column && cursor.row >= top && cursor.row <= bottom;
    const isSelected = place >= range.left && place <= range.right && top <= range.bottom && bottom >= range.top;
    const classes = [column.kind, geometry.classes[place], verdict(row, column), marks[0] && `mark ${marks[0].level}`];
    const isWords =
      column.holds === "date" && !row.isAhead && !/^(\d{4}-\d\d-\d\d|\n)*$/.test(row.texts[column.field] ?? "");
    classes.push(
      isWords && !marks[0] ? "mark note" : "",
      column.computed && row.isAhead ? "awaited" : "",
      isActive ? "active" : "",
      isSelected && isRange ? "selected" : "",
    );
    return (
      // biome-ignore lint/a11y/useAriaPropsSupportedByRole: within a grid it is a grid cell
      <td
        key={column.field}
        id={isActive ? "active-cell" : undefined}
        class={classes.filter(Boolean).join(" ")}
        style={geometry.styles[place]}
        rowSpan={span}
        data-row={top}
        data-column={place}
        data-field={column.field}
        aria-selected={isSelected}
        aria-readonly={!column.editable || undefined}
        title={
          told(marks) ?? (isWords ? t("This is not a date to the day, and was kept as it is written.") : undefined)
        }
      >
        <div>
          {column.level === "effect" || column.level === "action"
            ? listed(row.texts[column.field])
            : row.texts[column.field]}
        </div>
      </td>
    );
  }

  return rows.map((row, at) => {
    const marks = findings.filter((each) => each.row === row?.id && !isShown(each));
    const isStart = row?.mode_id !== rows[at - 1]?.mode_id;
    return (
      <tr key={row?.id ?? first + at} aria-rowindex={first + at + 2} class={isStart ? "start" : ""}>
        <th
          scope="row"
          class={`${first + at === cursor.row ? "current" : ""} ${marks[0] ? `mark ${marks[0].level}` : ""}`}
          data-row={first + at}
          title={told(marks)}
        >
          {first + at + 1}
          {row && comments[row.id] && (
            <span class="commented" role="img" aria-label={t("Has comments")} title={t("Has comments")} />
          )}
        </th>
        {row ? (
          columns.map((column, place) => cell(row, at, column, place))
        ) : (
          <td colSpan={columns.length} class={first + at === cursor.row ? "hint active" : "hint"}>
            …
          </td>
        )}
      </tr>
    );
  });
}

/** Each line of such a cell is a record of its own. */
const listed = (text = "") => text.split("\n").map((line, at) => <p key={at}>{line}</p>);

const told = (marks: Finding[]) =>
  [...new Set(marks.map((each) => `${levels()[each.level]}: ${each.message}`))].join("\n") || undefined;

/** The colour that goes with a figure. The decision column says the same in words. */
function verdict(row: Shown, column: Column): string {
  const isAfter = column.field.startsWith("revised_");
  if (!column.verdict || !row.texts[column.field]) return "";
  const needsAction = isAfter ? row.revised?.needs_action : row.needs_action;
  return needsAction ? "urgent" : needsAction === false ? "calm" : "undecided";
}

/** Scrolls until the selection's far corner is in view. Each scroll draws again and so comes back here. */
function reveal(sheet: Sheet, box: HTMLElement, geometry: Geometry) {
  const [{ row, column }, first] = [sheet.range.peek().far, sheet.first.peek()];
  const drawn = [...box.querySelectorAll("tbody tr")].map((line) => line.getBoundingClientRect());
  const own = drawn[row - first];
  if (row < first) return sheet.scrollTo(row);
  if (!own && drawn.length) return sheet.scrollTo(Math.max(first + 1, row - 8));
  const hidden = (own?.bottom ?? 0) - box.getBoundingClientRect().top - box.clientHeight;
  if (hidden > 0 && row > first) {
    const passed = drawn.findIndex((line) => line.top - (drawn[0]?.top ?? 0) >= hidden);
    return sheet.scrollTo(Math.min(row, first + Math.max(passed, 1)));
  }
  const [left = 0, right = 0] = [geometry.lefts[column], geometry.lefts[column + 1]];
  if (geometry.classes[column] !== "pinned") {
    const [before, after] = geometry.coveredAround(column);
    const least = Math.max(box.scrollLeft, right + after - box.clientWidth);
    box.scrollLeft = geometry.classes[column] && column ? least : Math.min(least, left - before);
  }
  // A row that is still to come may be taller than its stand-in.
  sheet.isRevealing.value = !!own && !sheet.rowAt(row);
}

function useClipboard(sheet: Sheet, editor: Editor) {
  useEffect(() => {
    const ending = new AbortController();
    for (const name of ["copy", "cut", "paste"] as const) {
      const handle = (event: ClipboardEvent) => {
        if (document.activeElement !== editor.grid) return;
        event.preventDefault();
        attempt(async () => {
          if (name === "paste") {
            const text = event.clipboardData?.getData("text/plain");
            return text && paste(sheet, text);
          }
          await copy(sheet, event);
          if (name === "cut") await clear(sheet);
        });
      };
      document.addEventListener(name, handle, { signal: ending.signal });
    }
    return () => ending.abort();
  }, []);
}
