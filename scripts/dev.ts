/** `npm run dev`: builds, opens a browser, and on every change rebuilds and reloads the extension, panel and page. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { basename, join, relative, sep } from 'node:path';
import { watch, type FSWatcher } from 'chokidar';
import { Command } from 'commander';
import { messageOf } from '../src/cli/common/deadline';
import { withLifetime, type Lifetime } from '../src/cli/common/lifetime';
import { resolveTargets } from '../src/cli/common/targets';
import type { OpenOptions } from '../src/cli/open';
import { browserOption, rootOption, softwareOption } from '../src/cli/options';
import { runProgram } from '../src/cli/run-program';
import { ensureBrowsers } from '../src/node/install-browsers';
import { PACKAGE_ROOT } from '../src/node/package-root';
import { DevBrowser } from './dev-browser';

const SOURCES = ['background', 'content', 'icons', 'panel', 'scripts', 'src', 'manifest.json', 'package.json'];
/** The demo is served as it is, so a change to it needs no build. */
const DEMO = 'examples';

/** Collects the paths that change, including those that change while a build or a reload is running. */
class Changes {
  private readonly paths = new Set<string>();
  private wake = (): void => undefined;

  constructor(watcher: FSWatcher) {
    watcher.on('all', (_, path) => {
      this.paths.add(relative(PACKAGE_ROOT, path));
      this.wake();
    });
  }

  /** Returns the paths that changed since the last call, waiting for one if there are none. */
  async next(): Promise<string[]> {
    if (this.paths.size === 0) await new Promise<void>((resolve) => (this.wake = resolve));
    const paths = [...this.paths];
    this.paths.clear();
    return paths;
  }
}

async function watchSources(lifetime: Lifetime): Promise<Changes> {
  const watcher = watch(
    [...SOURCES, DEMO].map((path) => join(PACKAGE_ROOT, path)),
    {
      ignoreInitial: true,
      ignored: (path) => basename(path).startsWith('.'),
      // An editor may save in several writes, or save and then format.
      awaitWriteFinish: { stabilityThreshold: 100, pollInterval: 25 },
    },
  );
  watcher.on('error', (error) => console.error(`A file cannot be watched: ${messageOf(error)}`));
  await lifetime.own(Promise.resolve(watcher), () => watcher.close());
  await new Promise<void>((resolve) => watcher.once('ready', resolve));
  return new Changes(watcher);
}

/** Returns whether it succeeded. A new process sees changes to the manifest and to the build scripts themselves. */
async function build(flags: string[], lifetime: Lifetime): Promise<boolean> {
  if (lifetime.ending) return false;
  const child = spawn(process.execPath, ['--import', 'tsx', 'scripts/build.ts', ...flags], {
    cwd: PACKAGE_ROOT,
    stdio: ['ignore', 'inherit', 'inherit'],
  });
  const exited = once(child, 'exit');
  const running = await lifetime.own(Promise.resolve(child), () => (child.kill(), exited));
  await exited;
  await running.release();
  return child.exitCode === 0;
}

async function develop(page: string, options: OpenOptions, lifetime: Lifetime): Promise<void> {
  const [target] = await resolveTargets(page, lifetime, options.root).catch((error: unknown) => {
    throw new Error(`Could not open ${page}: ${messageOf(error)}`, { cause: error });
  });
  if (!target) return;
  const changes = await watchSources(lifetime);
  const report = (message: string): void => {
    // Closing makes the build or the reload in progress fail, which is not worth a message.
    if (!lifetime.ending) console.log(`${message} Watching for changes; Ctrl-C stops.`);
  };

  while (!(await build([], lifetime))) {
    report('The build failed.');
    await changes.next();
  }
  if (lifetime.ending) return;
  const browser = await DevBrowser.start(target.url, options, lifetime);

  async function reloadOnEveryChange(): Promise<void> {
    let built = true;
    while (!lifetime.ending) {
      if (built) {
        await browser.reload().then(
          () => report('Loaded the extension, the panel and the page.'),
          (error: unknown) => report(`The reload failed: ${messageOf(error)}\n`),
        );
      } else {
        report('The build failed.');
      }
      const paths = await changes.next();
      console.log(`\nChanged: ${paths.join(', ')}`);
      const onlyDemo = paths.every((path) => path.split(sep)[0] === DEMO);
      if (!built || !onlyDemo) built = await build(['--extension-only'], lifetime);
    }
  }
  await Promise.race([reloadOnEveryChange(), new Promise<void>((resolve) => browser.onClose(resolve))]);
}

const program = new Command('npm run dev --')
  .description(
    'Opens the page in a browser with devtools on the panel, and rebuilds and reloads on every change. ' +
      'With no display it runs headless and prints what the panel shows.',
  )
  .argument('[page]', 'a URL, an HTML file, or a folder (default: the demo)')
  .addOption(browserOption())
  .option('--headless', 'behave as with no display')
  .addOption(rootOption())
  .addOption(softwareOption())
  .exitOverride()
  .action(async (page: string | undefined, options: OpenOptions) => {
    ensureBrowsers([options.browser]);
    // npm runs scripts in the checkout, but the user's paths are relative to the folder where they ran npm.
    process.chdir(process.env.INIT_CWD ?? '.');
    await withLifetime((lifetime) => develop(page ?? join(PACKAGE_ROOT, DEMO), options, lifetime));
  });

await runProgram(program);
