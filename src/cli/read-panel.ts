/** What the real panel shows, as lines of text. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Devtools } from '../node/devtools';

const POLL_MS = 200;
const STEADY_MS = 2_000;
const LONGEST_MS = 10_000;

/** Runs in the panel. Its tree draws only the rows in view, so it is scrolled through. */
async function panelLines(): Promise<string[]> {
  const tree = document.querySelector('[role=tree]');
  const textOf = (element: Element): string => (element as HTMLElement).innerText.trim().replace(/\s*\n\s*/g, '  ');
  if (!tree?.querySelector('[role=treeitem]')) {
    return (document.querySelector<HTMLElement>('main') ?? document.body).innerText.split(/\n+/);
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
  return [...rows].sort(([a], [b]) => a - b).map(([, line]) => line);
}

/** Waits until the panel has stopped changing; a page that fails in every frame never lets it. */
export async function readPanel(devtools: Devtools): Promise<string[]> {
  const end = Date.now() + LONGEST_MS;
  let lines: string[] = [];
  for (let changed = Date.now(); Date.now() < Math.min(end, changed + STEADY_MS); await sleep(POLL_MS)) {
    const latest = await devtools.evaluate(panelLines);
    if (latest.join('\n') !== lines.join('\n')) changed = Date.now();
    lines = latest;
  }
  return lines;
}
