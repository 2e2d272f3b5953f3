import { figure, t } from "../i18n";

const LONGEST = 400;

/** Any stored value in words. Of a value with parts, only those that differ from `other` are told. */
export function valueText(value: unknown, other?: unknown): string {
  const text = spelt(value, other) || "—";
  return typeof value === "object" && text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text;
}

function spelt(value: unknown, other: unknown): string {
  if (value === null || value === undefined) return "";
  if (typeof value === "number") return figure(value);
  if (typeof value === "boolean") return value ? t("yes") : t("no");
  if (typeof value !== "object") return String(value);
  const beside = (typeof other === "object" && other ? other : {}) as Record<string, unknown>;
  return Object.entries(value)
    .filter(([name, part]) => JSON.stringify(part) !== JSON.stringify(beside[name]))
    .map(([name, part]) => (Array.isArray(value) ? "" : `${name}: `) + spelt(part, beside[name]))
    .join("; ");
}
