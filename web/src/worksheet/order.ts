/** The order of a sorted or filtered grid. As in a spreadsheet it holds until asked for again, so no row moves under the hand. */

export class HeldOrder {
  /** Rows that the server does not have: removed, or added and not yet saved. They keep their place, for undo. */
  private readonly absent = new Set<string>();

  constructor(
    private ids: string[],
    readonly version: number,
  ) {}

  private get present() {
    return this.absent.size ? this.ids.filter((id) => !this.absent.has(id)) : this.ids;
  }

  get total() {
    return this.present.length;
  }

  placeOf(id: string | null): number | null {
    const place = id ? this.present.indexOf(id) : -1;
    return place < 0 ? null : place;
  }

  /** The ids to fetch for a run of rows, with the absent ones among them. */
  around(offset: number, limit: number): string[] {
    const above = this.present[offset - 1];
    const start = above ? this.ids.indexOf(above) + 1 : offset ? this.ids.length : 0;
    return this.ids.slice(start, start + limit);
  }

  /** A row comes back under another id once its mode has been given a link. */
  note(asked: string[], found: string[], missing: string[]) {
    const kept = asked.filter((id) => !missing.includes(id));
    for (const id of missing) this.absent.add(id);
    for (const id of kept) this.absent.delete(id);
    const renamed = new Map(kept.flatMap((id, at) => (id === found[at] ? [] : [[id, found[at] ?? id] as const])));
    if (renamed.size) this.ids = this.ids.map((id) => renamed.get(id) ?? id);
  }

  add(id: string, after?: string | null) {
    this.ids.splice(after ? this.ids.indexOf(after) + 1 : this.ids.length, 0, id);
    this.absent.add(id);
  }
}
