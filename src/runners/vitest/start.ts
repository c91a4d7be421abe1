import { attach } from '../../instrument';
import { TOO_OLD_TO_CLEAR } from '../../library/options';
import { Explainer } from '../../page/explainer';
import { NewFaults } from '../new-faults';
import { browserHost } from './browser-host';
import { FileCheck } from './file-check';
import { nodeHost } from './node-host';

/** Starts recording. Gives the function that finds the check of a test file, of which one runs at a time. */
export async function start(): Promise<(path: string) => FileCheck> {
  // jsdom gives Node a `document`, so that cannot tell.
  const host = '__vitest_browser__' in globalThis ? browserHost() : await nodeHost();
  const client = attach({ settings: { mode: 'recording' } });
  if (!client.startAfresh) throw new Error(TOO_OLD_TO_CLEAR);
  client.startAfresh();
  const recorder = { client, explainer: new Explainer(client), faults: new NewFaults() };
  let current: FileCheck | undefined;
  return (path) => (current?.path === path ? current : (current = new FileCheck(path, recorder, host)));
}
