import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { ROOT } from '../support/server';
import { copyOfCheckout, folderWith, pageWith, run, trackBrowser } from './support';

/** It builds several times, and opens devtools after each build that succeeds. */
const TEST_MS = 400_000;

/** The label of its error tells which recorder the page got. */
const demo = (version) =>
  pageWith(
    `device.createBuffer({ label: '${version}, ' + (self.recorderEdit ?? 'old recorder'), size: 4, usage: 0 });`,
  );

const SYNTAX_ERROR = '\nconst = broken;';
const RECORDER_EDIT = `\n(globalThis as any).recorderEdit = 'new recorder';`;
/** Makes the panel count its loads in the extension's storage, and show that count and what the background stored. */
const PANEL_EDIT = `
const editStorage = (globalThis as any).chrome.storage;
const showEdits = () => editStorage.local.get(['edit', 'loads'], ({ edit, loads }: any) => {
  const text = 'new panel, load ' + loads + ', ' + edit;
  document.body.insertAdjacentHTML('beforeend', '<p class="notices"><i class="notice-text">' + text + '</i></p>');
});
editStorage.onChanged.addListener(showEdits);
editStorage.local.get({ loads: 0 }, ({ loads }: any) => editStorage.local.set({ loads: loads + 1 }));`;
const BACKGROUND_EDIT = `\nvoid (globalThis as any).chrome.storage.local.set({ edit: 'new background' });`;

/** Returns a function that waits until the command is next idle, and gives what it has printed since it last was. */
function readRounds(running) {
  let output = '';
  let check = () => {};
  for (const stream of [running.child.stdout, running.child.stderr]) {
    stream.on('data', (text) => {
      output += text;
      check();
    });
  }
  return () =>
    new Promise((resolve, reject) => {
      running.then(() => reject(new Error(`It exited:\n${output}`)), reject);
      check = () => {
        const [round] = /^[^]*?Watching for changes.*\n/.exec(output) ?? [];
        if (!round) return;
        output = output.slice(round.length);
        check = () => {};
        resolve(round);
      };
      check();
    });
}

// It needs a shell script and signals.
test.runIf(process.platform !== 'win32').for(BROWSERS)(
  'npm run dev in %s survives a build error, loads each change, and leaves nothing behind on Ctrl-C',
  { timeout: TEST_MS },
  async (browser, { onTestFinished }) => {
    const cwd = await copyOfCheckout();
    symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'));
    writeFileSync(join(cwd, 'examples/index.html'), demo('old page'));
    const temporary = folderWith();
    const tracked = trackBrowser(browser);
    const args = ['--import', 'tsx', 'scripts/dev.ts', '--browser', browser, '--headless', '--software'];
    const running = run(process.execPath, args, { cwd, env: { ...tracked.env, TMPDIR: temporary } });
    onTestFinished(() => (running.child.kill(), running));
    const nextRound = readRounds(running);
    expect(await nextRound()).toContain('old page, old recorder');

    // Each edit is of one file, so it makes exactly one round. The first three rounds fail on the recorder's error.
    const edit = (path, change) => {
      writeFileSync(join(cwd, path), change(readFileSync(join(cwd, path), 'utf8')));
      return nextRound();
    };
    const failed = 'The build failed.';
    expect(await edit('content/recorder-body.ts', (code) => code + SYNTAX_ERROR)).toContain(failed);
    expect(await edit('panel/main.tsx', (code) => code + PANEL_EDIT)).toContain(failed);
    expect(await edit('background/index.ts', (code) => code + BACKGROUND_EDIT)).toContain(failed);
    expect(await edit('content/recorder-body.ts', (code) => code.replace(SYNTAX_ERROR, RECORDER_EDIT))).toMatch(
      /new panel, load 1, new background[^]*old page, new recorder/,
    );
    expect(await edit('examples/index.html', () => demo('new page'))).toMatch(
      /new panel, load 2[^]*new page, new recorder/,
    );

    running.child.kill('SIGINT');
    expect(await running).toMatchObject({ code: 130, stderr: expect.stringMatching(/recorder-body\.ts:\d+/) });
    expect(() => process.kill(tracked.pid(), 0)).toThrow('ESRCH');
    expect(readdirSync(temporary).filter((name) => name.includes('profile'))).toEqual([]);
  },
);
