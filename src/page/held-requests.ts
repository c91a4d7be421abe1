/** The recorder script's side of the `requestAdapter` calls whose answers the hook has held back. */
import { restore } from '../instrument/platform/patch';
import { prototypeOf } from '../instrument/platform/realm';
import type { HeldRequests } from './hook/requests';
import type { Endpoint } from './transport/endpoint';

/** Puts the browser's own method back for the recorder to wrap, unless the page has wrapped the hook's since. */
export function removeHook(requests: HeldRequests): void {
  restore(prototypeOf('GPU')!, 'requestAdapter', requests);
}

/** Has the recorder treat the held calls as its own, and lets the page have their answers. */
export function answerRequests(requests: HeldRequests, endpoint: Endpoint): void {
  const answers = endpoint.adopt(requests.held);
  requests.adopt = (request) => endpoint.adopt([request])[0]!;
  for (const [index, { resolve }] of requests.held.splice(0).entries()) {
    // If the hook gave up waiting, the page has its answer already, and nothing else would handle a rejection here.
    answers[index]!.catch(() => undefined);
    resolve(answers[index]!);
  }
}
