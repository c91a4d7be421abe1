/** The licence files of a built folder: ours, and those of the libraries that the bundler put into it. */
import { existsSync, readFileSync } from 'node:fs';
import { copyFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Plugin } from 'vite';
import { PACKAGE_ROOT } from '../src/node/package-root';

/** An entry of the list that Vite's `build.license` option makes. */
interface Library {
  name: string;
  version: string;
  identifier?: string;
  text?: string;
}

const VITE_LIST = 'licenses.json';
const SEPARATOR = `\n\n${'='.repeat(80)}\n\n`;

function repositoryOf(root: string, name: string): string | undefined {
  const path = join(root, 'node_modules', name, 'package.json');
  if (!existsSync(path)) return undefined;
  const { repository } = JSON.parse(readFileSync(path, 'utf8')) as { repository?: string | { url?: string } };
  return (typeof repository === 'string' ? repository : repository?.url)?.replace(/^git\+/, '');
}

/** For a package that declares a licence and ships no file of it. The name holds both, so a change of licence is noticed. */
function suppliedText({ name, identifier }: Library): string | undefined {
  const path = join(PACKAGE_ROOT, 'scripts/licences', `${name}.${identifier}.txt`);
  return existsSync(path) ? readFileSync(path, 'utf8').trim() : undefined;
}

/** The MPL requires that a notice says where to get the library's source, so every notice does. */
function noticeFor(root: string, library: Library): string {
  const { name, version, identifier } = library;
  const text = library.text || suppliedText(library);
  if (!text) {
    throw new Error(`${name} ${version} is bundled, but its package has no licence file, so it cannot be shipped.`);
  }
  const sources = [`the npm package ${name}@${version}`, repositoryOf(root, name) ?? []].flat();
  return [
    `${name} ${version}${identifier ? ` (${identifier})` : ''}`,
    ...sources.map((source) => `Source: ${source}`),
    '',
    text.replaceAll('\r\n', '\n'),
  ].join('\n');
}

/** Give `plugin()` to every Vite build whose output goes into a folder, then call `writeTo` with that folder. */
export class Notices {
  readonly #byLibrary = new Map<string, string>();

  plugin(): Plugin {
    const byLibrary = this.#byLibrary;
    return {
      name: 'notices',
      config: () => ({ build: { license: { fileName: VITE_LIST } } }),
      generateBundle: {
        order: 'post',
        handler(_, bundle) {
          const list = bundle[VITE_LIST];
          if (list?.type !== 'asset') throw new Error('Vite did not list the bundled libraries.');
          for (const library of JSON.parse(String(list.source)) as Library[]) {
            byLibrary.set(`${library.name} ${library.version}`, noticeFor(this.environment.config.root, library));
          }
          delete bundle[VITE_LIST];
        },
      },
    };
  }

  async writeTo(folder: string): Promise<void> {
    const notices = [...this.#byLibrary.values()].sort();
    const introduction =
      notices.length > 0
        ? 'The files in this folder bundle the libraries below. Each stays under its own licence.'
        : 'The files in this folder bundle no third-party library.';
    await writeFile(join(folder, 'THIRD-PARTY-NOTICES.txt'), `${[introduction, ...notices].join(SEPARATOR)}\n`);
    await copyFile(join(PACKAGE_ROOT, 'LICENSE'), join(folder, 'LICENSE'));
  }
}
