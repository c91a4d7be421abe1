/** `npm run package`: a zip of the built extension for each store. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { name, version } from '../package.json';
import { builtPath, PACKAGE_ROOT } from '../src/node/package-root';

const webExt = join(PACKAGE_ROOT, 'node_modules/web-ext/bin/web-ext.js');
const folder = process.argv[2] ?? join(PACKAGE_ROOT, 'artifacts');

for (const store of ['chrome', 'firefox']) {
  const options = ['--source-dir', builtPath(store), '--artifacts-dir', folder, '--overwrite-dest'];
  const { status } = spawnSync(
    process.execPath,
    [webExt, 'build', ...options, '--filename', `${name}-${store}-${version}.zip`, '--no-config-discovery'],
    { stdio: 'inherit', env: { ...process.env, NO_UPDATE_NOTIFIER: '1' } },
  );
  if (status !== 0) process.exit(1);
}
