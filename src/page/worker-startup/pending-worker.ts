/**
 * The page holds a Worker that runs our bootstrap, which may yet refuse. Until it has decided, the page's messages are
 * kept here; after a refusal, that Worker stands in for one that was started natively.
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
import { interceptCalls } from '../hook/intercept';

interface Held {
  message: unknown;
  transfer: Transferable[];
}

export interface StandIn {
  /** The page has called terminate(). */
  readonly terminated: boolean;
  /** Sends the messages that were kept. With a `replacement`, that worker takes over. */
  settle(replacement?: Worker): void;
}

interface Route {
  held: Held[] | null;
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
  if (event instanceof MessageEvent) return new MessageEvent(event.type, { data: event.data, ports: [...event.ports] });
  return event instanceof ErrorEvent ? new ErrorEvent(event.type, event) : new Event(event.type, event);
}

/** Call this before the page's first script, which may take its own references to the methods. */
export function prepareStandIns(): (worker: Worker, onTerminate: () => void) => StandIn {
  const { Worker } = globalThis;
  const { postMessage, terminate } = Worker.prototype;
  const routes = new WeakMap<Worker, Route>();

  interceptCalls<Worker>(Worker.prototype, 'postMessage', (native, worker, args) => {
    const route = routes.get(worker);
    if (!route?.held || route.terminated || args.length === 0) return native(route?.replacement ?? worker, args);
    // Cloning now detaches, throws and takes a snapshot as postMessage would. The list goes along to be used again.
    const transfer = transferOf(args[1]);
    route.held.push(structuredClone({ message: args[0], transfer }, { transfer }));
    return undefined;
  });

  interceptCalls<Worker>(Worker.prototype, 'terminate', (native, worker, args) => {
    const route = routes.get(worker);
    if (route && !route.terminated) {
      route.terminated = true;
      route.onTerminate();
    }
    return native(route?.replacement ?? worker, args);
  });

  function forward(from: Worker, to: Worker): void {
    for (const type of ['message', 'messageerror', 'error']) {
      from.addEventListener(type, (event) => {
        // An error that the page does not cancel goes on to the window by itself.
        if (!EventTarget.prototype.dispatchEvent.call(to, copyOf(event))) event.preventDefault();
      });
    }
  }

  return (worker, onTerminate) => {
    const route: Route = { held: [], replacement: null, terminated: false, onTerminate };
    routes.set(worker, route);
    return {
      get terminated() {
        return route.terminated;
      },
      settle(replacement) {
        if (replacement) {
          terminate.call(worker);
          forward(replacement, worker);
          route.replacement = replacement;
        }
        const held = route.held ?? [];
        route.held = null;
        for (const { message, transfer } of held) postMessage.call(replacement ?? worker, message, { transfer });
      },
    };
  };
}
