import browser from 'webextension-polyfill';
import { setThemeChangeHandler } from '../../src/extension/chrome';
import { IS_CHROMIUM } from './inspected-window';

/** Keeps the panel in the theme of devtools, which need not be the system's. */
export function followTheme(): void {
  const { dataset } = document.documentElement;
  const apply = (name: string): void => {
    dataset.theme = name === 'dark' ? 'dark' : 'light';
  };
  if (IS_CHROMIUM) {
    // Chromium's `themeName` misses a change made before the panel was first shown. The panel's frame inherits the
    // colour scheme of devtools, so the media query is right.
    const dark = matchMedia('(prefers-color-scheme: dark)');
    const inherit = (): void => apply(dark.matches ? 'dark' : 'default');
    inherit();
    dark.addEventListener('change', inherit);
    setThemeChangeHandler(apply);
  } else {
    dataset.browser = 'firefox';
    apply(browser.devtools.panels.themeName);
    browser.devtools.panels.onThemeChanged.addListener(apply);
  }
}
