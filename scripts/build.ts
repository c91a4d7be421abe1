/** `npm run build`: makes everything in dist/. With `--extension-only`, just dist/chrome and dist/firefox. */
import { parseArgs } from 'node:util';

const { values } = parseArgs({ options: { 'extension-only': { type: 'boolean' } } });

try {
  // Imported on demand, because the full build loads the TypeScript compiler, which would slow every rebuild.
  if (values['extension-only']) await (await import('./build-extension')).buildExtension();
  else await (await import('./build-all')).buildAll();
  console.log(values['extension-only'] ? 'Built the extension.' : 'Built dist/.');
} catch (error) {
  // The bundler's message shows the file and line at fault. Its stack would only show the bundler.
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
