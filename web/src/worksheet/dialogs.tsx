import type { Column } from "../api/types";
import { t } from "../i18n";
import { amend, type Query, route } from "../state/route";
import { catalogue, fieldTitle } from "../state/session";
import { Dialog, Form, Table } from "../ui/basics";
import { keyHelp } from "./keys";
import type { Sheet } from "./sheet";

export function ColumnMenu({ sheet, column, onClose }: { sheet: Sheet; column: Column; onClose(): void }) {
  const start = `${column.field}=`;
  const { where = [] } = sheet.choice;
  const others = where.filter((each) => !each.startsWith(start));
  const present = where.find((each) => each.startsWith(start))?.slice(start.length);
  const arrange = async (query: Query) => {
    amend(query);
    onClose();
  };
  const label = ["text", "short"].includes(column.kind)
    ? t("Holds the text, as seal or seal|gasket")
    : t("A value, as 9, 9|10 or >100");
  return (
    <Dialog title={column.title} onClose={onClose}>
      <div class="line">
        <button type="button" onClick={() => arrange({ sort: column.field })}>
          {t("Sort ascending")}
        </button>
        <button type="button" onClick={() => arrange({ sort: `-${column.field}` })}>
          {t("Sort descending")}
        </button>
        <button type="button" onClick={() => arrange({ where: [...others, start] })}>
          {t("Only blank cells")}
        </button>
      </div>
      <Form
        inline
        action={t("Filter")}
        onSubmit={({ text }) => arrange({ where: text ? [...others, start + text] : others })}
      >
        <input name="text" aria-label={label} placeholder={label} defaultValue={present} autocomplete="off" />
      </Form>
    </Dialog>
  );
}

export function ColumnChooser({ sheet, onClose }: { sheet: Sheet; onClose(): void }) {
  const { hidden, shown } = sheet.layout.value;
  const present = (sheet.page.value?.columns ?? []).map((column) => column.field);
  const titleOf = (field: string) =>
    sheet.page.value?.columns.find((each) => each.field === field && each.computed)?.title ?? fieldTitle(field);
  const fields = [...new Set([...Object.keys(catalogue().columns), ...present])];

  function toggle(field: string, isOn: boolean) {
    const without = (list: string[]) => list.filter((each) => each !== field);
    sheet.arrange(
      isOn
        ? { hidden: without(hidden), shown: [...without(shown), field] }
        : { hidden: [...hidden, field], shown: without(shown) },
    );
  }

  function reset() {
    sheet.arrange({ hidden: [], shown: [], widths: {} });
    if (route.peek().query.has("show")) amend({ show: null });
  }

  return (
    <Dialog title={t("Columns")} wide onClose={onClose}>
      <div class="checklist">
        {fields.map((field) => (
          <label key={field} class="flag">
            <input
              type="checkbox"
              checked={(present.includes(field) || shown.includes(field)) && !hidden.includes(field)}
              onChange={(event) => toggle(field, event.currentTarget.checked)}
            />
            {titleOf(field)}
          </label>
        ))}
      </div>
      <div class="line spread">
        <Form inline action={t("Add")} onSubmit={async ({ name = "" }) => toggle(`custom:${name.trim()}`, true)}>
          <input
            name="name"
            aria-label={t("A column of your own")}
            placeholder={t("A column of your own")}
            required
            maxLength={100}
          />
        </Form>
        <button type="button" onClick={reset}>
          {t("Back to the usual columns")}
        </button>
      </div>
    </Dialog>
  );
}

export function KeyHelp({ onClose }: { onClose(): void }) {
  return (
    <Dialog title={t("Keys")} wide onClose={onClose}>
      <Table headers={[t("Keys"), t("What they do")]}>
        {keyHelp().map(([keys, effect]) => (
          <tr key={effect}>
            <th scope="row">{keys}</th>
            <td>{effect}</td>
          </tr>
        ))}
      </Table>
    </Dialog>
  );
}
