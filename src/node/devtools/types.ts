export const PANEL_TITLE = 'WebGPU Errors';

export interface PausedFrame {
  function: string;
  url: string;
  /** 1-based, in the script that the browser runs. */
  line: number;
  column: number;
}

export interface DebuggerOptions {
  pauseOnExceptions: 'none' | 'uncaught' | 'all';
  /** False is "Deactivate breakpoints" in Chromium, and "Pause on debugger statement" unticked in Firefox. */
  pauseOnDebuggerStatement: boolean;
}

export interface ConsoleRow {
  text: string;
  /** The link at its right, such as `app.js:12`. */
  link: string;
}

export interface DevtoolsOptions {
  /**
   * Whether the page must be able to pause, which is the default. Chromium's devtools always attach their debugger.
   * Firefox's attach to the page and its workers only once the Debugger tab has been loaded.
   *
   * Turn this off in order to navigate away from pages that have just started workers. The content process of Firefox 153
   * can crash (signal 11) when a page is left while the debugger is attaching to its workers. To see it with no extension,
   * open the Debugger tab, and go on loading a page that starts four trivial workers: about one load in 50 crashes the tab.
   */
  canPause?: boolean;
}

/** The browser's real devtools, open on one page. */
export interface Devtools {
  /** Picks our panel, and waits until it has loaded. */
  showPanel(): Promise<void>;
  /** Picks Sources in Chromium and the Debugger in Firefox. */
  showDebugger(): Promise<void>;
  /** Runs a function or an expression in our panel, which must have been shown. Arguments and result are JSON. */
  evaluate<Args extends unknown[], Result>(
    code: string | ((...args: Args) => Result),
    ...args: Args
  ): Promise<Awaited<Result>>;
  /** A PNG of the devtools, which is also written to `path` if there is one. */
  screenshot(path?: string): Promise<Uint8Array>;
  setTheme(theme: 'light' | 'dark'): Promise<void>;
  /** `size` is the width at the right and the height at the bottom, in CSS pixels. */
  dock(side: 'right' | 'bottom', size: number): Promise<void>;
  /** The stack of the page, frame or worker that is paused, innermost first; null while all are running. */
  pausedStack(): Promise<PausedFrame[] | null>;
  waitForPause(): Promise<PausedFrame[]>;
  /** Evaluates an expression in one frame of the paused stack. The result is JSON. */
  evaluateInFrame(index: number, expression: string): Promise<unknown>;
  /** Resolves once this pause is over. The page may already have paused again. */
  resume(): Promise<void>;
  /** Presses Step Into or Step Out. Resolves once this pause is over, as `resume` does. */
  step(direction: 'into' | 'out'): Promise<void>;
  /** The file and line that the debugger shows for the pause, such as `app.js:12`; null while all are running. */
  shownLine(): Promise<string | null>;
  configureDebugger(options: DebuggerOptions): Promise<void>;
  /** Puts a script that has been loaded on the ignore list, or takes it off again. */
  setIgnored(url: string, ignored: boolean): Promise<void>;
  /** Picks the Console, and gives its warnings and errors. */
  consoleRows(): Promise<ConsoleRow[]>;
  close(): Promise<void>;
}

/** What each browser supplies; the rest of Devtools is built on it. */
export interface Driver extends Omit<Devtools, 'evaluate' | 'screenshot' | 'waitForPause' | 'evaluateInFrame'> {
  /** The expression must evaluate to a string, or a promise of one. */
  evaluateInPanel: (expression: string) => Promise<string>;
  evaluateInFrame: (index: number, expression: string) => Promise<string>;
  capture: () => Promise<Uint8Array>;
}
