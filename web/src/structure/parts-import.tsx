import { useState } from "preact/hooks";
import { api, ok, upload } from "../api/client";
import type { Edit, Schemas } from "../api/types";
import { t } from "../i18n";
import { useLoad } from "../state/load";
import { useStudy } from "../state/study";
import { Await, Dialog, Fault, FileButton, Form } from "../ui/basics";

const MOST_SHOWN = 300;

export function PartsImport() {
  const [file, setFile] = useState<File | null>(null);
  return (
    <>
      <FileButton label={t("Import a list of parts or steps…")} onFile={setFile} />
      {file && <Preview file={file} onClose={() => setFile(null)} />}
    </>
  );
}

function Preview({ file, onClose }: { file: File; onClose(): void }) {
  const study = useStudy();
  const loaded = useLoad(() =>
    ok(api.POST("/api/studies/{study_id}/structure", { params: { path: study.path }, ...upload(file) })),
  );

  async function add(edits: Edit[]) {
    study.edit(edits, file.name, { reason: file.name });
    onClose();
  }

  return (
    <Dialog title={t("Import {name}", { name: file.name })} wide onClose={onClose}>
      <Await loaded={loaded}>
        {({ edits, known, warnings }) => {
          const depths = new Map<string | null | undefined, number>();
          const elements = edits.flatMap((edit) => (edit.edit === "add" ? [edit.record as Schemas["Element"]] : []));
          for (const { id, parent } of elements) depths.set(id, (depths.get(parent) ?? -1) + 1);
          return (
            <>
              <p>{t("New items: {new}. Already in the study: {known}.", { new: elements.length, known })}</p>
              <Fault>{warnings.slice(0, 10).join(" ")}</Fault>
              <ul class="scrolled">
                {elements.slice(0, MOST_SHOWN).map(({ id, code, name, quantity }) => (
                  <li key={id} style={{ paddingLeft: `${1.5 * (depths.get(id) ?? 0)}em` }}>
                    <span class="hint">{code}</span> {name} {quantity && `× ${quantity}`}
                  </li>
                ))}
              </ul>
              {elements.length > 0 && <Form action={t("Add the items")} onSubmit={() => add(edits as Edit[])} />}
            </>
          );
        }}
      </Await>
    </Dialog>
  );
}
