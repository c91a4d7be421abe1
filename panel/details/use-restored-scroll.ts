import { useLayoutEffect, type RefObject } from 'react';
import { finishScrolling, useUi } from '../stores/ui';

/** Source lines and shaders load after the pane is drawn and move what is below them, within about this time. */
const SETTLE_MS = 1_000;
const USER_EVENTS = ['wheel', 'pointerdown', 'keydown'];

/** After Back, scrolls the details to where they were. */
export function useRestoredScroll(ref: RefObject<HTMLElement | null>): void {
  const top = useUi((state) => state.detailScroll);
  useLayoutEffect(() => {
    const element = ref.current;
    if (!element || top === null) return;
    const scroll = (): void => element.scrollTo({ top });
    const observer = new MutationObserver(scroll);
    observer.observe(element, { childList: true, subtree: true });
    scroll();
    // A new pane gets its size only after it is first drawn.
    const resizes = new ResizeObserver(scroll);
    resizes.observe(element);
    const timer = setTimeout(finishScrolling, SETTLE_MS);
    for (const type of USER_EVENTS) addEventListener(type, finishScrolling);
    return () => {
      observer.disconnect();
      resizes.disconnect();
      clearTimeout(timer);
      for (const type of USER_EVENTS) removeEventListener(type, finishScrolling);
    };
  }, [ref, top]);
}
