import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import manifest from '../../../manifest.json';
import { ROOT } from '../../support/server';

test('the privacy page gives a reason for every permission of the manifest', () => {
  const { permissions, host_permissions: hosts, content_scripts: scripts } = manifest;
  const table = readFileSync(join(ROOT, 'docs/privacy.md'), 'utf8')
    .match(/^\|.*?\|/gm)
    .join('');
  for (const name of [...permissions, ...hosts, ...scripts.flatMap(({ matches }) => matches)]) {
    expect(table).toContain(`\`${name}\``);
  }
});
