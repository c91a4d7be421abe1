import browser from 'webextension-polyfill';

/** Shows the tab's number of uncaptured errors on the toolbar icon. */
export function showBadge(tabId: number, uncaptured: number): void {
  const text = uncaptured === 0 ? '' : uncaptured > 999 ? '999+' : String(uncaptured);
  Promise.all([
    browser.action.setBadgeText({ tabId, text }),
    browser.action.setBadgeBackgroundColor({ tabId, color: '#d92d20' }),
  ]).catch(() => {
    // The tab has closed.
  });
}
