import { Map, Math } from '../platform/builtins';
import type { Sighting } from './sighting';

const MOST_KEPT = 512;
/** After this many frames without it, another line may have taken a call's place. */
const RECENT_FRAMES = 3;

/** The rows in which each fingerprint has been seen, and in which frame last. */
export class Fingerprints<Row> {
  private readonly seen = new Map<string, Map<Row, number>>();

  note(row: Row, { fingerprint, failure }: Sighting): void {
    const rows = this.seen.get(fingerprint) ?? new Map<Row, number>();
    rows.set(row, Math.max(rows.get(row) ?? 0, failure.frame));
    this.seen.set(fingerprint, rows);
    if (this.seen.size > MOST_KEPT) this.seen.delete(this.seen.keys().next().value!);
  }

  forget(row: Row, { fingerprint }: Sighting): void {
    this.seen.get(fingerprint)?.delete(row);
  }

  rowsWith({ fingerprint }: Sighting): Row[] {
    return [...(this.seen.get(fingerprint)?.keys() ?? [])];
  }

  isRecent(row: Row, { fingerprint, failure }: Sighting): boolean {
    return failure.frame - (this.seen.get(fingerprint)?.get(row) ?? -Infinity) <= RECENT_FRAMES;
  }
}
