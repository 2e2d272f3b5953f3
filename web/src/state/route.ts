import { signal } from "@preact/signals";

function read() {
  const address = new URL(location.hash.slice(1).replace(/^\/*/, "/"), location.origin);
  return { parts: address.pathname.split("/").filter(Boolean), query: address.searchParams };
}

/** All that says what is on the screen is in the address, so that it can be sent to a colleague. */
export const route = signal(read());

addEventListener("hashchange", () => {
  route.value = read();
});

export type Query = Record<string, string | number | string[] | null | undefined>;

export function address(path: string, query: Query = {}, from = new URLSearchParams()): string {
  const merged = new URLSearchParams(from);
  for (const [name, value] of Object.entries(query)) {
    merged.delete(name);
    for (const each of [value ?? []].flat()) if (each !== "") merged.append(name, String(each));
  }
  return `#${path}${merged.size ? `?${merged}` : ""}`;
}

export function go(to: string) {
  history.pushState(null, "", to);
  route.value = read();
}

/** Change the query without adding a step for the Back button. */
export function amend(query: Query) {
  const { parts, query: now } = route.peek();
  history.replaceState(null, "", address(`/${parts.join("/")}`, query, now));
  route.value = read();
}
