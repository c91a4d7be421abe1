/** A real mouse, in the page or in one of its iframes. */
import type { Frame } from 'puppeteer-core';
import { bidiOf } from './firefox-chrome';

/** In the viewport of a document. */
export interface Point {
  x: number;
  y: number;
}

/** One point on the screen, as its own document and as the page see it. */
export interface Spot {
  frame: Frame;
  inFrame: Point;
  inPage: Point;
}

const PRESS = [
  { type: 'pointerDown', button: 0 },
  { type: 'pointerUp', button: 0 },
];

/** Puppeteer has no public way to tell the protocol, or a frame's id in it. */
const isBidi = (frame: Frame): boolean => (frame.page().browser() as { protocol?: string }).protocol !== 'cdp';
const idOf = (frame: Frame): string => (frame as unknown as { _id: string })._id;

/**
 * Puppeteer gives all input to the page, and Firefox does not pass it on to an iframe in another process. So there it
 * goes to the iframe itself.
 */
export async function useMouse(action: 'move' | 'click', { frame, inFrame, inPage }: Spot): Promise<void> {
  if (!frame.parentFrame() || !isBidi(frame)) return frame.page().mouse[action](inPage.x, inPage.y);
  const actions = [{ type: 'pointerMove', x: inFrame.x, y: inFrame.y }, ...(action === 'click' ? PRESS : [])];
  await bidiOf(frame.page().browser()).send('input.performActions', {
    context: idOf(frame),
    actions: [{ type: 'pointer', id: 'iframe-mouse', actions }],
  });
}
