import { Map, Math, MessagePort } from '../../instrument/platform/builtins';
import type { Summary } from '../../protocol/routes';
import { emptySummary, MAX_NATIVE_WORKERS } from '../../protocol/summary';
import { LIMITS } from '../../report/limits';
import type { Downward, Upward } from '../transport/endpoint';
import type { FromWorker, Host, Link, WorkerNews } from './link';

/** A worker does not say when it ends, so beyond this many the oldest are taken to have ended. */
const MAX_LINKS = 1_000;

export interface HubOutput {
  wanted(): void;
  update(text: string): void;
  summary(summary: Summary): void;
}

/** Joins a document's own recorder and those of its workers into one line to the relay. */
export class Hub implements Host {
  /** Each link, and whether its worker uses WebGPU. */
  readonly #links = new Map<Link, boolean>();
  readonly #summary = emptySummary();
  #state: Downward | null = null;

  constructor(private readonly output: HubOutput) {}

  state(): Downward | null {
    return this.#state;
  }

  hasWorkers(): boolean {
    return this.#summary.workers.started > 0;
  }

  /** Gives the function through which one recorder speaks. */
  input(): (message: Upward) => void {
    let uncaptured = 0;
    return (message) => {
      if (message.type === 'wanted') return this.output.wanted();
      if (message.type === 'update') return this.output.update(message.text);
      this.#summary.uncaptured += message.count - uncaptured;
      uncaptured = message.count;
      this.output.summary(this.#summary);
    };
  }

  broadcast(message: Downward): void {
    if (message.type === 'settings' || message.type === 'unwatched') this.#state = message;
    for (const link of this.#links.keys()) link.postMessage(message);
  }

  adopt(link: Link): void {
    if (this.#links.size >= MAX_LINKS) {
      const all = [...this.#links];
      this.drop((all.find(([, usesWebGpu]) => !usesWebGpu) ?? all[0]!)[0]);
    }
    this.#links.set(link, false);
    const input = this.input();
    link.onmessage = ({ data, ports }: MessageEvent<FromWorker>): void => {
      switch (data.type) {
        case 'adopt':
          return ports[0] && this.adopt(ports[0]);
        case 'wanted':
          this.#links.set(link, true);
          this.#bringUpToDate(link);
          return input(data);
        case 'update':
          return input(data);
        case 'uncaptured':
          // The errors of a shared or service worker are not one tab's to count.
          return link instanceof MessagePort ? input(data) : undefined;
        default:
          return this.tell(data);
      }
    };
    this.#bringUpToDate(link);
  }

  drop(link: Link): void {
    this.#links.delete(link);
    link.close();
  }

  tell(news: WorkerNews): void {
    const { workers } = this.#summary;
    if (news.type === 'started') {
      workers.started += news.count;
      if (!news.switchOn) workers.unrecorded += news.count;
    } else {
      const url = news.url.slice(0, LIMITS.url);
      const listed = workers.native.findIndex((each) => each.url === url);
      if (news.type === 'native') {
        if (listed < 0 && workers.native.length < MAX_NATIVE_WORKERS) workers.native.push({ url, reason: news.reason });
      } else if (listed >= 0) workers.native.splice(listed, 1);
      else workers.unrecorded = Math.max(workers.unrecorded - 1, 0);
    }
    this.output.summary(this.#summary);
  }

  #bringUpToDate(link: Link): void {
    if (!this.#state) return;
    link.postMessage(this.#state);
    link.postMessage({ type: 'resend' } satisfies Downward);
  }
}
