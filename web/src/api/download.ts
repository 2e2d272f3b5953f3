import { tell } from "../state/notices";
import { answered } from "./client";

export async function saveFile(call: Promise<{ data?: Blob; response: Response }>) {
  const { data, response } = await answered(call);
  const [, plain, encoded = ""] =
    /filename(?:="(.*)"|\*=utf-8''(.*))/.exec(response.headers.get("Content-Disposition") ?? "") ?? [];
  const link = Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(data),
    download: plain ?? decodeURIComponent(encoded),
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  const warnings: string[] = JSON.parse(decodeURIComponent(response.headers.get("X-Warnings") ?? "[]"));
  if (warnings.length) tell(warnings.join(" "), true);
}
