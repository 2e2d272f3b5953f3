import type { Factor } from "../api/types";
import { t } from "../i18n";
import { factors } from "../labels";
import { useStudy } from "../state/study";
import { Card } from "../ui/basics";
import { BoundTable, current, Fields, type Shape, type Spec, set } from "../ui/bound";
import { singleton } from "../ui/records";
import { type FullScale, fullScale } from "../ui/scales";

const SCALE: Shape = {
  open: fullScale,
  close: (scale: FullScale) => ({
    ...scale,
    levels: scale.levels.filter(
      ({ rank, ...told }) => rank >= scale.low && rank <= scale.high && Object.keys(told).length,
    ),
  }),
};

export function Scales() {
  return (
    <>
      <p class="hint">
        {t(
          "The scales belong to this study. Changing one does not change the ratings; any that no longer fit are marked in the worksheet.",
        )}
      </p>
      {(["s", "o", "d"] as const).map((factor) => (
        <Scale key={factor} factor={factor} />
      ))}
    </>
  );
}

function Scale({ factor }: { factor: Factor }) {
  const study = useStudy();
  const criteria = singleton(study, "criteria");
  const title = factors()[factor];
  const isUsed = factor !== "d" || !!current(criteria, "d");
  const shaped = (specs: Spec[], start = "") =>
    specs.map((spec) => ({ ...spec, path: start + spec.path, shape: SCALE }));
  const tools = factor === "d" && (
    <label class="flag">
      <input
        type="checkbox"
        checked={isUsed}
        disabled={!study.canEdit}
        onChange={() => set(criteria, "d", isUsed ? null : {}, title)}
      />
      {t("Rate detection")}
    </label>
  );
  const ends = { high: t("The highest"), low: t("The lowest"), unknown: t("Not known") };
  const whole: Spec[] = [
    { path: "low", label: t("Lowest rank"), kind: "number", usual: 1 },
    { path: "high", label: t("Highest rank"), kind: "number", usual: 10 },
    { path: "worst", label: t("The worst rank is"), options: ends, usual: "high" },
    { path: "unit", label: t("Unit of the bands") },
    { path: "continuous", label: t("Fractions allowed"), kind: "flag" },
  ];
  const ofLevel: Spec[] = [
    { path: "symbol", label: t("Symbol") },
    { path: "label", label: t("Label") },
    { path: "description", label: t("Description"), kind: "long" },
    { path: "up_to", label: t("Band up to"), kind: "number" },
  ];
  const lines = fullScale(current(criteria, factor)).levels.map(({ rank }, at) => ({
    of: criteria,
    name: `${factor.toUpperCase()} ${rank}`,
    lead: rank,
    within: `${factor}.levels.${at}.`,
  }));
  return (
    <Card title={title} tools={tools}>
      {isUsed && (
        <div class="stack scale">
          <Fields of={criteria} specs={shaped(whole, `${factor}.`)} />
          <BoundTable lines={lines} specs={shaped(ofLevel)} lead={t("Rank")} />
        </div>
      )}
    </Card>
  );
}
