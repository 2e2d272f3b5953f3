import { api, ok } from "../api/client";
import { figure, t } from "../i18n";
import { useLoad } from "../state/load";
import { address, amend, route } from "../state/route";
import { Await, Card, Empty, Select, Table } from "../ui/basics";

type Subject = "part" | "mode" | "cause";

export const whereUsed = (used_as: Subject, q: string) => address("/search", { q, used_as, whole: 1 });

export function Search() {
  const asked = route.value.query;
  const query = {
    q: asked.get("q") ?? "",
    used_as: (asked.get("used_as") ?? undefined) as Subject | undefined,
    whole: asked.has("whole"),
  };
  const loaded = useLoad(
    async () => (query.q.trim() ? ok(api.GET("/api/search", { params: { query } })) : null),
    query,
    0,
    1,
  );
  return (
    <Card title={t("Search all your studies")}>
      <div class="line">
        <input
          type="search"
          aria-label={t("Words to find")}
          placeholder={t("Words to find")}
          maxLength={2000}
          value={query.q}
          onInput={(event) => amend({ q: event.currentTarget.value })}
        />
        <Select
          label={t("Where to look")}
          options={{ part: t("In parts"), mode: t("In failure modes"), cause: t("In causes") }}
          blank={t("Everywhere")}
          value={query.used_as ?? ""}
          onPick={(used_as) => amend({ used_as })}
        />
        <label class="flag">
          <input type="checkbox" checked={query.whole} onChange={() => amend({ whole: query.whole ? null : 1 })} />
          {t("Exactly this wording")}
        </label>
      </div>
      <Await loaded={loaded}>
        {(found) =>
          found?.hits.length ? (
            <>
              <Table headers={[t("Study"), t("Item"), t("Failure mode"), t("Cause"), "#S", t("Controls")]}>
                {found.hits.map(({ study, study_title, use }) => (
                  <tr key={study + (use.row ?? use.element)}>
                    <td>
                      <a
                        href={
                          use.row
                            ? address(`/studies/${study}/worksheet`, { focus: use.row })
                            : address(`/studies/${study}/structure`, { item: use.element })
                        }
                      >
                        {study_title || t("Untitled study")}
                      </a>
                    </td>
                    <td>{use.item}</td>
                    <td>{use.mode}</td>
                    <td>{use.cause}</td>
                    <td class="number">{figure(use.s)}</td>
                    <td>{[use.prevention, use.detection_control, use.controls].filter(Boolean).join("; ")}</td>
                  </tr>
                ))}
              </Table>
              {found.has_more && (
                <p class="hint">{t("Only the first {count} are listed.", { count: found.hits.length })}</p>
              )}
            </>
          ) : (
            <Empty>
              {found
                ? t("Nothing matches.")
                : t("Find out where a part, a failure mode or a cause has been analysed before.")}
            </Empty>
          )
        }
      </Await>
    </Card>
  );
}
