/** `--click`: waits until a user could click an element, and clicks it with the mouse, which gives user activation. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { ElementHandle, Frame, Page } from 'puppeteer-core';
import { useMouse, type Point, type Spot } from '../../node/mouse';
import { clip } from '../../report/clip';
import { findMatches, isHovered, isSelector, pointOn, type Obstacle } from './click-in-page';

const POLL_MS = 50;
/** An element that slides in is given this long to come to rest. One that moves for ever is then clicked as it is. */
const MOVING_MS = 1_000;
/** The matches that are tried in one document. */
const MOST_MATCHES = 50;
const NO_MATCH = 'Nothing matches it.';

/** Fails at once for what is no selector, which would otherwise show only as a time-out. */
export async function checkSelectors(page: Page, selectors: readonly string[]): Promise<void> {
  for (const selector of selectors) {
    if (!(await page.evaluate(isSelector, selector))) throw new Error(`--click ${selector}: This is no CSS selector.`);
  }
}

/** Has no time limit. `onObstacle` gets a sentence on why it is still waiting, and null once it clicks. */
export async function clickWhenThere(
  page: Page,
  selector: string,
  onObstacle: (why: string | null) => void,
  signal: AbortSignal,
): Promise<void> {
  let last: Point | undefined;
  let foundAt: number | undefined;
  for (;;) {
    const found = await pointMouseAt(page, selector);
    signal.throwIfAborted();
    if (typeof found === 'string') {
      onObstacle(found);
      last = undefined;
    } else {
      onObstacle(null);
      foundAt ??= Date.now();
      const { inPage } = found;
      const isAtRest = inPage.x === last?.x && inPage.y === last.y;
      if (isAtRest || Date.now() - foundAt > MOVING_MS) return useMouse('click', found);
      last = inPage;
    }
    await sleep(POLL_MS, undefined, { signal });
  }
}

/** Moves the mouse onto the first match that can be clicked, in the page or else in an iframe; or says why it cannot. */
async function pointMouseAt(page: Page, selector: string): Promise<Spot | string> {
  let why = NO_MATCH;
  for (const frame of page.frames()) {
    // It fails when the document goes, as after a click on a link. The next round looks in the new one.
    const found = await pointMouseIn(frame, selector).catch(() => null);
    if (found && 'frame' in found) return found;
    if (found && why === NO_MATCH) why = `It is there, but ${clip(String(found.obstacle), 200)}.`;
  }
  return why;
}

async function pointMouseIn(frame: Frame, selector: string): Promise<Spot | Obstacle | null> {
  const matches = await frame.evaluateHandle(findMatches, selector, MOST_MATCHES);
  const elements = [...(await matches.getProperties()).values()].flatMap((each) => each.asElement() ?? []);
  try {
    let first: Obstacle | null = null;
    for (const element of elements as ElementHandle[]) {
      const found = await spotOn(element, frame);
      if ('obstacle' in found) {
        first ??= found;
        continue;
      }
      // The browser routes the mouse by what it last painted, which lags behind a scroll or a new iframe. A click that
      // missed would pass a page unchecked, so the element itself must say that the mouse is on it.
      await useMouse('move', found);
      return (await element.evaluate(isHovered)) ? found : { obstacle: 'the mouse does not reach it' };
    }
    return first;
  } finally {
    await Promise.allSettled([matches, ...elements].map((handle) => handle.dispose()));
  }
}

async function spotOn(element: ElementHandle, frame: Frame): Promise<Spot | Obstacle> {
  const inFrame = await element.evaluate(pointOn, null);
  if ('obstacle' in inFrame) return inFrame;
  const inPage = await toPage(inFrame, frame);
  return 'obstacle' in inPage ? inPage : { frame, inFrame, inPage };
}

/** Carries a point out through the iframes around it, each of which may be hidden or covered too. */
async function toPage(found: Point | Obstacle, frame: Frame): Promise<Point | Obstacle> {
  const parent = frame.parentFrame();
  if (!parent || !('x' in found)) return found;
  const iframe = await frame.frameElement();
  if (!iframe) return { obstacle: 'its iframe is not visible' };
  try {
    return await toPage(await iframe.evaluate(pointOn, found), parent);
  } finally {
    await iframe.dispose();
  }
}
