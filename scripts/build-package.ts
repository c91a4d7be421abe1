/** Builds dist/lib: the library, the automation helper and the command, as npm installs them. */
import { chmod, mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join, posix } from 'node:path';
import ts from 'typescript';
import { build } from 'vite';
import { dependencies, peerDependencies } from '../package.json';
import { PACKAGE_ROOT } from '../src/node/package-root';
import { bundleScript } from './build-page-scripts';
import { lightBuiltins } from './light-builtins';
import { Notices } from './notices';
import { pageBuiltins } from './page-builtins';

const LIB = join(PACKAGE_ROOT, 'dist/lib');
const TYPED_ENTRIES = [
  'library/index',
  'library/light',
  'library/standalone',
  'library/automation',
  'runners/playwright/index',
  'runners/vitest/index',
];

/** Each entry is a file of its own, so the library shares no chunk with code for Node. */
async function bundleModule(entry: string, fileName: string, runsIn: 'page' | 'node', notices: Notices): Promise<void> {
  await build({
    root: PACKAGE_ROOT,
    configFile: false,
    logLevel: 'warn',
    plugins: [notices.plugin(), runsIn === 'page' && pageBuiltins(), fileName === 'light.js' && lightBuiltins()],
    build: {
      outDir: LIB,
      emptyOutDir: false,
      minify: false,
      target: 'es2023',
      ...(runsIn === 'node' ? { ssr: entry } : { lib: { entry, formats: ['es'] } }),
      rolldownOptions: {
        external: Object.keys({ ...peerDependencies, ...(runsIn === 'node' && dependencies) }).map(
          (name) => new RegExp(`^${name}(/|$)`),
        ),
        // An entry that uses nothing of a package, such as Puppeteer, does not load it.
        treeshake: { moduleSideEffects: 'no-external' },
        output: { entryFileNames: fileName, chunkFileNames: fileName.replace('.js', '-[name].js'), minify: false },
      },
    },
  });
}

/** Writes the declarations that the public entries import, adding the `.js` that Node's module resolution needs. */
async function writeDeclarations(): Promise<void> {
  const source = join(PACKAGE_ROOT, 'src');
  const tsconfig = ts.readConfigFile(join(PACKAGE_ROOT, 'tsconfig.json'), (path) => ts.sys.readFile(path));
  const { options } = ts.parseJsonConfigFileContent(tsconfig.config, ts.sys, PACKAGE_ROOT);
  const program = ts.createProgram(
    TYPED_ENTRIES.map((entry) => join(source, `${entry}.ts`)),
    { ...options, types: [], noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true },
  );
  const modules = new Set(TYPED_ENTRIES);
  for (const name of modules) {
    const file = program.getSourceFile(join(source, `${name}.ts`));
    if (!file) throw new Error(`A public type comes from src/${name}, which is not a TypeScript file.`);
    let text = '';
    program.emit(file, (_, emitted) => (text = emitted));
    const linked = text.replace(/(?<=(?:from |import\()['"])\.[^'"]+/g, (specifier) => {
      modules.add(posix.join(posix.dirname(name), specifier));
      return `${specifier}.js`;
    });
    const path = join(LIB, 'types', `${name}.d.ts`);
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, linked);
  }
}

export async function buildPackage(): Promise<void> {
  await rm(LIB, { recursive: true, force: true });
  await mkdir(LIB, { recursive: true });
  const notices = new Notices();
  await Promise.all([
    bundleModule('src/library/index.ts', 'index.js', 'page', notices),
    bundleModule('src/library/light.ts', 'light.js', 'page', notices),
    bundleModule('src/library/automation.ts', 'automation.js', 'node', notices),
    bundleModule('src/runners/playwright/index.ts', 'playwright.js', 'node', notices),
    bundleModule('src/runners/vitest/index.ts', 'vitest.js', 'page', notices),
    bundleModule('src/cli/main.ts', 'cli.js', 'node', notices),
    bundleScript('src/node/recording/agent.ts', notices).then((code) => writeFile(join(LIB, 'agent.js'), code)),
    writeDeclarations(),
  ]);
  await chmod(join(LIB, 'cli.js'), 0o755);
  await notices.writeTo(LIB);
}
