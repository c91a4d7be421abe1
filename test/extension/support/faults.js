/** Collects the recorder's own faults, for `test/support/fail-on-faults.js`. */
import { expect } from 'vitest';

const LOGGED = 'WebGPU Errors: internal fault';

const seen = [];
const collectors = new Set();
let expected = false;

export async function assertNoFaults() {
  for (const collect of collectors) await collect();
  const faults = [...new Set(seen.splice(0))];
  const unexpected = expected ? [] : faults;
  expected = false;
  expect(unexpected, 'faults of the recorder').toEqual([]);
}

/** For a test that provokes a fault. It must leave the faulty page before it ends. */
export function allowFaults() {
  expected = true;
}

/** Takes the faults that these sources of a report or an update carry. */
export function noteFaults(sources) {
  for (const { faults, url } of sources) if (faults) seen.push(`${url}: ${faults.first}`);
}

/** `collect` runs after each test, and gives sources. The function that this returns ends that. */
export function collectFaults(collect) {
  const collector = async () => noteFaults(await collect());
  collectors.add(collector);
  return () => collectors.delete(collector);
}

/** Hears the faults that the recorder logs in the pages of a browser of Puppeteer's or of Playwright's. */
export async function failOnFaults(browser) {
  const listen = (page) => {
    page.on('console', (message) => message.text().startsWith(LOGGED) && seen.push(`${page.url()}: ${message.text()}`));
    return page;
  };
  const newPage = browser.newPage.bind(browser);
  browser.newPage = async (...args) => listen(await newPage(...args));
  for (const page of (await browser.pages?.()) ?? []) listen(page);
  return browser;
}

/** For a page's script: the recorder uses flatMap to explain a mistake, so the next one makes it fail. */
export const BREAK_RECORDER = `Array.prototype.flatMap = () => { throw new Error('boom'); };`;
