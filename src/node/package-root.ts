import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** Found through the package's own name, which leads to the same place from src/, from dist/ and from node_modules/. */
export const PACKAGE_ROOT = dirname(createRequire(import.meta.url).resolve('webgpu-errors/package.json'));

/** The path of something that `npm run build` makes. */
export function builtPath(path: string): string {
  const full = join(PACKAGE_ROOT, 'dist', path);
  if (!existsSync(full)) throw new Error(`${full} is missing. Run \`npm run build\`.`);
  return full;
}
