/** The invisible devtools page. It runs as soon as devtools open, so recording starts before the panel is picked. */
import browser from 'webextension-polyfill';
import { connect } from './browser/connection';
import { loadMuted, loadPreferences } from './browser/storage';
import { announceVisibility } from './browser/visibility';
import { toSettings } from './model/preferences';

// Firefox resolves these paths against this page unless they start with a slash.
void browser.devtools.panels.create('WebGPU Errors', '/icons/32.png', '/panel/index.html').then(announceVisibility);

let origin: string | null = null;

const connection = connect({
  role: 'devtools',
  onNavigated(navigation) {
    origin = navigation.origin;
    void sendStoredSettings();
  },
});

async function sendStoredSettings(): Promise<void> {
  const loadedFor = origin;
  const [preferences, muted] = await Promise.all([loadPreferences(), loadedFor === null ? [] : loadMuted(loadedFor)]);
  if (loadedFor === origin) connection.send({ type: 'settings', settings: toSettings(preferences, muted, null) });
}

void sendStoredSettings();
