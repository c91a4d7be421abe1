import { useLayoutEffect, useState, type RefObject } from 'react';

/** Whether an element is narrower than `width`. A hidden panel has no size, and keeps its last answer. */
export function useIsNarrow(ref: RefObject<HTMLElement | null>, width: number): boolean {
  const [narrow, setNarrow] = useState(innerWidth > 0 && innerWidth < width);
  useLayoutEffect(() => {
    const element = ref.current;
    if (!element) return;
    const measure = (): void => {
      if (element.offsetWidth > 0) setNarrow(element.offsetWidth < width);
    };
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, [ref, width]);
  return narrow;
}
