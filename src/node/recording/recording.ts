import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { InvalidUpdateError, validateUpdate } from '../../protocol/validate';
import { clip } from '../../report/clip';
import { sumOf } from '../../report/examination';
import { LIMITS } from '../../report/limits';
import { applyUpdate, toReport, type Records } from '../../report/reducer';
import type { Examination, Report, Source } from '../../report/types';
import { AgentError, askAgent, type Realm } from './realm';
import { PREFIX, type Milestone } from './wire';

/** The longest that a page is held up so that a document or worker can report before it goes. */
export const HOLD_MS = 2_000;
const HOLD_STEP_MS = 50;

function failedSource(url: string, { message }: AgentError): Source {
  return {
    id: `failed-${randomUUID()}`,
    kind: 'page',
    url: clip(url, LIMITS.url),
    userAgent: '',
    mode: 'recording',
    startedLate: false,
    uncaptured: 0,
    activity: 0,
    omitted: { problems: 0, scopes: 0, objects: 0, shaders: 0, devices: 0 },
    pause: null,
    faults: { count: 1, first: clip(`making the report: ${message}`, LIMITS.message) },
  };
}

/** Collects what the agents of one page send, across its frames, workers and navigations. */
export class Recording {
  #records: Records = new Map();
  /** While `take` runs: what the agents that have already been cleared have sent since. */
  #afterClear: Records | null = null;
  readonly #milestones: Record<Milestone, number> = { requested: 0, leaving: 0, left: 0 };
  /**
   * A Source that carries the fault of the first recorder that failed to give its record, and so could not report it.
   */
  #unanswered: Source | null = null;

  /** The first update that had to be refused, which leaves the record incomplete. */
  refused: InvalidUpdateError | null = null;

  get requested(): boolean {
    return this.#milestones.requested > 0;
  }

  get devices(): number {
    return [...this.#records.values()].reduce((sum, { devices }) => sum + devices.size, 0);
  }

  get problems(): number {
    return [...this.#records.values()].reduce((sum, { problems }) => sum + problems.size, 0);
  }

  /** The examinations of all documents and workers, as one. */
  get examination(): Examination {
    return sumOf([...this.#records.values()].flatMap(({ source }) => source.examination ?? []));
  }

  /** Changes for as long as WebGPU is in use. */
  get activity(): number {
    return [...this.#records.values()].reduce((sum, { source }) => sum + source.activity, this.#milestones.requested);
  }

  /** Takes any console message, and gives the id of its source if it was an update. */
  receiveConsoleMessage(text: string): string | undefined {
    if (!text.startsWith(PREFIX)) return undefined;
    const body = text.slice(PREFIX.length);
    if (Object.hasOwn(this.#milestones, body)) this.#milestones[body as Milestone]++;
    return body.startsWith('{') ? this.#apply(body) : undefined;
  }

  /**
   * Asks each realm that is still there for its whole record, including the errors that the browser has yet to report.
   */
  async collect(realms: readonly Realm[]): Promise<Report> {
    const snapshots = await Promise.all(realms.map((realm) => this.#snapshot(realm)));
    for (const snapshot of snapshots) if (snapshot) this.#apply(snapshot);
    return this.report();
  }

  /** Like `collect`, and then starts afresh. Each occurrence is in this report or in a later one. One call at a time. */
  async take(realms: readonly Realm[]): Promise<Report> {
    const next: Records = new Map();
    this.#afterClear = next;
    const snapshots = await Promise.all(realms.map((realm) => this.#snapshot(realm, true)));
    this.#afterClear = null;
    for (const snapshot of snapshots) if (snapshot) this.#apply(snapshot);
    const report = this.report();
    this.#records = next;
    this.#unanswered = null;
    return report;
  }

  /** A document lives until the next one arrives, so delaying that request gives it time to send its last errors. */
  async holdNavigation(): Promise<void> {
    const end = Date.now() + HOLD_MS;
    const milestones = this.#milestones;
    // Always wait one step, because the request can arrive before the document's `leaving` message.
    do await sleep(this.requested ? HOLD_STEP_MS : 0);
    while (milestones.leaving > milestones.left && Date.now() < end);
    // A document that never sent `left` must not hold up every later navigation.
    milestones.leaving = milestones.left = 0;
  }

  /** What has arrived so far. */
  report(): Report {
    const report = toReport(this.#records.values());
    if (this.#unanswered && !report.sources.some(({ faults }) => faults)) report.sources.push(this.#unanswered);
    return report;
  }

  async #snapshot(realm: Realm, thenClear = false): Promise<unknown> {
    try {
      return await askAgent(realm, 'snapshot', thenClear);
    } catch (error) {
      // Any other error means that the realm has gone, and it sent its record as it left.
      if (error instanceof AgentError) this.#unanswered ??= failedSource(realm.url(), error);
      return null;
    }
  }

  #apply(data: unknown): string | undefined {
    try {
      const update = validateUpdate(data);
      const next = this.#afterClear;
      const records = next && (update.reset || next.has(update.source.id)) ? next : this.#records;
      // A reset removes nothing, so that a page cannot pass a check by clearing its own record.
      applyUpdate(records, { ...update, reset: false });
      return update.source.id;
    } catch (error) {
      if (!(error instanceof InvalidUpdateError)) throw error;
      this.refused ??= error;
      return undefined;
    }
  }
}
