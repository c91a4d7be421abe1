/** Records the browsers of one of Playwright's worker processes: every context, page, frame and, in Chromium, worker. */
import type { EventEmitter } from 'node:events';
import type { Browser, BrowserContext, Page } from '@playwright/test';
import { withBrowserWarnings } from '../../node/recording/browser-warnings';
import type { TargetSession } from '../../node/recording/chromium-targets';
import { noteRequests, originOf } from '../../node/recording/page-loader';
import { AgentError, agentScript, settingsScript, type Realm } from '../../node/recording/realm';
import { HOLD_MS, Recording } from '../../node/recording/recording';
import type { AgentSettings } from '../../node/recording/wire';
import type { Report } from '../../report/types';
import { NewFaults } from '../new-faults';
import { gateCommands } from './command-gate';
import { Targets } from './targets';
import { CLOSED } from './tunnel';
import { TOO_LATE, within } from '../../node/within';

/** How long a document or a worker may take to give its record. */
const ANSWER_MS = 10_000;
/** A page that has just loaded needs a round to get its device, and one for its first calls. */
const MOST_ROUNDS = 3;

/** Has `first` run before each call of `object[method]`. */
function runBefore<Name extends string>(object: Record<Name, () => unknown>, method: Name, first: () => unknown): void {
  const original: (...args: unknown[]) => unknown = object[method].bind(object);
  object[method] = async (...args: unknown[]) => {
    await first();
    return await original(...args);
  };
}

export class Browsers {
  /** Runs while a page that is being closed can still give its scripts and maps. */
  beforeClose: ((report: Report) => Promise<unknown>) | null = null;
  /** How many workers have started that could not be recorded. */
  unrecordedWorkers = 0;
  /** The origins of all documents so far. */
  readonly visited = new Set<string>();

  readonly #recording = new Recording();
  readonly #targets = new Targets(this.#recording, () => this.#script(true));
  readonly #faults = new NewFaults();
  /** Each with whether it is reached over CDP. */
  readonly #browsers = new WeakMap<Browser, Promise<boolean>>();
  readonly #contexts = new Map<BrowserContext, { overCdp: boolean; hasAgent: boolean }>();
  readonly #requested = new Map<Page, Set<string>>();
  /** Realms that have let an answer time out. That is told once, and then they count as gone until the test ends. */
  #silent = new WeakSet<Realm>();
  #settings: AgentSettings = {};
  #taking: Promise<unknown> = Promise.resolve();

  /** Records the contexts that `browser` makes from now on. */
  watchBrowser(browser: Browser): Promise<boolean> {
    if (!this.#browsers.has(browser)) this.#browsers.set(browser, this.#attach(browser));
    return this.#browsers.get(browser)!;
  }

  /** Records the documents that `context` loads from now on. */
  async watchContext(context: BrowserContext): Promise<void> {
    const browser = context.browser();
    const overCdp = browser !== null && (await this.watchBrowser(browser));
    const state = this.#contexts.get(context) ?? this.#listenTo(context, overCdp);
    if (state.hasAgent) return;
    state.hasAgent = true;
    await Promise.all([context.addInitScript(this.#script(overCdp)), this.#targets.ready()]);
  }

  /** Playwright may keep a context for the next test, and then removes its scripts. */
  release(context: BrowserContext): void {
    const state = this.#contexts.get(context);
    if (state) state.hasAgent = false;
  }

  /** For the present documents and workers, and for later ones. */
  async configure(changes: AgentSettings): Promise<void> {
    const before = JSON.stringify(this.#settings);
    this.#settings = { ...this.#settings, ...changes };
    if (JSON.stringify(this.#settings) === before) return;
    const script = settingsScript(this.#settings);
    // These fail only for what has been closed. Start scripts run in the order of their adding, so the latest wins.
    await Promise.allSettled([...this.#contexts.keys()].map((context) => context.addInitScript(script)));
    await within(HOLD_MS, Promise.allSettled(this.everyRealm().map((realm) => realm.evaluate(script))));
  }

  everyRealm(): Realm[] {
    return [...this.#targets.all(), ...this.#frames()].map((realm) => this.#withDeadline(realm));
  }

  /** Those that may have used WebGPU. */
  realms(): Realm[] {
    return [...this.#targets.active(), ...this.#frames()].map((realm) => this.#withDeadline(realm));
  }

  /** The scripts and shaders that the pages have asked for. */
  requested(): Set<string> {
    return new Set([...this.#requested.values()].flatMap((urls) => [...urls]));
  }

  /** What has happened since the last `take`, once the browser has reported the errors of all calls so far. */
  async peek(): Promise<Report> {
    await this.#taking;
    const report = await this.#recording.collect(this.realms());
    return withBrowserWarnings(this.#faults.peek(report), this.#targets.warnings);
  }

  /** Like `peek`, and then starts afresh. It rejects if part of the record had to be refused. */
  take(): Promise<Report> {
    const taking = this.#taking.then(() => this.#take());
    this.#taking = taking.catch(() => undefined);
    return taking;
  }

  /** Forgets what only the test that has ended needed. */
  endTest(): void {
    this.unrecordedWorkers = 0;
    this.beforeClose = null;
    this.#silent = new WeakSet();
    for (const page of this.#requested.keys()) if (page.isClosed()) this.#requested.delete(page);
  }

  async #take(): Promise<Report> {
    const recording = this.#recording;
    await this.#catchUp();
    const report = this.#faults.take(await recording.take(this.realms()));
    const { refused } = recording;
    recording.refused = null;
    if (refused) throw refused;
    return withBrowserWarnings(report, this.#targets.warnings.splice(0));
  }

  /** Gives a page that is still starting the time for the calls that it makes as soon as it has its device. */
  async #catchUp(): Promise<void> {
    const recording = this.#recording;
    await this.#targets.ready();
    for (let round = 0, before = -1; round < MOST_ROUNDS && recording.activity !== before; round++) {
      before = recording.activity;
      await recording.collect(this.realms());
    }
  }

  #script(overCdp: boolean): string {
    // Where messages must go through the page's console, a page without problems sends none until it is left.
    return agentScript({ stream: overCdp, settings: this.#settings });
  }

  #frames(): Realm[] {
    const pages = [...this.#contexts].flatMap(([context, { overCdp }]) => (overCdp ? [] : context.pages()));
    // A frame without a URL has no document yet, as one that loads lazily, and would not answer until it has.
    return pages.flatMap((page) => page.frames()).filter((frame) => frame.url() !== '');
  }

  /** A page that hangs must neither hang the test run nor pass for a clean one. */
  #withDeadline(realm: Realm): Realm {
    return {
      url: () => realm.url(),
      evaluate: async (expression) => {
        if (this.#silent.has(realm)) throw new Error('it does not answer');
        const answer = await within(ANSWER_MS, realm.evaluate(expression));
        if (answer !== TOO_LATE) return answer;
        this.#silent.add(realm);
        throw new AgentError(
          `${realm.url()} did not answer within ${ANSWER_MS / 1_000} s. It may be blocked or paused.`,
        );
      },
    };
  }

  async #attach(browser: Browser): Promise<boolean> {
    const newContext = browser.newContext.bind(browser);
    // `browser.newPage` calls this too.
    browser.newContext = async (options) => {
      const context = await newContext(options);
      await this.watchContext(context);
      return context;
    };
    runBefore(browser, 'close', () => this.#saveRecord());
    if (browser.browserType().name() !== 'chromium') return false;
    const session = await browser.newBrowserCDPSession();
    browser.on('disconnected', () => (session as unknown as EventEmitter).emit(CLOSED));
    await this.#targets.attachTo(session as unknown as TargetSession);
    gateCommands(browser, this.#targets);
    return true;
  }

  #listenTo(context: BrowserContext, overCdp: boolean): { hasAgent: boolean } {
    const state = { overCdp, hasAgent: false };
    this.#contexts.set(context, state);
    context.on('close', () => this.#contexts.delete(context));
    if (!overCdp) context.on('console', (message) => this.#recording.receiveConsoleMessage(message.text()));
    context.on('page', (page) => this.#watchPage(page, overCdp));
    for (const page of context.pages()) this.#watchPage(page, overCdp);
    runBefore(context, 'close', () => this.#saveRecord());
    const newPage = context.newPage.bind(context);
    context.newPage = async (...args) => {
      const page = await newPage(...args);
      await this.#targets.ready();
      return page;
    };
    return state;
  }

  #watchPage(page: Page, overCdp: boolean): void {
    this.#requested.set(page, noteRequests(page));
    const noteOrigin = (frame: Realm): unknown => this.visited.add(originOf(frame.url()) ?? '');
    noteOrigin(page.mainFrame());
    page.on('framenavigated', noteOrigin);
    if (!overCdp) page.on('worker', () => this.unrecordedWorkers++);
    runBefore(page, 'close', () => this.#saveRecord());
  }

  async #saveRecord(): Promise<void> {
    // Between tests, nothing would read it.
    if (!this.beforeClose) return;
    await this.#catchUp();
    await this.beforeClose?.(this.#recording.report());
  }
}
