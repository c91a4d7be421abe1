/** The part of `--click` that runs in the page. Each function is sent as text, so it may refer to nothing outside itself. */
import type { Point } from '../../node/mouse';

export interface Obstacle {
  /** Reads after "It is there, but". */
  obstacle: string;
}

export function isSelector(selector: string): boolean {
  try {
    document.createDocumentFragment().querySelector(selector);
    return true;
  } catch {
    return false;
  }
}

/** In a document without a doctype, a bare `:hover` matches only links. Within `:is` it matches all. */
export const isHovered = (element: Element): boolean => element.matches(':is(:hover)');

/** In the document and its open shadow roots. Those that are shown come first. */
export function findMatches(selector: string, most: number): Element[] {
  const matches: Element[] = [];
  const roots: ParentNode[] = [document];
  for (const root of roots) {
    for (const element of root.querySelectorAll('*')) {
      if (element.matches(selector)) matches.push(element);
      if (element.shadowRoot) roots.push(element.shadowRoot);
    }
  }
  const shown = matches.filter((element) => element.checkVisibility({ visibilityProperty: true }));
  return (shown.length > 0 ? shown : matches).slice(0, most);
}

/**
 * A point at which the mouse hits the element, after scrolling to it if need be. For an iframe, `inner` is the point to
 * hit, in the viewport of its own document.
 */
export function pointOn(element: Element, inner: Point | null): Point | Obstacle {
  if (!element.checkVisibility({ visibilityProperty: true })) return { obstacle: 'it is not visible' };
  if (element.closest(':disabled:not(fieldset), [aria-disabled="true"], [inert]')) {
    return { obstacle: 'it is disabled' };
  }
  const root = element.getRootNode() as Document | ShadowRoot;
  let obstacle = 'it is not visible';
  for (const scroll of [false, true]) {
    if (scroll) element.scrollIntoView({ block: 'center', inline: 'center', behavior: 'instant' });
    const points: Point[] = [];
    // A body whose content is all positioned has no height, although a click on that content reaches it.
    const isPage = element === document.body || element === document.documentElement;
    const viewport = isPage ? [new DOMRect(0, 0, innerWidth, innerHeight)] : [];
    for (const box of [...element.getClientRects(), ...viewport]) {
      if (box.width === 0 || box.height === 0) continue;
      if (inner) {
        const { paddingLeft, paddingTop } = getComputedStyle(element);
        const { offsetWidth, offsetHeight, clientLeft, clientTop } = element as HTMLElement;
        const x = box.left + ((clientLeft + parseFloat(paddingLeft) + inner.x) * box.width) / offsetWidth;
        const y = box.top + ((clientTop + parseFloat(paddingTop) + inner.y) * box.height) / offsetHeight;
        points.push({ x, y });
        continue;
      }
      // The middle of what is in view, and then points around it, since a canvas often has controls on top.
      const [left, top] = [Math.max(box.left, 0), Math.max(box.top, 0)];
      const [width, height] = [Math.min(box.right, innerWidth) - left, Math.min(box.bottom, innerHeight) - top];
      for (const down of width > 0 && height > 0 ? [0.5, 0.15, 0.85] : []) {
        for (const across of [0.5, 0.15, 0.85]) points.push({ x: left + width * across, y: top + height * down });
      }
    }
    for (const point of points) {
      const [x, y] = [Math.floor(point.x), Math.floor(point.y)];
      const hit = root.elementFromPoint(x, y);
      if (!hit) continue;
      // What a slot shows lies within the element on the screen, though not in the tree. Bare text counts as its host.
      const slots = [...element.querySelectorAll('slot')];
      const slotted = slots.flatMap((slot) => slot.assignedNodes({ flatten: true }));
      const isSlotted = slotted.some((node) => node.contains(hit) || (node.nodeType === 3 && node.parentNode === hit));
      if (element.contains(hit) || isSlotted || hit.closest('label')?.control === element) return { x, y };
      obstacle = `a click on it would hit <${hit.localName}${hit.id ? ` id="${hit.id}"` : ''}>`;
    }
  }
  return { obstacle };
}
