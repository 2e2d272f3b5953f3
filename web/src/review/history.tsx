import { useState } from "preact/hooks";
import { api, ok } from "../api/client";
import type { Schemas } from "../api/types";
import { t } from "../i18n";
import { useStudyLoad } from "../state/load";
import { tell } from "../state/notices";
import { amend, route } from "../state/route";
import { useStudy } from "../state/study";
import { Await, Card, Dialog, Empty, Form, Labelled, Select } from "../ui/basics";
import { Differences } from "../ui/differences";
import { Events } from "./events";

export function History() {
  const study = useStudy();
  const [restoring, setRestoring] = useState<{ version: number; base: number } | null>(null);

  async function restore({ reason = "" }) {
    if (!restoring) return;
    const done = await ok(
      api.POST("/api/studies/{study_id}/restore", { params: { path: study.path }, body: { ...restoring, reason } }),
    );
    study.reached(done.version);
    tell(t("Restored version {version}", restoring));
    setRestoring(null);
    amend({ at: null });
  }

  const tools = ({ version, kind, change_count }: Schemas["EventShown"]) =>
    (change_count > 0 || kind === "created" || kind === "approved") && (
      <>
        <a href={study.link("worksheet", { at: version })}>{t("View")}</a>
        <button type="button" class="link" onClick={() => amend({ old: version, new: null })}>
          {t("Compare")}
        </button>
        {study.hasRole("editor") && version < study.info.edited && (
          <button type="button" class="link" onClick={() => setRestoring({ version, base: study.info.version })}>
            {t("Restore")}
          </button>
        )}
      </>
    );
  return (
    <div class="pair">
      <Card title={t("History")}>
        <Events tools={tools} />
      </Card>
      <Comparison />
      {restoring && (
        <Dialog title={t("Restore version {version}", restoring)} onClose={() => setRestoring(null)}>
          <p>
            {t("The study becomes a draft with the content it had then. All that came after stays in the history.")}
          </p>
          <Form action={t("Restore")} onSubmit={restore}>
            <Labelled label={t("Remark, if any")}>
              <input name="reason" maxLength={2000} autocomplete="off" />
            </Labelled>
          </Form>
        </Dialog>
      )}
    </div>
  );
}

function Comparison() {
  const { path } = useStudy();
  const [old, later] = ["old", "new"].map((name) => Number(route.value.query.get(name)) || undefined);
  const revisions =
    useStudyLoad(() => ok(api.GET("/api/studies/{study_id}/review", { params: { path } }))).data?.revisions ?? [];
  const loaded = useStudyLoad(
    async () =>
      old ? ok(api.GET("/api/studies/{study_id}/diff", { params: { path, query: { old, new: later } } })) : null,
    [old, later],
    2,
  );
  const options = {
    ...Object.fromEntries(
      [old, later].flatMap((version) => (version ? [[version, t("Version {version}", { version })]] : [])),
    ),
    1: t("As first stored"),
    ...Object.fromEntries(revisions.map((each) => [each.version, t("Revision {number}", { number: each.number })])),
  };
  const tools = (
    <>
      <Select
        label={t("Earlier version")}
        options={options}
        blank=""
        value={String(old ?? "")}
        onPick={(version) => amend({ old: version })}
      />
      →
      <Select
        label={t("Later version")}
        options={options}
        blank={t("Now")}
        value={String(later ?? "")}
        onPick={(version) => amend({ new: version })}
      />
    </>
  );
  return (
    <Card title={t("Comparison")} tools={tools}>
      <Await loaded={loaded}>
        {(diff) =>
          diff ? (
            <Differences diff={diff} />
          ) : (
            <Empty>{t("Choose a revision, or Compare on any version in the history.")}</Empty>
          )
        }
      </Await>
    </Card>
  );
}
