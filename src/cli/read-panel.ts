/** What the real panel shows, as lines of text. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'puppeteer-core';
import type { Devtools } from '../node/devtools';
import { agentScript, askAgent } from '../node/recording/realm';
import { withTimeout } from './common/deadline';

const POLL_MS = 200;
/** The panel has settled once this many reads in a row agree. Counting reads gives a slow machine more time. */
const STEADY_READS = 8;
const MAX_READS = 30;
const SETTLE_MS = 30_000;

/** Runs in the panel. Its tree draws only the rows in view, so it is scrolled through. */
async function panelLines(): Promise<string[]> {
  const tree = document.querySelector('[role=tree]');
  const textOf = (element: Element): string => (element as HTMLElement).innerText.trim().replace(/\s*\n\s*/g, '  ');
  if (!tree?.querySelector('[role=treeitem]')) {
    // The overview changes with each frame, so the panel would never settle.
    const overview = document.querySelector<HTMLElement>('.overview')?.innerText ?? '';
    const { innerText } = document.querySelector<HTMLElement>('main') ?? document.body;
    return innerText.replace(overview, '').trim().split(/\n+/);
  }
  let scroller = tree;
  while (scroller.parentElement && !/auto|scroll/.test(getComputedStyle(scroller).overflowY)) {
    scroller = scroller.parentElement;
  }
  const rows = new Map<number, string>();
  for (let top = 0; top < scroller.scrollHeight && rows.size < 500; top += Math.max(scroller.clientHeight, 100)) {
    scroller.scrollTop = top;
    await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
    for (const row of tree.querySelectorAll('[role=treeitem]')) {
      const offset = row.getBoundingClientRect().top - scroller.getBoundingClientRect().top + scroller.scrollTop;
      rows.set(Math.round(offset), '  '.repeat(Number(row.getAttribute('aria-level') ?? 1) - 1) + textOf(row));
    }
  }
  scroller.scrollTop = 0;
  await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
  // The notices say what the rows lack, as when the recorder has failed.
  const notices = Array.from(document.querySelectorAll('.notices .notice-text'), textOf);
  return [...notices, ...[...rows].sort(([a], [b]) => a - b).map(([, line]) => line)];
}

/** Waits for the errors that the browser has yet to report. The agent can, by joining the extension's recorder. */
async function settle(page: Page): Promise<void> {
  await page.evaluate(agentScript({ stream: false }));
  await askAgent(page.mainFrame(), 'settle');
}

/**
 * Reads the panel once it has stopped changing, or after MAX_READS, since an error in every frame keeps it changing.
 */
export async function readPanel(page: Page, devtools: Devtools): Promise<string[]> {
  // If the page hangs or navigates, the panel is still worth reading.
  await withTimeout(SETTLE_MS, settle(page)).catch(() => undefined);
  let lines: string[] = [];
  for (let reads = 0, steady = 0; reads < MAX_READS && steady < STEADY_READS; reads++) {
    await sleep(POLL_MS);
    const latest = await devtools.evaluate(panelLines);
    steady = latest.join('\n') === lines.join('\n') ? steady + 1 : 0;
    lines = latest;
  }
  return lines;
}
