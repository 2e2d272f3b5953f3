import { api, ok } from "../api/client";
import { t } from "../i18n";
import { useStudyLoad } from "../state/load";
import { useStudy } from "../state/study";
import { Await } from "../ui/basics";

/** What is still wrong with the study, for whoever is about to sign it. */
export function OpenPoints() {
  const study = useStudy();
  const counts = (conformance: boolean, version?: number) =>
    ok(
      api.GET("/api/studies/{study_id}/findings", {
        params: { path: study.path, query: { conformance, limit: 1, version } },
      }),
    ).then(({ levels }) => ({ errors: levels.error ?? 0, warnings: levels.warning ?? 0 }));
  const loaded = useStudyLoad((version) => Promise.all([counts(false, version), counts(true, version)]));
  return (
    <Await loaded={loaded}>
      {([{ errors, warnings }, all]) =>
        all.errors + all.warnings > 0 && (
          <p class="banner" role="status">
            <span>
              {t("Still open. Errors: {errors}. Warnings: {warnings}. Gaps against the standard: {gaps}.", {
                errors,
                warnings,
                gaps: all.errors + all.warnings - errors - warnings,
              })}{" "}
              <a href={study.link("overview")}>{t("Overview")}</a>
            </span>
          </p>
        )
      }
    </Await>
  );
}
