import { useState } from "preact/hooks";
import { api, me, ok } from "../api/client";
import type { Schemas } from "../api/types";
import { t } from "../i18n";
import { useLoad } from "../state/load";
import { attempt } from "../state/notices";
import { Await, Card, Dialog, Form, Labelled, Select, Table } from "../ui/basics";
import { Invitations } from "../ui/invitations";

export function Administration() {
  const accounts = useLoad(() => ok(api.GET("/api/accounts")));
  const pending = useLoad(() => ok(api.GET("/api/invitations")));
  const [link, setLink] = useState("");
  const [leaving, setLeaving] = useState("");
  const [successor, setSuccessor] = useState("");

  async function invite(username?: string) {
    setLink((await ok(api.POST("/api/invitations", { body: { username } }))).link ?? "");
    pending.reload();
  }

  async function change(username: string, body: Schemas["AccountChange"]) {
    await ok(api.PATCH("/api/accounts/{username}", { params: { path: { username } }, body })).finally(accounts.reload);
    setLeaving("");
  }

  const withdraw = (invitation_id: string) =>
    ok(api.DELETE("/api/invitations/{invitation_id}", { params: { path: { invitation_id } } }));
  const heirs = (accounts.data ?? []).filter((each) => each.is_active && each.username !== leaving);
  const tools = (
    <button type="button" onClick={() => attempt(() => invite())}>
      {t("Make an invitation link")}
    </button>
  );
  return (
    <Card title={t("Accounts")} tools={tools}>
      <Invitations link={link} pending={pending} withdraw={withdraw} />
      <Await loaded={accounts}>
        {(list) => (
          <Table headers={[t("Full name"), t("User name"), t("Administrator"), ""]}>
            {list.map(({ username, name, is_admin, is_active }) => (
              <tr key={username} class={is_active ? "" : "hint"}>
                <td>{name}</td>
                <td>{username}</td>
                <td>
                  <input
                    type="checkbox"
                    aria-label={`${t("Administrator")}: ${name}`}
                    checked={is_admin}
                    disabled={username === me.value?.username}
                    onChange={() => attempt(() => change(username, { is_admin: !is_admin }))}
                  />
                </td>
                <td>
                  {username !== me.value?.username && (
                    <div class="line">
                      <button
                        type="button"
                        onClick={() =>
                          is_active ? setLeaving(username) : attempt(() => change(username, { is_active: true }))
                        }
                      >
                        {is_active ? t("Deactivate…") : t("Reactivate")}
                      </button>
                      <button type="button" disabled={!is_active} onClick={() => attempt(() => invite(username))}>
                        {t("Link for a new password")}
                      </button>
                    </div>
                  )}
                </td>
              </tr>
            ))}
          </Table>
        )}
      </Await>
      {leaving && (
        <Dialog title={t("Deactivate {name}", { name: leaving })} onClose={() => setLeaving("")}>
          <Form
            action={t("Deactivate")}
            onSubmit={() => change(leaving, { is_active: false, successor: successor || null })}
          >
            <Labelled label={t("Who takes over the studies that would have no owner")}>
              <Select
                options={heirs.map((each) => [each.username, each.name])}
                blank=""
                value={successor}
                onPick={setSuccessor}
              />
            </Labelled>
          </Form>
        </Dialog>
      )}
    </Card>
  );
}
