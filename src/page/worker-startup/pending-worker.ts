/**
 * `new Worker` must return at once, but the bootstrap in that worker may still find that it cannot run the page's
 * script. Until it has decided, the page's messages are held here. If it refuses, a second worker is started natively,
 * and the Worker object that the page already has forwards calls to that one, and events from it.
 */
import {
  ErrorEvent,
  Event,
  EventTarget,
  MessageEvent,
  structuredClone,
  Symbol,
  TypeError,
  WeakMap,
} from '../../instrument/platform/builtins';
import { interceptCalls } from '../../instrument/platform/patch';

interface HeldMessage {
  message: unknown;
  transfer: Transferable[];
}

export interface PendingWorker {
  /** The page has called terminate(). */
  readonly terminated: boolean;
  /** Sends the messages that were held. With a `replacement`, that worker takes over. */
  settle(replacement?: Worker): void;
}

interface WorkerState {
  held: HeldMessage[] | null;
  replacement: Worker | null;
  terminated: boolean;
  onTerminate(): void;
}

function transferOf(options: unknown): Transferable[] {
  if (options === undefined || options === null) return [];
  if (typeof options !== 'object') throw new TypeError('The second argument of postMessage must be an object.');
  const list = Symbol.iterator in options ? options : ((options as StructuredSerializeOptions).transfer ?? []);
  return [...(list as Iterable<Transferable>)];
}

function copyOf(event: Event): Event {
  if (event instanceof MessageEvent)
    return new MessageEvent(event.type, { data: event.data as unknown, ports: [...event.ports] });
  return event instanceof ErrorEvent ? new ErrorEvent(event.type, event) : new Event(event.type, event);
}

/** Call this before the page's first script, which may take its own references to the methods. */
export function preparePendingWorkers(): (worker: Worker, onTerminate: () => void) => PendingWorker {
  const { Worker } = globalThis;
  const { postMessage, terminate } = Worker.prototype;
  const states = new WeakMap<Worker, WorkerState>();

  interceptCalls<Worker>(Worker.prototype, 'postMessage', (native, worker, args) => {
    const state = states.get(worker);
    if (!state?.held || state.terminated || args.length === 0) return native(state?.replacement ?? worker, args);
    // Cloning at once copies the message, detaches what is transferred and throws, all as postMessage would. The
    // transfer list is cloned with the message, so that it names the new objects when the message is really sent.
    const transfer = transferOf(args[1]);
    state.held.push(structuredClone({ message: args[0], transfer }, { transfer }));
    return undefined;
  });

  interceptCalls<Worker>(Worker.prototype, 'terminate', (native, worker, args) => {
    const state = states.get(worker);
    if (state && !state.terminated) {
      state.terminated = true;
      state.onTerminate();
    }
    return native(state?.replacement ?? worker, args);
  });

  function forward(from: Worker, to: Worker): void {
    for (const type of ['message', 'messageerror', 'error']) {
      from.addEventListener(type, (event) => {
        // If the page cancels the copy, cancel the original. Otherwise the browser reports that error to the window.
        if (!EventTarget.prototype.dispatchEvent.call(to, copyOf(event))) event.preventDefault();
      });
    }
  }

  return (worker, onTerminate) => {
    const state: WorkerState = { held: [], replacement: null, terminated: false, onTerminate };
    states.set(worker, state);
    return {
      get terminated() {
        return state.terminated;
      },
      settle(replacement) {
        if (replacement) {
          terminate.call(worker);
          forward(replacement, worker);
          state.replacement = replacement;
        }
        const held = state.held ?? [];
        state.held = null;
        for (const { message, transfer } of held) postMessage.call(replacement ?? worker, message, { transfer });
      },
    };
  };
}
