import { buildExtension } from './build-extension';
import { buildPackage } from './build-package';
import { buildStandalone } from './build-page-scripts';

export async function buildAll(): Promise<void> {
  await Promise.all([buildExtension(), buildStandalone(), buildPackage()]);
}
