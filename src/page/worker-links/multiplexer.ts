import { Map, Math, MessagePort, parse, stringify } from '../../instrument/platform/builtins';
import type { Update } from '../../protocol/messages';
import type { Summary } from '../../protocol/routes';
import { emptySummary, MAX_COUNTED, MAX_NATIVE_WORKERS } from '../../protocol/summary';
import { LIMITS } from '../../report/limits';
import type { ToEndpoint, FromEndpoint } from '../transport/endpoint';
import type { FromWorker, Upstream, Link, WorkerNotice } from './link';

/** A worker does not say when it ends. Beyond this many links the oldest is closed, preferring one without WebGPU. */
const MAX_LINKS = 1_000;

const TELLS_OF_PAUSE = /"(pause|missedPause)":\{/;

export interface MultiplexerOutput {
  wanted(): void;
  update(text: string): void;
  summary(summary: Summary): void;
}

/** Lets a document's own recorder and those of its workers share the document's one channel to the relay. */
export class Multiplexer implements Upstream {
  /** Each link, and whether its worker uses WebGPU. */
  readonly #links = new Map<Link, boolean>();
  readonly #summary = emptySummary();
  /** The problems for the badge, by the input that has sent them. */
  readonly #problems = new Map<object, string[]>();
  /** The latest update of each worker that has a pause to tell of. */
  readonly #pauses = new Map<Link, string>();
  #latestSettings: ToEndpoint | null = null;

  constructor(private readonly output: MultiplexerOutput) {}

  latestSettings(): ToEndpoint | null {
    return this.#latestSettings;
  }

  hasWorkers(): boolean {
    return this.#summary.workers.started > 0;
  }

  /** Gives the function to which one recorder's endpoint sends its messages. */
  createInput(): (message: FromEndpoint) => void {
    const input = (message: FromEndpoint): void => {
      if (message.type === 'wanted') return this.output.wanted();
      if (message.type === 'update') return this.output.update(message.text);
      // An earlier release tells only of occurrences, which are at least one problem.
      const { count, problems = count > 0 ? [''] : [] } = message;
      const before = this.#problems.get(input) ?? [];
      if (problems.length === before.length && problems.every((each, at) => each === before[at])) return;
      this.#problems.set(input, problems);
      this.#summary.problems = [...this.#problems.values()].flat().slice(0, MAX_COUNTED);
      this.output.summary(this.#summary);
    };
    return input;
  }

  broadcast(message: ToEndpoint): void {
    if (message.type === 'settings' || message.type === 'unwatched' || message.type === 'site-off')
      this.#latestSettings = message;
    for (const link of this.#links.keys()) link.postMessage(message);
  }

  addLink(link: Link): void {
    if (this.#links.size >= MAX_LINKS) {
      const all = [...this.#links];
      this.removeLink((all.find(([, usesWebGpu]) => !usesWebGpu) ?? all[0]!)[0]);
    }
    this.#links.set(link, false);
    const input = this.createInput();
    link.onmessage = ({ data, ports }: MessageEvent<FromWorker>): void => {
      switch (data.type) {
        case 'adopt':
          return ports[0] && this.addLink(ports[0]);
        case 'wanted':
          this.#links.set(link, true);
          this.#bringUpToDate(link);
          return input(data);
        case 'update':
          if (TELLS_OF_PAUSE.test(data.text)) this.#pauses.set(link, data.text);
          else this.#pauses.delete(link);
          return input(data);
        case 'uncaptured':
          // A shared or service worker belongs to no single tab, so its errors do not count on this tab's badge.
          return link instanceof MessagePort ? input(data) : undefined;
        default:
          return this.notify(data);
      }
    };
    this.#bringUpToDate(link);
  }

  noteTerminated(port: MessagePort): void {
    const text = this.#pauses.get(port);
    if (text === undefined) return;
    this.removeLink(port);
    const { source } = parse(text) as Update;
    this.output.update(stringify({ source: { ...source, pause: null, missedPause: undefined } }));
  }

  removeLink(link: Link): void {
    this.#pauses.delete(link);
    this.#links.delete(link);
    link.close();
  }

  notify(notice: WorkerNotice): void {
    const { workers } = this.#summary;
    if (notice.type === 'started') {
      workers.started += notice.count;
      if (!notice.switchOn) workers.unrecorded += notice.count;
    } else {
      const url = notice.url.slice(0, LIMITS.url);
      const listed = workers.native.findIndex((each) => each.url === url);
      if (notice.type === 'native') {
        if (listed < 0 && workers.native.length < MAX_NATIVE_WORKERS)
          workers.native.push({ url, reason: notice.reason });
      } else if (listed >= 0) workers.native.splice(listed, 1);
      else workers.unrecorded = Math.max(workers.unrecorded - 1, 0);
    }
    this.output.summary(this.#summary);
  }

  #bringUpToDate(link: Link): void {
    if (!this.#latestSettings) return;
    link.postMessage(this.#latestSettings);
    link.postMessage({ type: 'resend' } satisfies ToEndpoint);
  }
}
