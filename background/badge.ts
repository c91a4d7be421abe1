export function showBadge(tabId: number, uncaptured: number): void {
  const text = uncaptured === 0 ? '' : uncaptured > 999 ? '999+' : String(uncaptured);
  Promise.all([
    chrome.action.setBadgeText({ tabId, text }),
    chrome.action.setBadgeBackgroundColor({ tabId, color: '#d92d20' }),
  ]).catch(() => {
    // The tab has closed.
  });
}
