import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { InvalidUpdateError, validateUpdate } from '../../protocol/validate';
import { LIMITS } from '../../report/limits';
import { clip } from '../../report/clip';
import { applyUpdate, toReport, type Records } from '../../report/reducer';
import type { Report, Source } from '../../report/types';
import { AgentError, askAgent, type Realm } from './realm';
import { PREFIX, type Signal } from './wire';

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

/** What the agents of one page have told, across its frames, workers and navigations. */
export class Recording {
  readonly #records: Records = new Map();
  readonly #signals: Record<Signal, number> = { requested: 0, leaving: 0, left: 0 };
  /** Stands for the first recorder that failed to give its record, and so could not report that fault itself. */
  #unanswered: Source | null = null;

  /** The first update that had to be refused, which leaves the record incomplete. */
  refused: InvalidUpdateError | null = null;

  get requested(): boolean {
    return this.#signals.requested > 0;
  }

  get devices(): number {
    return [...this.#records.values()].reduce((sum, { devices }) => sum + devices.size, 0);
  }

  get problems(): number {
    return [...this.#records.values()].reduce((sum, { problems }) => sum + problems.size, 0);
  }

  /** Changes for as long as WebGPU is in use. */
  get activity(): number {
    return [...this.#records.values()].reduce((sum, { source }) => sum + source.activity, this.#signals.requested);
  }

  /** Takes any console message, and gives the id of its source if it was an update. */
  hear(text: string): string | undefined {
    if (!text.startsWith(PREFIX)) return undefined;
    const body = text.slice(PREFIX.length);
    if (Object.hasOwn(this.#signals, body)) this.#signals[body as Signal]++;
    return body.startsWith('{') ? this.#apply(body) : undefined;
  }

  /** Waits for the verdicts under way in the realms that are still there. */
  async collect(realms: readonly Realm[]): Promise<Report> {
    const snapshots = await Promise.all(realms.map((realm) => this.#snapshot(realm)));
    for (const snapshot of snapshots) if (snapshot) this.#apply(snapshot);
    return this.report();
  }

  /** A document lives until the next one arrives, so holding that request lets its last verdicts come in. */
  async holdNavigation(): Promise<void> {
    const end = Date.now() + HOLD_MS;
    const signals = this.#signals;
    // The first step is for `leaving` itself, which the request can overtake.
    do await sleep(this.requested ? HOLD_STEP_MS : 0);
    while (signals.leaving > signals.left && Date.now() < end);
    // One that went without its last word must not hold up every later navigation.
    signals.leaving = signals.left = 0;
  }

  /** What has arrived so far. */
  report(): Report {
    const report = toReport(this.#records.values());
    if (this.#unanswered && !report.sources.some(({ faults }) => faults)) report.sources.push(this.#unanswered);
    return report;
  }

  async #snapshot(realm: Realm): Promise<unknown> {
    try {
      return await askAgent(realm, 'snapshot');
    } catch (error) {
      // Otherwise the realm has gone, and has sent what it had on its way out.
      if (error instanceof AgentError) this.#unanswered ??= failedSource(realm.url(), error);
      return null;
    }
  }

  #apply(data: unknown): string | undefined {
    try {
      const update = validateUpdate(data);
      // A page that clears its own record does not undo what happened.
      applyUpdate(this.#records, { ...update, reset: false });
      return update.source.id;
    } catch (error) {
      if (!(error instanceof InvalidUpdateError)) throw error;
      this.refused ??= error;
      return undefined;
    }
  }
}
