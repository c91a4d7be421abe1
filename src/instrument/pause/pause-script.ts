/**
 * The few lines that the debugger shows at a pause. Devtools are told to ignore the recorder, and skip a `debugger`
 * statement in a script that they ignore. So these lines are a script of their own.
 */
import { CustomEvent, EventTarget, Function } from '../platform/builtins';
import { PAUSE_URL } from '../platform/own-urls';
import type { AnyFunction } from '../platform/realm';

/** What an outermost wrapper tells of its calls. `leave` gives the stop that is due, and goes on after the pause. */
export interface Outermost {
  enter(): void;
  leave(): Iterable<{ call: string | null; why: string }>;
}

export interface PauseScript {
  pausedInTheCall(call: string | null, args: unknown[], why: string): void;
  pausedAfterTheCall(call: string | null, args: unknown[], message: string, madeAt: string[]): void;
  /** See `Debugger.needsOutermost`. */
  around?(wrapper: AnyFunction, stops: Outermost): AnyFunction;
}

/** Asks the script that the extension has injected to add its functions to the event's `detail`. */
export const PAUSE_SCRIPT_WANTED = 'webgpu-errors:pause-script';

/** A `PauseScript`, as source text. */
export const PAUSE_SOURCE = `{
  pausedInTheCall(call, args, why) {
    debugger; // WebGPU Errors stopped in \`call\`. Step Out to reach your own code.
  },
  pausedAfterTheCall(call, args, message, madeAt) {
    debugger; // \`call\` had returned before its error was known. \`madeAt\` is its stack.
  },
  around: (wrapper, stops) => ({ pausedInTheCall(...args) {
    try { stops.enter(); return wrapper.apply(this, args); } finally { for (const { call, why } of stops.leave())
      debugger; // WebGPU Errors stopped in \`call\`. Step Out to reach your own code.
  } } }).pausedInTheCall,
}`;

/** For a page whose policy forbids `eval`. The build keeps these lines off the ignore list. */
const BUNDLED: PauseScript = {
  pausedInTheCall(call, args, why) {
    /*! WebGPU Errors stopped in `call`. Step Out to reach your own code. */
    debugger;
  },
  pausedAfterTheCall(call, args, message, madeAt) {
    /*! `call` had returned before its error was known. `madeAt` is its stack. */
    debugger;
  },
};

/** The script that the extension has injected along with the recorder, if it has. It answers only once. */
export function injectedPauseScript(): PauseScript | null {
  const detail: Partial<PauseScript> = {};
  if (globalThis.document) {
    EventTarget.prototype.dispatchEvent.call(document, new CustomEvent(PAUSE_SCRIPT_WANTED, { detail }));
  }
  return detail.pausedInTheCall ? (detail as PauseScript) : null;
}

/** For a worker, the standalone script and the library. The page's policy may report it, so call it only for a pause. */
export function compilePauseScript(): PauseScript {
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- The text is ours.
    return (Function(`return ${PAUSE_SOURCE};\n//# sourceURL=${PAUSE_URL}`) as () => PauseScript)();
  } catch {
    return BUNDLED;
  }
}
