import { signal } from "@preact/signals";

export const notice = signal<{ text: string; isFault: boolean } | null>(null);

export function tell(text: string, isFault = false) {
  const own = { text, isFault };
  notice.value = own;
  if (isFault) return;
  setTimeout(() => {
    if (notice.peek() === own) notice.value = null;
  }, 7000);
}

/** Do what a button stands for, and show why if it fails. */
export async function attempt(work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (error) {
    tell((error as Error).message, true);
  }
}
