/** Failure rates, FMEDA, allocation and common causes: the results, and the inputs that they come from. */
import { useState } from "preact/hooks";
import { api, ok } from "../api/client";
import type { Schemas } from "../api/types";
import { figure, language, readNumber, t } from "../i18n";
import { rateUnits } from "../labels";
import { useStudyLoad } from "../state/load";
import { fieldTitle } from "../state/session";
import { useStudy } from "../state/study";
import { Await, Card, Empty, ResultTable, Select } from "../ui/basics";
import { BoundTable, Fields, type Part, type Spec } from "../ui/bound";
import { linesOf, nameOf, singleton } from "../ui/records";
import { rankOptions } from "../ui/scales";

const MOST_ITEMS = 50;

export function Quantities() {
  const study = useStudy();
  const tables = useStudyLoad(
    (version) => ok(api.GET("/api/studies/{study_id}/tables", { params: { path: study.path, query: { version } } })),
    null,
    2,
  );
  const isFmeda = study.info.criteria.rule?.method === "fmeda";
  const inputs = isFmeda
    ? ["rate", "share", "classification", "coverage", "latent_coverage"]
    : ["rate", "share", "beta", "hours", "probability"];
  return (
    <div class="pair">
      <Await loaded={tables}>
        {(list) =>
          list.length ? (
            <div class="stack">
              {list.map((table) => (
                <Card key={table.title} title={table.title}>
                  <ResultTable table={table} />
                </Card>
              ))}
              {study.info.has_figures && <Chart name="criticality" title={t("Criticality plot")} />}
              {study.info.has_figures && <Chart name="allocation" title={t("Allocation")} />}
            </div>
          ) : (
            <Empty>{t("Give items a failure rate and their modes a share of it, and the results appear here.")}</Empty>
          )
        }
      </Await>
      <div class="stack">
        <Card
          title={t("Inputs")}
          tools={
            <a href={study.link("worksheet", { show: inputs })}>{t("Edit each mode's figures in the worksheet")}</a>
          }
        >
          <Fields
            of={singleton(study, "plan")}
            specs={[{ path: "hours", label: t("Operating time, h"), kind: "number" }]}
          />
          {isFmeda && <Fields of={singleton(study, "criteria")} specs={safetySpecs()} />}
        </Card>
        <Items />
      </div>
    </div>
  );
}

function Chart({ name, title }: { name: string; title: string }) {
  const study = useStudy();
  const query = new URLSearchParams({
    lang: language.value,
    version: String(study.at.value ?? ""),
    tick: String(study.info.edited),
  });
  if (!study.at.value) query.delete("version");
  const source = `/api/studies/${study.id}/charts/${name}?${query}`;
  const [missing, setMissing] = useState("");
  return missing === source ? null : (
    <Card title={title}>
      <img class="chart" src={source} alt={title} onError={() => setMissing(source)} />
    </Card>
  );
}

function safetySpecs(): Spec[] {
  const same = (...names: (string | number)[]) => names.map((name): [string, string] => [String(name), String(name)]);
  // The four go together: the first that is chosen brings the worst of the others, and clearing one clears all.
  const close = ({ hazard: given, ...safety }: Part) =>
    Object.keys(given).length === 3
      ? safety
      : { ...safety, hazard: { harm: 4, exposure: 5, probability: 5, avoidance: 5, ...given } };
  const hazard = { numeric: true, shape: { close } };
  return [
    { path: "safety.device_type", label: t("Device type"), options: same("A", "B") },
    { path: "safety.fault_tolerance", label: t("Fault tolerance"), options: same(0, 1, 2), numeric: true, usual: 0 },
    { path: "safety.proof_test", label: t("Proof test interval, h"), kind: "number" },
    { path: "safety.mttr", label: t("MTTR, h"), kind: "number" },
    { path: "safety.mrt", label: t("MRT, h"), kind: "number" },
    { path: "safety.sil", label: t("Required SIL"), options: same(1, 2, 3, 4), numeric: true },
    { path: "safety.asil", label: t("Required ASIL"), options: same("B", "C", "D") },
    { path: "safety.hazard.harm", label: t("Hazard: harm"), options: same(1, 2, 3, 4), ...hazard },
    { path: "safety.hazard.exposure", label: t("Hazard: exposure"), options: same(2, 3, 4, 5), ...hazard },
    { path: "safety.hazard.probability", label: t("Hazard: probability"), options: same(1, 2, 3, 4, 5), ...hazard },
    { path: "safety.hazard.avoidance", label: t("Hazard: avoidance"), options: same(1, 3, 5), ...hazard },
  ];
}

const RATE = { close: (rate: Part) => (rate.value === undefined ? null : { unit: "per-million-hours", ...rate }) };
/** Correction factors are typed as "πE=2; πQ=1.5". One that is no number goes as text, for the server to refuse. */
const FACTORS = {
  open: (rate: Part) =>
    rate && {
      ...rate,
      factors: Object.entries<number>(rate.factors ?? {})
        .map(([name, value]) => `${name}=${figure(value)}`)
        .join("; "),
    },
  close(rate: Part) {
    const pairs = (rate.factors as string)
      .split(";")
      .filter((each) => each.trim())
      .map((each, at) => (each.includes("=") ? each : `k${at + 1}=${each}`).split("="));
    return {
      ...rate,
      factors: Object.fromEntries(pairs.map(([name = "", text = ""]) => [name.trim(), readNumber(text) || text])),
    };
  },
};
const BUDGET = {
  close: (budget: Part) =>
    budget.total === undefined && !Object.keys(budget.by_severity ?? {}).length ? null : budget,
};

function itemSpecs(view: string, items: Schemas["Element"][], criteria: Schemas["Criteria"]): Spec[] {
  if (view === "allocation") {
    return [
      { path: "budget.total", label: t("Allowed total"), kind: "number", shape: BUDGET },
      {
        path: "budget.measure",
        label: t("Measure"),
        options: { probability: t("Probability"), unavailability: t("Unavailability") },
        usual: "probability",
        shape: BUDGET,
      },
      ...rankOptions(criteria.s).map(
        ([rank, text]): Spec => ({
          path: `budget.by_severity.${rank}`,
          label: `S ${text.split(" ")[0]}`,
          kind: "number",
          shape: BUDGET,
        }),
      ),
    ];
  }
  if (view === "sources") {
    return [
      { path: "repair_hours", label: t("Repair time, h"), kind: "number" },
      { path: "rate.source", label: t("Source of data") },
    ];
  }
  if (view === "dependence") {
    return [
      { path: "part_type", label: fieldTitle("part_type") },
      { path: "redundancy", label: t("Redundancy group") },
      { path: "protects", label: t("Protects"), options: items.map((each) => [each.id, nameOf(each)]) },
    ];
  }
  return [
    { path: "rate.value", label: fieldTitle("rate"), kind: "number", shape: RATE },
    { path: "rate.unit", label: t("Unit"), options: rateUnits(), usual: "per-million-hours", shape: RATE },
    { path: "quantity", label: fieldTitle("quantity"), kind: "number", usual: 1 },
    { path: "rate.factors", label: t("Factors, as a=2; b=1.5"), shape: FACTORS },
  ];
}

function Items() {
  const study = useStudy();
  const [view, setView] = useState("rates");
  const [search, setSearch] = useState("");
  const loaded = useStudyLoad(() => study.records("elements"));
  const tools = (
    <>
      <Select
        label={t("Which inputs")}
        options={{
          rates: t("Failure rates"),
          sources: t("Repair times and sources"),
          allocation: t("Allocation"),
          dependence: t("Redundancy and protection"),
        }}
        value={view}
        onPick={setView}
      />
      <input
        type="search"
        aria-label={t("Search items")}
        placeholder={t("Search items")}
        onInput={(event) => setSearch(event.currentTarget.value.toLowerCase())}
      />
    </>
  );
  return (
    <Card title={t("Items")} tools={tools}>
      <Await loaded={loaded}>
        {({ records, version }) => {
          const found = records.filter((each) => each.name.toLowerCase().includes(search));
          const lines = linesOf(study, found.slice(0, MOST_ITEMS), version).map((line) => ({
            ...line,
            remove: undefined,
          }));
          return (
            <>
              <BoundTable
                key={view}
                lines={lines}
                specs={itemSpecs(view, records, study.info.criteria)}
                lead={t("Item")}
              />
              {found.length > MOST_ITEMS && (
                <p class="hint">{t("{count} more. Search to find them.", { count: found.length - MOST_ITEMS })}</p>
              )}
              {!found.length && <Empty>{t("Nothing matches.")}</Empty>}
            </>
          );
        }}
      </Await>
    </Card>
  );
}
