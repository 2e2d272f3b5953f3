/** What the study draws from others: its foundation's changes, and its design FMEA. */
import { useState } from "preact/hooks";
import { api, ok } from "../api/client";
import type { Edit, Schemas } from "../api/types";
import { figure, t } from "../i18n";
import { applicability } from "../labels";
import { useLoad } from "../state/load";
import { attempt } from "../state/notices";
import { useStudy } from "../state/study";
import { Await, Card, Empty, Fault, Form, Select, Table } from "../ui/basics";
import { Fields, type Part, set } from "../ui/bound";
import { singleton } from "../ui/records";

const MOST_SHOWN = 100;
// These are worked out from two whole studies, so they are asked for sparingly.
const REST = 20;

function useOffers(rest = 0) {
  const { path, info, tick } = useStudy();
  return useLoad(
    async () =>
      info.plan.reuse?.study ? ok(api.GET("/api/studies/{study_id}/foundation", { params: { path } })) : null,
    null,
    tick.value,
    rest,
  );
}

function useDesignChanges() {
  const { path, info } = useStudy();
  const { design } = info.plan;
  const changes = useLoad(
    async () => (design?.study ? ok(api.GET("/api/studies/{study_id}/design", { params: { path } })) : null),
    design,
  );
  return {
    error: changes.error,
    isBehind: changes.isCurrent && changes.data?.edits.some((edit) => edit.edit === "set" && edit.id === "plan"),
  };
}

export function ReuseBanner() {
  const study = useStudy();
  const [count, { isBehind }] = [useOffers(REST).data?.offers.length, useDesignChanges()];
  if (!count && !isBehind) return null;
  return (
    <p class="banner">
      {count
        ? t("Changes in the foundation that wait for a decision: {count}.", { count })
        : t("The design FMEA has changed.")}
      <a href={study.link("plan", { part: "reuse" })}>{t("Look at the changes")}</a>
    </p>
  );
}

export function Reuse() {
  return (
    <>
      <Foundation />
      <Design />
    </>
  );
}

function Foundation() {
  const study = useStudy();
  const { reuse } = study.info.plan;
  const loaded = useOffers();
  if (!reuse) {
    return (
      <Card title={t("Foundation")}>
        <Empty>
          {t(
            "This study has no foundation. To start one that has, choose Derive a study on any approved revision, under Review.",
          )}
        </Empty>
      </Card>
    );
  }

  async function decide(body: Schemas["Decisions"], about: string) {
    const { base, edits } = await ok(
      api.POST("/api/studies/{study_id}/foundation", { params: { path: study.path }, body }),
    );
    await study.edit(edits as Edit[], about, {
      base,
      reason: `${body.take ? t("Taken from the foundation") : t("Refused from the foundation")}: ${about}`.slice(
        0,
        2000,
      ),
    });
  }

  const answers = Object.entries(applicability()).map(([name, label]) => ({
    path: `reuse.${name}`,
    label,
    options: { true: t("yes"), false: t("no") },
    shape: {
      close: (whole: Part) => ({ ...whole, [name]: whole[name] === undefined ? null : String(whole[name]) === "true" }),
    },
  }));
  const easy = loaded.data?.offers.filter((offer) => !offer.conflict).map((offer) => offer.key) ?? [];
  const tools = study.canEdit && easy.length > 1 && (
    <button type="button" onClick={() => attempt(() => decide({ take: easy }, t("All without a conflict")))}>
      {t("Take all without a conflict")}
    </button>
  );
  return (
    <Card
      title={`${t("Foundation")}: ${reuse.source}`}
      hint={reuse.revision && t("Followed up to revision {number}.", { number: reuse.revision })}
      tools={tools}
    >
      <Fields of={singleton(study, "plan")} specs={answers} />
      <Await loaded={loaded}>
        {(found) =>
          found?.offers.length ? (
            <Table
              headers={[
                t("Revision {number}", { number: found.revision }),
                t("Subject"),
                t("Change"),
                t("In this study"),
                "",
              ]}
            >
              {found.offers.slice(0, MOST_SHOWN).map(({ key, kind, subject, field, was, theirs, ours, conflict }) => (
                <tr key={key}>
                  <td>{kind}</td>
                  <td>{subject}</td>
                  <td>
                    {field && (
                      <>
                        {field}: <del>{was}</del> →{" "}
                      </>
                    )}
                    <ins>{theirs}</ins>
                  </td>
                  <td class={conflict ? "urgent" : ""}>{conflict && (ours ?? t("changed, removed or in use"))}</td>
                  <td>
                    {study.canEdit && (
                      <div class="line spread">
                        <button
                          type="button"
                          aria-label={`${t("Take")}: ${subject}`}
                          onClick={() => attempt(() => decide({ take: [key] }, subject))}
                        >
                          {t("Take")}
                        </button>
                        <button
                          type="button"
                          aria-label={`${t("Refuse")}: ${subject}`}
                          onClick={() => attempt(() => decide({ refuse: [key] }, subject))}
                        >
                          {t("Refuse")}
                        </button>
                      </div>
                    )}
                  </td>
                </tr>
              ))}
            </Table>
          ) : (
            <Empty>
              {found
                ? t("The foundation has no change that waits for a decision.")
                : t("The foundation is not on this server.")}
            </Empty>
          )
        }
      </Await>
    </Card>
  );
}

function Design() {
  const study = useStudy();
  const { design } = study.info.plan;
  const { error, isBehind } = useDesignChanges();
  const others = useLoad(() => ok(api.GET("/api/studies"))).data?.filter((each) => each.id !== study.id) ?? [];
  const [chosen, setChosen] = useState(design?.study ?? "");

  async function carry() {
    const { base, edits } = await ok(
      api.GET("/api/studies/{study_id}/design", {
        params: { path: study.path, query: { source: chosen || undefined } },
      }),
    );
    await study.edit(edits as Edit[], t("Design FMEA"), { base });
  }

  const tools = (
    <>
      <a href={study.link("worksheet", { form: "control-plan" })}>{t("Control plan")}</a>
      <a href={study.link("worksheet", { form: "verification-plan" })}>{t("Design verification plan")}</a>
      {design && study.canEdit && (
        <button type="button" onClick={() => set(singleton(study, "plan"), "design", null, t("Design FMEA"))}>
          {t("Unlink")}
        </button>
      )}
    </>
  );
  const hint = t(
    "For a process study. Special characteristics and severities come from its design FMEA, and a mismatch is a finding.",
  );
  return (
    <Card title={[t("Design FMEA"), design?.source].filter(Boolean).join(": ")} hint={hint} tools={tools}>
      <Fault>{error}</Fault>
      {study.canEdit && (
        <Form inline action={design ? t("Carry over again") : t("Link and carry over")} onSubmit={carry}>
          <Select
            label={t("Design FMEA")}
            options={others.map((each) => [each.id, each.title || t("Untitled study")])}
            blank=""
            value={chosen}
            onPick={setChosen}
          />
          {isBehind && <span class="badge warning">{t("The design FMEA has changed.")}</span>}
        </Form>
      )}
      {design?.characteristics && (
        <Table
          headers={[
            t("Characteristic"),
            t("Special mark"),
            t("Specification"),
            t("Failure mode"),
            t("End effect"),
            "#S",
          ]}
        >
          {design.characteristics.map(({ row, name, symbol, specification, mode, effect, s }) => (
            <tr key={row}>
              <td>
                <a href={study.link("worksheet", { form: "control-plan", where: `feature=${name}` })}>{name}</a>
              </td>
              <td>{symbol}</td>
              <td>{specification}</td>
              <td>{mode}</td>
              <td>{effect}</td>
              <td class="number">{figure(s)}</td>
            </tr>
          ))}
        </Table>
      )}
    </Card>
  );
}
