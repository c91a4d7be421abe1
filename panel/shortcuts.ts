import { clearLog } from './actions/session';
import { closeDetail } from './details/parts';
import { useLog } from './stores/log';

const focusFilter = (): void => document.querySelector<HTMLInputElement>('#filter')?.focus();

function actionFor({ key, ctrlKey, metaKey, altKey, shiftKey, target }: KeyboardEvent): (() => void) | null {
  const within = (selector: string): boolean => target instanceof Element && target.closest(selector) !== null;
  const command = (ctrlKey || metaKey) && !altKey && !shiftKey;
  if (key === 'Escape') {
    const popup = document.querySelector<HTMLElement>('dialog[open], :popover-open');
    if (popup) return () => (popup instanceof HTMLDialogElement ? popup.close() : popup.hidePopover());
    return within('.detail') ? closeDetail : null;
  }
  if ((command && key === 'f') || (key === '/' && !ctrlKey && !metaKey && !within('input'))) return focusFilter;
  if (key === 'ArrowDown' && within('#filter'))
    return () => document.querySelector<HTMLElement>('[role=tree]')?.focus();
  return command && ctrlKey && key === 'l' && !useLog.getState().imported ? clearLog : null;
}

/** A key that is handled here must not reach devtools, where Escape opens the console and Ctrl+F another search. */
export function handleShortcut(event: KeyboardEvent): void {
  const action = actionFor(event);
  if (!action) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  action();
}
