interface ThemeEvents {
  setThemeChangeHandler?(handler: (name: string) => void): void;
  onThemeChanged?: { addListener(handler: (name: string) => void): void };
}

/** Devtools have a theme of their own, which need not be the system's. */
export function followTheme(): void {
  const { dataset } = document.documentElement;
  const apply = (name: string): void => {
    dataset.theme = name === 'dark' ? 'dark' : 'light';
  };
  const events: ThemeEvents = chrome.devtools.panels;
  if (events.onThemeChanged) {
    dataset.browser = 'firefox';
    apply(chrome.devtools.panels.themeName);
    events.onThemeChanged.addListener(apply);
  } else {
    // Chromium's themeName misses a change from before the panel was first shown. Its frame inherits the colour scheme.
    const dark = matchMedia('(prefers-color-scheme: dark)');
    const inherit = (): void => apply(dark.matches ? 'dark' : 'default');
    inherit();
    dark.addEventListener('change', inherit);
    events.setThemeChangeHandler?.(apply);
  }
}
