import type { Factor, Schemas } from "../api/types";
import { figure, localized } from "../i18n";

const MOST_LISTED = 25;

export type FullScale = Schemas["Scale"] & { low: number; high: number; levels: Schemas["Level"][] };

/** A scale with its defaults written in, and a level for each rank if they are few. */
export function fullScale(scale: Schemas["Scale"] | null | undefined): FullScale {
  const { low = 1, high = 10, levels = [] } = scale ?? {};
  const ranks = high - low < MOST_LISTED ? Array.from({ length: high - low + 1 }, (_each, at) => low + at) : [];
  const filled = ranks.map((rank) => levels.find((level) => level.rank === rank) ?? { rank });
  return { ...scale, low, high, levels: ranks.length ? filled : levels };
}

export const factorsOf = (criteria: Schemas["Criteria"]): Factor[] => (criteria.d ? ["s", "o", "d"] : ["s", "o"]);

export const rankText = (level: Schemas["Level"]) => level.symbol || figure(level.rank);

export function rankOptions(scale: Schemas["Scale"] | null | undefined): [string, string][] {
  return fullScale(scale).levels.map((level) => [
    String(level.rank),
    `${rankText(level)} ${localized(level.label)}`.trim(),
  ]);
}

/** How to edit one rating: from a list, unless the scale is too long or continuous for one. */
export function ratingControl(scale: Schemas["Scale"] | null | undefined) {
  const { low, high, levels, continuous } = fullScale(scale);
  const isListed = !continuous && levels.length === high - low + 1;
  return isListed ? { options: rankOptions(scale), numeric: true } : { kind: "number" as const };
}
