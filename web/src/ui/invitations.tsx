import type { Schemas } from "../api/types";
import { moment, t } from "../i18n";
import { roles } from "../labels";
import type { Loaded } from "../state/load";
import { attempt } from "../state/notices";
import { Cross, Secret } from "./basics";

interface Props {
  link: string;
  pending: Loaded<Schemas["InvitationShown"][]>;
  withdraw(id: string): Promise<unknown>;
}

/** The link just made, and those not yet used. */
export function Invitations({ link, pending, withdraw }: Props) {
  return (
    <>
      {link && <Secret label={t("Send this link to one person. It works once, within seven days.")} text={link} />}
      <div class="line">
        {pending.data?.map((each) => (
          <span key={each.id} class="chip">
            {t("Unused link: {name}, until {time}", {
              name: each.role ? roles()[each.role] : (each.username ?? t("New account")),
              time: moment(each.expires),
            })}
            <Cross
              label={t("Withdraw the link")}
              onClick={() => attempt(() => withdraw(each.id).then(pending.reload))}
            />
          </span>
        ))}
      </div>
    </>
  );
}
