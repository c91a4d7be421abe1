import { clearLog } from './actions/session';
import { closeDetail } from './details/parts';
import { useLog } from './stores/log';
import { goBack, useUi } from './stores/ui';

const focusFilter = (): void => document.querySelector<HTMLInputElement>('#filter')?.focus();

function actionFor({ key, ctrlKey, metaKey, altKey, shiftKey, target }: KeyboardEvent): (() => void) | null {
  const within = (selector: string): boolean => target instanceof Element && target.closest(selector) !== null;
  const command = (ctrlKey || metaKey) && !altKey && !shiftKey;
  if (key === 'Escape') {
    const popup = document.querySelector<HTMLElement>('dialog[open], :popover-open');
    if (popup) return () => (popup instanceof HTMLDialogElement ? popup.close() : popup.hidePopover());
    return within('.detail') ? closeDetail : null;
  }
  // In a text field, macOS moves by words with these keys.
  if (key === 'ArrowLeft' && altKey && !ctrlKey && !metaKey && !shiftKey && !within('input, textarea, dialog'))
    return useUi.getState().history.length > 0 ? goBack : null;
  if ((command && key === 'f') || (key === '/' && !ctrlKey && !metaKey && !within('input'))) return focusFilter;
  if (key === 'ArrowDown' && within('#filter'))
    return () => document.querySelector<HTMLElement>('[role=tree], .overview')?.focus();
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
