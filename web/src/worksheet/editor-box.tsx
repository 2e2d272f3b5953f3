import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import { t } from "../i18n";
import type { Editor } from "./editor";
import { editingKey } from "./keys";
import type { Sheet } from "./sheet";

const LEAST_WIDTH = 240;

/** Lies over the active cell. `scrolled` changes whenever that cell may have moved. */
export function EditorBox({ sheet, editor, scrolled }: { sheet: Sheet; editor: Editor; scrolled: unknown }) {
  const list = useRef<HTMLDivElement>(null);
  const cell = editor.cell.value;
  const [options, marked] = [cell ? editor.options.value : [], editor.marked.value];

  useLayoutEffect(() => {
    const [box, place] = [editor.box, editor.grid?.querySelector(".active")?.getBoundingClientRect()];
    if (!cell || !box || !place) return;
    const width = Math.max(place.width, cell.column.kind === "text" ? LEAST_WIDTH : 48);
    box.style.width = `${width}px`;
    box.style.height = "0";
    box.style.height = `${Math.min(Math.max(box.scrollHeight + 4, Math.min(place.height, 90)), innerHeight / 2)}px`;
    box.style.left = `${Math.min(place.left, innerWidth - width)}px`;
    box.style.top = `${Math.min(place.top, innerHeight - box.offsetHeight)}px`;
    if (list.current) placeBeside(list.current, box.getBoundingClientRect(), cell.column.kind === "rating");
    list.current?.querySelector("[aria-selected=true]")?.scrollIntoView({ block: "nearest" });
  }, [cell, options, marked, editor.text.value, editor.fault.value, sheet.view.value, scrolled]);

  const row = sheet.activeRow.value;
  useLayoutEffect(() => row && editor.adopt(row), [row]);
  useEffect(() => () => void editor.commit(true), []);

  function choose(event: MouseEvent, at: number) {
    event.preventDefault();
    editor.picked.value = at;
    editor.commit();
  }

  return (
    <>
      <textarea
        class="cell-editor"
        ref={(box) => {
          editor.box = box ?? editor.box;
        }}
        aria-label={cell?.column.title ?? t("Cell")}
        aria-autocomplete="list"
        aria-controls={options.length ? "cell-options" : undefined}
        aria-activedescendant={options[marked] ? `cell-option-${marked}` : undefined}
        aria-invalid={!!editor.fault.value}
        onInput={() => editor.typed()}
        onKeyDown={(event) => editingKey(event, sheet, editor)}
        // Turning to another window leaves the cell open, unlike turning to another control.
        onBlur={(event) => (document.activeElement !== event.currentTarget ? editor.commit(true) : undefined)}
      />
      {cell && (options.length > 0 || editor.fault.value) && (
        <div ref={list} class={cell.column.kind === "rating" ? "options ratings" : "options"}>
          {editor.fault.value && (
            <p class="fault" role="alert">
              {editor.fault.value}
            </p>
          )}
          <div id="cell-options" role="listbox" aria-label={cell.column.title}>
            {options.map((option, at) => (
              <div
                key={option.text}
                id={`cell-option-${at}`}
                role="option"
                tabIndex={-1}
                aria-selected={at === marked}
                onMouseDown={(event) => choose(event, at)}
              >
                <span>{option.text}</span>
                <span>
                  {option.label && <strong>{option.label}. </strong>}
                  <span class="hint">{option.detail}</span>
                </span>
              </div>
            ))}
          </div>
          {cell.isQuick && <small class="hint">{t("Alt+↓ to choose")}</small>}
        </div>
      )}
    </>
  );
}

/** A scale stands to one side, where it has the whole height. Suggestions stand below, or above near the bottom. */
function placeBeside(list: HTMLElement, box: DOMRect, isScale: boolean) {
  list.style.maxHeight = isScale ? "" : `${Math.max(box.top, innerHeight - box.bottom) - 8}px`;
  const [width, height] = [list.offsetWidth, list.offsetHeight];
  const side = box.right + width + 4 < innerWidth ? box.right + 4 : box.left - width - 4;
  const below = box.bottom + height < innerHeight ? box.bottom + 2 : box.top - height - 2;
  list.style.left = `${Math.max(0, isScale ? side : Math.min(box.left, innerWidth - width))}px`;
  list.style.top = `${Math.max(0, isScale ? Math.min(box.top, innerHeight - height - 8) : below)}px`;
}
