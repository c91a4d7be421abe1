/** Runs from the moment that devtools open, so recording starts before the panel is picked. */
import { connect } from './browser/connection';
import { loadMuted, loadPreferences } from './browser/storage';
import { toSettings } from './model/preferences';

// Firefox resolves these paths against this page unless they start with a slash.
chrome.devtools.panels.create('WebGPU Errors', '/icons/32.png', '/panel/index.html');

let origin: string | null = null;

const connection = connect({
  role: 'devtools',
  onNavigated(navigation) {
    origin = navigation.origin;
    void sendStoredSettings();
  },
});

async function sendStoredSettings(): Promise<void> {
  const asked = origin;
  const [preferences, muted] = await Promise.all([loadPreferences(), asked === null ? [] : loadMuted(asked)]);
  if (asked === origin) connection.send({ type: 'settings', settings: toSettings(preferences, muted, null) });
}

void sendStoredSettings();
