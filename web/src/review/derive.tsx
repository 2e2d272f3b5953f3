import { useState } from "preact/hooks";
import { api, ok } from "../api/client";
import { t } from "../i18n";
import { applicability } from "../labels";
import { useLoad } from "../state/load";
import { go } from "../state/route";
import { useStudy } from "../state/study";
import { Dialog, Form, Labelled, Select } from "../ui/basics";

interface Props {
  revision: number;
  version: number;
}

export function DeriveButton(props: Props) {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button type="button" class="link" onClick={() => setOpen(true)}>
        {t("Derive a study")}
      </button>
      {isOpen && <Derive {...props} onClose={() => setOpen(false)} />}
    </>
  );
}

function Derive({ revision, version, onClose }: Props & { onClose(): void }) {
  const study = useStudy();
  const [element, setElement] = useState("");
  const elements = useLoad(() => study.records("elements", { version })).data?.records ?? [];

  async function derive({ title, same_design, data_fit, same_conditions }: Record<string, string>) {
    const answers = {
      same_design: same_design === "yes",
      data_fit: data_fit === "yes",
      same_conditions: same_conditions === "yes",
    };
    const made = await ok(
      api.POST("/api/studies/{study_id}/derive", {
        params: { path: study.path },
        body: { revision, title, element: element || null, ...answers },
      }),
    );
    go(`#/studies/${made.id}`);
  }

  return (
    <Dialog title={t("A new study from revision {number}", { number: revision })} onClose={onClose}>
      <p class="hint">
        {t("It starts as a copy. When a later revision is approved here, its changes are offered there one by one.")}
      </p>
      <Form action={t("Derive a study")} onSubmit={derive}>
        <Labelled label={t("Title")}>
          <input name="title" required maxLength={500} autocomplete="off" />
        </Labelled>
        <Labelled label={t("What to take")}>
          <Select
            options={elements.map((each) => [each.id, each.name])}
            blank={t("The whole study")}
            value={element}
            onPick={setElement}
          />
        </Labelled>
        {Object.entries(applicability()).map(([name, question]) => (
          <Labelled key={name} label={question}>
            <select name={name} required>
              <option value="" />
              <option value="yes">{t("yes")}</option>
              <option value="no">{t("no")}</option>
            </select>
          </Labelled>
        ))}
      </Form>
    </Dialog>
  );
}
