/** dist/lib: the library, the automation helper and the command, as npm installs them. */
import { chmod, mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join, posix } from 'node:path';
import ts from 'typescript';
import { build } from 'vite';
import { dependencies } from '../package.json';
import { bundleScript, ROOT } from './build-page-scripts';

const LIB = join(ROOT, 'dist/lib');
const TYPED_ENTRIES = ['library/index', 'library/automation'];

/** Each entry is a file of its own, so the library shares no chunk with code for Node. */
async function bundleModule(entry: string, fileName: string, forNode: boolean): Promise<void> {
  await build({
    root: ROOT,
    configFile: false,
    logLevel: 'warn',
    build: {
      outDir: LIB,
      emptyOutDir: false,
      minify: false,
      target: 'es2023',
      ...(forNode ? { ssr: entry } : { lib: { entry, formats: ['es'] } }),
      rolldownOptions: {
        external: forNode ? Object.keys(dependencies) : [],
        output: { entryFileNames: fileName, minify: false },
      },
    },
  });
}

/** Only the declarations that the entries lead to, with the extensions that Node's resolution needs. */
async function writeDeclarations(): Promise<void> {
  const source = join(ROOT, 'src');
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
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
  await Promise.all([
    bundleModule('src/library/index.ts', 'index.js', false),
    bundleModule('src/library/automation.ts', 'automation.js', true),
    bundleModule('src/cli/main.ts', 'cli.js', true),
    bundleScript('src/node/recording/agent.ts').then((code) => writeFile(join(LIB, 'agent.js'), code)),
    writeDeclarations(),
  ]);
  await chmod(join(LIB, 'cli.js'), 0o755);
}
