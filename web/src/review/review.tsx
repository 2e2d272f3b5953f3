import { t } from "../i18n";
import { route } from "../state/route";
import { useStudy } from "../state/study";
import { Tabs } from "../ui/basics";
import { Approval } from "./approval";
import { History } from "./history";
import { Members } from "./members";

export function Review() {
  const study = useStudy();
  const part = route.value.query.get("part") ?? "approval";
  const tabs = { approval: t("Approval"), history: t("History"), members: t("Members") };
  return (
    <>
      <Tabs label={t("Review")} tabs={tabs} current={part} href={(each) => study.link("review", { part: each })} />
      {part === "history" ? <History /> : part === "members" ? <Members /> : <Approval />}
    </>
  );
}
