interface ThemeEvents {
  setThemeChangeHandler?(handler: (name: string) => void): void;
  onThemeChanged?: { addListener(handler: (name: string) => void): void };
}

/** Devtools have a theme of their own, which need not be the system's. */
export function followTheme(): void {
  const apply = (name: string): void => {
    document.documentElement.dataset.theme = name === 'dark' ? 'dark' : 'light';
  };
  const events: ThemeEvents = chrome.devtools.panels;
  document.documentElement.dataset.browser = events.onThemeChanged ? 'firefox' : 'chromium';
  apply(chrome.devtools.panels.themeName);
  events.setThemeChangeHandler?.(apply);
  events.onThemeChanged?.addListener(apply);
}
