import { expect, test } from 'vitest';
import { createEndpoint } from '../../../src/page/transport/endpoint';
import { DEFAULT_SETTINGS } from '../../../src/protocol/messages';
import { validateUpdate } from '../../../src/protocol/validate';
import { update } from '../../support/entries';

/** An endpoint that devtools watch, on a client with these methods beside the first release's. */
function watched(methods) {
  const sent = [];
  let listener;
  const client = {
    configure() {},
    onProblem() {},
    subscribe: (given) => (listener = given),
    resend: () => listener(update()),
    ...methods,
  };
  let request;
  const endpoint = createEndpoint(
    ({ onRequest }) => ((request = onRequest), client),
    ({ type, text }) => type === 'update' && sent.push(validateUpdate(text).explain),
  );
  endpoint.receive({ type: 'settings', settings: DEFAULT_SETTINGS });
  request();
  return { ...endpoint, sent };
}

test('a recorder of an earlier release answers that it cannot examine a frame', () => {
  const { receive, sent } = watched({});
  receive({ type: 'settings', settings: { ...DEFAULT_SETTINGS, explain: true } });
  receive({ type: 'resend' });
  receive({ type: 'explain', request: 'a', timeout: 1 });
  receive({ type: 'cancel-explain' });
  expect(sent).toEqual([
    { request: null, unable: true },
    { request: 'a', unable: true },
  ]);
});

test("closing devtools ends the panel's examination, and none that only the page has asked for", () => {
  let cancelled = 0;
  const { receive } = watched({ explain() {}, cancelExplain: () => cancelled++ });
  receive({ type: 'unwatched' });
  expect(cancelled).toBe(0);
  receive({ type: 'settings', settings: DEFAULT_SETTINGS });
  receive({ type: 'explain', request: 'a', timeout: 1 });
  receive({ type: 'unwatched' });
  expect(cancelled).toBe(1);
});
