/** The recorder script's side of the requests that the hook has held. */
import type { HeldRequests } from './hook/requests';
import { Object, Reflect } from '../instrument/platform/builtins';
import { prototypeOf } from '../instrument/platform/realm';
import type { Endpoint } from './transport/endpoint';

/** Puts the browser's own method back for the recorder to wrap, unless the page has wrapped the hook's since. */
export function removeHook({ original, wrapper }: HeldRequests): void {
  const prototype = prototypeOf('GPU')!;
  if (Object.getOwnPropertyDescriptor(prototype, 'requestAdapter')?.value !== wrapper) return;
  Reflect.defineProperty(prototype, 'requestAdapter', { value: original });
}

export function answerRequests(requests: HeldRequests, endpoint: Endpoint): void {
  const answers = endpoint.adopt(requests.held);
  requests.adopt = (request) => endpoint.adopt([request])[0]!;
  for (const [index, { resolve }] of requests.held.splice(0).entries()) {
    // One that could not wait has had its answer, and leaves this promise to nobody.
    answers[index]!.catch(() => undefined);
    resolve(answers[index]!);
  }
}
